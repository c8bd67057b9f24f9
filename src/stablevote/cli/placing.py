"""The options and the output that commands share if they run on workers."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from pathlib import Path
from typing import Any

import click

from ..lab.workers import Placement
from . import options
from .progress import row_progress
from .terminal import notify

_OPTIONS = options.together(
    click.option(
        "-j",
        "--workers",
        type=click.IntRange(1),
        metavar="N",
        help="Local processes.  [default: one for each core]",
    ),
    click.option(
        "--scheduler",
        metavar="ADDRESS",
        help="Run on this Dask cluster instead. 'auto' is the one in Dask's configuration.",
    ),
    click.option(
        "--scheduler-file",
        type=click.Path(dir_okay=False, path_type=Path),
        help="Likewise, from the file that 'dask scheduler --scheduler-file' writes.",
    ),
    options.memory_limit("Memory for all workers together"),
)


def placing(command: Callable[..., Any]) -> Callable[..., Any]:
    """Gives the command the argument `placement`."""

    @wraps(command)
    def run(
        workers: int | None,
        scheduler: str | None,
        scheduler_file: Path | None,
        memory_limit: int | None,
        **others: object,
    ) -> object:
        if scheduler is not None and scheduler_file is not None:
            raise click.UsageError("Give --scheduler or --scheduler-file, not both.")
        placement = Placement(workers, scheduler_file or scheduler, memory_limit)
        return command(**others, placement=placement)

    return _OPTIONS(run)


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        notify([record.getMessage()])


@contextmanager
def running(noun: str) -> Iterator[Callable[[int, int], None]]:
    """Shows progress and the library's notes. Dask's own log would repeat our errors at length."""
    ours, notes = logging.getLogger("stablevote"), _Notes()
    theirs = [logging.getLogger(name) for name in _DASK_LOGS]
    ours.addHandler(notes)
    for log in theirs:
        log.addFilter(_nothing)
    try:
        with row_progress(noun) as advance:
            yield advance
    finally:
        ours.removeHandler(notes)
        for log in theirs:
            log.removeFilter(_nothing)


_DASK_LOGS = (
    "asyncio",
    "distributed.batched",
    "distributed.client",
    "distributed.comm.tcp",
    "distributed.core",
    "distributed.utils",
    "tornado.application",
    "tornado.general",
)


def _nothing(record: logging.LogRecord) -> bool:
    return False
