"""Collects ballots on which several names in one rank may be an overvote."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ..election import Profile
from ..election.values import Exact, plain
from ..wording import number
from .box import BallotBox
from .notes import Notes
from .options import Overvote

OVERVOTE = -1
"""Stands for a candidate where a file says that a rank was overvoted, but not for whom."""


class OvervoteBox:
    def __init__(self, notes: Notes, rule: Overvote) -> None:
        self._notes, self._rule = notes, rule
        self._box = BallotBox(notes)
        self._overvoted: Exact = 0

    def add(self, ranking: Iterable[Sequence[int]], count: Exact) -> None:
        kept, overvoted = [], False
        for rank in ranking:
            if OVERVOTE in rank or (self._rule != "tie" and len(set(rank)) > 1):
                overvoted = True
                if self._rule != "skip":
                    break
            else:
                kept.append(rank)
        if overvoted:
            self._overvoted += count
        self._box.add(kept, count)

    def add_strict(self, order: list[int], count: Exact) -> None:
        """A quicker way for a ballot with one candidate in each rank, and none twice."""
        self._box.add_strict(order, count)

    def close(self, names: Sequence[str]) -> Profile:
        if self._rule != "skip":
            self._notes.cut_short = self._overvoted
        elif self._overvoted:
            ballots = number(plain(self._overvoted))
            self._notes.notice(f"Ballots on which an overvote was passed over: {ballots}.")
        return self._box.close(names)
