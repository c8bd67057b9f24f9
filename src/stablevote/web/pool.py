"""Worker processes, one for each job, and the queue for them."""

from __future__ import annotations

import asyncio
import json
import os
import pickle
import secrets
import signal
import sys
from asyncio.subprocess import PIPE, Process
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager, suppress

from .jobs import Event, Job, Refusal
from .limits import MIB, Limits

_LONGEST_EVENT = 256 * MIB
_BUSY = "the server is busy with other counts; try again in a moment, or stop one of them"


class Pool:
    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._places = asyncio.Semaphore(limits.workers)
        self._running: dict[str, _Worker] = {}
        self._spare: asyncio.Task[Process] | None = None
        self._closed = False
        self.waiting = 0

    @property
    def running(self) -> int:
        return len(self._running)

    def open(self) -> None:
        """Starts the next worker ahead of its job, so that no click waits for Python to load."""
        self._spare = asyncio.create_task(_start())

    async def close(self) -> None:
        self._closed = True
        processes = [worker.process for worker in self._running.values()]
        if spare := self._spare:
            self._spare = None
            processes.append(await spare)
        await asyncio.gather(*map(_end, processes))

    @asynccontextmanager
    async def place(self) -> AsyncIterator[None]:
        """Taken before the upload is read, so that the uploads in memory are limited too."""
        if self._places.locked() and self.waiting >= self._limits.waiting:
            raise Refusal(503, _BUSY)
        self.waiting += 1
        try:
            async with asyncio.timeout(self._limits.waiting_seconds):
                await self._places.acquire()
        except TimeoutError:
            raise Refusal(503, _BUSY) from None
        finally:
            self.waiting -= 1
        try:
            yield
        finally:
            self._places.release()

    async def run(self, job: Job, tell: Callable[[Event], Awaitable[None]]) -> Event:
        """Tells each event but the last, which it returns. Cancelling this kills the worker."""
        name = secrets.token_urlsafe(12)
        try:
            worker = self._running[name] = _Worker(await self._take(), job)
        except Refusal as refusal:
            return refusal.event()
        try:
            await tell({"event": "started", "id": name})
            return await worker.run(tell)
        except Refusal as refusal:
            if self._closed:
                return Refusal(503, "the server was stopped").event()
            return refusal.event()
        finally:
            del self._running[name]
            await _end(worker.process)

    def stop(self, name: str) -> bool:
        if name not in self._running:
            return False
        self._running[name].stop()
        return True

    async def _take(self) -> Process:
        if self._spare is None:
            raise Refusal(503, "the server was stopped")
        starting = self._spare
        self.open()
        try:
            process = await asyncio.shield(starting)
        except asyncio.CancelledError:
            starting.add_done_callback(lambda started: _signal(started.result(), signal.SIGKILL))
            raise
        except OSError as error:
            raise Refusal(503, f"no worker could be started: {error.strerror}") from None
        return process if process.returncode is None else await _start()


class _Worker:
    def __init__(self, process: Process, job: Job) -> None:
        self.process = process
        self._job = job
        self._stopped = False

    def stop(self) -> None:
        """As Ctrl-C does, so that the worker answers with what it knows."""
        if not self._stopped:
            self._stopped = True
            _signal(self.process, signal.SIGINT)
            grace = self._job.limits.stopping_seconds
            asyncio.get_running_loop().call_later(grace, _signal, self.process, signal.SIGKILL)

    async def run(self, tell: Callable[[Event], Awaitable[None]]) -> Event:
        assert self.process.stdin
        assert self.process.stdout
        try:
            async with asyncio.timeout(self._job.most_seconds):
                with suppress(ConnectionError):
                    self.process.stdin.write(pickle.dumps(self._job))
                    await self.process.stdin.drain()
                while (line := await self.process.stdout.readline()).endswith(b"\n"):
                    event: Event = json.loads(line)
                    if event["event"] in ("done", "error"):
                        return event
                    await tell(event)
        except TimeoutError:
            raise Refusal(
                422, f"the work was ended at its limit of {self._job.most_seconds:g} seconds"
            ) from None
        except ValueError:
            raise Refusal(413, "the answer is too large; use the command line") from None
        if self._stopped:
            raise Refusal(409, "the work was stopped before it had an answer")
        raise Refusal(500, "the count ended unexpectedly, perhaps for lack of memory")


async def _start() -> Process:
    # -P keeps the files of the current folder from being imported. In a session of its own, a
    # worker does not get the terminal's Ctrl-C.
    return await asyncio.create_subprocess_exec(
        *(sys.executable, "-P", "-m", f"{__package__}.worker"),
        stdin=PIPE,
        stdout=PIPE,
        limit=_LONGEST_EVENT,
        start_new_session=True,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
    )


def _signal(process: Process, number: int) -> None:
    # Not process.send_signal(), which may reap the child behind asyncio's back.
    if process.returncode is None:
        with suppress(ProcessLookupError):
            os.kill(process.pid, number)


async def _end(process: Process) -> None:
    _signal(process, signal.SIGKILL)
    await process.wait()
