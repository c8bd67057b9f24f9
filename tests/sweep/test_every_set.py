"""The sweep's winners of every subset, against the definition, for each kernel and layout."""

from functools import cache

import numpy as np
import pytest

from stablevote import Tournament, _native, solve
from stablevote.election.tournament import order_of
from stablevote.rules import Definition
from support import RULES, few_voters, leaders_and_rest, rules_differ, skew, uniform

KERNELS = _native.available_kernels()
TILE_KERNELS = [kernel for kernel in KERNELS if kernel != "portable"]
ALL_KEYS = 254
NO_PAIR = -(2**15)

each_rule = pytest.mark.parametrize("rule", RULES)


def untied(tournament, seed):
    """The same election with its equal and zero margins told apart at random."""
    n = len(tournament.candidates)
    return Tournament(tournament.margins * 4 * n * n + uniform(n, seed).margins)


def two_cycles(n, seed):
    """Strong cycles side by side: lost pairs decide many sets, and many of them are defeats."""
    margins = np.random.default_rng(seed).integers(-3, 4, (n, n))
    for first in range(0, n - 2, 3):
        a, b, c = range(first, first + 3)
        margins[a, b], margins[b, c], margins[a, c] = 9, 9, -9
    return Tournament(skew(margins))


TIED = {
    "all equal": lambda n, seed: Tournament(np.zeros((n, n), int)),
    "few sizes": lambda n, seed: Tournament(
        skew(np.random.default_rng(seed).integers(-2, 3, (n, n)))
    ),
    "few voters": lambda n, seed: few_voters(n, 4 + seed, seed, spread=9),
    "leaders": lambda n, seed: leaders_and_rest(n, 4, seed),
    "cycles": two_cycles,
    "rules differ": rules_differ,
}
DISTINCT = {
    "uniform": uniform,
    "one order": lambda n, seed: Tournament(skew(np.abs(uniform(n, seed).margins))),
    "untied cycles": lambda n, seed: untied(two_cycles(n, seed), seed),
    "untied, rules differ": lambda n, seed: untied(rules_differ(n, seed), seed),
}
SEEDS = range(2)


@cache
def election(kind, n, seed):
    return order_of({**TIED, **DISTINCT}[kind](n, seed))


@cache
def defined(kind, n, seed, rule):
    """The definition, for all sets of one size at once. Sets and their winners are bits."""
    ranks = np.unique(election(kind, n, seed), return_inverse=True)[1].reshape(n, n)
    margins = (ranks - ranks[0, 0]).astype(np.int16)
    bits = 1 << np.arange(n)
    holds = np.arange(2**n)[:, None] & bits > 0
    winners = np.zeros(2**n, np.int64)
    winners[bits] = bits
    for size in range(2, n + 1):
        sets = np.flatnonzero(holds.sum(axis=1) == size)
        both = holds[sets, :, None] & holds[sets, None, :]
        critical = both & (winners[sets[:, None] & ~bits][:, None, :] & bits[:, None] > 0)
        if rule == "sv":
            paths = np.where(both, margins, 0)
            for k in range(n):
                paths = np.maximum(paths, np.minimum(paths[:, :, k, None], paths[:, None, k]))
            defeats = both & (margins.T > 0) & (paths < margins.T)
            critical &= ~defeats.any(axis=2, keepdims=True)
        best = np.where(critical, margins, NO_PAIR).max(axis=2)
        winners[sets] = (best == best.max(axis=1, keepdims=True)) @ bits
    return winners


def swept(margins, rule, kernel, *, tiles, slab, keys=ALL_KEYS, threads=1):
    winners = np.zeros(2 ** len(margins), np.uint64)
    _native.sweep_every_set(margins, rule == "ssv", kernel, tiles, slab, keys, threads, winners)
    return winners.astype(np.int64)


@each_rule
@pytest.mark.parametrize("kind", ["few sizes", "rules differ"])
def test_the_oracle_is_the_definition(kind, rule):
    definition = Definition(election(kind, 8, 0).tolist(), rule)
    for members, winners in enumerate(defined(kind, 8, 0, rule)[1:], 1):
        found = definition.winners(frozenset(a for a in range(8) if members >> a & 1))
        assert winners == sum(1 << a for a in found)


def test_the_elections_need_the_defeat_test_and_have_ties():
    for kind in ("rules differ", "untied, rules differ"):
        assert any((defined(kind, 14, s, "sv") != defined(kind, 14, s, "ssv")).any() for s in SEEDS)
    tied = defined("few sizes", 14, 0, "sv")
    assert np.count_nonzero(tied & (tied - 1)) > 1000


@each_rule
@pytest.mark.parametrize("kind", [*TIED, *DISTINCT])
@pytest.mark.parametrize("kernel", KERNELS)
def test_planes(kernel, kind, rule):
    for n, seed in [(7, 0), *((14, seed) for seed in SEEDS)]:
        for slab in (11, 12, 14):
            found = swept(election(kind, n, seed), rule, kernel, tiles=False, slab=slab)
            assert np.array_equal(found, defined(kind, n, seed, rule)), (n, seed, slab)


@each_rule
@pytest.mark.parametrize("kind", DISTINCT)
@pytest.mark.parametrize("kernel", TILE_KERNELS)
def test_tiles(kernel, kind, rule):
    """With fewer keys, more lanes need the second run of keys, and then the plain rule."""
    for n, seed in [(9, 0), *((14, seed) for seed in SEEDS)]:
        for slab, keys in [(9, ALL_KEYS), (14, ALL_KEYS), (11, 70), (12, 20), (10, 3), (14, 0)]:
            margins = election(kind, n, seed)
            found = swept(margins, rule, kernel, tiles=True, slab=slab, keys=keys, threads=3)
            assert np.array_equal(found, defined(kind, n, seed, rule)), (n, seed, slab, keys)


@pytest.mark.parametrize("kernel", TILE_KERNELS)
def test_tiles_refuse_ties(kernel):
    with pytest.raises(ValueError, match="tiles cannot"):
        swept(election("few sizes", 14, 0), "sv", kernel, tiles=True, slab=14)


@each_rule
@pytest.mark.parametrize("kind", ["uniform", "untied cycles"])
def test_the_layouts_agree_where_keys_run_out_by_themselves(kind, rule):
    margins = election(kind, 22, 0)
    expected = swept(margins, rule, "portable", tiles=False, slab=22)
    for kernel in KERNELS:
        for tiles, slab in [(False, 15), (True, 16), (True, 22)][: 1 + 2 * (kernel != "portable")]:
            found = swept(margins, rule, kernel, tiles=tiles, slab=slab, threads=2)
            assert np.array_equal(found, expected), (kernel, tiles, slab)


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize("election", [uniform(25, 1), few_voters(25, 9, 2, spread=30)])
def test_freed_slabs_are_used_again_within_the_limit(election, kernel, monkeypatch):
    """The whole table would take 4 MiB at one bit for each set."""
    monkeypatch.setenv("STABLEVOTE_SIMD", kernel)
    roomy = solve(election, method="sweep", threads=1)
    assert solve(election, method="sweep", memory_limit="4MiB", threads=4).winners == roomy.winners
    assert not solve(election, method="sweep", memory_limit="64KiB").decided
    assert roomy.decided


@pytest.mark.skipif("avx2" not in KERNELS, reason="needs AVX2")
def test_the_32nd_candidate_needs_a_third_shuffle_under_avx2(monkeypatch):
    """The strongest is numbered last. Beating everyone, that one must win, and be read as such."""
    monkeypatch.setenv("STABLEVOTE_SIMD", "avx2")
    margins = uniform(32, 3).margins.copy()
    margins[5] = np.abs(margins[5]) + 2000
    margins[:, 5] = -margins[5]
    margins[5, 5] = 0
    assert solve(margins, method="sweep").winners == (5,)
