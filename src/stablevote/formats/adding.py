"""Adds elections up. Each part comes with the number that each of its candidates has in the sum."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..election import Battles, Profile, Tournament, Unranked
from ..election.marks import Marks
from ..election.profile import from_marks, marks_of
from ..election.tournament import from_integers
from ..election.values import INT64_SAFE, as_integers, exact


def added_profiles(
    parts: Sequence[tuple[Profile, Sequence[int]]], names: Sequence[str], unranked: Unranked
) -> Profile:
    each = [marks_of(profile).renamed(numbers, len(names)) for profile, numbers in parts]
    weights, scale = _on_one_scale([(marks.weights, marks.scale) for marks in each])
    lengths = np.concatenate([[0], *(marks.lengths for marks in each)])
    total = Marks(
        len(names),
        np.concatenate([marks.marks for marks in each]),
        np.cumsum(lengths, dtype=np.int64),
        np.concatenate(weights),
        scale,
        each[0].opening,
    )
    return from_marks(total, names, unranked)


def added_tournaments(
    parts: Sequence[tuple[Tournament, Sequence[int]]], names: Sequence[str]
) -> Tournament:
    """Margins add up. Where two candidates of a part become one, their own meetings go."""
    numbering = [numbers for _, numbers in parts]
    margins, scale = _on_one_scale([_whole(tournament.margins) for tournament, _ in parts])
    total = from_integers(_summed(margins, numbering, len(names)), scale, names)
    battles = [tournament.battles for tournament, _ in parts if tournament.battles]
    if len(battles) == len(parts):
        total.battles = Battles(
            _summed([part.wins for part in battles], numbering, len(names)),
            _summed([part.draws for part in battles], numbering, len(names)),
        )
    return total


def _whole(margins: NDArray[Any]) -> tuple[NDArray[Any], int]:
    if margins.dtype.kind == "i":
        return margins, 1
    values, positions = np.unique(margins, return_inverse=True)
    whole, scale = as_integers([exact(value) for value in values.tolist()])
    return whole[positions].reshape(margins.shape), scale


def _on_one_scale(parts: list[tuple[NDArray[Any], int]]) -> tuple[list[NDArray[Any]], int]:
    """In Python's own integers if any sum of them could overflow."""
    scale = math.lcm(*(own for _, own in parts))
    bound = sum((int(abs(whole).max()) + 1) * whole.size * (scale // own) for whole, own in parts)
    kind = np.int64 if bound < INT64_SAFE else object
    return [whole.astype(kind) * (scale // own) for whole, own in parts], scale


def _summed(
    squares: list[NDArray[Any]], numbering: list[Sequence[int]], candidates: int
) -> NDArray[Any]:
    total = np.zeros(
        (candidates, candidates), np.result_type(*{square.dtype for square in squares})
    )
    for square, numbers in zip(squares, numbering, strict=True):
        np.add.at(total, np.ix_(numbers, numbers), square)
    np.fill_diagonal(total, 0)
    return total
