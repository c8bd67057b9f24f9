"""The detailed reasons, as titled lists for the terminal, the notebook and the report."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ..election import Candidate
from ..engine.result import gaps, grounds, headline, sources
from ..wording import counted, listed
from .facts import Facts, case_of, deciding_edges, records, worst_loss
from .parts import CriticalEdge, meets
from .summary import CLAIM, CYCLE, not_worked_out, still_possible, versus, why

SHORT = 15  # lines of a section, unless all are asked for

_WITHOUT = "Who would win without each candidate"


@dataclass(frozen=True)
class Section:
    title: str
    lead: str
    lines: Sequence[str]
    numbered: bool = False


def claims(facts: Facts) -> Section:
    # One claim is marked, and only where the result has no simpler reason.
    marked = case_of(facts) == "claims" and len(facts.winners or ()) == 1
    deciding = deciding_edges(facts) if marked else []
    # In a large field, the winner's many claims would otherwise bury the challengers'.
    best = {edge.winner: edge for edge in (*reversed(facts.critical_edges), *deciding)}
    edges = sorted(facts.critical_edges, key=lambda edge: edge is not best[edge.winner])
    lines = [f"{edge} This decides." if edge in deciding else str(edge) for edge in edges]
    lines += [
        f"{edge.premise}, but {meets(edge.removed, edge.margin, edge.score)}."
        " No cycle cancels that loss, so it gives no claim."
        for edge in facts.blocked_edges
    ]
    if undecided := [c for c, found in facts.winners_without.items() if found is None]:
        lines.insert(
            min(len(lines), SHORT - 1),
            f"{not_worked_out(facts)}: who wins without {listed(undecided, last='or')}.",
        )
    return Section(_WITHOUT, f"{CLAIM} Each candidate's strongest claim is listed first.", lines)


def runner_up(facts: Facts, winner: Candidate) -> Section:
    """All there is to say of the sub-elections of a Condorcet winner."""
    found = facts.winners_without[winner]
    if found is None:
        line = f"{not_worked_out(facts)}: who wins without {winner}."
    elif len(found) > 1:
        line = f"{listed(found)} share first place without {winner}."
    else:
        line = f"{found[0]} wins without {winner}."
    return Section(_WITHOUT, "", [line, f"{winner} still wins if anyone else is left out."])


def elimination(facts: Facts, winner: Candidate) -> Section:
    lines = [_step(step) for step in facts.steps(winner)]
    if missing := len(facts.result.candidates) - 1 - len(lines):
        lines.append(f"{not_worked_out(facts)}: the order of {counted(missing, 'other rival')}.")
    return Section(
        f"Step by step for {winner}",
        "Leave out the rival in the strongest claim, and ask again among those who remain."
        f" {winner} is still a winner after each step. This elimination order is not a ranking.",
        lines,
        numbered=True,
    )


def _step(step: CriticalEdge) -> str:
    result = f"{step.winner} {meets(step.removed, step.margin, step.score)}"
    if step.margin < 0:
        return (
            f"Leave out {step.removed}. Every claim at this step is a loss, and none is smaller"
            f" than this: {result}."
        )
    if step.margin == 0:
        return f"Leave out {step.removed}. {result}, and no claim at this step is a victory."
    return f"Leave out {step.removed}. {result}."


def losses(facts: Facts) -> Section:
    whose = "winner's" if len(facts.winners or ()) == 1 else "winners'"
    return Section(f"The {whose} head-to-head losses", CYCLE, [str(loss) for loss in facts.losses])


def reasons(facts: Facts) -> Section:
    title = "Why the others lose" if facts.result.decided else "Who is ruled out"
    every = facts.reasons.values()
    # The section on the winner's losses explains cycles, if there is one.
    needs_cycles = any(reason.kind == "defeated" and not reason.by_unbeaten for reason in every)
    lead = CYCLE if needs_cycles and not facts.losses else ""
    return Section(title, lead, [str(reason) for reason in every])


def contenders(facts: Facts) -> Section:
    every = records(facts.tournament)
    lines = []
    for candidate in still_possible(facts.result):
        line = f"{candidate}: {every[candidate]}."
        if (rival := worst_loss(facts.tournament, candidate)) is not None:
            line += f" At worst, {versus(facts, candidate, rival)}."
        lines.append(line)
    lead = (
        "Each with their head-to-head record. Those whose worst loss is smallest come first, but"
        " this is not a ranking."
    )
    return Section("Who can still win", lead, lines)


def sections(facts: Facts, *, full: bool = False) -> list[Section]:
    """Those that the case needs. With `full`, also the claims behind a plain result."""
    case, winners = case_of(facts), facts.winners or ()
    if case == "undecided":
        every = [contenders(facts), reasons(facts)]
        if facts.critical_edges:
            every.append(claims(facts))
    elif case == "condorcet" and not full:
        every = [reasons(facts)]
        if len(facts.result.candidates) > 2:
            every.append(runner_up(facts, winners[0]))
    elif case == "level" and not full:
        every = [reasons(facts)]
    else:
        orders = [elimination(facts, winner) for winner in facts.elimination_orders]
        if case == "claims":
            every = [claims(facts), losses(facts), reasons(facts), *orders]
        else:
            every = [losses(facts), reasons(facts), claims(facts), *orders]
    return [section for section in every if section.lines]


def text_lines(facts: Facts, *, full: bool = False) -> list[str]:
    result = facts.result
    lines = [headline(result), *why(facts)]
    if case_of(facts) in ("undefeated", "claims"):
        lines += ["", *grounds(result)]
    lines += gaps(result)
    for section in sections(facts, full=full):
        most = len(section.lines) if full or len(section.lines) <= SHORT + 5 else SHORT
        lines += ["", section.title, *filter(None, [section.lead])]
        for i, line in enumerate(section.lines[:most], 1):
            lines.append(f"{i:>4}. {line}" if section.numbered else f"  - {line}")
        if most < len(section.lines):
            lines.append(f"    ... and {len(section.lines) - most:,} more (--full shows all).")
    return [*lines, "", *sources(result)]
