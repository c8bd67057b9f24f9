"""Each pruning rule against the definition, on elections where it really fires."""

import math
import random
from collections import Counter
from functools import cache

import numpy as np
import pytest

from stablevote import Tournament, _native, qbf
from stablevote.rules import Definition
from support import RULES, few_voters, leaders_and_rest, rules_differ, uniform

SHORTCUTS = (
    "forgotten",
    "leaves",
    "guards",
    "growths",
    "splits",
    "ties",
    "reused",
    "twins",
    "inner_sweeps",
    "smith_cuts",
    "smith_sweeps",
    "separated_cores",
    "teams",
    "non_survivors",
)


def elections():
    for seed in range(70):
        yield few_voters(9, 2 + seed % 5, seed, spread=1 + seed % 3)
        yield leaders_and_rest(9, 2 + seed % 3, seed)
        yield uniform(8, seed)
        copied = np.random.default_rng(seed).integers(6, size=9)
        yield Tournament(leaders_and_rest(6, 1 + seed % 6, seed).margins[np.ix_(copied, copied)])
        yield rules_differ(9, seed)
    for seed in range(10):
        yield qbf.reduce(qbf.random_formula(2, 2, seed, width=1)).tournament


@cache
def fired(rule):
    """Checks every election, and counts those on which each shortcut was used."""
    used, rng = Counter(), random.Random(0)
    for i, tournament in enumerate(elections()):
        everyone = range(len(tournament.candidates))
        definition = Definition(tournament.margins.tolist(), rule)
        solver = _native.Solver(
            tournament.margins,
            _native.Rule[rule],
            _native.Method.search if i % 2 else _native.Method.auto,
            memory=2**24 if i % 7 else 1,
            threads=2 if i % 3 == 0 else 1,
            steps=None,
            eager=True,  # thresholds so low that the definition can follow
        )
        winners = sorted(definition.winners(frozenset(everyone)))
        assert solver.solve(math.inf, None).possible == winners
        for members in (rng.sample(everyone, len(everyone) - 1 - j % 3) for j in range(8)):
            assert solver.winners(members, math.inf, None) == sorted(
                definition.winners(frozenset(members))
            )
        used.update(name for name, times in solver.events().items() if times)
    return used


@pytest.mark.parametrize("shortcut", SHORTCUTS)
@pytest.mark.parametrize("rule", RULES)
def test_a_shortcut_fires_and_keeps_the_winners(rule, shortcut):
    if (rule, shortcut) == ("sv", "non_survivors"):
        assert fired(rule)[shortcut] == 0  # the test belongs to SSV
    else:
        assert fired(rule)[shortcut] >= 3
