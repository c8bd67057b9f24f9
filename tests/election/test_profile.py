from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from stablevote import InputError, Profile, Tournament, realize, solve
from support import margins_by_name, profiles, tournaments


def counted_one_by_one(profile):
    margins = dict.fromkeys(margins_by_name(profile), 0)
    for weight, ranks in profile.ballots():
        place = {c: i for i, rank in enumerate(ranks) for c in rank}
        for a, b in margins:
            if profile.unranked == "last" or (a in place and b in place):
                lead = place.get(b, len(ranks)) - place.get(a, len(ranks))
                margins[a, b] += weight * ((lead > 0) - (lead < 0))
    return margins


@given(profiles(weights=st.integers(0, 5) | st.integers(2**61, 2**130)))
def test_the_tally_follows_the_definition(profile):
    assert margins_by_name(profile) == counted_one_by_one(profile)


@pytest.mark.parametrize("unranked", ["last", "ignore"])
def test_long_ballots(unranked):
    rng = np.random.default_rng(0)
    ballots = [
        {int(c): int(rng.integers(30)) for c in rng.permutation(70)[:size]} for size in (70, 50, 20)
    ]
    profile = Profile(ballots, [1, 2, 4], range(70), unranked)
    assert margins_by_name(profile) == counted_one_by_one(profile)


def test_equal_ballots_are_stored_once():
    profile = Profile([["a", {"b", "c"}], {"a": 1, "c": 5, "b": 5}], [10**12, 1])
    assert list(profile.ballots()) == [(10**12 + 1, (("a",), ("b", "c")))]


def test_decimal_weights_tie_exactly():
    assert solve(Profile([["a"], ["a", "b"], ["b"]], [0.1, 0.2, 0.3])).winners == ("a", "b")
    assert Profile([["a", "b"]], [Fraction(1, 4)]).tournament().margin("a", "b") == 0.25


@given(profiles(), st.data())
def test_striking_off_a_candidate_keeps_the_other_margins(profile, data):
    gone = data.draw(
        st.lists(st.sampled_from(profile.candidates), max_size=len(profile.candidates) - 1)
    )
    assert profile.without(*gone).tournament() == profile.tournament().without(*gone)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([["a", "a"]],), "ballot 1: 'a' is ranked twice"),
        (([["a"]], [-1]), "negative"),
        (([["a"]], [1, 2]), "differ in number"),
        (([["a"], ["z"]], None, "ab"), "ballot 2: 'z' is an unknown"),
        ((["abc"],), "a ranking is a list"),
        (([],), "no candidates"),
        (([["a"]], None, None, "first"), "'last' or 'ignore'"),
    ],
)
def test_bad_ballots(arguments, cause):
    with pytest.raises(InputError, match=cause):
        Profile(*arguments)


@given(tournaments(), st.sampled_from(["even", "odd", "as is"]))
def test_realized_ballots_tally_back(tournament, parity):
    margins = tournament.margins
    if parity != "as is":
        upper = np.triu(2 * margins + (parity == "odd"), 1)
        margins = upper - upper.T
    found = realize(Tournament(margins))
    mixed = len(set(margins[np.triu_indices(len(margins), 1)] % 2)) == 2
    assert found.factor == (2 if mixed else 1)
    assert found.profile.tournament() == Tournament(margins * found.factor)
    assert all(len(ranks) == len(margins) for _, ranks in found.profile.ballots())


def test_fractional_margins_are_made_whole():
    found = realize(Tournament([[0, 0.5, 1], [-0.5, 0, 0], [-1, 0, 0]]))
    assert (found.factor, found.profile.tournament().margin(0, 1)) == (4, 2)
