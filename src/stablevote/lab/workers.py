"""Runs jobs on local processes or on a Dask cluster, a bounded number at a time."""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass
from itertools import count, islice
from multiprocessing.connection import Connection
from typing import Any, Protocol, TypeVar

from ..engine.resources import parse_size, table_memory, thread_count
from ..errors import InputError, import_extra

Job = TypeVar("Job")
Outcome = TypeVar("Outcome")

_QUEUED_PER_WORKER = 3


@dataclass(frozen=True)
class Placement:
    """Where jobs run."""

    workers: int | None = None
    scheduler: str | None = None
    memory_limit: int | str | None = None
    """For all workers together."""


class Pool(Protocol):
    memory_per_job: int

    def run(
        self, task: Callable[[Job], Outcome], jobs: Iterable[Job]
    ) -> Iterator[tuple[Job, Outcome | None]]:
        """Yields as jobs end. The outcome is None for a job that kills its worker."""


@contextmanager
def open_pool(placement: Placement) -> Iterator[Pool]:
    pool = _Cluster(placement) if placement.scheduler else _Local(placement)
    with closing(pool):
        yield pool


def _serve(lifeline: Connection) -> None:
    """A worker leaves Ctrl-C to its parent, and ends when the parent does, however that happens."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(0)

    threading.Thread(target=watch, daemon=True).start()


class _Local:
    def __init__(self, placement: Placement) -> None:
        self._workers = thread_count(placement.workers)
        self.memory_per_job = max(table_memory(placement.memory_limit) // self._workers, 1)
        self._stack = ExitStack()
        self._restart()

    def _restart(self) -> None:
        self.close()
        context = multiprocessing.get_context("spawn")
        theirs, ours = context.Pipe(duplex=False)
        self._executor = ProcessPoolExecutor(self._workers, context, _serve, (theirs,))
        self._stack.callback(theirs.close)
        self._stack.callback(self._executor.shutdown)
        self._stack.callback(ours.close)

    def close(self) -> None:
        self._stack.close()

    def _submit(self, task: Callable[[Job], Outcome], job: Job) -> Future[Outcome]:
        # A worker may start here. It inherits the mask, so an early Ctrl-C cannot reach it.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            return self._executor.submit(task, job)
        except BrokenProcessPool as error:
            failed: Future[Outcome] = Future()
            failed.set_exception(error)
            return failed
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def run(
        self, task: Callable[[Job], Outcome], jobs: Iterable[Job]
    ) -> Iterator[tuple[Job, Outcome | None]]:
        waiting = iter(jobs)
        running: dict[Future[Outcome], Job] = {}
        while True:
            for job in islice(waiting, self._workers * _QUEUED_PER_WORKER - len(running)):
                running[self._submit(task, job)] = job
            if not running:
                return
            done = wait(running, return_when=FIRST_COMPLETED).done
            if any(isinstance(future.exception(), BrokenProcessPool) for future in done):
                done = wait(running).done
                self._restart()
            for future in done:
                job = running.pop(future)
                lost = isinstance(future.exception(), BrokenProcessPool)
                yield job, self._alone(task, job) if lost else future.result()

    def _alone(self, task: Callable[[Job], Outcome], job: Job) -> Outcome | None:
        """One dead worker fails every job in flight. Alone, only the guilty one fails again."""
        try:
            return self._submit(task, job).result()
        except BrokenProcessPool:
            self._restart()
            return None


class _Cluster:
    def __init__(self, placement: Placement) -> None:
        self._dask = import_extra("distributed", "cluster", "--scheduler")
        try:
            self._client = self._dask.Client(placement.scheduler, timeout=10, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach the scheduler {placement.scheduler}: {error}") from None
        self._client.wait_for_workers(1)
        workers = self._workers()
        # Half of a worker's memory: Dask pauses and then kills workers well below their limit.
        shares = [w["memory_limit"] // (2 * w["nthreads"]) for w in workers if w["memory_limit"]]
        if placement.memory_limit is not None:
            shares.append(parse_size(placement.memory_limit) // sum(w["nthreads"] for w in workers))
        self.memory_per_job = max(min(shares, default=2**30), 1)

    def _workers(self) -> list[dict[str, Any]]:
        return list(self._client.scheduler_info(n_workers=-1)["workers"].values())

    def close(self) -> None:
        self._client.close()

    def run(
        self, task: Callable[[Job], Outcome], jobs: Iterable[Job]
    ) -> Iterator[tuple[Job, Outcome | None]]:
        waiting, finished = iter(jobs), self._dask.as_completed(loop=self._client.loop)
        running: dict[Any, Job] = {}
        slots = 1
        for turn in count():
            if turn % 64 == 0:  # workers come and go
                slots = max(sum(self._client.nthreads().values()), 1)
            for job in islice(waiting, max(slots * _QUEUED_PER_WORKER - len(running), 0)):
                future = self._client.submit(task, job, pure=False)
                running[future] = job
                finished.add(future)
            if not running:
                return
            future = next(finished)
            try:
                outcome = future.result()  # Dask redoes what a lost worker held
            except self._dask.KilledWorker:
                outcome = None
            except (CancelledError, OSError):
                raise InputError(
                    "the scheduler was lost; run the same command again to resume"
                ) from None
            yield running.pop(future), outcome
