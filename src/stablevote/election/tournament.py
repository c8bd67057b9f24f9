"""Weighted tournaments: who beats whom, and by how much."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sized
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _native
from ..errors import InputError, quoted
from .battles import Battles
from .conversion import comparable, exact_array, for_display
from .reading import Reading
from .values import (
    INT64_SAFE,
    Candidate,
    Exact,
    as_integers,
    candidate_tuple,
    check_size,
    exact,
    indices_without,
)


class MarginError(InputError):
    """A fault at one row of a matrix, so that a file reader can name the line."""

    row = 0


class Tournament:
    """Candidates and their margins: `margins[a][b]` is by how much `a` beats `b`.

    The matrix must be skew-symmetric. Margins may be integers or floats, equal or zero.
    Candidates default to 0..n-1.
    """

    reading: Reading | None = None
    """How the file was read, if this came from one."""
    labels: Mapping[Candidate, str] | None = None
    """Names to print, where the candidates are known by other values."""
    battles: Battles | None = None
    """The meetings behind the margins, if this came from pairwise data."""

    def __init__(self, margins: ArrayLike, candidates: Iterable[Candidate] | None = None) -> None:
        matrix = _square(margins)
        self._candidates = candidate_tuple(range(len(matrix)) if candidates is None else candidates)
        if len(self._candidates) != len(matrix):
            raise InputError(f"{len(self._candidates)} names were given for {len(matrix)} rows")
        self._margins = for_display(matrix)
        self._order = np.empty(matrix.shape, np.int32)
        if not _native.to_margins(comparable(matrix), self._order):
            _check_skew(matrix, self._candidates)
        self._margins.flags.writeable = self._order.flags.writeable = False

    @classmethod
    def from_edges(
        cls,
        edges: Iterable[tuple[Candidate, Candidate, float]],
        candidates: Iterable[Candidate] | None = None,
    ) -> Tournament:
        """From `(a, b, margin of a over b)` triples. Pairs that are left out tie."""
        given: dict[tuple[Candidate, Candidate], Exact] = {}
        for a, b, value in edges:
            margin = exact(value)
            if (
                given.setdefault((a, b), margin) != margin
                or given.setdefault((b, a), -margin) != -margin
            ):
                raise InputError(f"the margins given for {quoted(a)} and {quoted(b)} disagree")
        return from_pairs(given, candidates)

    @property
    def candidates(self) -> tuple[Candidate, ...]:
        return self._candidates

    @property
    def margins(self) -> NDArray[Any]:
        """The matrix, read-only, in the order of `candidates`."""
        return self._margins

    def margin(self, a: Candidate, b: Candidate) -> int | float:
        value: int | float = self._margins.item(self.index(a), self.index(b))
        return value

    def index(self, candidate: Candidate) -> int:
        if candidate not in self._indices:
            raise InputError(f"there is no candidate {quoted(candidate)}")
        return self._indices[candidate]

    def without(self, *candidates: Candidate) -> Tournament:
        """The subtournament that is left when these candidates are removed."""
        kept = indices_without(self._candidates, candidates)
        smaller = Tournament(self._order[np.ix_(kept, kept)], [self._candidates[i] for i in kept])
        smaller._margins = self._margins[np.ix_(kept, kept)]
        smaller._margins.flags.writeable = False
        smaller.reading, smaller.labels = self.reading, self.labels
        smaller.battles = self.battles and self.battles.keeping(kept)
        return smaller

    @cached_property
    def _indices(self) -> dict[Candidate, int]:
        return {candidate: i for i, candidate in enumerate(self._candidates)}

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Tournament)
            and self._candidates == other._candidates
            and np.array_equal(self._margins, other._margins)
            # Margins that are equal once rounded may still differ in their order.
            and np.array_equal(_ranks(self._order), _ranks(other._order))
        )

    def __hash__(self) -> int:
        return hash(self._candidates)

    def __repr__(self) -> str:
        return f"<Tournament of {len(self._candidates)} candidates>"


def order_of(tournament: Tournament) -> NDArray[np.int32]:
    """Small integers with the exact order and signs of the margins.

    `margins` may round: two fractions can differ by less than a float can show.
    """
    return tournament._order


def from_integers(whole: NDArray[Any], scale: int, candidates: Iterable[Candidate]) -> Tournament:
    """The tournament of `whole / scale`, compared exactly."""
    tournament = Tournament(whole, candidates)
    if scale != 1:
        tournament._margins = (whole.astype(object) / scale).astype(float)
        tournament._margins.flags.writeable = False
    return tournament


def from_pairs(
    margins: Mapping[tuple[Candidate, Candidate], Exact], candidates: Iterable[Candidate] | None
) -> Tournament:
    """From margins that are given in both directions."""
    mentioned = dict.fromkeys(candidate for pair in margins for candidate in pair)
    names = candidate_tuple(mentioned if candidates is None else candidates)
    index = {name: i for i, name in enumerate(names)}
    for candidate in mentioned:
        if candidate not in index:
            raise InputError(f"an edge names the unknown candidate {quoted(candidate)}")
    values, scale = as_integers(list(margins.values()))
    whole = np.zeros((len(names), len(names)), values.dtype)
    whole[[index[a] for a, _ in margins], [index[b] for _, b in margins]] = values
    return from_integers(whole, scale, names)


def _ranks(order: NDArray[np.int32]) -> NDArray[np.intp]:
    return np.unique(order, return_inverse=True)[1]


def _square(margins: Any) -> NDArray[Any]:
    """A private, exact copy, in which no negation or difference overflows."""
    if isinstance(margins, Sized) and getattr(margins, "ndim", None) != 0:
        check_size(len(margins))
    matrix = exact_array(margins, "the rows of the margin matrix differ in length")
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or not matrix.size:
        raise InputError(
            f"a margin matrix must be square and not empty; its shape is {matrix.shape}"
        )
    if matrix.dtype == np.int64 and (matrix.min() <= -INT64_SAFE or matrix.max() >= INT64_SAFE):
        return matrix.astype(object)
    return matrix.copy()


def _check_skew(matrix: NDArray[Any], names: tuple[Candidate, ...]) -> None:
    unreal = ~np.isfinite(matrix) if matrix.dtype.kind == "f" else np.False_
    wrong = unreal if unreal.any() else matrix != -matrix.T
    if not wrong.any():
        return
    a, b = divmod(int((wrong if unreal.any() else np.tril(wrong)).argmax()), len(names))
    cause = f"the margin of {quoted(names[a])} over {quoted(names[b])} is {matrix[a, b]}"
    if unreal.any():
        cause += ", not a finite number"
    elif a == b:
        cause += ", but the diagonal of a skew-symmetric matrix is 0"
    else:
        cause += f" and the reverse is {matrix[b, a]}: the matrix is not skew-symmetric"
    error = MarginError(cause)
    error.row = a
    raise error
