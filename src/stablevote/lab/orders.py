"""Which orders of the reduction's twelve edge groups still decide a suite of formulas."""

from __future__ import annotations

import hashlib
import math
import random
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count, islice
from operator import itemgetter
from pathlib import Path

from ..engine import Session, Solving
from ..errors import InputError
from ..qbf import Formula, random_formula, reduce
from ..qbf.reduction import PAPER_ORDER
from ..rules import Rule
from .batch import Advance
from .journal import FORMAT_VERSION, Row, open_journal, read_rows
from .workers import Placement, open_pool

ORDERS = math.factorial(len(PAPER_ORDER))
_STEP_LIMIT = 100_000_000


def nth_order(index: int) -> tuple[int, ...]:
    """In dictionary order, so that 0 is the paper's."""
    left, order = list(PAPER_ORDER), []
    while left:
        place, index = divmod(index, math.factorial(len(left) - 1))
        order.append(left.pop(place))
    return tuple(order)


def sampled(size: int, seed: int) -> list[int]:
    return sorted(random.Random(seed).sample(range(ORDERS), size))


def default_suite(size: int, seed: int) -> list[Formula]:
    """Small random formulas, true and false in turn. The smallest come first, and fail soonest."""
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
class _Job:
    indices: Sequence[int]
    suite: Sequence[tuple[Formula, bool]]
    rules: Sequence[Rule]
    memory: int


def run_orders(
    indices: Sequence[int],
    suite: Sequence[Formula],
    rules: Sequence[Rule],
    output: Path,
    placement: Placement,
    advance: Advance,
) -> Counter[bool | None]:
    """Returns how many orders are correct (True), wrong (False) and undecided (None)."""
    options = {
        "command": "qbf orders",
        "orders": hashlib.sha256(repr(indices).encode()).hexdigest(),
        "rules": rules,
        "suite": list(map(str, suite)),
    }
    known = [(formula, formula.evaluate()) for formula in suite]
    with open_journal(output, options, itemgetter("index")) as journal:
        done = sum(index in journal for index in indices)
        advance(done, len(indices))
        todo = (index for index in indices if index not in journal)
        with open_pool(placement) as pool:
            chunks = iter(lambda: list(islice(todo, 50)), [])
            for _, rows in pool.run(
                _try_orders, (_Job(c, known, rules, pool.memory_per_job) for c in chunks)
            ):
                if rows is None:
                    raise InputError("a worker died; run the same command to resume")
                journal.append(rows)
                advance(done := done + len(rows), len(indices))
        journal.finish(indices)
    return Counter(row["correct"] for row in read_rows(output))


def _try_orders(job: _Job) -> list[Row]:
    return [
        {
            "format_version": FORMAT_VERSION,
            "index": index,
            "order": nth_order(index),
            **_verdict(job, index),
        }
        for index in job.indices
    ]


def _verdict(job: _Job, index: int) -> Row:
    correct: bool | None = True
    for formula, truth in job.suite:
        tournament = reduce(formula, nth_order(index)).tournament
        for rule in job.rules:
            winners = (
                Session(tournament, Solving(rule, None, job.memory, 1, step_limit=_STEP_LIMIT))
                .result()
                .winners
            )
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
