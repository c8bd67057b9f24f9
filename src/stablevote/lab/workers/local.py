"""Jobs on this machine, each worker a process that holds one job at a time.

`multiprocessing` is not used to start them, since its workers import the caller's main module:
a script with no `if __name__ == "__main__"` would run again in each.
"""

from __future__ import annotations

import os
import signal
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe, wait
from typing import Any

from ...engine.resources import table_memory, thread_count
from ...errors import InputError, option
from .jobs import TRIES, Call, Job, Needs, Outcome, Placement, Task


def run_here(
    task: Task[Job, Outcome], jobs: Iterator[Job], placement: Placement, needs: Needs
) -> Iterator[tuple[Job, Outcome | None]]:
    size, memory = _shares(placement, needs)
    idle: list[_Worker] = []
    busy: dict[_Worker, tuple[Job, int]] = {}  # each job, with the workers that it has outlived
    again: deque[tuple[Job, int]] = deque()
    fresh = ((job, 0) for job in jobs)
    ended: list[tuple[Job, Outcome | None]] = []
    try:
        while True:
            while len(busy) < size and (turn := again.popleft() if again else next(fresh, None)):
                worker = idle.pop() if idle else _Worker()
                busy[worker] = turn
                worker.send(Call(task, turn[0], memory))
            yield from ended  # only now, so that the workers go on while the caller is busy
            ended.clear()
            if not busy:
                return
            ready = wait([worker.pipe for worker in busy])
            for worker in [worker for worker in busy if worker.pipe in ready]:
                job, deaths = busy[worker]
                try:
                    replies = worker.receive()
                except (EOFError, ConnectionError):
                    del busy[worker]
                    worker.bury()
                    if deaths + 1 < TRIES:
                        again.append((job, deaths + 1))
                    else:
                        ended.append((job, None))
                    continue
                for outcome in replies:
                    del busy[worker]
                    idle.append(worker)
                    ended.append((job, outcome))
    finally:
        for worker in [*idle, *busy]:
            worker.stop()


def _shares(placement: Placement, needs: Needs) -> tuple[int, int]:
    """The number of workers, and the memory of each. By default, only as many as fit."""
    total, size = table_memory(placement.memory_limit), thread_count(placement.workers)
    if placement.workers is None:
        size = max(min(size, total // needs.memory), 1)
    memory = max(total // size, 1)
    if memory < needs.memory:
        raise InputError(
            f"there is {needs.shortfall(memory)}; lower that, use fewer {option('workers')}, or"
            f" raise {option('memory_limit')}"
        )
    return size, memory


class _Worker:
    def __init__(self) -> None:
        self.pipe, theirs = Pipe()
        self._started = False
        # The worker finds the packages that we find, and no others from its working directory.
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
        environment.setdefault("OPENBLAS_NUM_THREADS", "1")
        program = f"import {__name__} as local; local.serve({theirs.fileno()})"
        # It inherits the mask, and so leaves Ctrl-C to us from its first instant.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", program],
                stdin=subprocess.PIPE,
                pass_fds=[theirs.fileno()],
                env=environment,
            )
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
            theirs.close()

    def send(self, call: Call[Any, Any]) -> None:
        with suppress(ConnectionError):  # `receive` finds that it died
            self.pipe.send(call)

    def receive(self) -> list[Any]:
        """The outcome, or nothing if the worker only said that it has started."""
        kind, value = self.pipe.recv()
        if kind == "error":
            raise value
        self._started = True
        return [value] if kind == "outcome" else []

    def bury(self) -> None:
        self.stop()
        if not self._started:  # no job is to blame
            raise OSError(f"a worker process could not start: {sys.executable} ended at once")

    def stop(self) -> None:
        self._process.kill()
        self._process.communicate()
        self.pipe.close()


def serve(descriptor: int) -> None:
    """The life of a worker. It ends when its parent does, however that happens."""

    def watch() -> None:
        os.read(0, 1)  # the parent writes nothing, so this returns only once it is gone
        os._exit(0)

    threading.Thread(target=watch, daemon=True).start()
    with Connection(descriptor) as pipe, suppress(EOFError, ConnectionError):
        pipe.send(("started", None))
        while True:
            call = pipe.recv()
            try:
                reply = "outcome", call()
            except Exception as error:
                reply = "error", error
            pipe.send(reply)
