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
from .options import Solving
from .proof import Proof, proof_of
from .reference import ReferenceAnswer, ReferenceSolver, Report
from .resources import check_seconds, table_memory, thread_count
from .result import Findings, Interrupted, Limit, Progress, Result, Work, result_of

ProgressCallback: TypeAlias = Callable[[Progress], object]

_DEFAULTS = Solving()
_RULES = dict(_native.Rule.__members__)
_METHODS = dict(_native.Method.__members__)
_MEANS = {means: means.name for means in _native.Means}
_LIMITS: dict[_native.Limit, Limit] = {
    _native.Limit.time: "time",
    _native.Limit.memory: "memory",
    _native.Limit.steps: "steps",
    _native.Limit.interrupt: "interrupt",
}
_MOST_STEPS = 2**62  # any limit above this is as good as none, and would not fit the native type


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
        self.stopped_by: Limit | None = None
        """The limit that left the latest `result` or `proof` without an answer."""
        self._progress = progress

        self._solver: _native.Solver | ReferenceSolver
        if solving.method == "reference":
            memory = table_memory(solving.memory_limit, len(self.everyone))
            self._solver = ReferenceSolver(order_of(self.tournament), self.rule, memory)
        else:
            self._solver = self._native_solver(solving.method)

    def seconds_left(self) -> float:
        return max(self.deadline - time.monotonic(), 0.0)

    def named(self, members: Iterable[int]) -> tuple[Candidate, ...]:
        return tuple(map(self.tournament.candidates.__getitem__, members))

    def result(self) -> Result:
        """Ctrl-C raises `Interrupted`, with what is known."""
        try:
            answer = self._solver.solve(self.seconds_left(), self._reporter(whole=True))
        except KeyboardInterrupt:
            raise Interrupted(self.known()) from None
        return self._result(answer, _LIMITS.get(self._solver.stopped_by))

    def known(self) -> Result:
        """What `result` had found when Ctrl-C or an exception in the callback stopped it."""
        return self._result(self._solver.answer(), "interrupt")

    def winners(self, members: Sequence[int], seconds: float | None = None) -> list[int] | None:
        """None if the sub-election takes longer than `seconds`, or than the session has left."""
        return self._solver.winners(members, self._allowed(seconds), self._reporter())

    def elimination_order(
        self, winner: int, members: Sequence[int], seconds: float | None = None
    ) -> list[int]:
        """Cut short if time runs out. `winner` must win among `members`."""
        seconds = self._allowed(seconds)
        return self._solver.elimination_order(winner, members, seconds, self._reporter())

    def defeats(self, members: Sequence[int]) -> NDArray[np.bool_]:
        """`[i, j]`: whether `members[j]` defeats `members[i]` among `members` (ascending)."""
        found = np.zeros((len(members), len(members)), bool)
        self._solver.defeats(members, found)
        return found

    def proof(self, max_steps: int) -> Proof | None:
        """A proof of the winners, from a search of its own, whatever the session's method.

        None if a limit comes first, which `stopped_by` then names, or if the proof would have more
        than `max_steps`.
        """
        solver = self._solver
        if isinstance(solver, ReferenceSolver):
            solver = self._native_solver("search")
        found = solver.proof(min(max_steps, _MOST_STEPS), self.seconds_left(), self._reporter())
        self.stopped_by = _LIMITS.get(solver.stopped_by) if found is None else None
        return None if found is None else proof_of(found)

    def _native_solver(self, method: str) -> _native.Solver:
        steps = self.solving.step_limit
        return _native.Solver(
            order_of(self.tournament),
            _RULES[self.rule],
            _METHODS[method],
            table_memory(self.solving.memory_limit, len(self.everyone)),
            thread_count(self.solving.threads),
            None if steps is None else min(steps, _MOST_STEPS),
        )

    def _result(self, answer: _native.Answer | ReferenceAnswer, limit: Limit | None) -> Result:
        solver = self._solver
        self.stopped_by = None if answer.decided else limit
        return result_of(
            self.election,
            self.rule,
            Findings(answer.possible, answer.smith, answer.undefeated, self.stopped_by),
            "reference" if isinstance(answer, ReferenceAnswer) else _MEANS[answer.means],
            Work(solver.visited, solver.swept, solver.steps, time.monotonic() - self._start),
        )

    def _allowed(self, seconds: float | None) -> float:
        return self.seconds_left() if seconds is None else min(seconds, self.seconds_left())

    def _reporter(self, whole: bool = False) -> Report:
        """Only a sweep knows its length, and only that of the `whole` election has a share."""
        progress = self._progress
        if progress is None:
            return None

        def report(done: int, total: int) -> None:
            possible = self._solver.answer().possible
            progress(
                Progress(
                    method="sweep" if total else "search",
                    subsets=done,
                    total=total or None,
                    possible=len(possible),
                    seconds=time.monotonic() - self._start,
                    candidates=self.named(possible),
                    share=min(done / total, 1.0) if whole and total else None,
                )
            )

        return report
