"""Ballots that give a tournament's margins, after McGarvey and Debord (appendix A of the paper)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from .marks import Marks
from .profile import Profile, from_marks
from .tournament import Tournament
from .values import Exact, as_integers, exact

MAX_MARKS = 2**29  # a gibibyte, reached near 800 candidates


@dataclass(frozen=True)
class Realization:
    profile: Profile
    factor: int
    """The ballots' margins are the tournament's times this. No factor changes a winner."""


def realize(tournament: Tournament) -> Realization:
    """Complete, strict, counted ballots with the tournament's margins.

    The margins of such ballots are all even or all odd. Margins of mixed parity are doubled, and
    fractional ones are first made whole.
    """
    n = len(tournament.candidates)
    upper = np.triu_indices(n, 1)
    if np.count_nonzero(tournament.margins) * n > MAX_MARKS:
        raise InputError(f"ballots for {n:,} candidates would be too large; write the margins")
    whole, factor = as_integers([exact(value) for value in tournament.margins[upper].tolist()])
    margins: list[int] = whole.tolist()
    parities = {margin % 2 for margin in margins}
    if len(parities) == 2:
        margins, factor = [2 * margin for margin in margins], 2 * factor

    weights: dict[bytes, Exact] = {}

    def add(weight: int, *parts: object) -> None:
        ballot = np.concatenate([np.asarray(part, np.uint16) for part in parts]).tobytes()
        weights[ballot] = weights.get(ballot, 0) + weight

    everyone = np.arange(n)
    if parities <= {1}:  # one ballot makes every remaining margin even
        add(1, everyone)
        margins = [margin - 1 for margin in margins]
    elif not any(margins):  # an election needs a voter
        add(1, everyone)
        add(1, everyone[::-1])
    for a, b, margin in zip(*upper, margins, strict=True):
        if margin:
            # The two ballots agree on this pair and on no other.
            pair, rest = (a, b) if margin > 0 else (b, a), np.delete(everyone, (a, b))
            add(abs(margin) // 2, pair, rest)
            add(abs(margin) // 2, rest[::-1], pair)
    return Realization(from_marks(Marks.from_packed(n, weights), tournament.candidates), factor)
