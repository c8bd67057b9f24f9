"""What the report says of a formula: its clauses, its truth, and the line of play."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from ..explanation import Explanation
from ..qbf.decide import Decision, decision_of
from ..qbf.reduction import PAPER_ORDER, Reduction

_SIGNS = {"e": "∃", "a": "∀"}


class Move(NamedTuple):
    quantifier: str
    variable: str
    value: bool
    left_out: str
    """The literal whose removal makes the move."""


class Term(NamedTuple):
    """A literal."""

    text: str
    holds: bool


class Clause(NamedTuple):
    candidate: str
    terms: list[Term]
    fails: bool


@dataclass(frozen=True)
class Game:
    prefix: str
    clauses: list[Clause]
    truth: bool | None
    doubt: str
    """Why the truth is not known, if it is not."""
    moves: list[Move]
    played_out: bool
    """Whether the whole line of play was found."""


def game(explanation: Explanation, reduction: Reduction) -> Game:
    formula = reduction.formula
    decision, doubt = _decision(explanation, reduction)
    values = decision.assignment or {}
    places = {variable: (i, sign) for i, (sign, variable) in enumerate(formula.prefix, 1)}

    def move(variable: int, value: bool) -> Move:
        i, quantifier = places[variable]
        return Move(
            _SIGNS[quantifier], formula.names[variable], value, f"{'F' if value else 'T'}{i}"
        )

    def term(literal: int) -> Term:
        name = formula.names[abs(literal)]
        return Term(name if literal > 0 else f"¬{name}", values.get(abs(literal)) == (literal > 0))

    return Game(
        prefix=" ".join(f"{_SIGNS[sign]}{formula.names[v]}" for sign, v in formula.prefix),
        clauses=[
            Clause(f"L{k}", [term(literal) for literal in clause], k == decision.failed_clause)
            for k, clause in enumerate(formula.clauses, 1)
        ],
        truth=decision.truth,
        doubt=doubt,
        moves=[move(variable, value) for variable, value in values.items()],
        played_out=len(decision.elimination_order) == len(reduction.tournament.candidates) - 1,
    )


def _decision(explanation: Explanation, reduction: Reduction) -> tuple[Decision, str]:
    result = explanation.result
    if len(result.candidates) < len(reduction.tournament.candidates):
        doubt = "Candidates were left out, so this result does not decide the formula."
    elif reduction.group_order != PAPER_ORDER:
        doubt = "The edge groups are not in the paper's order, so the winner need not decide it."
    elif result.winners is None:
        doubt = "The count is undecided, and so is the formula."
    else:
        order = tuple(map(str, explanation.elimination_orders[result.winners[0]]))
        return decision_of(reduction, result, order), ""
    return Decision(None, result, reduction), doubt
