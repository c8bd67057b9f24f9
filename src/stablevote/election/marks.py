"""Counted ballots in flat arrays, and their tally.

A ballot is a run of marks, best first. A mark is a candidate's index, plus TIED if that candidate
shares a rank with the one before.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _native
from .values import INT64_SAFE, Exact, Unranked, as_integers, unscaled

TIED = 0x8000
NOBODY = 0xFFFF  # pads a row of marks
OPENING = 5  # how many of a file's first ballots are kept in order, to be shown

Ranking = list[list[int]]


def pack(ranking: Iterable[Iterable[int]]) -> bytes:
    """The marks of one ballot. Equal ballots give equal bytes."""
    return array(
        "H", [c | TIED if i else c for rank in ranking for i, c in enumerate(sorted(rank))]
    ).tobytes()


def by_rank(ranks: Mapping[int, Any]) -> Ranking:
    """From each candidate's rank, where lower is better."""
    levels: dict[Any, list[int]] = {}
    for candidate, rank in ranks.items():
        levels.setdefault(rank, []).append(candidate)
    return [levels[rank] for rank in sorted(levels)]


@dataclass(frozen=True, eq=False)
class Marks:
    candidates: int
    marks: NDArray[np.uint16]
    starts: NDArray[np.int64]
    """Ballot i is `marks[starts[i]:starts[i + 1]]`."""
    weights: NDArray[Any]
    """Whole numbers. The true weights are these over `scale`."""
    scale: int = 1
    opening: Marks | None = None
    """The first ballots as they were given, if the others are no longer in that order."""

    @classmethod
    def from_packed(cls, candidates: int, weights: Mapping[bytes, Exact]) -> Marks:
        starts = np.cumsum([0, *(len(ballot) // 2 for ballot in weights)], dtype=np.int64)
        marks = np.frombuffer(b"".join(weights), np.uint16)
        return cls(candidates, marks, starts, *as_integers(list(weights.values())))

    @classmethod
    def from_rows(
        cls, candidates: int, rows: NDArray[np.uint16], weights: NDArray[Any], scale: int = 1
    ) -> Marks:
        """From one row of marks per ballot. NOBODY may stand anywhere in a row."""
        opening = cls._unmerged(candidates, rows[:OPENING], weights[:OPENING].copy(), scale)
        # Sorting by a hash brings equal rows together; only rows that really are equal merge.
        digest = np.zeros(len(rows), np.uint64)
        for column in rows.T:
            digest = (digest + column) * np.uint64(0x9E3779B97F4A7C15)
        order = np.argsort(digest)
        rows = rows[order]
        fresh = np.ones(len(rows), bool)
        fresh[1:] = (rows[1:] != rows[:-1]).any(axis=1)
        first = np.flatnonzero(fresh)
        totals = np.add.reduceat(weights[order], first)
        return replace(cls._unmerged(candidates, rows[first], totals, scale), opening=opening)

    @classmethod
    def _unmerged(
        cls, candidates: int, rows: NDArray[np.uint16], weights: NDArray[Any], scale: int
    ) -> Marks:
        filled = rows != NOBODY
        starts = np.concatenate([[0], np.cumsum(filled.sum(axis=1))]).astype(np.int64)
        return cls(candidates, rows[filled], starts, weights, scale)

    def keeping(self, candidates: list[int]) -> Marks:
        """The same ballots on only these candidates, who are numbered afresh."""
        renumbered = np.full(self.candidates, NOBODY, np.uint16)
        renumbered[candidates] = range(len(candidates))
        marks = renumbered[self.marks % TIED]
        kept = marks != NOBODY
        marks, ranks = marks[kept], np.cumsum(self.marks < TIED)[kept]
        marks[1:][ranks[1:] == ranks[:-1]] += TIED
        return Marks(len(candidates), marks, self._starts_of(kept), self.weights, self.scale)

    def renamed(self, numbers: Sequence[int], candidates: int) -> Marks:
        """The same ballots with candidate c as `numbers[c]`, or struck off if that is NOBODY.

        Candidates who get one number become one, at the best of their ranks.
        """
        new = np.array(numbers, np.int64)[self.marks % TIED]
        best = np.zeros(len(new), bool)
        best[np.unique(self.ballot_of * (NOBODY + 1) + new, return_index=True)[1]] = True
        kept = best & (new != NOBODY)
        new, ranks = new[kept], self._rank_of[kept]
        marks = new[np.lexsort((new, ranks))].astype(np.uint16)
        marks[1:][ranks[1:] == ranks[:-1]] += TIED
        opening = self.opening and self.opening.renamed(numbers, candidates)
        return Marks(candidates, marks, self._starts_of(kept), self.weights, self.scale, opening)

    def cut_at(self, enders: Sequence[int]) -> Marks:
        """The same ballots, each ending before the first rank that holds one of `enders`."""
        at = np.flatnonzero(np.isin(self.marks % TIED, enders))
        ends = np.full(len(self.weights), len(self.marks) + 1)
        np.minimum.at(ends, self.ballot_of[at], self._rank_of[at])
        kept = self._rank_of < ends[self.ballot_of]
        opening = self.opening and self.opening.cut_at(enders)
        return replace(self, marks=self.marks[kept], starts=self._starts_of(kept), opening=opening)

    def ranking(self, candidates: Sequence[int]) -> NDArray[np.bool_]:
        """For each ballot, whether it ranks any of these candidates."""
        wanted = np.zeros(self.candidates, bool)
        wanted[list(candidates)] = True
        found = np.zeros(len(self.weights), bool)
        found[self.ballot_of[wanted[self.marks % TIED]]] = True
        return found

    def times_ranked(self) -> NDArray[Any]:
        """For each candidate, the weight of the ballots that rank them, times `scale`."""
        return self._weight_by_candidate(slice(None))

    def times_first(self) -> NDArray[Any]:
        """The same for those that rank them first, alone or tied."""
        first = self._rank_of[self.starts[self.ballot_of]]
        return self._weight_by_candidate(self._rank_of == first)

    def _weight_by_candidate(self, among: Any) -> NDArray[Any]:
        totals = np.zeros(self.candidates, self.weights.dtype)
        np.add.at(totals, self.marks[among] % TIED, self.weights[self.ballot_of[among]])
        return totals

    @cached_property
    def ballot_of(self) -> NDArray[np.int64]:
        """For each mark, the ballot that holds it."""
        return np.repeat(np.arange(len(self.weights)), self.lengths)

    @cached_property
    def _rank_of(self) -> NDArray[np.int64]:
        """For each mark, its rank, counting on from ballot to ballot."""
        return np.cumsum(self.marks < TIED)

    def _starts_of(self, kept: NDArray[np.bool_]) -> NDArray[np.int64]:
        return np.concatenate([[0], np.cumsum(kept)]).astype(np.int64)[self.starts]

    def total(self, among: Any = slice(None)) -> Exact:
        return unscaled(int(self.weights[among].sum()), self.scale)

    @property
    def lengths(self) -> NDArray[np.int64]:
        return np.diff(self.starts)

    @property
    def has_ties(self) -> bool:
        return bool((self.marks >= TIED).any())

    @property
    def complete(self) -> bool:
        """Whether the two readings of unranked candidates must agree."""
        return bool(np.isin(self.lengths, (0, self.candidates)).all())

    def __iter__(self) -> Iterator[tuple[Exact, Ranking]]:
        for weight, (start, end) in zip(self.weights, pairwise(self.starts), strict=True):
            ranking: Ranking = []
            for mark in self.marks[start:end].tolist():
                if mark < TIED:
                    ranking.append([])
                ranking[-1].append(mark % TIED)
            yield unscaled(int(weight), self.scale), ranking

    def margins(self, unranked: Unranked) -> NDArray[Any]:
        """Times `scale`."""
        support, ranked = self._tally
        margins: NDArray[Any] = support - support.T
        if unranked == "last":
            # Ballots that rank both cancel here, which leaves those that rank just one.
            margins += ranked[:, None] - ranked
        return margins

    def votes(self, unranked: Unranked) -> NDArray[Any]:
        """`[a, b]` is the weight that prefers a to b, times `scale`."""
        support, ranked = self._tally
        if unranked == "ignore":
            return support
        # With ties broken, each ballot that ranks both supports exactly one of them.
        strict = replace(self, marks=self.marks % TIED)._tally[0] if self.has_ties else support
        votes: NDArray[Any] = support + ranked[:, None] - strict - strict.T
        np.fill_diagonal(votes, 0)
        return votes

    @cached_property
    def _tally(self) -> tuple[NDArray[Any], NDArray[Any]]:
        if self.weights.dtype != object:
            return self._tally_of(self.weights)
        # A tally is linear in the weights, so huge ones are added up a digit at a time.
        base = INT64_SAFE // len(self.weights)
        support: Any = 0
        ranked: Any = 0
        rest, unit = self.weights, 1
        while True:
            digit_support, digit_ranked = self._tally_of((rest % base).astype(np.int64))
            support += digit_support.astype(object) * unit
            ranked += digit_ranked.astype(object) * unit
            rest, unit = rest // base, unit * base
            if not rest.any():
                return support, ranked

    def _tally_of(self, weights: NDArray[np.int64]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        support = np.zeros((self.candidates, self.candidates), np.int64)
        ranked = np.zeros(self.candidates, np.int64)
        _native.tally(self.marks, self.starts, weights, support, ranked)
        return support, ranked
