"""One election under one rule, open for questions that share the solver's tables."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import _native
from ..election import Candidate, Election
from ..election.profile import tournament_of
from ..election.tournament import order_of
from .options import METHODS, Solving
from .reference import ReferenceSolver, Report
from .resources import check_seconds, table_memory, thread_count
from .result import Findings, Interrupted, Limit, Progress, Result, Work, result_of

ProgressCallback: TypeAlias = Callable[[Progress], object]

_DEFAULTS = Solving()


class Session:
    """The time limit runs from construction. Members of sub-elections are candidates' indices."""

    def __init__(
        self,
        election: Election,
        solving: Solving = _DEFAULTS,
        progress: ProgressCallback | None = None,
    ) -> None:
        self._start = time.monotonic()
        self.deadline = self._start + check_seconds(solving.time_limit)
        self.election = election
        self.solving = solving
        self.rule = solving.rule
        self.tournament = tournament_of(election)
        self.everyone = range(len(self.tournament.candidates))
        self._report = self._reporter(progress)

        margins = order_of(self.tournament)
        memory = table_memory(solving.memory_limit, len(margins))
        self._solver: _native.Solver | ReferenceSolver
        if solving.method == "reference":
            self._solver = ReferenceSolver(margins, self.rule, memory)
        else:
            self._solver = _native.Solver(
                margins,
                self.rule == "ssv",
                METHODS.index(solving.method),
                memory,
                thread_count(solving.threads),
                solving.step_limit,
            )

    def seconds_left(self) -> float:
        return max(self.deadline - time.monotonic(), 0.0)

    def named(self, members: Iterable[int]) -> tuple[Candidate, ...]:
        return tuple(map(self.tournament.candidates.__getitem__, members))

    def result(self) -> Result:
        """Ctrl-C raises `Interrupted`, with what is known."""
        try:
            return self._result(self.seconds_left(), self._report, None)
        except KeyboardInterrupt:
            raise Interrupted(self._result(0.1, None, "interrupt")) from None

    def _result(self, seconds: float, report: Report, limit: Limit | None) -> Result:
        decided, possible, smith, undefeated, method, *work = self._solver.solve(seconds, report)
        if not decided and limit is None:
            other: Limit = "memory" if self.solving.step_limit is None else "steps"
            limit = other if self.seconds_left() else "time"
        return result_of(
            self.election,
            self.rule,
            Findings(possible, smith, undefeated, None if decided else limit),
            method,
            Work(work[0], work[1], work[2], time.monotonic() - self._start),
        )

    def winners(self, members: Sequence[int], seconds: float | None = None) -> list[int] | None:
        """None if the sub-election takes longer than `seconds`, or than the session has left."""
        return self._solver.winners(members, self._allowed(seconds), self._report)

    def elimination_order(
        self, winner: int, members: Sequence[int], seconds: float | None = None
    ) -> list[int]:
        """Cut short if time runs out. `winner` must win among `members`."""
        return self._solver.elimination_order(winner, members, self._allowed(seconds), self._report)

    def defeats(self, members: Sequence[int]) -> NDArray[np.bool_]:
        """`[i, j]`: whether `members[j]` defeats `members[i]` among `members` (ascending)."""
        found = np.zeros((len(members), len(members)), bool)
        self._solver.defeats(members, found)
        return found

    def _allowed(self, seconds: float | None) -> float:
        return self.seconds_left() if seconds is None else min(seconds, self.seconds_left())

    def _reporter(self, progress: ProgressCallback | None) -> Report:
        if progress is None:
            return None
        return lambda done, total, possible: progress(
            Progress(
                "sweep" if total else "search",
                done,
                total or None,
                possible or len(self.everyone),
                time.monotonic() - self._start,
            )
        )
