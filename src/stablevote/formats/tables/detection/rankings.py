"""The evidence in a grid of numbers: are its rows rankings, and which columns make them so?

A grid has a row per ballot. NaN is an empty cell.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..sample import Grid
from . import thresholds as limit
from .proposal import share

Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Verdicts:
    """For each row. An empty row passes every test, but is left out of every share."""

    marks: NDArray[np.intp]
    strict: Flags
    """1 to k, each once."""
    valid: Flags
    """Strict, or with ties in one of the ways that ties are written."""
    anchored: Flags
    """In range, with a first choice."""
    in_range: Flags
    levels: NDArray[np.intp]
    """How many different numbers it has."""

    @property
    def telling(self) -> Flags:
        """It prefers someone to someone else."""
        return self.levels > 1

    @property
    def ballots(self) -> int:
        return int(np.count_nonzero(self.marks))

    def count(self, flags: Flags) -> int:
        return int(np.count_nonzero(flags & (self.marks > 0)))

    def share(self, flags: Flags) -> float:
        return share(self.count(flags), self.ballots)

    @property
    def are_strict(self) -> bool:
        return self.share(self.strict) >= limit.NEARLY_ALL

    @property
    def are_valid(self) -> bool:
        return self.share(self.valid) >= limit.NEARLY_ALL

    @property
    def fit(self) -> float:
        # Many cells on a short scale use every step of it, which is a valid pattern by accident.
        tied = self.valid & (self.levels > limit.FEWEST_LEVELS * self.marks)
        grades = np.select(
            [self.strict, tied, self.anchored, self.in_range],
            [limit.FIT_STRICT, limit.FIT_TIED, limit.FIT_ANCHORED, limit.FIT_IN_RANGE],
        )
        fit = share(float(grades[self.marks > 0].sum()), self.ballots)
        return fit if self.telling.any() else min(fit, limit.FIT_WEAK)


def judge(grid: Grid) -> Verdicts:
    size = grid.shape[1]
    ordered = np.sort(grid, axis=1)
    empty = np.isnan(ordered)
    place = np.arange(1, size + 1)
    opens = np.ones(grid.shape, bool)
    opens[:, 1:] = ordered[:, 1:] != ordered[:, :-1]
    closes = np.roll(opens, -1, axis=1)
    # The first and the last place that each tie takes up.
    first = np.maximum.accumulate(np.where(opens, place, 0), axis=1)
    last = np.minimum.accumulate(np.where(closes, place, size)[:, ::-1], axis=1)[:, ::-1]

    def everywhere(holds: Flags) -> Flags:
        return np.asarray((holds | empty).all(axis=1))

    in_range = everywhere((ordered >= 1) & (ordered <= size))
    return Verdicts(
        marks=np.count_nonzero(~empty, axis=1),
        strict=everywhere(ordered == place),
        valid=everywhere(ordered == np.cumsum(opens, axis=1))  # 1 2 2 3
        | everywhere((ordered == first) | ((ordered == size) & (first > 1)))  # 1 2 2 4, and CIVS
        | everywhere(ordered == last)  # 1 3 3 4
        | everywhere(2 * ordered == first + last),  # 1 2.5 2.5 4
        anchored=in_range & (ordered[:, :1] == 1).all(axis=1),
        in_range=in_range,
        levels=np.count_nonzero(opens & ~empty, axis=1),
    )


@dataclass(frozen=True)
class Guest:
    """How one column sits beside others that may be a ranking without it. Counts of rows."""

    filled: int
    needed: int
    """It holds a place that the others skip."""
    collides: int
    """It repeats a number of theirs."""
    strays: int
    """It leaves a gap behind the last of them."""
    ahead: int
    """It stands before the last of them."""

    @property
    def spoils(self) -> int:
        return self.collides + self.strays

    @property
    def is_needed(self) -> bool:
        return self.needed > limit.SELDOM * self.filled

    @property
    def intrudes(self) -> bool:
        return not self.is_needed and self.spoils >= max(1, limit.SPOILS * self.filled)


def guest(column: Grid, others: Grid) -> Guest:
    filled = ~np.isnan(column)
    collides = (others == column[:, None]).any(axis=1)
    top = np.nan_to_num(others, nan=0, posinf=0).max(axis=1, initial=0)
    marks = np.count_nonzero(~np.isnan(others), axis=1)
    with_it = judge(np.column_stack([others, column]))
    # The others are judged as wide as before, since a tie for last place may be written as that.
    without = judge(np.column_stack([others, np.full(len(column), np.nan)]))
    mends = (with_it.valid & ~without.valid) | (with_it.anchored & ~without.anchored & (marks > 0))
    follows = (column >= 1) & (column <= np.maximum(top, marks) + 1) & (column == np.floor(column))
    return Guest(
        filled=int(filled.sum()),
        needed=int((filled & mends & ~collides).sum()),
        collides=int(collides.sum()),
        strays=int((filled & ~collides & ~follows & ~mends).sum()),
        ahead=int((column < top).sum()),
    )


def blocks(grid: Grid) -> list[range]:
    """Runs of neighbouring columns that are each a ranking. The longest get first pick."""
    found = []
    for start in range(grid.shape[1] - 1):
        repeats = np.zeros(len(grid), bool)
        for end in range(start + 2, grid.shape[1] + 1):
            repeats |= (grid[:, start : end - 1] == grid[:, end - 1 : end]).any(axis=1)
            if repeats.mean() > 1 - limit.NEARLY_ALL:
                break
            verdicts = judge(grid[:, start:end])
            if verdicts.are_strict and verdicts.share(verdicts.telling) >= limit.MOST:
                found.append(range(start, end))
    taken: list[range] = []
    for block in sorted(found, key=len, reverse=True):
        if all(block.stop <= other.start or other.stop <= block.start for other in taken):
            taken.append(block)
    return sorted(taken, key=lambda block: block.start)


def intruders(grid: Grid, block: Sequence[int] = ()) -> dict[int, Guest]:
    """The most columns without which the rows are rankings, and which no ranking needs.

    Columns are taken off one by one, the most troublesome first. `block` is one more guess at what
    would remain.
    """
    kept = list(range(grid.shape[1]))
    remainders = [list(block)] if block else []
    while len(kept) > 2 and (gains := _gains(grid[:, kept])).max() > 0:
        del kept[int(gains.argmax())]
        remainders.append(list(kept))
    for remainder in sorted(remainders, key=len):
        rest = grid[:, remainder]
        if not judge(rest).are_valid:
            continue
        guests = {}
        for column in sorted(set(range(grid.shape[1])) - set(remainder)):
            guests[column] = visitor = guest(grid[:, column], rest)
            # A column that always stands behind the others may be a weak candidate.
            behind = not visitor.ahead and np.nanmax(grid[:, column], initial=0) <= grid.shape[1]
            if not visitor.intrudes or (behind and visitor.strays > visitor.collides):
                break
        else:
            return guests
    return {}


def _gains(grid: Grid) -> NDArray[np.int64]:
    """For each column: the repeats and gaps that go if it does, less the gaps that it leaves."""
    order = np.argsort(grid, axis=1)
    ordered = np.take_along_axis(grid, order, axis=1)
    before = np.column_stack([np.zeros(len(grid)), ordered[:, :-1]])
    after = np.column_stack([ordered[:, 1:], np.full(len(grid), np.nan)])
    gains = np.select(
        [
            np.isnan(ordered),
            (ordered == before) | (ordered == after) | (ordered < 1) | (ordered > grid.shape[1]),
            np.isnan(after),
        ],
        [0, 1, ordered > before + 1],
        default=-1,
    )
    return np.bincount(order.ravel(), gains.ravel(), grid.shape[1]).astype(np.int64)


def fillers(grid: Grid, size: int) -> list[float]:
    """The numbers that may stand for "unranked": 0, and codes such as 99 or -1."""
    codes = (0, -1, -9, -99, -999, 99, 999, 9999, 100000000)
    return [code for code in codes if not 1 <= code <= size and (grid == code).any()]


def without(grid: Grid, values: Sequence[float]) -> Grid:
    return np.where(np.isin(grid, values), np.nan, grid)


def are_fillers(grid: Grid, values: Sequence[float]) -> bool:
    """Whether the rows are rankings once these numbers are taken as empty cells."""
    verdicts = judge(without(grid, values))
    marked = verdicts.marks > 0
    # One 0 in each row is the best rank, or the fewest points.
    counts_from_zero = ((grid[marked] == 0).sum(axis=1) == 1).all()
    return bool(
        verdicts.telling.any()
        and not counts_from_zero
        and verdicts.share(verdicts.strict) >= limit.MOST
        and verdicts.share(verdicts.valid | verdicts.anchored) >= limit.NEARLY_ALL
    )


def blank_labels(grid: Grid, size: int) -> tuple[str, ...]:
    """The fillers in a grid as text, if they do mean "unranked"."""
    found = fillers(grid, size)
    return tuple(f"{value:.0f}" for value in found) if found and are_fillers(grid, found) else ()
