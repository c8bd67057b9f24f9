import json
import pickle
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stablevote import InputError, explain
from stablevote.engine import Session, Solving
from stablevote.explanation import explain as explain_session
from stablevote.rules import Definition, defeats
from support import FOUR, RULES, few_voters, reference, skew, tournaments, uniform


def triples(edges):
    return [(edge.winner, edge.removed, edge.margin) for edge in edges]


def test_the_papers_worked_example():
    simple = explain(FOUR, "ssv")
    assert triples(simple.critical_edges) == [
        ("a", "d", 3),
        ("a", "c", -4),
        ("c", "b", -5),
        ("b", "a", -6),
    ]
    assert [edge.decides for edge in simple.critical_edges] == [True, False, False, False]
    assert simple.elimination_orders == {"a": ("d", "c", "b")}
    assert "a wins without d, and beats d by 3." in str(simple)
    stable = explain(FOUR)
    assert triples(stable.critical_edges + stable.blocked_edges) == triples(simple.critical_edges)
    assert stable.why_not("b") == "b loses to a by 6, and no cycle cancels that defeat."
    with pytest.raises(InputError):
        stable.why_not("z")


@settings(max_examples=300)
@given(
    tournaments(), st.sampled_from(RULES), st.sampled_from(["auto", "search", "sweep", "reference"])
)
def test_replaying_an_explanation_against_the_definition(tournament, rule, method):
    w, everyone = tournament.margins.tolist(), frozenset(tournament.candidates)
    definition = Definition(w, rule)

    def critical(among):
        eligible = definition.eligible(among)
        return {
            (a, b, w[a][b])
            for b in among
            if len(among) > 1
            for a in definition.winners(among - {b}) & eligible
        }

    found = explain(tournament, rule, time_limit=600, method=method)
    edges = critical(everyone)
    top = max((margin for *_, margin in edges), default=None)
    assert found.complete
    assert set(triples(found.critical_edges)) == edges
    assert all(edge.decides == (edge.margin == top) for edge in found.critical_edges)
    for edge in found.critical_edges + found.blocked_edges:
        assert edge.tied == (len(definition.winners(everyone - {edge.removed})) > 1)
    assert set(found.elimination_orders) == definition.winners(everyone)
    for winner in found.winners:
        left = everyone
        for step in triples(found.steps(winner)):
            assert step in critical(left)
            assert step[2] == max(margin for *_, margin in critical(left))
            left -= {step[1]}
        assert left == {winner}

    lost = {(a, b) for a in found.winners for b in everyone if w[a][b] < 0}
    assert {(loss.winner, loss.to) for loss in found.losses} == lost
    for loss in found.losses:
        assert (loss.path is None) == defeats(w, everyone, loss.to, loss.winner)
        if loss.path:
            assert (loss.path[0], loss.path[-1]) == (loss.winner, loss.to)
            assert min(w[x][y] for x, y in pairwise(loss.path)) >= loss.margin

    assert set(found.reasons) == everyone - set(found.winners)
    for loser, reason in found.reasons.items():
        own = [margin for a, _, margin in edges if a == loser]
        if reason.kind == "defeated":
            assert defeats(w, everyone, reason.by, loser)
        elif reason.kind == "outweighed":
            assert max(own) == reason.own.margin < reason.deciding.margin == top
        else:
            assert (reason.kind, own) == ("no_edge", [])
    assert json.loads(json.dumps(found.to_dict())) == found.to_dict()


def test_elimination_orders_equal_pref_votings():
    theirs = pytest.importorskip("pref_voting.margin_based_methods")
    from pref_voting.weighted_majority_graphs import MarginGraph

    methods = {
        "sv": theirs.stable_voting_with_explanation,
        "ssv": theirs.simple_stable_voting_with_explanation,
    }
    for seed in range(30):
        t = uniform(3 + seed % 6, seed)
        graph = MarginGraph(
            list(t.candidates), [(a, b, m) for (a, b), m in np.ndenumerate(t.margins) if m > 0]
        )
        for rule, method in methods.items():
            assert {
                w: list(order) for w, order in explain(t, rule).elimination_orders.items()
            } == method(graph)[1]


@pytest.mark.parametrize("rule", RULES)
def test_a_large_tied_field_is_explained_in_full(rule):
    tournament = next(
        t
        for s in range(99)
        if len(Session(t := few_voters(120, 4, s, 0.1)).result().undefeated) > 1
    )
    found = explain(tournament, rule, time_limit=600)
    assert found.complete
    for winner, order in found.elimination_orders.items():
        assert winner in reference(tournament, rule, [winner, *order[-7:]])


def test_the_solvers_table_is_reused():
    session = Session(uniform(20, 3), Solving(method="sweep"))
    swept = session.result().work.swept
    assert explain_session(session, bounded=True).complete
    assert session.result().work.swept < 3 * swept  # twenty fresh sub-elections would be eleven


def test_a_hard_sub_election_does_not_hold_up_the_rest():
    margins = skew(np.random.default_rng(0).integers(-999, 999, (3000, 3000)))
    margins[0, 1:], margins[1:, 0] = 5, -5
    found = explain(margins, "ssv")
    assert (found.winners, found.winners_without[0], found.winners_without[1]) == ((0,), None, (0,))
    assert len(found.elimination_orders[0]) == len(found.reasons) == 2999
    assert not found.complete
    assert "Undecided" in str(found)
    assert len(str(found).splitlines()) < 70


def test_an_undecided_election_still_gives_its_defeats():
    found = explain(uniform(90, 1), time_limit=0.3)
    assert found.winners is None
    assert set(found.reasons) == set(range(90)) - set(found.result.possible_winners)
    assert "may still win" in found.why_not(found.result.possible_winners[0])


def test_an_explanation_can_be_pickled():
    assert pickle.loads(pickle.dumps(found := explain(FOUR))) == found


def test_without():
    assert explain(FOUR, without=["a"]).winners == ("b",)
