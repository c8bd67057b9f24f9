"""Collects the ballots that a reader finds."""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Iterable, Sequence

from ..election import Profile, Unranked
from ..election.marks import Marks, pack
from ..election.profile import from_marks
from ..election.values import Exact, plain
from ..errors import InputError
from ..wording import counted
from .notes import Notes


class BallotBox:
    def __init__(self, notes: Notes) -> None:
        self._notes = notes
        self._weights: dict[bytes, Exact] = {}
        self._ballots: Exact = 0
        self._blank: Exact = 0
        self._repeats: Exact = 0
        self._repeated: Counter[int] = Counter()

    def add(self, ranking: Iterable[Iterable[int]], count: Exact, weight: Exact = 1) -> None:
        """A repeated candidate keeps its best rank."""
        seen: set[int] = set()
        ranks, marks = [], 0
        for rank in map(list, ranking):
            if not seen.isdisjoint(rank):
                self._repeated.update(seen.intersection(rank))
            ranks.append(set(rank) - seen)
            seen.update(rank)
            marks += len(rank)
        ballot = pack(ranks)
        self._weights[ballot] = self._weights.get(ballot, 0) + count * weight
        self._ballots += count
        self._blank += 0 if seen else count
        self._repeats += count if marks > len(seen) else 0

    def add_strict(self, order: Sequence[int], count: Exact) -> None:
        """A quicker way for a ballot that is known to have no ties and no repeats."""
        ballot = array("H", order).tobytes()
        self._weights[ballot] = self._weights.get(ballot, 0) + count
        self._ballots += count
        self._blank += 0 if order else count

    def close(self, names: Sequence[str], unranked: Unranked = "last") -> Profile:
        note_repeats(self._notes, self._repeats)
        self._notes.repeated_marks.update({names[c]: n for c, n in self._repeated.items()})
        profile = profile_of(
            Marks.from_packed(len(names), self._weights), names, self._notes, unranked
        )
        self._notes.ballots, self._notes.blank = self._ballots, self._blank
        return profile


def profile_of(
    marks: Marks, names: Sequence[str], notes: Notes, unranked: Unranked = "last"
) -> Profile:
    notes.ballots, notes.blank = marks.total(), marks.total(marks.lengths == 0)
    if not notes.ballots:
        raise InputError("there are no ballots")
    return from_marks(marks, names, unranked)


def note_repeats(notes: Notes, ballots: Exact) -> None:
    notes.repeats = ballots
    if ballots:
        notes.notice(repeats_notice(ballots))


def repeats_notice(ballots: Exact) -> str:
    return f"A name is repeated on {counted(plain(ballots), 'ballot')}; its best rank counts."
