"""Draws the samples, a batch at a time, and has the native core count them."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import _native
from ..election import Election
from ..engine import Interrupted, Result, Session, Solving
from ..engine.resources import check_seconds, table_memory, thread_count
from ..engine.result import Limit
from ..errors import InputError, quoted
from .population import MAX_SIZE, Population, population_of
from .shares import Counts, Stability, shares_of

SampleProgress: TypeAlias = Callable[[int, int], object]

SAMPLES = 1000
# A tenth of a second or two. A limit in steps, unlike one in seconds, leaves the same samples
# undecided on every machine.
STEP_LIMIT = 10_000_000
_MOST_STEPS = 2**56  # decades of work, and far from overflowing
# The data itself is counted once, so it may take as long as this many samples.
_DATA_STEPS = 10
# A sample's tables are sized by its steps alone. Were they a share of the machine's memory, an
# outcome could depend on the number of threads.
_BYTES_PER_STEP, _LEAST_BYTES = 8, 2**26
# A batch is long enough to keep threads busy, and its arrays stay small.
_BATCH_SAMPLES, _BATCH_CELLS = 1024, 2**21

_UNFINISHED, _DECIDED, _UNDECIDED = range(3)


@dataclass(frozen=True, slots=True)
class Resampling:
    """The options of `stablevote.stability`, which documents them."""

    samples: int = SAMPLES
    seed: int = 0
    size: int | None = None
    confidence: float = 0.95

    def __post_init__(self) -> None:
        if not isinstance(self.samples, Integral) or self.samples < 1:
            raise InputError(
                f"samples must be a whole number from 1 up, not {quoted(self.samples)}"
            )
        if not isinstance(self.seed, Integral):
            raise InputError(f"a seed is a whole number, not {quoted(self.seed)}")
        if self.size is not None and not (
            isinstance(self.size, Integral) and 1 <= self.size <= MAX_SIZE
        ):
            raise InputError(
                f"size must be a whole number from 1 to {MAX_SIZE:,}, not {quoted(self.size)}"
            )
        if not isinstance(self.confidence, Real) or not 0 < self.confidence < 1:
            raise InputError(
                f"confidence must lie between 0 and 1, such as 0.95, not {quoted(self.confidence)}"
            )


def stability(
    election: Election,
    solving: Solving,
    resampling: Resampling,
    progress: SampleProgress | None = None,
) -> Stability:
    """`solving.step_limit` is for each sample, and `solving.time_limit` for all together."""
    run = _Run(election, solving, resampling, progress)
    try:
        result = run.count_data()
    except Interrupted as stop:
        raise Interrupted(run.outcome(stop.partial, "interrupt")) from None
    try:
        finished = run.count_samples()
    except KeyboardInterrupt:
        raise Interrupted(run.outcome(result, "interrupt")) from None
    return run.outcome(result, None if finished else "time")


def _checked_steps(limit: object) -> int | None:
    if limit is None:
        return None
    if not isinstance(limit, Integral) or int(limit) < 1:
        raise InputError(f"a step limit is a whole number from 1 up, not {quoted(limit)}")
    return min(int(limit), _MOST_STEPS)


class _Run:
    def __init__(
        self,
        election: Election,
        solving: Solving,
        resampling: Resampling,
        progress: SampleProgress | None,
    ) -> None:
        self._deadline = time.monotonic() + check_seconds(solving.time_limit)
        self._election, self._solving, self._resampling = election, solving, resampling
        self._progress = progress
        self._population: Population = population_of(election, resampling.size)
        self._counts = Counts.none(len(election.candidates))
        memory = table_memory(solving.memory_limit, len(election.candidates))
        self._steps = steps = _checked_steps(solving.step_limit)
        wanted = memory if steps is None else max(_BYTES_PER_STEP * steps, _LEAST_BYTES)
        self._memory = min(wanted, memory)
        self._threads = min(thread_count(solving.threads), memory // self._memory)

    def count_data(self) -> Result:
        steps, seconds = self._steps, self._solving.time_limit
        solving = replace(
            self._solving,
            step_limit=None if steps is None else steps * _DATA_STEPS,
            time_limit=None if seconds is None else seconds / 2,
            threads=1,
        )
        return Session(self._election, solving, lambda _: self._report(0)).result()

    def count_samples(self) -> bool:
        """False if time ran out."""
        population, wanted = self._population, self._resampling.samples
        # One stream gives all the samples in turn, so they do not depend on the batches.
        random = np.random.default_rng(int(self._resampling.seed) % 2**128)
        width = max(len(population.chances), len(self._election.candidates))
        batch = min(max(_BATCH_CELLS // width, self._threads), _BATCH_SAMPLES)
        while left := wanted - self._counts.samples:
            drawn = random.multinomial(population.size, population.chances, min(batch, left))
            if not self._count_batch(drawn.astype(np.int64, copy=False)):
                return False
            self._report(0)
        return True

    def _count_batch(self, drawn: NDArray[np.int64]) -> bool:
        population = self._population
        outcomes = np.full(len(drawn), _UNFINISHED, np.uint8)
        possible = np.zeros((len(drawn), len(self._election.candidates)), bool)
        try:
            _native.solve_samples(
                population.marks,
                population.starts,
                population.unranked_last,
                drawn,
                simple=self._solving.rule == "ssv",
                steps=self._steps,
                memory=self._memory,
                threads=self._threads,
                seconds=max(self._deadline - time.monotonic(), 0.0),
                report=lambda *_: self._report(int(np.count_nonzero(outcomes))),
                outcomes=outcomes,
                possible=possible,
            )
        finally:
            # Those that finished out of turn are the easy ones, and would skew the shares.
            done = int(np.append(outcomes, _UNFINISHED).argmin())
            self._counts = self._counts.adding(possible[:done], outcomes[:done] == _DECIDED)
        return done == len(drawn)

    def _report(self, under_way: int) -> None:
        if self._progress is not None:
            self._progress(self._counts.samples + under_way, self._resampling.samples)

    def outcome(self, result: Result, stopped_by: Limit | None) -> Stability:
        counts, resampling = self._counts, self._resampling
        return Stability(
            shares=shares_of(self._election.candidates, counts, resampling.confidence),
            samples=counts.samples,
            tied=counts.tied,
            undecided=counts.undecided,
            result=result,
            unit=self._population.unit,
            size=int(self._population.size),
            seed=int(resampling.seed),
            confidence=float(resampling.confidence),
            requested=int(resampling.samples),
            step_limit=self._steps,
            stopped_by=stopped_by,
            size_note=self._population.note,
            labels=self._election.labels,
        )
