"""The head-to-head meetings behind a tournament that was read from pairwise data."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Battles:
    """Square arrays, in the order of the tournament's candidates.

    A margin of zero can be a tie or a pair that never met, and only these counts tell which.
    """

    wins: NDArray[Any]
    """`wins[a, b]` is how often a beat b."""
    draws: NDArray[Any]
    """Symmetric: how often a and b met and neither won."""

    def met(self) -> NDArray[np.bool_]:
        """`[a, b]`: whether a and b met at all."""
        played = (self.wins > 0) | (self.draws > 0)
        return np.logical_or(played, played.T)

    def keeping(self, kept: Sequence[int]) -> Battles:
        among = np.ix_(kept, kept)
        return Battles(self.wins[among], self.draws[among])
