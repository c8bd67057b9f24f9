"""A tournament's margins as JSON numbers that compare exactly as the true ones do."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..election import Tournament
from ..election.tournament import order_of


def stated_margins(tournament: Tournament) -> tuple[NDArray[Any], bool]:
    """The margins, and True; or, if floats cannot tell them apart, their ranks and False.

    Only the order and the signs of the margins decide an election.
    """
    margins = tournament.margins
    if margins.dtype.kind != "f":
        return margins, True
    ranks = _ranks(order_of(tournament))
    return (margins, True) if np.array_equal(_ranks(margins), ranks) else (ranks, False)


def _ranks(matrix: NDArray[Any]) -> NDArray[np.int64]:
    ranks = np.unique(matrix, return_inverse=True)[1].reshape(matrix.shape).astype(np.int64)
    return ranks - int(ranks[0, 0])
