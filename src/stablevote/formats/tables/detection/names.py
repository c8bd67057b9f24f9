"""The evidence in lists of names: are they rankings?"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from ...names import folded
from ..sample import Sample
from . import thresholds as limit

TICKS = "The names stand in the same order on every ballot, so they may be ticks and no ranking."


@dataclass(frozen=True)
class Lists:
    """One list of names per ballot, best first. An empty text is a skipped rank."""

    rows: Sequence[Sequence[str]]

    @classmethod
    def of(cls, sample: Sample, columns: Sequence[int]) -> Lists:
        """With a column per rank."""
        name = {cell: folded(cell) for column in columns for cell in set(sample.cells(column))}
        return cls([[name.get(row[column], "") for column in columns] for row in sample.rows])

    @classmethod
    def down(cls, sample: Sample, columns: Sequence[int]) -> Lists:
        """With a column per ballot."""
        return cls(list(zip(*cls.of(sample, columns).rows, strict=True)))

    @cached_property
    def marked(self) -> list[list[str]]:
        """The ballots that name anybody, without their skipped ranks."""
        return [names for row in self.rows if (names := list(filter(None, row)))]

    @cached_property
    def mentions(self) -> Counter[str]:
        return Counter(name for names in self.marked for name in names)

    @property
    def ballots(self) -> int:
        return len(self.marked)

    @property
    def names(self) -> int:
        return len(self.mentions)

    @cached_property
    def distinct(self) -> int:
        """How many ballots repeat no name."""
        return sum(len(set(names)) == len(names) for names in self.marked)

    @property
    def seldom_repeat(self) -> bool:
        return self.distinct >= limit.NEARLY_ALL * self.ballots

    @property
    def mostly_distinct(self) -> bool:
        return self.distinct >= (1 - limit.OFTEN) * self.ballots

    @property
    def recur(self) -> bool:
        return self.names <= limit.RECURRING * self.mentions.total()

    @property
    def no_gaps(self) -> bool:
        """Whether nearly every ballot fills its ranks from the first."""
        whole = sum(all(row[: sum(map(bool, row))]) for row in self.rows)
        return whole >= limit.NEARLY_ALL * len(self.rows)

    @property
    def trail_off(self) -> bool:
        """Whether short ballots show which end is the first."""
        return self.no_gaps and sum(bool(row[0]) and not row[-1] for row in self.rows) >= 2

    @cached_property
    def _steps(self) -> Counter[tuple[str, str]]:
        return Counter(step for names in self.marked for step in pairwise(names))

    @cached_property
    def disagree(self) -> bool:
        """Whether two names stand in one order on one ballot, and in the other on another."""
        places = [{name: i for i, name in enumerate(names)} for names in self.marked]
        return any(
            place[b] < place[a]
            for a, b in list(self._steps)[: limit.MOST_SEARCHED]
            for place in places
            if a in place and b in place
        )

    @property
    def are_ticks(self) -> bool:
        """Tick boxes are exported in the order of the form. Voters who rank would disagree."""
        different = {tuple(names) for names in self.marked if len(names) > 1}
        return len(different) >= limit.FEW and not self.disagree

    @property
    def has_split_names(self) -> bool:
        """Whether two words always come together, as the halves of one name do."""
        glued = [
            times
            for (a, b), times in self._steps.items()
            if times == self.mentions[a] == self.mentions[b]
        ]
        return bool(glued) and (
            max(glued) >= limit.PLENTY
            or 3 * len(glued) >= self.names > 4
            or 2 * len(glued) >= self.names
        )


def vocabularies(sample: Sample, columns: Sequence[int]) -> list[list[int]]:
    """Groups of two or more columns that draw on the same words."""
    groups: list[tuple[list[int], set[str]]] = []
    for column in columns[: limit.MOST_READ]:
        members, words = [column], sample.vocabulary(column)
        for group in groups[-limit.MOST_COMBINED :]:
            if len(words & group[1]) >= max(1, limit.SHARED * min(len(words), len(group[1]))):
                groups.remove(group)
                members, words = group[0] + members, words | group[1]
        groups.append((members, words))
    return sorted(sorted(members) for members, _ in groups if len(members) > 1)
