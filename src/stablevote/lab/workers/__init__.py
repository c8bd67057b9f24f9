"""Runs jobs on local processes or on a Dask cluster, a bounded number at a time."""

from __future__ import annotations

from collections.abc import Generator, Iterable
from itertools import chain

from .cluster import run_on_cluster
from .jobs import Job, Needs, Outcome, Placement, Scheduler, Task
from .local import run_here

__all__ = ["Needs", "Placement", "Scheduler", "run_jobs"]


def run_jobs(
    task: Task[Job, Outcome], jobs: Iterable[Job], placement: Placement, needs: Needs
) -> Generator[tuple[Job, Outcome | None], None, None]:
    """Yields as jobs end. The outcome is None for a job that kills every worker it meets.

    With no jobs, nothing is started or connected to. Closing the generator stops the work.
    """
    waiting = iter(jobs)
    run = run_here if placement.scheduler is None else run_on_cluster
    for first in waiting:
        yield from run(task, chain([first], waiting), placement, needs)
        return
