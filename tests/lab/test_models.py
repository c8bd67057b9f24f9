"""Each model against its definition. The draws are seeded, so these pass or fail for good."""

import math
from collections import Counter
from itertools import combinations, permutations, product

import numpy as np
import pytest

from stablevote import InputError, Profile
from stablevote.lab.models import MODELS, Model, by_distance

pytest.importorskip("prefsampling")

RANKINGS = list(permutations(range(3)))


def assert_distributed(draws, weights):
    """Each outcome's count is within four standard deviations of what its weight gives."""
    counts, total = Counter(draws), sum(weights.values())
    assert counts.keys() <= weights.keys()
    for outcome, weight in weights.items():
        expected = counts.total() * weight / total
        assert abs(counts[outcome] - expected) < 4 * math.sqrt(expected), outcome


def drawn(model, candidates, voters, seed=0):
    return list(map(tuple, Model.parse(model).rankings(candidates, voters, seed).tolist()))


def swaps(ranking):
    return sum(a > b for a, b in combinations(ranking, 2))


@pytest.mark.parametrize("name", MODELS)
def test_each_model_follows_its_seed(name):
    model = Model.parse(name)
    assert model.sample(8, 31, 1) == model.sample(8, 31, 1) != model.sample(8, 31, 2)
    assert model.sample(1, 1, 1).candidates == ("c0",)
    assert Model.parse(str(model)) == model
    if name != "uniform":
        ballots = Profile(drawn(name, 8, 31, 1), candidates=range(8))
        assert (model.sample(8, 31, 1).margins == ballots.tournament().margins).all()


@pytest.mark.parametrize("text", ["magic", "uniform:1", "mallows:2", "urn:x", "spatial:1.5"])
def test_bad_models(text):
    with pytest.raises(InputError):
        Model.parse(text)


def test_uniform_gives_each_order_and_direction_of_the_margins_alike():
    margins = (Model("uniform").sample(3, None, seed).margins for seed in range(2400))
    every = [
        tuple(np.multiply(sizes, signs))
        for sizes in permutations((1, 3, 5))
        for signs in product((1, -1), repeat=3)
    ]
    assert_distributed(((m[0, 1], m[0, 2], m[1, 2]) for m in margins), dict.fromkeys(every, 1))


def test_impartial_voters_are_uniform_and_independent():
    voters = drawn("impartial", 3, 7200)
    pairs = zip(voters[::2], voters[1::2], strict=True)
    assert_distributed(pairs, dict.fromkeys(product(RANKINGS, repeat=2), 1))


@pytest.mark.parametrize("dispersion", [0.3, 0.9])
def test_mallows_weighs_a_ranking_by_its_swaps(dispersion):
    # The normalised dispersion is the expected number of swaps, as a share of a random ranking's.
    def mean_swaps(phi):
        return np.average([swaps(r) for r in RANKINGS], weights=[phi ** swaps(r) for r in RANKINGS])

    phi = min(np.linspace(0.001, 1, 1000), key=lambda phi: abs(mean_swaps(phi) - dispersion * 1.5))
    assert_distributed(
        drawn(f"mallows:{dispersion}", 3, 3000), {r: phi ** swaps(r) for r in RANKINGS}
    )


def test_an_urn_returns_each_ranking_with_copies():
    # The urn starts with the m! rankings. Each draw goes back with contagion * m! copies.
    copies = 0.5 * len(RANKINGS)
    pairs = (tuple(drawn("urn:0.5", 3, 2, seed)) for seed in range(3000))
    weights = {(a, b): 1 + copies if a == b else 1 for a, b in product(RANKINGS, repeat=2)}
    assert_distributed(pairs, weights)


@pytest.mark.parametrize("dimensions", [1, 2, 3, 10])
def test_spatial_voters_rank_by_euclidean_distance(dimensions):
    points = np.random.default_rng(7).random((40 + 9, dimensions))
    voters, candidates = points[:40], points[40:]
    assert drawn(f"spatial:{dimensions}", 9, 40, 7) == [
        tuple(sorted(range(9), key=lambda c: math.dist(voter, candidates[c]))) for voter in voters
    ]


def test_the_norm_does_not_follow_the_dimensions():
    # In the 3-norm the first is nearer: 0.865 against 1. Its true distance is 1.039.
    candidates = np.array([[0.6, 0.6, 0.6], [1, 0, 0]])
    assert by_distance(np.zeros((1, 3)), candidates).tolist() == [[1, 0]]
