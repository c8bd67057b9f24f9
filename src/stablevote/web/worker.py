"""A worker process: takes one job on standard input, and prints its events as lines of JSON."""

from __future__ import annotations

import json
import math
import os
import pickle
import resource
import signal
import sys
import threading
from contextlib import suppress

from .jobs import Event, Job

_NICENESS = 5  # the page and the server come first


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # a stop before the work begins just ends it
    from . import tasks

    try:
        job: Job = pickle.load(sys.stdin.buffer)
    except (EOFError, pickle.UnpicklingError):  # the server has gone
        return
    _confine(job)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    last = tasks.answer(job, _tell)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _tell(last)


def _confine(job: Job) -> None:
    os.nice(_NICENESS)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # a core file would hold the ballots
    with suppress(ValueError, OSError):  # a lower limit is in force
        resource.setrlimit(resource.RLIMIT_DATA, (job.limits.worker_bytes,) * 2)
    threading.Thread(target=_end_with_the_server, daemon=True).start()
    # That thread needs the GIL. The alarm ends even a process that never lets go of it.
    signal.alarm(math.ceil(job.most_seconds + job.limits.stopping_seconds))


def _end_with_the_server() -> None:
    """However the server ends, its end of the pipe closes."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


def _tell(event: Event) -> None:
    line = memoryview(f"{json.dumps(event)}\n".encode())
    stop = signal.getsignal(signal.SIGINT)
    stopped = []
    signal.signal(signal.SIGINT, lambda *_: stopped.append(True))  # no line is left half written
    try:
        while line:
            line = line[os.write(sys.stdout.fileno(), line) :]
    except BrokenPipeError:
        os._exit(1)
    signal.signal(signal.SIGINT, stop)
    if stopped:
        signal.raise_signal(signal.SIGINT)


if __name__ == "__main__":
    main()
