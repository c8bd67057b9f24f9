"""Checks the paper's statements on formulas, by computing the winners that they speak of."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from ..errors import InputError, quoted
from .families import OutOfTime, Subject
from .formula import Formula
from .reduction import reduce
from .statements import STATEMENTS, Statement


@dataclass(frozen=True)
class Finding:
    """How one statement fared."""

    key: str
    """The name that `only` takes."""
    statement: str
    """Its number in the paper."""
    claim: str
    cases: int = 0
    """Graphs on which its hypotheses held and its conclusion was checked."""
    exhaustive: bool = True
    """False if any formula had too many graphs, and a seeded sample was checked."""
    undecided: int = 0
    """Graphs whose winner was not found in time."""
    counterexample: tuple[str, ...] | None = None
    """The candidates of the smallest graph on which it failed."""
    formula: Formula | None = None
    """The formula of that graph."""


def check(
    formulas: Formula | Iterable[Formula],
    *,
    group_order: Sequence[int | str] | str | None = None,
    only: Iterable[str] = (),
    limit: int = 20000,
    sample: int = 300,
    seed: int = 0,
    time_limit: float = 10,
) -> tuple[Finding, ...]:
    """Check every statement of sections 4 and 5 and their appendices, or those in `only`.

    A family of graphs is checked in full if it has at most `limit` members, and otherwise on
    `sample` seeded draws. `time_limit` is in seconds for each graph.
    """
    keys = [statement.key for statement in STATEMENTS]
    wanted = [only] if isinstance(only, str) else list(only)
    for key in set(wanted) - set(keys):
        raise InputError(f"there is no statement {quoted(key)}; choose from {', '.join(keys)}")
    statements = [statement for statement in STATEMENTS if statement.key in (wanted or keys)]
    findings = [Finding(s.key, s.label, s.claim) for s in statements]
    for formula in [formulas] if isinstance(formulas, Formula) else formulas:
        subject = Subject(reduce(formula, group_order), limit, sample, seed, time_limit)
        findings = [_checked(s, subject, f) for s, f in zip(statements, findings, strict=True)]
    return tuple(findings)


def _checked(statement: Statement, subject: Subject, finding: Finding) -> Finding:
    family = statement.family(subject)
    cases = undecided = 0
    for graph in family.graphs:
        try:
            holds = statement.test(subject, graph)
        except OutOfTime:
            undecided += 1
            continue
        cases += holds is not None
        if holds is False and (
            not finding.counterexample or len(graph) < len(finding.counterexample)
        ):
            names = tuple(subject.names[i] for i in subject.members(graph))
            finding = replace(finding, counterexample=names, formula=subject.reduction.formula)
    return replace(
        finding,
        cases=finding.cases + cases,
        undecided=finding.undecided + undecided,
        exhaustive=finding.exhaustive and family.exhaustive,
    )
