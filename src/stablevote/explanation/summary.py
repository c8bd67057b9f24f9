"""The reason for a result, in a few sentences that suit the case."""

from __future__ import annotations

from itertools import combinations

from ..election import Candidate
from ..election.tournament import order_of
from ..engine import Result
from ..wording import counted, listed
from .facts import Facts, case_of, deciding_edges
from .parts import meets

CLAIM = (
    "Whoever would come first with one rival left out has a claim, as strong as their head-to-head"
    " result against that rival."
)
CYCLE = (
    "Majorities can run in a cycle, as in rock, paper, scissors. A head-to-head loss is cancelled"
    " if it has the smallest margin in a cycle. Any other loss is a defeat."
)
NO_TIE_BREAK = "The rule has no further tie-break."

_CLAIMS_QUOTED = 4  # in a wider tie, the rest are left to the list of claims


def why(facts: Facts) -> list[str]:
    """Paragraphs."""
    winners = facts.winners or ()
    match case_of(facts):
        case "undecided":
            return [_undecided(facts.result)]
        case "alone":
            return [f"{winners[0]} is the only candidate."]
        case "condorcet":
            return [_condorcet(facts, winners[0])]
        case "level":
            return [_level(facts, winners)]
        case "undefeated":
            return _undefeated(facts, winners[0])
        case "claims":
            return _claims(facts, winners)


def versus(facts: Facts, a: Candidate, b: Candidate) -> str:
    """'Ana beats Ben by 6 (17 to 11)'."""
    return f"{a} {meets(b, facts.tournament.margin(a, b), facts.score(a, b))}"


def still_possible(result: Result) -> tuple[Candidate, ...]:
    return result.strongest_first or result.possible_winners


def not_worked_out(facts: Facts) -> str:
    return "Undecided when interrupted" if facts.interrupted else "Undecided within the limits"


def _undecided(result: Result) -> str:
    possible = still_possible(result)
    among = f"The winner is among {listed(possible, 20)}."
    if out := len(result.candidates) - len(possible):
        return f"{among} The count has ruled out {counted(out, 'other candidate')}."
    return among


def _condorcet(facts: Facts, winner: Candidate) -> str:
    tournament = facts.tournament
    row = order_of(tournament)[tournament.index(winner)]
    closest = tournament.candidates[int(row.argsort(kind="stable")[1])]  # after the diagonal's 0
    if len(row) == 2:
        return f"{versus(facts, winner, closest)}."
    return (
        f"{winner} beats every other candidate head to head."
        f" In the closest contest, {versus(facts, winner, closest)}."
    )


def _never_met(facts: Facts, a: Candidate, b: Candidate) -> bool:
    score = facts.score(a, b)
    return score is not None and not score.met


def _level(facts: Facts, winners: tuple[Candidate, ...]) -> str:
    unmet = [_never_met(facts, a, b) for a, b in combinations(winners, 2)]
    if all(unmet):
        meeting = "never met"
    elif any(unmet):
        meeting = "either tie head to head or never met"
    elif len(winners) == 2 and (score := facts.score(*winners)):
        meeting = f"tie head to head, {score}"
    else:
        meeting = "tie head to head"
    sentence = f"{listed(winners, 20)} {meeting}"
    if len(winners) < len(facts.result.candidates):
        them = "either of them" if len(winners) == 2 else "any of them"
        sentence += f", and nobody beats {them}. Their other results do not separate them"
    return f"{sentence}. {'More comparisons may settle it.' if any(unmet) else NO_TIE_BREAK}"


def _undefeated(facts: Facts, winner: Candidate) -> list[str]:
    if not facts.losses:
        level = [c for c in facts.result.smith_set if facts.tournament.margin(winner, c) == 0]
        level.remove(winner)
        unmet = [c for c in level if _never_met(facts, winner, c)]
        tied = [c for c in level if not _never_met(facts, winner, c)]
        parts = [
            f"{verb} {listed(rivals, 4, last)}"
            for verb, rivals, last in (("ties with", tied, "and"), ("never met", unmet, "or"))
            if rivals
        ]
        return [
            f"Nobody beats {winner} head to head, though {winner} {', and '.join(parts)}."
            " Every other candidate has a loss that no cycle of majorities cancels."
        ]
    loss = versus(facts, winner, facts.losses[0].to)
    if len(facts.losses) == 1:
        own = f"{loss}, but that loss is cancelled."
    else:
        own = f"{winner} loses to {listed((x.to for x in facts.losses), 4)}, but each loss is"
        own += " cancelled."
    return [
        "No candidate beats all the others head to head: majorities run in a cycle. The rule"
        " cancels the loss with the smallest margin in each cycle.",
        f"{own} Every other candidate has a loss that stands.",
    ]


def _claims(facts: Facts, winners: tuple[Candidate, ...]) -> list[str]:
    rule = f"No candidate beats all the others head to head. {CLAIM} The strongest claim wins."
    edges = deciding_edges(facts)
    if not edges:
        return [rule, f"The result is certain. {not_worked_out(facts)}: which claim that is."]
    margin = edges[0].margin
    if margin < 0:
        opening = "Here every claim is a loss, so the smallest loss wins."
        if facts.blocked_edges and facts.blocked_edges[0].margin >= margin:
            rule += " A loss gives a claim only if it has the smallest margin in some cycle."
    elif margin == 0:
        opening = "Here no claim is a victory, so a margin of zero is the strongest."
    else:
        opening = ""
    quoted = [str(edge) for edge in edges[:_CLAIMS_QUOTED]]
    if len(winners) == 1:
        closing = "" if margin < 0 else "Nobody else has as strong a claim."
    elif len(quoted) < len(winners):
        closing = f"All {len(winners):,} winners have claims of this strength. {NO_TIE_BREAK}"
    else:
        closing = f"These claims are equally strong. {NO_TIE_BREAK}"
    return [rule, " ".join(filter(None, [opening, *quoted, closing]))]
