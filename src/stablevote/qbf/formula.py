"""Quantified Boolean formulas in prenex conjunctive normal form."""

from __future__ import annotations

import random
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Literal

from ..errors import InputError, quoted

Quantifier = Literal["e", "a"]
Clause = tuple[int, ...]


@dataclass(frozen=True, init=False)
class Formula:
    """Variables are positive integers, and a negative literal is a negation, as in QDIMACS.

    `prefix` lists `("e", variable)` or `("a", variable)`, outermost first. The formula is put in
    the form that the paper assumes: tautologies and repeated literals are dropped, and free
    variables become outermost existential ones.
    """

    prefix: tuple[tuple[Quantifier, int], ...]
    clauses: tuple[Clause, ...]
    names: Mapping[int, str] = field(compare=False, repr=False)
    """Each variable's name, for display."""
    notices: tuple[str, ...] = field(compare=False, repr=False)
    """What was dropped, or looked wrong in the file."""
    header: tuple[int, int] = field(compare=False, repr=False)
    """The numbers of variables and clauses that the file declared."""

    def __init__(
        self,
        prefix: Iterable[tuple[Quantifier, int]],
        clauses: Iterable[Iterable[int]],
        *,
        names: Mapping[int, str] | None = None,
        notices: Iterable[str] = (),
        header: tuple[int, int] | None = None,
    ) -> None:
        bound: dict[int, Quantifier] = {}
        for quantifier, variable in prefix:
            if quantifier not in ("e", "a") or variable < 1 or variable in bound:
                raise InputError(f"the prefix cannot hold {quoted((quantifier, variable))}")
            bound[variable] = quantifier
        given = [dict.fromkeys(clause) for clause in clauses]
        if any(0 in clause for clause in given):
            raise InputError("0 is not a literal")
        kept = tuple(tuple(c) for c in given if not any(-literal in c for literal in c))
        free = sorted({abs(literal) for clause in kept for literal in clause} - bound.keys())
        quantified: dict[int, Quantifier] = {**dict.fromkeys(free, "e"), **bound}
        notes = list(notices)
        if len(kept) < len(given):
            notes.append(f"Clauses dropped as always true: {len(given) - len(kept)}.")
        vars(self).update(
            prefix=tuple((quantifier, variable) for variable, quantifier in quantified.items()),
            clauses=kept,
            names={
                variable: (names or {}).get(variable, f"x{variable}") for variable in quantified
            },
            notices=tuple(notes),
            header=header or (max(quantified, default=0), len(given)),
        )

    def evaluate(self, assigned: Sequence[bool] = ()) -> bool:
        """The truth value, by plain case analysis, once the first variables are `assigned`."""
        pending: list[tuple[bool, int, list[Clause]]] = []  # decisive value, depth, other branch
        clauses, depth = list(self.clauses), 0
        while True:
            while clauses and all(clauses):
                quantifier, variable = self.prefix[depth]
                value = assigned[depth] if depth < len(assigned) else True
                if depth >= len(assigned) and any(variable in c or -variable in c for c in clauses):
                    pending.append((quantifier == "e", depth + 1, _given(clauses, -variable)))
                clauses, depth = _given(clauses, variable if value else -variable), depth + 1
            truth = not clauses
            while pending and pending[-1][0] == truth:
                pending.pop()
            if not pending:
                return truth
            _, depth, clauses = pending.pop()

    def clause_text(self, clause: Clause) -> str:
        literals = (self.names[x] if x > 0 else f"~{self.names[-x]}" for x in clause)
        return f"({' | '.join(literals)})"

    def to_qdimacs(self) -> str:
        lines = [f"p cnf {max(self.names, default=0)} {len(self.clauses)}"]
        for quantifier, block in groupby(self.prefix, lambda entry: entry[0]):
            lines.append(" ".join([quantifier, *(str(variable) for _, variable in block), "0"]))
        lines += [" ".join(map(str, [*clause, 0])) for clause in self.clauses]
        return "\n".join(lines) + "\n"

    def __str__(self) -> str:
        """The typed form, which `parse` reads."""
        words = {"e": "exists", "a": "forall"}
        prefix = " ".join(f"{words[quantifier]} {self.names[v]}" for quantifier, v in self.prefix)
        body = " & ".join(map(self.clause_text, self.clauses)) or "true"
        return f"{prefix}: {body}" if prefix else body


def _given(clauses: list[Clause], literal: int) -> list[Clause]:
    return [
        tuple(x for x in clause if x != -literal) for clause in clauses if literal not in clause
    ]


def random_formula(variables: int, clauses: int, seed: int | str = 0, *, width: int = 3) -> Formula:
    """Each clause has `width` different variables, and each quantifier is a coin toss."""
    rng = random.Random(seed)
    everyone = range(1, variables + 1)
    quantifiers: tuple[Quantifier, Quantifier] = ("e", "a")
    return Formula(
        [(rng.choice(quantifiers), variable) for variable in everyone],
        [
            [rng.choice((1, -1)) * v for v in sorted(rng.sample(everyone, min(width, variables)))]
            for _ in range(clauses)
        ],
    )


def random_formulas(
    count: int, variables: int | None = None, clauses: int | None = None, seed: int = 0
) -> list[Formula]:
    """Those of `qbf check --random`. A size that is not given goes round from 1 to 3."""
    return [
        random_formula(
            1 + i % 3 if variables is None else variables,
            1 + (i + i // 3) % 3 if clauses is None else clauses,
            f"{seed}:{i}",
            width=3 if variables else 1 + i % 2,
        )
        for i in range(count)
    ]
