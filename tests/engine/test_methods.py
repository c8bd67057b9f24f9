import dataclasses

import numpy as np
import pytest
from hypothesis import given, settings

from stablevote import InputError, Tournament, _native, solve, solve_many
from stablevote.engine import Session, Solving
from stablevote.rules import defeats, smith_set, undefeated
from support import (
    FOUR,
    RULES,
    SEVEN,
    few_voters,
    leaders_and_rest,
    reference,
    rules_differ,
    skew,
    tournaments,
    uniform,
)


@settings(max_examples=400)
@given(tournaments())
def test_every_method_equals_the_reference(tournament):
    w, everyone = tournament.margins.tolist(), tournament.candidates
    champion = next((a for a in everyone if all(w[a][b] > 0 for b in everyone if b != a)), None)
    for rule in RULES:
        expected = reference(tournament, rule)
        for method in ("auto", "search", "sweep", "reference"):
            result = solve(tournament, rule, method=method)
            assert result.winners == result.possible_winners == expected
            assert result.smith_set == tuple(sorted(smith_set(w, everyone)))
            assert result.undefeated == tuple(sorted(undefeated(w, everyone)))
            assert result.condorcet_winner == champion
            assert method in ("auto", result.method)


@given(tournaments(24))
def test_defeats_follow_the_definition(tournament):
    w, everyone = tournament.margins.tolist(), tournament.candidates
    expected = [[defeats(w, everyone, b, a) for b in everyone] for a in everyone]
    assert Session(tournament).defeats(everyone).tolist() == expected


@pytest.mark.parametrize("kernel", _native.available_kernels())
@pytest.mark.parametrize("rule", RULES)
def test_each_instruction_set(monkeypatch, kernel, rule):
    monkeypatch.setenv("STABLEVOTE_SIMD", kernel)
    assert _native.chosen_kernel() == kernel
    for seed in range(12):
        for tournament in (uniform(8, seed), few_voters(8, 4, seed, spread=9)):
            assert solve(tournament, rule, method="sweep").winners == reference(tournament, rule)
    # From 21 candidates on there are enough slabs for two threads.
    for n in (12, 15, 18, 22):
        for tournament in (uniform(n, n), few_voters(n, 4, n, spread=2)):
            swept = solve(tournament, rule, method="sweep", threads=2)
            assert swept.winners == solve(tournament, rule, method="search").winners
            assert swept.work.swept == 2**n
            assert swept.work.steps > 0


@pytest.mark.parametrize("kernel", _native.available_kernels())
def test_where_the_rules_differ(monkeypatch, kernel):
    monkeypatch.setenv("STABLEVOTE_SIMD", kernel)
    assert [solve(SEVEN, rule, method="sweep").winners for rule in RULES] == [("b",), ("a",)]
    for n in (8, 9, 10, 12, 13, 14, 15):
        tournament = rules_differ(n, n)
        swept = [solve(tournament, rule, method="sweep").winners for rule in RULES]
        assert swept[0] != swept[1]
        assert swept == [solve(tournament, rule, method="search").winners for rule in RULES]
        assert n > 10 or swept == [reference(tournament, rule) for rule in RULES]


def test_an_unknown_instruction_set_is_refused(monkeypatch):
    monkeypatch.setenv("STABLEVOTE_SIMD", "mmx")
    with pytest.raises(ValueError, match="portable"):
        solve(FOUR, method="sweep")


@pytest.mark.parametrize("n", [65, 130, 300, 800, 3100])
@pytest.mark.parametrize("rule", RULES)
def test_the_search_has_no_64_candidate_ceiling(n, rule):
    core = next(t for seed in range(99) if len(solve(t := uniform(8, seed)).undefeated) > 1)
    margins = np.full((n, n), -3)
    margins[-8:, -8:] = core.margins
    result = solve(skew(margins), rule, method="search")
    assert result.winners == tuple(n - 8 + winner for winner in reference(core, rule))


@pytest.mark.parametrize("rule", RULES)
def test_polynomial_answers_among_3000(rule):
    margins = skew(np.random.default_rng(0).integers(1, 50, (3000, 3000)))
    result = solve(margins, rule)
    assert (result.winners, result.method, result.work.visited) == ((0,), "condorcet", 0)
    margins[0, 1:], margins[1:, 0] = 60, -60
    margins[0, -1], margins[-1, 0] = -1, 1  # a weak loss puts everyone in one cycle
    margins[1, -1], margins[-1, 1] = 55, -55
    result = solve(margins, rule)
    assert (result.winners, result.method, len(result.smith_set)) == ((0,), "viable", 3000)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("n", range(14, 23))
def test_the_search_equals_the_sweep_where_shortcuts_fire_unforced(rule, n):
    for seed in range(3):
        for tournament in (
            few_voters(n, 2 + seed, 100 * n + seed, spread=1 + seed),
            leaders_and_rest(n, 2 + seed, 100 * n + seed),
            uniform(n, seed),
        ):
            swept = Session(tournament, Solving(rule, method="sweep"))
            sessions = [Session(tournament, Solving(rule, method=m)) for m in ("auto", "search")]
            for session in sessions:
                assert session.result().winners == swept.result().winners
                for b in range(0, n, 5):
                    rest = [a for a in range(n) if a != b]
                    assert session.winners(rest) == swept.winners(rest)


def test_a_tie_of_hundreds():
    assert Session(
        Tournament(np.zeros((600, 600))), Solving(step_limit=10**8)
    ).result().winners == tuple(range(600))


def test_the_result_is_frozen_and_in_input_order():
    result = solve(Tournament(np.zeros((3, 3)), "zab"))
    assert result.winners == ("z", "a", "b")
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.winners = ()


@pytest.mark.parametrize(
    "option",
    [
        {"rule": "irv"},
        {"method": "x"},
        {"threads": 0},
        {"time_limit": -1},
        {"memory_limit": "much"},
    ],
)
def test_bad_options(option):
    with pytest.raises(InputError):
        solve(FOUR, **option)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize(
    ("n", "count", "scale"), [(1, 2, 1), (5, 600, 1), (7, 200, 0.3), (9, 12, 2**40), (10, 6, 20000)]
)
def test_solve_many(rule, n, count, scale):
    stack = np.array([few_voters(n, 3 + i % 4, i, spread=9).margins * scale for i in range(count)])
    marks = solve_many(stack, rule)
    assert (marks.shape, marks.dtype) == ((count, n), bool)
    for margins, row in zip(stack, marks, strict=True):
        assert tuple(np.flatnonzero(row)) == reference(Tournament(margins), rule)


@pytest.mark.parametrize("n", [7, 13, 14, 19])
def test_solve_many_equals_solve(n):
    stack = np.array([few_voters(n, 4, seed, spread=3).margins for seed in range(11)])
    stack[0] = skew(np.full((n, n), 50))
    stack[0, :7, :7] = SEVEN.margins
    for rule in RULES:
        marks = solve_many(stack, rule)
        assert [tuple(np.flatnonzero(row)) for row in marks] == [
            solve(m, rule, method="search").winners for m in stack
        ]


def test_solve_many_checks_its_input():
    assert solve_many(np.zeros((0, 4, 4))).shape == (0, 4)
    with pytest.raises(InputError, match="shape"):
        solve_many(np.zeros((3, 3)))
    for bad in (1, 0.5, -0.5, np.nan, np.inf):
        stack = np.zeros((900, 3, 3))
        stack[700, 0, 1] = bad
        with pytest.raises(InputError, match="election 700"):
            solve_many(stack)
