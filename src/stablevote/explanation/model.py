"""An explanation, and its forms as JSON and as text."""

from __future__ import annotations

import html
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..election import Candidate, Tournament
from ..engine import Result
from ..engine.result import grounds, headline, names, sources
from ..wording import counted, listed, printable
from .parts import CriticalEdge, Loss, Reason, meets

SHORT = 15  # lines of a section, unless all are asked for


@dataclass(frozen=True)
class Section:
    title: str
    lead: str
    lines: Sequence[str]
    numbered: bool = False


@dataclass(frozen=True, kw_only=True, repr=False)
class Explanation:
    """A result with its reasons. `print` it, or use the fields."""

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

    @property
    def winners(self) -> tuple[Candidate, ...] | None:
        return self.result.winners

    @property
    def complete(self) -> bool:
        """Whether no part was left undecided."""
        size = len(self.result.candidates) - 1
        orders = all(len(order) == size for order in self.elimination_orders.values())
        return self.result.decided and orders and None not in self.winners_without.values()

    def steps(self, winner: Candidate) -> tuple[CriticalEdge, ...]:
        """A winner's elimination order, as the edge that decides each step."""
        margin = self.tournament.margin
        order = self.elimination_orders[winner]
        return tuple(CriticalEdge(winner, other, margin(winner, other), True) for other in order)

    def why_not(self, candidate: Candidate) -> str:
        """Why this candidate does not win, in a sentence or two."""
        self.tournament.index(candidate)
        if candidate in self.reasons:
            return str(self.reasons[candidate])
        return f"{candidate} {'does win' if self.result.decided else 'may still win'}."

    def to_dict(self) -> dict[str, Any]:
        """The object that `stablevote explain --json` prints."""
        orders = self.elimination_orders
        return self.result.to_dict() | {
            "complete": self.complete,
            "summary": why(self),
            "critical_edges": [edge.to_dict() for edge in self.critical_edges],
            "blocked_edges": [edge.to_dict() for edge in self.blocked_edges],
            "winners_without": {str(c): names(found) for c, found in self.winners_without.items()},
            "elimination_orders": {str(winner): names(order) for winner, order in orders.items()},
            "elimination_margins": {
                str(w): [step.margin for step in self.steps(w)] for w in orders
            },
            "losses": [loss.to_dict() for loss in self.losses],
            "reasons": {str(c): reason.to_dict() for c, reason in self.reasons.items()},
        }

    def __str__(self) -> str:
        return "\n".join(map(printable, text_lines(self)))

    def __repr__(self) -> str:
        return f"<Explanation: {printable(headline(self.result))}>"

    def _repr_html_(self) -> str:
        def text(line: str) -> str:
            return html.escape(printable(line))

        parts = [f"<h3>{text(headline(self.result))}</h3><p>{text(why(self))}</p>"]
        for section in sections(self):
            tag = "ol" if section.numbered else "ul"
            items = "".join(f"<li>{text(line)}</li>" for line in section.lines[:200])
            parts.append(
                f"<details><summary>{text(section.title)}</summary>"
                f"<p>{text(section.lead)}</p><{tag}>{items}</{tag}></details>"
            )
        return "".join(parts)


def why(explanation: Explanation) -> str:
    """The reason for the result, in one sentence for each winner."""
    result, tournament = explanation.result, explanation.tournament
    if result.winners is None:
        return f"The winner is among {listed(result.possible_winners, 20)}."
    if len(result.candidates) == 1:
        return f"{result.winners[0]} is the only candidate."
    if len(result.smith_set) == 1:
        winner = result.winners[0]
        closest = explanation.elimination_orders[winner][-1:]
        detail = "".join(
            f", and at the closest {meets(c, tournament.margin(winner, c))}" for c in closest
        )
        return f"{winner} beats every other candidate head to head{detail}."
    if result.undefeated == result.winners and len(result.winners) == 1 and explanation.losses:
        return (
            f"{result.winners[0]} is the only candidate whom nobody defeats: each of their"
            " head-to-head losses is the weakest link of a cycle, and is set aside."
        )
    deciding = {edge.winner: edge for edge in reversed(explanation.critical_edges) if edge.decides}
    edges = [deciding[winner] for winner in result.winners if winner in deciding]
    if not edges:
        return grounds(result)[-1]
    strongest = "Nobody else has as strong a claim."
    if len(result.winners) > 1:
        strongest = "The winners' claims are equally strong."
    return " ".join([*map(str, edges[:4]), strongest])


def claims(explanation: Explanation) -> Section:
    lines = [f"{edge}{' This decides.' * edge.decides}" for edge in explanation.critical_edges]
    lines += [
        f"{edge.winner} wins without {edge.removed}, but is defeated by {edge.removed}: no claim."
        for edge in explanation.blocked_edges
    ]
    undecided = [c for c, found in explanation.winners_without.items() if found is None]
    if undecided:
        lines.insert(
            min(len(lines), SHORT - 1),
            f"Undecided in the time allowed: who wins without {listed(undecided, last='or')}.",
        )
    return Section(
        "Who would win without each candidate",
        "Whoever wins with one rival left out has a claim, as strong as their margin over that"
        " rival (a critical edge). The strongest claim decides.",
        lines,
    )


def elimination(explanation: Explanation, winner: Candidate) -> Section:
    lines = [
        f"{step.removed} leaves: {winner} {meets(step.removed, step.margin)}."
        for step in explanation.steps(winner)
    ]
    if missing := len(explanation.result.candidates) - 1 - len(lines):
        lines.append(
            "Undecided in the time allowed: the order of the other"
            f" {counted(missing, 'candidate')}."
        )
    return Section(
        f"Elimination order for {winner}",
        f"{winner} still wins after each step. Each time, the strongest claim picks who leaves.",
        lines,
        numbered=True,
    )


def losses(explanation: Explanation) -> Section:
    return Section(
        "The winner's head-to-head losses",
        "Majorities can run in a cycle. The weakest link of a cycle does not count as a defeat.",
        [str(loss) for loss in explanation.losses],
    )


def reasons(explanation: Explanation) -> Section:
    return Section(
        "Why the others lose", "", [str(reason) for reason in explanation.reasons.values()]
    )


def sections(explanation: Explanation) -> list[Section]:
    orders = [elimination(explanation, winner) for winner in explanation.elimination_orders]
    every = [claims(explanation), *orders, losses(explanation), reasons(explanation)]
    return [section for section in every if section.lines]


def text_lines(explanation: Explanation, *, full: bool = False) -> list[str]:
    result = explanation.result
    lines = [headline(result), why(explanation)]
    if len(result.smith_set) > 1:
        lines += grounds(result)[:2]
    for section in sections(explanation):
        most = len(section.lines) if full or len(section.lines) <= SHORT + 5 else SHORT
        lines += ["", section.title, *filter(None, [section.lead])]
        for i, line in enumerate(section.lines[:most], 1):
            lines.append(f"{i:>4}. {line}" if section.numbered else f"  - {line}")
        if most < len(section.lines):
            lines.append(f"    ... and {len(section.lines) - most:,} more (--full shows all).")
    return [*lines, "", *sources(result)]
