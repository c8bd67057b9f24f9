"""Decides a formula by counting its election, with a solver that knows nothing of the gadget."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..election import Candidate
from ..engine import Interrupted, Method, ProgressCallback, Result, Session, Solving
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

    @property
    def stray_winner(self) -> str | None:
        """The winner, if that is neither C nor D. Only another order of the groups elects one."""
        winners = self.result.winners
        return str(winners[0]) if winners and self.truth is None else None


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
    solving = Solving(rule, time_limit, memory_limit, threads, method)
    return decide(reduce(formula, group_order), solving, progress, explain=explain)


def decide(
    reduction: Reduction,
    solving: Solving,
    progress: ProgressCallback | None = None,
    *,
    explain: bool = False,
) -> Decision:
    """After Ctrl-C, `Interrupted` carries a `Decision` with what is known."""
    session = Session(reduction.tournament, solving, progress)
    try:
        result = session.result()
    except Interrupted as stop:
        raise Interrupted(decision_of(reduction, stop.partial)) from None
    decision = decision_of(reduction, result)
    if decision.truth is None or not explain:
        return decision
    winner = reduction.tournament.index("C" if decision.truth else "D")
    try:
        order = session.elimination_order(winner, session.everyone)
    except KeyboardInterrupt:
        raise Interrupted(decision) from None
    return decision_of(reduction, result, session.named(order))


def decision_of(
    reduction: Reduction, result: Result, elimination_order: Sequence[Candidate] | None = None
) -> Decision:
    """What a count of G(Φ) says about Φ. The winner's elimination order gives the line of play."""
    truth = result.winners == ("C",) if result.winners in (("C",), ("D",)) else None
    if truth is None or elimination_order is None:
        return Decision(truth, result, reduction)
    order = tuple(map(str, elimination_order))
    # The first literal of a variable to leave sets it: the one that stays is its value.
    assignment: dict[int, bool] = {}
    for name in order:
        if name[0] in "TF":
            assignment.setdefault(reduction.formula.prefix[int(name[1:]) - 1][1], name[0] == "F")
    # D keeps a false clause for as long as C is there to lose to it. Under another order of the
    # groups that need not be so, and the clause is named only if the play does leave it false.
    after_c = order[order.index("C") :] if "C" in order else ()
    kept = next((int(name[1:]) for name in after_c if name[0] == "L"), None)
    fails = kept is not None and all(
        assignment.get(abs(literal)) == (literal < 0)
        for literal in reduction.formula.clauses[kept - 1]
    )
    return Decision(truth, result, reduction, order, assignment, kept if fails else None)
