import pytest
from hypothesis import given

from stablevote import Tournament, solve
from stablevote.rules import smith_set, undefeated
from support import RULES, reference, tournaments


@given(tournaments(7))
def test_the_reference_equals_pref_voting(tournament):
    methods = pytest.importorskip("pref_voting.margin_based_methods")
    from pref_voting.c1_methods import top_cycle
    from pref_voting.weighted_majority_graphs import MarginGraph

    w, everyone = tournament.margins.tolist(), list(tournament.candidates)
    graph = MarginGraph(
        everyone, [(a, b, w[a][b]) for a in everyone for b in everyone if w[a][b] > 0]
    )
    assert list(reference(tournament, "sv")) == methods.stable_voting(graph, algorithm="basic")
    assert list(reference(tournament, "ssv")) == methods.simple_stable_voting(graph)
    assert sorted(undefeated(w, everyone)) == methods.split_cycle(graph)
    assert sorted(smith_set(w, everyone)) == top_cycle(graph)


@pytest.mark.parametrize("method", ["auto", "search", "sweep", "reference"])
@pytest.mark.parametrize("rule", RULES)
def test_a_candidate_who_loses_to_everyone_can_change_the_winner(rule, method):
    rows = [
        [0, -7, -3, -3, -7],
        [7, 0, 7, -7, -5],
        [3, -7, 0, 9, -9],
        [3, 7, -9, 0, 9],
        [7, 5, 9, -9, 0],
    ]
    tournament = Tournament(rows, "abcde")
    assert solve(tournament, rule, method=method).winners == ("e",)
    assert solve(tournament.without("a"), rule, method=method).winners == ("d",)
