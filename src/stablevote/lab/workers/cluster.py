"""Jobs on a Dask cluster.

Each job is sent to one named worker. So none lands on a worker that has not been checked, its
memory can fit that worker's, and a death is blamed only on the jobs that were there.
"""

from __future__ import annotations

import logging
import time
from collections import deque
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from dataclasses import dataclass, field
from typing import Any, Generic

from ...engine.resources import parse_size
from ...errors import InputError
from .jobs import TRIES, Call, Job, Needs, Outcome, Placement, Task
from .link import Link, connect

_JOBS_PER_THREAD = 2  # one at work, and one on its way
_LOOK_EVERY = 0.5  # seconds between looks at who has come and gone
_FAULTS_SHOWN = 20
_MEMORY_WITHOUT_LIMIT = 2**30  # for each job, on a worker that declares no limit

log = logging.getLogger("stablevote")


@dataclass
class _Worker(Generic[Job, Outcome]):
    address: str
    info: dict[str, Any]
    check: Future[str | None]
    fit: bool | None = None
    """None while it is being checked."""
    jobs: dict[Future[Outcome], tuple[Job, int]] = field(default_factory=dict)
    """Each job, with the workers that it has outlived."""

    @property
    def load(self) -> float:
        return len(self.jobs) / int(self.info["nthreads"])

    @property
    def has_room(self) -> bool:
        on_trial = any(deaths for _, deaths in self.jobs.values())
        running = self.info["status"] == "running"
        return bool(self.fit) and running and not on_trial and self.load < _JOBS_PER_THREAD


def run_on_cluster(
    task: Task[Job, Outcome], jobs: Iterator[Job], placement: Placement, needs: Needs
) -> Iterator[tuple[Job, Outcome | None]]:
    assert placement.scheduler is not None
    with connect(placement.scheduler) as link:
        yield from _Run(link, task, placement, needs).outcomes(jobs)


class _Run(Generic[Job, Outcome]):
    def __init__(
        self, link: Link, task: Task[Job, Outcome], placement: Placement, needs: Needs
    ) -> None:
        self._link, self._task, self._needs = link, task, needs
        limit = placement.memory_limit
        self._memory_limit = None if limit is None else parse_size(limit)
        self._workers: dict[str, _Worker[Job, Outcome]] = {}
        self._queue: deque[tuple[Job, int]] = deque()
        self._ended: list[tuple[Job, Outcome | None]] = []
        self._next_look = 0.0
        self._begun = self._waiting = False

    def outcomes(self, jobs: Iterator[Job]) -> Iterator[tuple[Job, Outcome | None]]:
        try:
            self._check_first()
            while True:
                self._look()
                self._collect()
                self._hand_out(jobs)
                yield from self._ended
                self._ended.clear()
                if not self._queue and not any(w.jobs for w in self._workers.values()):
                    return
                self._wait()
        finally:
            for future in self._futures():
                future.cancel()

    def _check_first(self) -> None:
        """Names every machine that is unfit, before any job is sent."""
        lacks = self._link.scheduler_lacks()
        faults = [f"the scheduler {self._link.address} {lacks}"] if lacks else []
        while True:
            self._look()
            faults += self._judge()
            if all(worker.fit is not None for worker in self._workers.values()):
                if faults:
                    shown = faults[:_FAULTS_SHOWN]
                    if len(faults) > len(shown):
                        shown.append(f"and {len(faults) - len(shown):,} more")
                    raise InputError("; ".join(shown))
                if self._workers:
                    self._begun = True
                    return
            self._wait()

    def _look(self) -> None:
        if time.monotonic() < self._next_look:
            return
        present = self._link.workers()
        self._next_look = time.monotonic() + _LOOK_EVERY
        for address in self._workers.keys() - present.keys():
            self._lose(self._workers[address])
        for address, info in present.items():
            if address in self._workers:
                if info["status"] == "paused" != self._workers[address].info["status"]:
                    log.warning("The worker %s has paused, as it is short of memory.", address)
                self._workers[address].info = info
            else:
                check = self._link.worker_lacks(address, self._needs)
                self._workers[address] = _Worker(address, info, check)
        if self._begun:
            for fault in self._judge():
                log.warning("No jobs go to a worker that joined: %s.", fault)
        waiting = all(worker.fit is False for worker in self._workers.values())
        if waiting and not self._waiting and (self._begun or not self._workers):
            log.warning("Waiting for workers to join %s.", self._link.address)
        self._waiting = waiting

    def _judge(self) -> list[str]:
        """Settles the checks that have ended, and returns the faults that they found."""
        faults = []
        for worker in list(self._workers.values()):
            if worker.fit is not None or not worker.check.done():
                continue
            try:
                lacks = worker.check.result()
            except (OSError, CancelledError):
                if worker.address not in self._link.workers():
                    del self._workers[worker.address]
                    continue
                lacks = "cannot be reached from the scheduler"
            if not lacks and (memory := self._memory(worker)) < self._needs.memory:
                lacks = f"has {self._needs.shortfall(memory)}"
            worker.fit = not lacks
            if lacks:
                name = str(worker.info["name"])
                known_as = "" if name == worker.address else f" ({name})"
                faults.append(f"the worker {worker.address}{known_as} {lacks}")
        return faults

    def _memory(self, worker: _Worker[Job, Outcome]) -> int:
        shares = []
        if worker.info["memory_limit"]:
            # Half, since Dask pauses and then kills a worker well below its limit.
            shares.append(worker.info["memory_limit"] // (2 * worker.info["nthreads"]))
        if self._memory_limit is not None:
            threads = sum(w.info["nthreads"] for w in self._workers.values() if w.fit is not False)
            shares.append(self._memory_limit // threads)
        return max(min(shares, default=max(_MEMORY_WITHOUT_LIMIT, self._needs.memory)), 1)

    def _collect(self) -> None:
        from distributed import KilledWorker

        for worker in list(self._workers.values()):
            for future in [future for future in worker.jobs if future.done()]:
                try:
                    outcome = future.result()
                except KilledWorker:  # it came back at the same address, between two looks
                    self._lose(worker)
                    break
                except CancelledError:
                    raise self._link.lost() from None
                self._ended.append((worker.jobs.pop(future)[0], outcome))

    def _lose(self, worker: _Worker[Job, Outcome]) -> None:
        del self._workers[worker.address]
        worker.check.cancel()
        for future, (job, deaths) in worker.jobs.items():
            if not future.cancel() and future.exception() is None:
                self._ended.append((job, future.result()))
            elif deaths + 1 < TRIES:
                self._queue.append((job, deaths + 1))
            else:
                self._ended.append((job, None))

    def _hand_out(self, jobs: Iterator[Job]) -> None:
        """Leaves a job in the queue unless there are no more."""
        while True:
            if not self._queue:
                for job in jobs:
                    self._queue.append((job, 0))
                    break
                else:
                    return
            job, deaths = self._queue[0]
            free = [w for w in self._workers.values() if w.has_room and not (deaths and w.jobs)]
            if not free:
                return
            worker = min(free, key=lambda worker: worker.load)
            future = self._link.submit(Call(self._task, job, self._memory(worker)), worker.address)
            worker.jobs[future] = self._queue.popleft()

    def _futures(self) -> list[Future[Any]]:
        workers = self._workers.values()
        return [*(f for w in workers for f in w.jobs), *(w.check for w in workers)]

    def _wait(self) -> None:
        workers = self._workers.values()
        pending: list[Future[Any]] = [future for worker in workers for future in worker.jobs]
        pending += [worker.check for worker in workers if not worker.check.done()]
        if pending:
            wait(pending, _LOOK_EVERY, FIRST_COMPLETED)
        else:
            time.sleep(max(self._next_look - time.monotonic(), 0))
