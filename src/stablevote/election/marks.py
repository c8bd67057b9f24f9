"""Counted ballots in flat arrays, and their tally.

A ballot is a run of marks, best first. A mark is a candidate's index, plus TIED if that candidate
shares a rank with the one before.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _native
from .values import INT64_SAFE, Exact, Unranked, as_integers, unscaled

TIED = 0x8000
NOBODY = 0xFFFF  # pads a row of marks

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
        # Sorting by a hash brings equal rows together; only rows that really are equal merge.
        digest = np.zeros(len(rows), np.uint64)
        for column in rows.T:
            digest = (digest + column) * np.uint64(0x9E3779B97F4A7C15)
        order = np.argsort(digest)
        rows = rows[order]
        fresh = np.ones(len(rows), bool)
        fresh[1:] = (rows[1:] != rows[:-1]).any(axis=1)
        first = np.flatnonzero(fresh)
        rows = rows[first]
        filled = rows != NOBODY
        starts = np.concatenate([[0], np.cumsum(filled.sum(axis=1))]).astype(np.int64)
        return cls(candidates, rows[filled], starts, np.add.reduceat(weights[order], first), scale)

    def keeping(self, candidates: list[int]) -> Marks:
        """The same ballots on only these candidates, who are numbered afresh."""
        renumbered = np.full(self.candidates, NOBODY, np.uint16)
        renumbered[candidates] = range(len(candidates))
        marks = renumbered[self.marks % TIED]
        kept = marks != NOBODY
        marks, ranks = marks[kept], np.cumsum(self.marks < TIED)[kept]
        marks[1:][ranks[1:] == ranks[:-1]] += TIED
        starts = np.concatenate([[0], np.cumsum(kept)]).astype(np.int64)[self.starts]
        return Marks(len(candidates), marks, starts, self.weights, self.scale)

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
