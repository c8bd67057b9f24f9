"""Checks the paper's statements on formulas, by computing the winners that they speak of."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any, Literal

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
    parts: tuple[tuple[str, int], ...] = ()
    """For a statement in several parts, the name and the cases of each."""

    @property
    def untested_parts(self) -> tuple[str, ...]:
        return tuple(name for name, cases in self.parts if not cases)

    @property
    def status(self) -> Literal["fails", "undecided", "not tested", "partly tested", "holds"]:
        """It "holds" only if each of its parts had cases, and all of them passed."""
        if self.counterexample:
            return "fails"
        if self.undecided:
            return "undecided"
        if not self.cases:
            return "not tested"
        return "partly tested" if self.untested_parts else "holds"

    def to_dict(self) -> dict[str, Any]:
        """An entry of "statements" in `stablevote qbf check --json`."""
        formula = None if self.formula is None else str(self.formula)
        return asdict(self) | {"formula": formula, "parts": dict(self.parts), "status": self.status}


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

    `only` takes keys and the paper's numbers: "guard", "4.2", "Lemma 4.2" or "5.6(b)".
    A family of graphs is checked in full if it has at most `limit` members, and otherwise on
    `sample` seeded draws. `time_limit` is in seconds for each graph.
    """
    statements = _chosen([only] if isinstance(only, str) else list(only))
    findings = [
        Finding(s.key, s.label, s.claim, parts=tuple((name, 0) for name in s.parts if name))
        for s in statements
    ]
    for formula in [formulas] if isinstance(formulas, Formula) else formulas:
        subject = Subject(reduce(formula, group_order), limit, sample, seed, time_limit)
        findings = [_checked(s, subject, f) for s, f in zip(statements, findings, strict=True)]
    return tuple(findings)


def _chosen(only: Sequence[str]) -> list[Statement]:
    """In the paper's order, each with the parts that were asked for."""
    if not only:
        return STATEMENTS
    wanted: set[tuple[str, str]] = set()
    for text in ",".join(only).split(","):
        found = {
            (statement.key, part)
            for statement in STATEMENTS
            for part in statement.parts
            if _plain(text) in _spellings(statement, part)
        }
        if not found:
            choices = ", ".join(f"{_number(s)} ({s.key})" for s in STATEMENTS)
            raise InputError(f"there is no statement {quoted(text)}; choose from {choices}")
        wanted |= found
    trimmed = (
        replace(s, parts={name: test for name, test in s.parts.items() if (s.key, name) in wanted})
        for s in STATEMENTS
    )
    return [statement for statement in trimmed if statement.parts]


def _number(statement: Statement) -> str:
    """The 4.2 of Lemma 4.2. A statement within a proof has no number of its own."""
    words = statement.label.split()
    return words[1] if len(words) == 2 else statement.label


def _spellings(statement: Statement, part: str) -> set[str]:
    letter = part.partition(")")[0] if part.startswith("(") else ""
    names = (statement.key, statement.label, _number(statement))
    return {_plain(name + ending) for name in names for ending in ("", letter)}


def _plain(text: str) -> str:
    """Keeps the bracket before a digit, as "5.3(1)" is not "5.31"."""
    return re.sub(r"[\s_)-]|\((?!\d)", "", text.lower())


def _checked(statement: Statement, subject: Subject, finding: Finding) -> Finding:
    family = statement.family(subject)
    cases = undecided = 0
    by_part = Counter(dict(finding.parts))
    for graph in family.graphs:
        try:
            outcomes = {name: test(subject, graph) for name, test in statement.parts.items()}
        except OutOfTime:
            undecided += 1
            continue
        applied = [name for name, holds in outcomes.items() if holds is not None]
        by_part.update(applied)
        cases += bool(applied)
        smallest = not finding.counterexample or len(graph) < len(finding.counterexample)
        if smallest and False in outcomes.values():
            names = tuple(subject.names[i] for i in subject.members(graph))
            finding = replace(finding, counterexample=names, formula=subject.reduction.formula)
    return replace(
        finding,
        cases=finding.cases + cases,
        undecided=finding.undecided + undecided,
        exhaustive=finding.exhaustive and family.exhaustive,
        parts=tuple((name, by_part[name]) for name, _ in finding.parts),
    )
