"""The plain definition behind the interface of the native solver: `method="reference"`."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._native import Limit
from ..errors import InputError
from ..rules import Definition, Rule, defeats, smith_set, undefeated

Report = Callable[[int, int], object] | None

MAX_CANDIDATES = 64  # keeps the recursion shallow, and one step of it short


class _Stopped(Exception):
    pass


class ReferenceAnswer(NamedTuple):
    decided: bool
    possible: list[int]
    smith: list[int]
    undefeated: list[int]


class ReferenceSolver:
    swept = steps = 0
    stopped_by = Limit.time  # the only limit that it has

    def __init__(self, margins: NDArray[Any], rule: Rule, memory: int) -> None:
        if len(margins) > MAX_CANDIDATES:
            raise InputError(f"the reference method takes at most {MAX_CANDIDATES} candidates")
        self._w = margins.tolist()
        self._definition = Definition(self._w, rule, self._visit, max(memory // 4096, 16))
        self.visited = 0
        self._answer: ReferenceAnswer | None = None
        self._begin(math.inf, None)

    def answer(self) -> ReferenceAnswer:
        if self._answer is None:
            everyone = range(len(self._w))
            smith = sorted(smith_set(self._w, everyone))
            standing = sorted(undefeated(self._w, everyone))
            self._answer = ReferenceAnswer(False, smith, smith, standing)
        return self._answer

    def solve(self, seconds: float, report: Report) -> ReferenceAnswer:
        if found := self.winners(range(len(self._w)), seconds, report):
            self._answer = self.answer()._replace(decided=True, possible=found)
        return self.answer()

    def winners(self, members: Sequence[int], seconds: float, report: Report) -> list[int] | None:
        self._begin(seconds, report)
        try:
            return sorted(self._definition.winners(frozenset(members)))
        except _Stopped:
            return None

    def elimination_order(
        self, winner: int, members: Sequence[int], seconds: float, report: Report
    ) -> list[int]:
        self._begin(seconds, report)
        left, order = frozenset(members), []
        with suppress(_Stopped):
            while len(left) > 1:
                opponents = sorted(left - {winner}, key=lambda b: (-self._w[winner][b], b))
                order.append(
                    next(b for b in opponents if winner in self._definition.winners(left - {b}))
                )
                left -= {order[-1]}
        return order

    def defeats(self, members: Sequence[int], found: NDArray[np.bool_], /) -> None:
        found[:] = [[defeats(self._w, members, b, a) for b in members] for a in members]

    def _begin(self, seconds: float, report: Report) -> None:
        self._deadline = time.monotonic() + seconds
        self._report = report

    def _visit(self) -> None:
        self.visited += 1
        if time.monotonic() > self._deadline:
            raise _Stopped
        if self._report and self.visited % 1000 == 0:
            self._report(self.visited, 0)
