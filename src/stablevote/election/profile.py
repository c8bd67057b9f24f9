"""Ballots with weights, ties and unranked candidates."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sized
from fractions import Fraction
from itertools import repeat, zip_longest
from typing import Any

import numpy as np

from ..errors import InputError, quoted
from .marks import Marks, Ranking, by_rank, pack
from .reading import Reading
from .tournament import Tournament, from_integers
from .values import (
    Candidate,
    Exact,
    Unranked,
    candidate_tuple,
    check_size,
    check_unranked,
    exact,
    indices_without,
    plain,
)

_MISSING: Any = object()


class Profile:
    """Ranked ballots.

    A ranking lists candidates from best to worst, with a set, list or tuple for a tie:
    `["A", {"B", "C"}]`. It may also map candidates to ranks, lower being better. `weights` gives
    each ranking's count or weight. `candidates` defaults to everyone ranked, in order of first
    mention. Candidates that a ballot leaves out count below the rest (`unranked="last"`) or are
    not compared (`"ignore"`).
    """

    reading: Reading | None = None
    """How the file was read, if this came from one."""
    labels: Mapping[Candidate, str] | None = None
    """The names to print, if they are not the candidates themselves."""

    def __init__(
        self,
        rankings: Iterable[Iterable[Any]],
        weights: Iterable[float | Fraction] | None = None,
        candidates: Iterable[Candidate] | None = None,
        unranked: Unranked = "last",
    ) -> None:
        if isinstance(rankings, Sized):
            check_size(ballot_lines=len(rankings))
        index = (
            {} if candidates is None else {c: i for i, c in enumerate(candidate_tuple(candidates))}
        )
        pairs = (
            zip(rankings, repeat(1))
            if weights is None
            else zip_longest(rankings, weights, fillvalue=_MISSING)
        )
        totals: dict[bytes, Exact] = {}
        for position, (ranking, weight) in enumerate(pairs, 1):
            if ranking is _MISSING or weight is _MISSING:
                raise InputError("the rankings and the weights differ in number")
            try:
                value = exact(weight)
                if value < 0:
                    raise InputError(f"the weight {weight} is negative")
                ballot = pack(_indexed(ranking, index, candidates is None))
            except InputError as error:
                raise InputError(f"ballot {position}: {error.cause}") from None
            totals[ballot] = totals.get(ballot, 0) + value
        self._set(Marks.from_packed(len(index), totals), index, unranked)

    def _set(self, marks: Marks, candidates: Iterable[Candidate], unranked: Unranked) -> None:
        self._marks = marks
        self._candidates = candidate_tuple(candidates)
        self._unranked = check_unranked(unranked)
        self._tournament: Tournament | None = None

    @property
    def candidates(self) -> tuple[Candidate, ...]:
        return self._candidates

    @property
    def unranked(self) -> Unranked:
        return self._unranked

    @property
    def voters(self) -> int | float:
        """The total weight."""
        return plain(self._marks.total())

    def ballots(self) -> Iterator[tuple[int | Fraction, tuple[tuple[Candidate, ...], ...]]]:
        """Each counted ballot as its weight and its ranks, best first. A rank is a tuple."""
        for weight, ranking in self._marks:
            yield weight, tuple(tuple(self._candidates[c] for c in rank) for rank in ranking)

    def with_unranked(self, unranked: Unranked) -> Profile:
        """The same ballots under the given reading of unranked candidates."""
        other = from_marks(self._marks, self._candidates, unranked)
        other.reading, other.labels = self.reading, self.labels
        return other

    def without(self, *candidates: Candidate) -> Profile:
        """The same ballots with these candidates struck off."""
        kept = indices_without(self._candidates, candidates)
        names = [self._candidates[i] for i in kept]
        other = from_marks(self._marks.keeping(kept), names, self._unranked)
        other.reading, other.labels = self.reading, self.labels
        return other

    def tournament(self) -> Tournament:
        """The head-to-head margins."""
        if self._tournament is None:
            margins = self._marks.margins(self._unranked)
            self._tournament = from_integers(margins, self._marks.scale, self._candidates)
        self._tournament.reading = self.reading
        self._tournament.labels = self.labels
        return self._tournament

    def __repr__(self) -> str:
        return f"<Profile of {self.voters} ballots on {len(self._candidates)} candidates>"


def from_marks(
    marks: Marks, candidates: Iterable[Candidate], unranked: Unranked = "last"
) -> Profile:
    profile = Profile.__new__(Profile)
    profile._set(marks, candidates, unranked)
    return profile


def marks_of(profile: Profile) -> Marks:
    return profile._marks


def tournament_of(election: Profile | Tournament) -> Tournament:
    return election.tournament() if isinstance(election, Profile) else election


def _indexed(ranking: Any, index: dict[Candidate, int], may_add: bool) -> Ranking:
    def find(candidate: Any) -> int:
        try:
            return index[candidate]
        except TypeError:
            raise InputError(f"{quoted(candidate)} cannot be a candidate") from None
        except KeyError:
            if not may_add:
                raise InputError(f"{quoted(candidate)} is an unknown candidate") from None
        check_size(len(index) + 1)
        return index.setdefault(candidate, len(index))

    def tied(rank: Any) -> Iterable[Any]:
        if isinstance(rank, list | np.ndarray):
            return rank
        if isinstance(rank, set | frozenset):
            return sorted(rank, key=str)  # a set's own order changes from run to run
        return rank if isinstance(rank, tuple) and rank not in index else (rank,)

    if isinstance(ranking, Mapping):
        return by_rank({find(c): exact(rank) for c, rank in ranking.items() if rank is not None})
    if isinstance(ranking, str | bytes | set | frozenset) or not isinstance(ranking, Iterable):
        raise InputError(f"a ranking is a list of candidates, not {quoted(ranking)}")
    ranks = [[find(candidate) for candidate in tied(rank)] for rank in ranking]
    marked = [candidate for rank in ranks for candidate in rank]
    if len(set(marked)) < len(marked):
        twice = list(index)[Counter(marked).most_common(1)[0][0]]
        raise InputError(f"{quoted(twice)} is ranked twice")
    return ranks
