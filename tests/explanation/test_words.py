"""What an explanation says, as a committee member reads it."""

import re
from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from stablevote import Profile, draw, explain, rank
from stablevote.pictures import Report
from support import FOUR, RULES, SEVEN, profiles, read_text, tournaments

CYCLE = "4: Ana > Ben > Cy\n3: Ben > Cy > Ana\n2: Cy > Ana > Ben"
NEVER_MET = "winner,loser\nAna,Cy\nBen,Cy\n"


@given(profiles(weights=st.sampled_from([1, 2, Fraction(1, 4), 2**70])))
def test_scores_are_the_votes_for_each_side(profile):
    def votes(a, b):
        total = 0
        for weight, ranks in profile.ballots():
            place = {candidate: i for i, tied in enumerate(ranks) for candidate in tied}
            if a in place and (place[a] < place[b] if b in place else profile.unranked == "last"):
                total += weight
        return total if total == int(total) else float(total)

    found = explain(profile)
    for a in profile.candidates:
        for b in set(profile.candidates) - {a}:
            score = found.score(a, b)
            assert (score.won, score.lost, score.met) == (votes(a, b), votes(b, a), True)


def test_votes_are_given_where_there_are_ballots():
    assert "Ben loses to Ana by 3 (3 to 6)" in explain(read_text(CYCLE)).why_not("Ben")
    assert explain(FOUR).score("a", "b") is None


@given(tournaments(), st.sampled_from(RULES))
def test_no_sentence_misleads(tournament, rule):
    found = explain(tournament, rule)
    text = str(found)
    for winner, removed in re.findall(r"(\d+) wins without (\d+)", text):
        assert found.winners_without[int(removed)] == (int(winner),)
    assert text.count("This decides.") <= 1
    if "claim" in text:
        assert text.index("claim") == text.index("claim, as strong as their head-to-head result")
    summary = found.to_dict()["summary"]
    if "claim" in summary:
        every_claim_is_a_loss = found.critical_edges[0].margin < 0
        assert ("every claim is a loss, so the smallest loss wins" in summary) == (
            every_claim_is_a_loss
        )
    assert not any("claim" in found.why_not(candidate) for candidate in tournament.candidates)


def test_a_shared_win_is_called_a_tie():
    ballots = Profile([["Ana", "Fay", "Cy"], ["Fay", "Ana", "Cy"], ["Ana", "Cy"], ["Cy", "Fay"]])
    found = explain(ballots)
    assert found.winners_without["Cy"] == ("Ana", "Fay")
    assert "Ana ties for first without Cy, and beats Cy by 2 (3 to 1)." in str(found)


def test_the_smallest_loss_wins_unless_it_is_a_defeat():
    simple, stable = (explain(SEVEN, rule).to_dict()["summary"] for rule in ("ssv", "sv"))
    assert simple.endswith("the smallest loss wins. a wins without d, but loses to d by 9.")
    assert stable.endswith("the smallest loss wins. b wins without f, but loses to f by 10.")
    assert "A loss gives a claim only if" in stable
    assert "A loss gives a claim only if" not in simple


def test_a_step_says_why_a_victor_is_left_out():
    assert (
        "2. Leave out c. Every claim at this step is a loss, and none is smaller than this:"
        " a loses to c by 4."
    ) in str(explain(FOUR))


def test_a_plain_tie_is_not_explained_through_a_third_candidate():
    for rule in RULES:
        found = explain(read_text("2: Ana > Ben > Cy\n2: Ben > Ana > Cy"), rule)
        summary = found.to_dict()["summary"]
        assert summary.startswith("Ana and Ben tie head to head, 2 to 2")
        assert "Cy" not in summary
        assert "without" not in str(found)
        assert found.why_not("Ben") == "Ben shares first place."


def test_a_condorcet_winner_needs_no_claims(cli, saved):
    path = saved("17: Ana > Ben > Cy > Dev\n11: Ben > Ana > Dev > Cy")
    text = cli("explain", path).stdout
    assert "In the closest contest, Ana beats Ben by 6 (17 to 11)." in text
    assert "Ben wins without Ana." in text
    assert "claim" not in text
    full = cli("explain", path, "--full").stdout
    assert "Leave out Cy." in full
    assert "This decides." not in full


def test_a_pair_that_never_met_is_no_tie():
    battles = read_text(NEVER_MET, "battles.csv")
    found = explain(battles)
    assert not found.score("Ana", "Ben").met
    assert found.to_dict()["summary"].startswith("Ana and Ben never met")
    assert "Ana = Ben (not separated; they never met)" in str(rank(battles))
    page = Report(found).html().partition("<body>")[2]
    assert page.count('<td class="unmet">never met</td>') == 2
    for shown in (str(found).partition("\n")[2], page, draw(found).svg(), draw(found).dot()):
        assert "never met" in shown
        assert not re.search(r"\b(tie|ties|tied|dir=none)\b", shown)


def test_a_pair_that_met_and_drew_level_is_a_tie():
    found = explain(read_text(NEVER_MET + "Ana,Ben\nBen,Ana\n", "battles.csv"))
    assert found.to_dict()["summary"].startswith("Ana and Ben tie head to head, 1 to 1")


def test_labels_are_printed_and_values_are_kept():
    ballots = Profile([[0, 1, 2], [1, 2, 0], [2, 0, 1]], [4, 3, 2])
    ballots.labels = {0: "Ana", 1: "Ben", 2: "Cy"}
    named, found = read_text(CYCLE), explain(ballots)
    named.reading = None
    assert (found.winners, found.to_dict()["winners"]) == ((0,), ["0"])
    assert str(found) == str(explain(named))
    assert found.why_not(1) == explain(named).why_not("Ben")
    assert str(rank(ballots)) == str(rank(named))
    assert Report(found).html() == Report(explain(named)).html()
    assert draw(found).svg() == draw(named).svg()
