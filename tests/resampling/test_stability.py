"""Resampling, against a plain recount of each sample and against exact probabilities."""

import json
import math
from fractions import Fraction

import numpy as np
import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

from stablevote import InputError, Interrupted, Profile, Tournament
from stablevote.cli.stability import stability as command
from stablevote.election import Battles
from stablevote.engine import Solving
from stablevote.resampling import STEP_LIMIT, Resampling, can_resample, sampling, stability
from stablevote.resampling.shares import wilson
from support import EXAMPLES, RULES, profiles, reference

CLOSE = Profile([["a", "b"], ["b", "a"]], [6, 4])


def resample(election, rule="sv", progress=None, step_limit=STEP_LIMIT, **options):
    limits = {k: options.pop(k) for k in ("threads", "time_limit", "memory_limit") if k in options}
    solving = Solving(rule, step_limit=step_limit, **limits)
    return stability(election, solving, Resampling(**options), progress)


def by_name(found):
    return {row.candidate: row for row in found.shares}


def noise(candidates, voters):
    order = np.argsort(np.random.default_rng(1).random((voters, candidates)), axis=1)
    return Profile(order.tolist(), candidates=range(candidates))


def fought(wins, draws):
    wins = np.array(wins)
    tournament = Tournament(wins - wins.T)
    tournament.battles = Battles(wins, np.array(draws))
    return tournament


def run(*arguments, stdin=None):
    return CliRunner().invoke(command, list(map(str, arguments)), stdin, catch_exceptions=False)


@settings(max_examples=40)
@given(profiles(), st.sampled_from(RULES), st.integers(0, 9))
def test_each_sample_is_counted_as_the_definition_counts_it(profile, rule, seed):
    weights, ballots = zip(*profile.ballots(), strict=True)
    chances = np.array(weights) / sum(weights)
    outcomes = [
        reference(
            Profile(ballots, counts.tolist(), profile.candidates, profile.unranked).tournament(),
            rule,
        )
        for counts in np.random.default_rng(seed).multinomial(sum(weights), chances, 8)
    ]
    found = resample(profile, rule, samples=8, seed=seed)
    assert (found.tied, found.undecided) == (sum(len(winners) > 1 for winners in outcomes), 0)
    assert found.winners == reference(profile.tournament(), rule)
    for row in found.shares:
        assert row.wins == outcomes.count((row.candidate,))
        assert row.wins + row.ties == sum(row.candidate in winners for winners in outcomes)


def test_shares_approach_the_binomial_probabilities():
    chance = [math.comb(10, k) * 0.6**k * 0.4 ** (10 - k) for k in range(11)]
    found = resample(CLOSE, samples=20_000, confidence=0.999)
    a, b = found.shares
    assert a.low < sum(chance[6:]) < a.high < a.low + 0.03
    assert b.low < sum(chance[:5]) < b.high
    assert found.tied / found.samples == pytest.approx(chance[5], abs=0.01)
    assert a.ties == b.ties == found.tied == found.samples - a.wins - b.wins


def test_battles_are_drawn_with_their_draws():
    found = resample(fought([[0, 1], [0, 0]], [[0, 3], [3, 0]]), samples=20_000)
    assert (found.unit, found.size, by_name(found)[1].wins) == ("battles", 4, 0)
    assert found.tied / found.samples == pytest.approx(0.75**4, abs=0.015)


def test_a_battle_says_nothing_of_those_who_were_absent():
    # Were the absent ranked last, candidate 1's many wins over 2 would count against 0 as well.
    tournament = fought([[0, 30, 30], [0, 0, 500], [0, 0, 0]], np.zeros((3, 3), int))
    assert by_name(resample(tournament, samples=50))[0].wins == 50
    assert by_name(resample(tournament.without(0), samples=50))[1].wins == 50


def test_only_the_seed_changes_the_outcome(monkeypatch):
    profile = noise(20, 30)
    options = {"samples": 60, "step_limit": 1500}
    found = resample(profile, threads=1, **options)
    assert resample(profile, threads=5, **options).to_dict() == found.to_dict()
    assert resample(profile, seed=-1, **options).shares != found.shares
    monkeypatch.setattr(sampling, "_BATCH_SAMPLES", 7)
    assert resample(profile, threads=2, **options).to_dict() == found.to_dict()


def test_undecided_samples_are_shown_and_widen_the_intervals():
    profile = noise(24, 300)
    cut, whole = resample(profile, samples=30, step_limit=1), resample(profile, samples=30)
    assert (cut.complete, whole.complete) == (False, True)
    assert sum(row.wins for row in cut.shares) + cut.tied + cut.undecided == 30
    assert "(undecided)" in str(cut)
    for row in cut.shares:
        true = by_name(whole)[row.candidate]
        assert row.wins <= true.wins <= row.wins + row.possible
        assert row.low <= true.low <= true.high <= row.high


def test_wilson_intervals():
    assert wilson(81, 263, 0.95) == pytest.approx((0.2553, 0.3662), abs=5e-5)
    assert wilson(0, 20, 0.95) == pytest.approx((0, 0.1611), abs=5e-5)
    assert wilson(29, 29, 0.95) == pytest.approx((0.8830, 1), abs=5e-5)


def test_bare_margins_are_refused():
    assert not can_resample(CLOSE.tournament())
    with pytest.raises(InputError, match="bare margins"):
        resample(CLOSE.tournament())


def test_fractional_weights_are_chances_and_their_total_is_the_size():
    found = resample(Profile([["a", "b"], ["b", "a"]], [6.3, 4.2 - 0.5]))
    assert (found.size, "add up to 10," in str(found)) == (10, True)
    shares = Profile([["a", "b"], ["b", "a"]], [Fraction(3, 5), Fraction(2, 5)])
    with pytest.raises(InputError, match=r"not counts.*--size"):
        resample(shares)
    assert resample(shares, size=10).shares == resample(CLOSE).shares


def test_huge_and_zero_weights():
    stakes = Profile([["a", "b"], ["b", "a"], ["b"]], [6 * 10**400, 4 * 10**400, 0])
    with pytest.raises(InputError, match="--size"):
        resample(stakes)
    assert resample(stakes, size=10).shares == resample(CLOSE).shares
    with pytest.raises(InputError, match="no ballots"):
        resample(Profile([["a", "b"]], [0]))


@pytest.mark.parametrize(
    "options",
    [{"samples": 0}, {"samples": 1.5}, {"seed": "1"}, {"size": 10**13}, {"confidence": 95}],
)
def test_bad_options(options):
    with pytest.raises(InputError, match=next(iter(options))):
        Resampling(**options)


@pytest.mark.parametrize("limit", [-1, 1e6, "many"])
def test_bad_step_limits(limit):
    with pytest.raises(InputError, match="step"):
        resample(CLOSE, step_limit=limit)


def test_ctrl_c_keeps_the_samples_so_far(monkeypatch):
    def press(done, total):
        if done >= 20:
            raise KeyboardInterrupt

    monkeypatch.setattr(sampling, "_BATCH_SAMPLES", 10)
    with pytest.raises(Interrupted) as stop:
        resample(CLOSE, progress=press)
    partial = stop.value.partial
    assert (partial.stopped_by, partial.requested) == ("interrupt", 1000)
    assert partial.shares == resample(CLOSE, samples=20).shares


def test_a_time_limit_stops_the_run_and_leaves_no_sample_undecided():
    found = resample(noise(20, 30), samples=10**9, time_limit=0.2)
    assert (found.stopped_by, found.undecided, found.complete) == ("time", 0, False)
    assert "reached its time limit" in str(resample(CLOSE, time_limit=0))


def test_the_command():
    text, data = run(EXAMPLES / "club.txt"), run(EXAMPLES / "club.txt", "--json", "--samples", 70)
    assert (text.exit_code, data.exit_code) == (0, 0)
    assert "does not change the result" in text.stdout
    found = json.loads(data.stdout)
    assert (found["format_version"], found["samples"], found["unit"]) == (1, 70, "ballots")
    assert sum(row["wins"] for row in found["shares"]) + found["tied"] == 70
    assert run(EXAMPLES / "club.txt", "--time-limit", 0).exit_code == 3


def test_names_stay_text():
    found = resample(Profile([["<b>\x1b[2J", "b"]]))
    assert "\x1b" not in str(found)
    assert "<b>" not in found._repr_html_()
