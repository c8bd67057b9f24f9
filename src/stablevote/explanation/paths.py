"""Chains of victories: what keeps a loss from being a defeat."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..election import Tournament
from ..election.tournament import order_of


def cancelling_path(
    tournament: Tournament, a: int, b: int, present: NDArray[np.bool_] | None = None
) -> list[int] | None:
    """A shortest path from a to b with no margin below b's over a. None if b defeats a."""
    w = order_of(tournament)
    least = w[b, a]
    fresh = np.ones(len(w), bool) if present is None else present.copy()
    arrives = fresh & (w[b] <= -least)
    if not arrives.any():
        return None
    fresh[a] = False
    layers = [np.array([a])]
    while not arrives[layers[-1]].any():
        reached = fresh & (w[layers[-1]] >= least).any(axis=0)
        if not reached.any():
            return None
        fresh &= ~reached
        layers.append(np.flatnonzero(reached))
    path = [b]
    for layer in reversed(layers):
        path.append(int(layer[w[layer, path[-1]].argmax()]))
    return path[::-1]
