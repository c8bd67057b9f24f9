"""How often candidates appear, alone and together: the evidence that the checks weigh."""

from __future__ import annotations

from functools import cached_property, reduce
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from ..election import Election, Profile, Tournament
from ..election.marks import TIED, Marks
from ..election.profile import marks_of


class Presence(Protocol):
    """The numbers are in one unit, and only their ratios mean anything."""

    on_ballots: bool

    def of(self, candidate: int) -> int: ...
    def together(self, *candidates: int) -> int: ...
    def expected_together(self, a: int, b: int) -> float:
        """How many ballots two unrelated candidates this common would share."""


def presence_in(election: Election) -> Presence:
    if isinstance(election, Profile):
        return _OnBallots(marks_of(election))
    return _InMeetings(election)


class _OnBallots:
    on_ballots = True

    def __init__(self, marks: Marks) -> None:
        self._marks = marks

    def of(self, candidate: int) -> int:
        return self.together(candidate)

    def together(self, *candidates: int) -> int:
        shared = reduce(np.intersect1d, (self._ballots[c] for c in candidates))
        return int(self._marks.weights[shared].sum())

    def expected_together(self, a: int, b: int) -> float:
        marks = self._marks
        rare, common = sorted((a, b), key=self.of)
        own = self._ballots[rare]
        with_room = int(marks.weights[own[self._lengths[own] > 1]].sum())
        # More than a million is as good as a million, and a huge count would overflow a float.
        shared = with_room * self.of(common)
        return min(shared, 10**6 * self._total * marks.scale) / (self._total * marks.scale)

    @cached_property
    def _lengths(self) -> NDArray[np.int64]:
        return self._marks.lengths

    @cached_property
    def _total(self) -> int:
        return int(self._marks.weights[self._lengths > 0].sum()) or 1

    @cached_property
    def _ballots(self) -> list[NDArray[np.int64]]:
        """For each candidate, the ballots that rank them."""
        named = self._marks.marks % TIED
        ends = np.cumsum(np.bincount(named, minlength=self._marks.candidates))
        return np.split(self._marks.ballot_of[np.argsort(named, kind="stable")], ends[:-1])


class _InMeetings:
    """Without ballots, a candidate's presence is the number of others that they met."""

    on_ballots = False

    def __init__(self, tournament: Tournament) -> None:
        self._tournament = tournament

    def of(self, candidate: int) -> int:
        return int(self._met[candidate].sum())

    def together(self, *candidates: int) -> int:
        first, *others = candidates
        return self.of(first) if self._met[first, others].all() else 0

    def expected_together(self, a: int, b: int) -> float:
        return self.of(a) * self.of(b) / max(int(self._met.sum()), 1)

    @cached_property
    def _met(self) -> NDArray[np.bool_]:
        battles = self._tournament.battles
        return battles.met() if battles else np.asarray(self._tournament.margins != 0)
