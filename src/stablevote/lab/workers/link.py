"""The connection to a Dask scheduler, and what each of its machines has installed."""

from __future__ import annotations

import asyncio
import json
import logging
import os
import pkgutil
import time
import warnings
from collections.abc import Awaitable, Callable, Iterator
from concurrent.futures import CancelledError, Future
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar
from uuid import uuid4

from ...errors import InputError, import_extra, option, quoted
from .jobs import Needs, Scheduler

Answer = TypeVar("Answer")

FROM_CONFIGURATION = "auto"
_CONNECT_SECONDS = 10  # Dask's own 30 is long to wait for a mistyped address
_SILENCE_SECONDS = 120  # a scheduler that is merely busy answers sooner than this

log = logging.getLogger("stablevote")


class Link:
    """Every request runs on the client's event loop, so that none can block us for good."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self.address = str(client.scheduler.address)

    def lost(self) -> InputError:
        return InputError(f"the scheduler {self.address} was lost; run the same again to resume")

    def workers(self) -> dict[str, dict[str, Any]]:
        """Dask's description of each worker, by address."""
        return dict(self._ask(lambda: self._client.scheduler.identity(n_workers=-1))["workers"])

    def submit(self, call: Callable[[], Answer], worker: str) -> Future[Answer]:
        """The job runs on that worker or not at all. Cancel the future if the worker goes."""
        self._check()
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")  # a file travels with its job
            remote = self._client.submit(call, key=f"stablevote-{uuid4().hex}", workers=[worker])

        async def fetch() -> Any:
            try:
                return await remote
            finally:
                remote.release()

        return self._start(fetch)

    def scheduler_lacks(self) -> str | None:
        """The scheduler unpacks each job, so it needs stablevote as the workers do."""

        async def resolve(name: str) -> object:
            try:
                return await self._client.run_on_scheduler(pkgutil.resolve_name, name)
            except (OSError, CancelledError):
                raise
            except Exception as error:  # a broken install can raise anything
                return error

        return self._ask(lambda: _lacks(resolve, ()))

    def worker_lacks(self, worker: str, needs: Needs) -> Future[str | None]:
        """The future fails with OSError if the worker cannot be reached."""

        async def resolve(name: str) -> object:
            answers = await self._client.run(
                pkgutil.resolve_name, name, workers=[worker], on_error="return"
            )
            if isinstance(answers[worker], OSError):
                raise answers[worker]
            return answers[worker]

        return self._start(lambda: _lacks(resolve, needs.packages))

    def _check(self) -> None:
        if self._client.status != "running":
            raise self.lost()

    def _start(self, request: Callable[[], Awaitable[Answer]]) -> Future[Answer]:
        async def run() -> Answer:
            return await request()

        self._check()
        return asyncio.run_coroutine_threadsafe(run(), self._client.loop.asyncio_loop)

    def _ask(self, request: Callable[[], Awaitable[Answer]]) -> Answer:
        future = self._start(request)
        try:
            for _ in range(_SILENCE_SECONDS):
                with suppress(TimeoutError):
                    return future.result(timeout=1)
                if future.done():
                    break
                self._check()
        except (OSError, CancelledError):
            pass
        future.cancel()
        raise self.lost()


async def _lacks(
    resolve: Callable[[str], Awaitable[object]], packages: tuple[str, ...]
) -> str | None:
    """What a machine lacks. Only the standard library is called, since that is sure to be there."""
    for package in ("stablevote", *packages):
        name = f"{package}:__version__"
        ours, theirs = pkgutil.resolve_name(name), await resolve(name)
        if isinstance(theirs, ModuleNotFoundError) and theirs.name == package:
            return f"lacks {package} {ours}"
        if isinstance(theirs, Exception):
            return f"cannot import {package}: {theirs}"
        if theirs != ours:
            return f"has {package} {theirs}, not {ours}"
    # This imports the native module, and all else that a job needs.
    found = await resolve("stablevote.lab.api:__name__")
    return f"cannot import all of stablevote: {found}" if isinstance(found, Exception) else None


@contextmanager
def connect(scheduler: Scheduler) -> Iterator[Link]:
    """A client that the caller made is left open."""
    distributed = import_extra("distributed", "cluster", option("scheduler"))
    if isinstance(scheduler, distributed.Client):
        if scheduler.asynchronous or scheduler.status != "running":
            raise InputError("the Dask client must be open, and not asynchronous")
        yield Link(scheduler)
        return
    import dask.config
    from dask.utils import parse_timedelta

    setting = "distributed.comm.timeouts.connect"
    timeout = parse_timedelta(dask.config.get(setting))
    if timeout == parse_timedelta(
        dask.config.get(setting, config=dask.config.merge(*dask.config.defaults))
    ):
        timeout = _CONNECT_SECONDS
    if scheduler == FROM_CONFIGURATION:
        file = dask.config.get("scheduler-file", None)
        scheduler = dask.config.get("scheduler-address", None) or (file and Path(file))
        if not scheduler:
            raise InputError("Dask's configuration has no scheduler-address or scheduler-file")
    address = _address(scheduler, timeout)
    try:
        client = distributed.Client(address, timeout=timeout, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"cannot reach the scheduler {address}: {_why(address, error)}") from None
    try:
        yield Link(client)
    finally:
        with suppress(OSError):
            client.close(timeout=timeout)


def _address(scheduler: object, timeout: float) -> str:
    if isinstance(scheduler, os.PathLike):
        return _address_in(Path(scheduler), timeout)
    if not isinstance(scheduler, str) or not scheduler:
        raise InputError(
            f"{option('scheduler')} takes a Dask client, an address or a scheduler file,"
            f" not {quoted(scheduler)}"
        )
    is_file = scheduler.endswith(".json") or os.path.isfile(scheduler)
    return _address_in(Path(scheduler), timeout) if is_file else scheduler


def _address_in(file: Path, timeout: float) -> str:
    """A job script starts the scheduler and us together, so the file may be yet to come."""
    if not file.exists():
        log.warning("Waiting for the scheduler file %s.", file)
    end = time.monotonic() + timeout
    while True:
        try:
            return str(json.loads(file.read_bytes())["address"])
        except OSError as error:
            cause = f"cannot be read: {error.strerror}"
        except (ValueError, KeyError, TypeError):
            cause = "this is not a Dask scheduler file"
        if time.monotonic() >= end:
            raise InputError(cause, str(file))
        time.sleep(0.1)


def _why(address: str, error: Exception) -> str:
    cause = " ".join(str(error.__cause__ or error).split()) or "it does not answer"
    if "ConnectionRefusedError" in cause:
        return "nothing is listening there"
    if address.startswith("tls://"):
        return f"{cause}; TLS is set up by distributed.comm.tls in Dask's configuration"
    return cause
