"""Which orders of the reduction's twelve edge groups still decide a suite of formulas."""

from __future__ import annotations

import hashlib
import math
import operator
import random
from collections.abc import Generator, Sequence
from contextlib import closing
from dataclasses import dataclass
from itertools import count, islice
from pathlib import Path

from ..engine import Session, Solving
from ..errors import InputError, option
from ..qbf.formula import Formula, random_formula
from ..qbf.reduction import PAPER_ORDER, reduce
from ..rules import Rule
from .journal import FORMAT_VERSION, Advance, Row, open_journal
from .workers import Needs, Placement, run_jobs

ORDERS = math.factorial(len(PAPER_ORDER))
_STEP_LIMIT = 100_000_000
_ORDERS_PER_JOB = 50
LARGEST_SUITE = 500  # fresh formulas of this size grow scarce
LARGEST_SAMPLE = 10**7  # a sample is held in memory


def nth_order(index: int) -> tuple[int, ...]:
    """In dictionary order, so that 0 is the paper's."""
    left, order = list(PAPER_ORDER), []
    while left:
        place, index = divmod(index, math.factorial(len(left) - 1))
        order.append(left.pop(place))
    return tuple(order)


def sampled(size: int, seed: int) -> list[int]:
    if size > LARGEST_SAMPLE:
        raise InputError(f"{option('sample')} is at most {LARGEST_SAMPLE:,}; try a range")
    return sorted(random.Random(seed).sample(range(ORDERS), size))


def default_suite(size: int, seed: int) -> list[Formula]:
    """Small random formulas, true and false in turn. The smallest come first, and fail soonest."""
    if size > LARGEST_SUITE:
        raise InputError(f"{option('formulas')} is at most {LARGEST_SUITE}")
    rng = random.Random(seed)
    drawn = (
        random_formula(rng.randint(1, 3), rng.randint(1, 4), f"{seed}:{i}", width=rng.randint(1, 3))
        for i in count()
    )
    suite: list[Formula] = []
    while len(suite) < size:
        wanted = len(suite) % 2 == 0
        fresh = (f for f in islice(drawn, 1000) if f.evaluate() == wanted and f not in suite)
        suite.append(next(fresh))
    return sorted(suite, key=lambda formula: 3 * len(formula.prefix) + len(formula.clauses))


@dataclass(frozen=True)
class Search:
    """Everything that the rows depend on."""

    indices: Sequence[int]
    """In ascending order."""
    suite: Sequence[Formula]
    rules: Sequence[Rule]


@dataclass(frozen=True)
class _Job:
    indices: Sequence[int]
    suite: Sequence[tuple[Formula, bool]]
    rules: Sequence[Rule]


def run_orders(
    search: Search, output: Path | None, placement: Placement, advance: Advance | None
) -> Generator[Row, None, None]:
    options = {
        "command": "qbf orders",
        "orders": hashlib.sha256(repr(search.indices).encode()).hexdigest(),
        "rules": search.rules,
        "suite": list(map(str, search.suite)),
    }
    known = [(formula, formula.evaluate()) for formula in search.suite]
    with open_journal(output, _key_of) as journal:
        journal.refuse_changes(journal.saved_options(), options)
        journal.load()
        journal.begin(options, rank=int)
        todo = (index for index in search.indices if index not in journal)
        chunks = iter(lambda: list(islice(todo, _ORDERS_PER_JOB)), [])
        jobs = (_Job(chunk, known, search.rules) for chunk in chunks)
        with closing(run_jobs(_try_orders, jobs, placement, Needs())) as outcomes:
            work = (_rows_of(job, rows) for job, rows in outcomes)
            yield from journal.in_order(search.indices, len(search.indices), work, advance)


def _key_of(row: Row) -> int:
    if row["correct"] not in (True, False, None):
        raise ValueError
    return operator.index(row["index"])


def _rows_of(job: _Job, rows: list[Row] | None) -> list[Row]:
    if rows is None:
        raise InputError(
            f"workers died on the orders from {job.indices[0]}; run the same again to resume"
        )
    return rows


def _try_orders(job: _Job, memory: int) -> list[Row]:
    return [
        {
            "format_version": FORMAT_VERSION,
            "index": index,
            "order": nth_order(index),
            **_verdict(job, index, memory),
        }
        for index in job.indices
    ]


def _verdict(job: _Job, index: int, memory: int) -> Row:
    correct: bool | None = True
    for formula, truth in job.suite:
        tournament = reduce(formula, nth_order(index)).tournament
        for rule in job.rules:
            solving = Solving(rule, None, memory, 1, step_limit=_STEP_LIMIT)
            winners = Session(tournament, solving).result().winners
            if winners is None:
                correct = None
            elif winners != ("C" if truth else "D",):
                return {
                    "correct": False,
                    "formula": str(formula),
                    "rule": rule,
                    "winner": winners[0],
                }
    return {"correct": correct, "formula": None, "rule": None, "winner": None}
