"""Decides a formula by counting its election, with a solver that knows nothing of the gadget."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..engine import Method, ProgressCallback, Result, Session, Solving
from ..rules import Rule
from .formula import Formula
from .reduction import Reduction, reduce


@dataclass(frozen=True)
class Decision:
    truth: bool | None
    """True if C wins and False if D wins. None if a limit was reached, or someone else won."""
    result: Result
    reduction: Reduction
    elimination_order: tuple[str, ...] = ()
    """Only with `explain`, as are the next two."""
    assignment: Mapping[int, bool] | None = None
    """The line of play: each variable's value, in the order set."""
    failed_clause: int | None = None
    """The k of the clause Lk that this assignment leaves false, if the formula is false."""


def solve(
    formula: Formula,
    rule: Rule = "sv",
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
    threads: int | None = None,
    method: Method = "auto",
    *,
    explain: bool = False,
    group_order: Sequence[int | str] | str | None = None,
    progress: ProgressCallback | None = None,
) -> Decision:
    """Decide `formula` by solving G(Φ). The options are those of `stablevote.solve`."""
    reduction = reduce(formula, group_order)
    session = Session(
        reduction.tournament, Solving(rule, time_limit, memory_limit, threads, method), progress
    )
    result = session.result()
    truth = result.winners == ("C",) if result.winners in (("C",), ("D",)) else None
    if truth is None or not explain:
        return Decision(truth, result, reduction)

    winner = reduction.tournament.index("C" if truth else "D")
    order = tuple(map(str, session.named(session.elimination_order(winner, session.everyone))))
    # The first literal of a variable to leave sets it: the one that stays is its value.
    assignment: dict[int, bool] = {}
    for name in order:
        if name[0] in "TF":
            assignment.setdefault(formula.prefix[int(name[1:]) - 1][1], name[0] == "F")
    # D keeps a false clause for as long as C is there to lose to it.
    after_c = order[order.index("C") :] if "C" in order else ()
    failed = next((int(name[1:]) for name in after_c if name[0] == "L"), None)
    return Decision(truth, result, reduction, order, assignment, failed)
