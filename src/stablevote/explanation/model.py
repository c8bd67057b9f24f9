"""An explanation, and its forms as JSON and as text."""

from __future__ import annotations

import html
from dataclasses import dataclass
from typing import Any

from ..election import Candidate
from ..election.labels import labelled
from ..engine.result import headline, names
from ..wording import printable
from .facts import Facts
from .sections import sections, text_lines
from .summary import why


@dataclass(frozen=True, kw_only=True, repr=False)
class Explanation(Facts):
    """A result with its reasons. `print` it, or use the fields."""

    def why_not(self, candidate: Candidate) -> str:
        """Why this candidate does not win, in a sentence or two."""
        self.tournament.index(candidate)
        labels = self.tournament.labels or {}
        if candidate in self.reasons:
            return str(labelled(self.reasons[candidate], labels))
        name = labels.get(candidate, candidate)
        if self.winners is None:
            return f"{name} may still win."
        return f"{name} does win." if len(self.winners) == 1 else f"{name} shares first place."

    def to_dict(self) -> dict[str, Any]:
        """The object that `stablevote explain --json` prints."""
        orders = self.elimination_orders
        return self.result.to_dict() | {
            "complete": self.complete,
            "interrupted": self.interrupted,
            "summary": " ".join(why(self)),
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
        return "\n".join(map(printable, text_lines(for_display(self))))

    def __repr__(self) -> str:
        result = labelled(self.result, self.tournament.labels)
        return f"<Explanation: {printable(headline(result))}>"

    def _repr_html_(self) -> str:
        def text(line: str) -> str:
            return html.escape(printable(line))

        facts = for_display(self)
        parts = [f"<h3>{text(headline(facts.result))}</h3>"]
        parts += [f"<p>{text(paragraph)}</p>" for paragraph in why(facts)]
        for section in sections(facts):
            tag = "ol" if section.numbered else "ul"
            items = "".join(f"<li>{text(line)}</li>" for line in section.lines[:200])
            parts.append(
                f"<details><summary>{text(section.title)}</summary>"
                f"<p>{text(section.lead)}</p><{tag}>{items}</{tag}></details>"
            )
        return "".join(parts)


def for_display(explanation: Explanation) -> Explanation:
    """With the names to print in place of the candidates, if the election has any."""
    return labelled(explanation, explanation.tournament.labels)
