import json

from hypothesis import given
from hypothesis import strategies as st

from stablevote import Tournament, rank
from stablevote.engine import Session, Solving
from stablevote.explanation.ranking import Ranker
from stablevote.rules import defeats, undefeated
from support import FOUR, RULES, reference, tournaments, uniform


@given(tournaments(), st.sampled_from(RULES))
def test_a_ranking_removes_the_winners_in_turn(tournament, rule):
    left = set(tournament.candidates)
    for place in rank(tournament, rule).places:
        assert place == reference(tournament, rule, left)
        left -= set(place)
    assert not left


def test_rankings_at_their_limits():
    assert rank(FOUR, top=2).places == (("a",), ("b",))
    assert "a = b (tie)" in str(rank(Tournament([[0, 0], [0, 0]], "ab")))
    assert len(rank(uniform(90, 1), time_limit=0.05).undecided) == 90


@given(tournaments())
def test_each_tier_is_the_highest_that_is_below_all_defeaters(tournament):
    session = Session(tournament, Solving())
    ranking = Ranker(session, session.result()).ranking()  # stopped after first place
    w, unplaced = tournament.margins.tolist(), set(ranking.undecided)
    assert unplaced == set(tournament.candidates) - set(ranking.places[0])
    left = set(unplaced)
    for tier in ranking.split_cycle_tiers:
        assert set(tier) == {a for a in left if not any(defeats(w, unplaced, b, a) for b in left)}
        left -= set(tier)
    assert not left
    assert not unplaced or set(ranking.split_cycle_tiers[0]) == undefeated(w, unplaced)


def test_tiers_are_never_given_as_places():
    margins = uniform(90, 1).margins.copy()
    margins[0, 1:], margins[1:, 0] = 5, -5
    ranking = rank(margins, "ssv", time_limit=0.2)
    data, lines = json.loads(json.dumps(ranking.to_dict())), str(ranking).splitlines()
    assert (data["ranking"], data["ranking_stopped_by"]) == ([["0"]], "time")
    tiered = [name for tier in data["split_cycle_tiers"] for name in tier]
    assert sorted(tiered) == sorted(data["undecided"])
    assert lines[1:3] == ["   1. 0", "Undecided from place 2: the count reached its time limit."]
    assert lines[4] == "Split Cycle tiers of the 89 unplaced candidates"
    assert "not places under Simple Stable Voting" in lines[5]
    assert all(line.startswith("  Tier ") for line in lines[6:])


def test_a_finished_ranking_has_no_tiers():
    for ranking in (rank(FOUR), rank(FOUR, top=2)):
        assert (ranking.undecided, ranking.split_cycle_tiers, ranking.stopped_by) == ((), (), None)
        assert "Split Cycle" not in str(ranking)


def test_tiers_stop_at_top():
    ranking = rank(uniform(90, 1), "ssv", time_limit=0.05, top=1)
    assert ranking.split_cycle_tiers == (ranking.result.undefeated,)
