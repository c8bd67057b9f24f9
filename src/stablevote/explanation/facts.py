"""What an explanation holds, and which kind of election it is about."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from ..election import Candidate, Tournament
from ..election.tournament import order_of
from ..engine import Result
from .parts import CriticalEdge, Loss, Reason
from .ranking import Ranking
from .scores import Score, Scores

Case: TypeAlias = Literal["undecided", "alone", "condorcet", "level", "undefeated", "claims"]


@dataclass(frozen=True, kw_only=True, repr=False)
class Facts:
    result: Result
    tournament: Tournament
    winners_without: Mapping[Candidate, tuple[Candidate, ...] | None]
    """For each candidate, who wins when they are left out. None if that is undecided."""
    critical_edges: tuple[CriticalEdge, ...]
    """Largest first. Under SV, only those of undefeated candidates."""
    blocked_edges: tuple[CriticalEdge, ...]
    """Under SV, those that would be critical if their winner were undefeated."""
    elimination_orders: Mapping[Candidate, tuple[Candidate, ...]]
    """For each winner, everyone else in order of removal. Cut short if time ran out."""
    losses: tuple[Loss, ...]
    reasons: Mapping[Candidate, Reason]
    """For each candidate who is known to lose."""
    ranking: Ranking | None = None
    """Only if it was asked for."""
    interrupted: bool = False
    """Whether Ctrl-C ended the work."""
    left_out: tuple[Candidate, ...] = ()
    """Those who were removed before the count."""
    scores: Scores | None = field(default=None, compare=False)

    @property
    def winners(self) -> tuple[Candidate, ...] | None:
        return self.result.winners

    @property
    def complete(self) -> bool:
        """Whether no part was left undecided."""
        size = len(self.result.candidates) - 1
        orders = all(len(order) == size for order in self.elimination_orders.values())
        return self.result.decided and orders and None not in self.winners_without.values()

    def score(self, a: Candidate, b: Candidate) -> Score | None:
        """The votes for `a` over `b` and the reverse. None for an election given as margins."""
        first, second = self.tournament.index(a), self.tournament.index(b)
        return None if self.scores is None else self.scores.between(first, second)

    def steps(self, winner: Candidate) -> tuple[CriticalEdge, ...]:
        """A winner's elimination order, as the edge that decides each step."""
        margin = self.tournament.margin
        return tuple(
            CriticalEdge(
                winner, other, margin(winner, other), True, None, self.score(winner, other)
            )
            for other in self.elimination_orders[winner]
        )


def case_of(facts: Facts) -> Case:
    """The simplest true account of the result.

    - "level": several winners whom nobody beats, and no other contender.
    - "undefeated": Stable Voting has only one candidate to choose from.
    - "claims": it takes critical edges to tell.
    """
    result = facts.result
    if result.winners is None:
        return "undecided"
    if len(result.candidates) == 1:
        return "alone"
    if len(result.smith_set) == 1:
        return "condorcet"
    all_eligible_win = result.rule == "sv" and result.winners == result.undefeated
    if len(result.winners) == 1:
        return "undefeated" if all_eligible_win else "claims"
    if not facts.losses and (all_eligible_win or result.winners == result.smith_set):
        return "level"
    return "claims"


def deciding_edges(facts: Facts) -> list[CriticalEdge]:
    """One for each winner, where it is known: the first step of their elimination order."""
    firsts = {winner: order[0] for winner, order in facts.elimination_orders.items() if order}
    found: dict[Candidate, CriticalEdge] = {}
    for edge in facts.critical_edges:
        if edge.decides and firsts.get(edge.winner, edge.removed) == edge.removed:
            found.setdefault(edge.winner, edge)
    return [found[winner] for winner in facts.winners or () if winner in found]


class Record(NamedTuple):
    """The rivals whom a candidate beats, loses to, ties with and never met."""

    won: int
    lost: int
    tied: int
    unmet: int

    def __str__(self) -> str:
        parts = [f"won {self.won:,}", f"lost {self.lost:,}"]
        if self.tied:
            parts.append(f"tied {self.tied:,}")
        if self.unmet:
            parts.append(f"never met {self.unmet:,}")
        return ", ".join(parts)


def records(tournament: Tournament) -> dict[Candidate, Record]:
    w, rivals = order_of(tournament), len(tournament.candidates) - 1
    won, lost = (w > 0).sum(axis=1), (w < 0).sum(axis=1)
    level = rivals - won - lost
    tied = level
    if tournament.battles is not None:
        met = tournament.battles.met()
        tied = (met & (w == 0)).sum(axis=1) - met.diagonal()
    rows = zip(won.tolist(), lost.tolist(), tied.tolist(), (level - tied).tolist(), strict=True)
    return {name: Record(*row) for name, row in zip(tournament.candidates, rows, strict=True)}


def worst_loss(tournament: Tournament, candidate: Candidate) -> Candidate | None:
    """The rival who beats this candidate by most, if anyone does."""
    row = order_of(tournament)[tournament.index(candidate)]
    return tournament.candidates[int(row.argmin())] if row.min() < 0 else None
