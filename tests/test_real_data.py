"""Published elections with known winners. These tests skip where the data is absent."""

import json

import pytest

from stablevote import InputError, qbf, read, solve
from stablevote.engine import Session, Solving
from support import RULES, margins_by_name


def expected(folder):
    return json.loads((folder / "expected.json").read_text()).items()


@pytest.mark.parametrize("method", ["auto", "search", "sweep"])
def test_the_papers_tournaments_and_random_ones(data, method):
    most = 20 if method == "search" else 28
    for folder in (data / "paper", data / "random"):
        for name, winners in expected(folder):
            tournament = read(folder / name)
            for rule in RULES if len(tournament.candidates) <= most else ():
                assert list(solve(tournament, rule, method=method).winners) == winners[rule], name
    assert solve(read(data / "paper/sv-differs-from-ssv.csv")).undefeated == ("b", "c", "d")


def test_polls_in_all_four_formats(data):
    for name, readings in expected(data / "polls"):
        copies = [read(path) for path in data.glob(f"polls/*/{name}.*")]
        assert len(copies) == 4
        for unranked, winners in readings.items():
            first, *rest = (copy.with_unranked(unranked) for copy in copies)
            assert all(margins_by_name(other) == margins_by_name(first) for other in rest), name
            for rule in RULES:
                assert sorted(solve(first, rule).winners) == sorted(winners[rule]), name


@pytest.mark.parametrize(("rule", "target"), [("sv", 275), ("ssv", 268)])
def test_hard_preflib_elections(data, rule, target):
    solved = 0
    for name, winners in expected(data / "preflib-hard"):
        profile = read(data / "preflib-hard" / name)
        result = Session(profile, Solving(rule=rule, step_limit=50_000_000)).result()
        solved += result.decided
        if winners[rule]:
            truth = {profile.candidates[number - 1] for number in winners[rule]}
            assert truth <= set(result.possible_winners), name
            assert not result.decided or set(result.winners) == truth, name
    assert solved >= target


def test_published_files(data):
    for name, winners in expected(data / "formats"):
        path = data / "formats" / name
        if isinstance(winners, bool):
            formula = qbf.read(path)
            assert formula.evaluate() == winners, name
            if len(formula.prefix) < 12:
                assert all(qbf.solve(formula, rule).truth == winners for rule in RULES), name
        else:
            (winner,) = solve(read(path)).winners
            assert winner.startswith(winners[0]), name


@pytest.mark.parametrize(
    "twins",
    [
        ("preflib/burlington_00005-00000002.toi", "preflib/legacy_burlington_00005-00000002.toi"),
        ("preflib/debian_00002-00000005.soi", "preflib/debian_00002-00000005.toc"),
        ("debian/leader2020_tally.txt", "cvotes/debian_2020.cvotes"),
    ],
)
def test_twin_files(data, twins):
    first, second = (margins_by_name(read(data / "formats" / name)) for name in twins)
    assert first == second


def test_files_that_need_a_flag(data):
    folder = data / "formats"
    civs = folder / "civs/nixos_sc_2024_inverted.csv"
    assert "--scores" in read(civs).reading.notices[0]
    assert margins_by_name(read(civs, scores=True)) == margins_by_name(
        read(folder / "blt/nixos_sc_2024_opavote.blt")
    )
    with pytest.raises(InputError, match="--transpose"):
        read(folder / "pairwise/glue_leaderboard.csv")
    assert solve(read(folder / "pairwise/glue_leaderboard.csv", transpose=True)).winners == (
        "ERNIE",
    )
    with pytest.raises(InputError, match="--columns 6"):
        read(folder / "forms/msforms_data.xlsx")
    assert len(read(folder / "forms/msforms_data.xlsx", columns="Question").candidates) == 3
