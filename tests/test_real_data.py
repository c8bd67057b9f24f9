"""Published elections with known winners. These tests skip where the data is absent."""

import json

import pytest

from stablevote import InputError, load, qbf, read, solve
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


def test_published_records(data):
    for name, case in expected(data / "records"):
        path, flags = data / "records" / name, case.get("args", ())
        try:
            loaded = load(path, contest=case.get("contest"), transpose="--transpose" in flags)
        except InputError:
            assert case["must"] == "not misread", name
            continue
        result, margins = solve(loaded), margins_by_name(loaded.election)
        parts = {*case["winners"], *(part for a, b, _ in case["margins"] for part in (a, b))}
        names = {
            part: min((c for c in result.candidates if part.lower() in c.lower()), key=len)
            for part in parts
        }
        assert list(result.winners) == [names[part] for part in case["winners"]], name
        assert all(margins[names[a], names[b]] == margin for a, b, margin in case["margins"]), name
        for field, found in (("ballots", result.ballots), ("candidates", len(result.candidates))):
            assert found in (case[field] if isinstance(case[field], list) else [case[field]]), name


def test_files_that_need_an_option(data):
    folder = data / "formats"
    civs = folder / "civs/nixos_sc_2024_inverted.csv"
    assert "scores=True" in read(civs).reading.caveats[0].text
    assert margins_by_name(read(civs, scores=True)) == margins_by_name(
        read(folder / "blt/nixos_sc_2024_opavote.blt")
    )
    with pytest.raises(InputError, match="transpose=True"):
        read(folder / "pairwise/glue_leaderboard.csv")
    assert solve(read(folder / "pairwise/glue_leaderboard.csv", transpose=True)).winners == (
        "ERNIE",
    )
    with pytest.raises(InputError, match=r"columns=\[6\]"):
        read(folder / "forms/msforms_data.xlsx")
    assert len(read(folder / "forms/msforms_data.xlsx", columns="Question").candidates) == 3
