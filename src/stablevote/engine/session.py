"""One election under one rule, open for questions that share the solver's tables."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Sequence
from typing import Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import NDArray

from .. import _native
from ..election import Candidate, Election, Profile
from ..election.profile import tournament_of
from ..election.tournament import order_of
from ..errors import InputError, quoted
from ..rules import RULE_NAMES, Rule
from .reference import ReferenceSolver, Report
from .resources import check_seconds, table_memory, thread_count
from .result import Progress, Result, Work

Method: TypeAlias = Literal["auto", "search", "sweep", "reference"]
ProgressCallback: TypeAlias = Callable[[Progress], object]

METHODS = get_args(Method)  # the first three as the native core numbers them


def check_rule(rule: object) -> None:
    if rule not in RULE_NAMES:
        raise InputError(f"the rule must be 'sv' or 'ssv', not {quoted(rule)}")


class Session:
    """The time limit runs from construction. Members of sub-elections are candidates' indices."""

    def __init__(
        self,
        election: Election,
        rule: Rule = "sv",
        time_limit: float | None = None,
        memory_limit: int | str | None = None,
        threads: int | None = None,
        method: Method = "auto",
        progress: ProgressCallback | None = None,
        step_limit: int | None = None,
    ) -> None:
        self._start = time.monotonic()
        self.deadline = self._start + check_seconds(time_limit)
        check_rule(rule)
        if method not in METHODS:
            raise InputError(
                f"the method must be one of {', '.join(METHODS)}, not {quoted(method)}"
            )
        self.election = election
        self.rule = rule
        self.tournament = tournament_of(election)
        self.everyone = range(len(self.tournament.candidates))
        self._report = _reporter(progress, len(self.everyone))

        margins = order_of(self.tournament)
        memory = table_memory(memory_limit, len(margins))
        self._solver: _native.Solver | ReferenceSolver
        if method == "reference":
            self._solver = ReferenceSolver(margins, rule, memory)
        else:
            self._solver = _native.Solver(
                margins,
                rule == "ssv",
                METHODS.index(method),
                memory,
                thread_count(threads),
                step_limit,
            )

    def seconds_left(self) -> float:
        return max(self.deadline - time.monotonic(), 0.0)

    def named(self, members: Iterable[int]) -> tuple[Candidate, ...]:
        return tuple(map(self.tournament.candidates.__getitem__, members))

    def result(self) -> Result:
        decided, possible, smith, undefeated, method, *work = self._solver.solve(
            self.seconds_left(), self._report
        )
        reading = self.election.reading
        profile = self.election if isinstance(self.election, Profile) else None
        remaining = self.named(possible)
        return Result(
            winners=remaining if decided else None,
            possible_winners=remaining,
            condorcet_winner=remaining[0] if len(smith) == 1 else None,
            smith_set=self.named(smith),
            undefeated=None if undefeated is None else self.named(undefeated),
            rule=self.rule,
            method=method,
            work=Work(work[0], work[1], work[2], time.monotonic() - self._start),
            candidates=self.tournament.candidates,
            ballots=reading.ballots if reading else profile.voters if profile else None,
            unranked=profile.unranked if profile else None,
            reading=reading,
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


def _reporter(progress: ProgressCallback | None, candidates: int) -> Report:
    if progress is None:
        return None
    return lambda done, total, possible: progress(
        Progress("sweep" if total else "search", done, total or None, possible or candidates)
    )
