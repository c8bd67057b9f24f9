"""The tournament G(Φ) of section 3 and appendix C, and the subtournaments that the proofs name."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from ..election import Tournament
from ..election.values import check_size
from ..errors import InputError, quoted
from .formula import Formula

PAPER_ORDER = tuple(range(1, 13))
ROLES = {
    "C": "designated",
    "D": "designated",
    "T": "literal",
    "F": "literal",
    "X": "guard",
    "L": "clause",
}
GROUP_NAMES = {
    1: "C and D to literals",
    2: "literals to their guard",
    3: "literals to clauses",
    4: "clauses to literals",
    5: "guards to other literals",
    6: "guards to clauses",
    7: "clauses to C, D to clauses",
    8: "guards to C and D",
    9: "among literals",
    10: "among guards",
    11: "among clauses",
    12: "C to D",
}

Edge = tuple[str, str]


@dataclass(frozen=True)
class Reduction:
    """G(Φ). Ti, Fi and Xi belong to the i-th variable of the prefix, and Lk to the k-th clause.

    A subtournament is given as a collection of candidates' names.
    """

    formula: Formula
    group_order: tuple[int, ...]
    tournament: Tournament

    def group(self, a: str, b: str) -> int:
        """The group, 1 to 12, of the edge between two candidates."""
        if a == b:
            raise InputError("an edge joins two different candidates")
        return edge_group(a, b) if self.tournament.margin(a, b) > 0 else edge_group(b, a)

    def edges(self) -> Iterator[tuple[str, str, int, int]]:
        """Each edge as winner, loser, margin and group, by falling margin."""
        groups = _groups(self.formula)
        for group in self.group_order:
            for a, b in groups[group]:
                yield a, b, int(self.tournament.margin(a, b)), group

    def first_x(self, graph: Collection[str]) -> int:
        """FirstX: the least i whose guard is present without either literal, or 0."""
        bare = (
            i
            for i, (t, f, x) in self._variables
            if x in graph and t not in graph and f not in graph
        )
        return next(bare, 0)

    def first_unsat(self, graph: Collection[str]) -> int:
        """FirstUnsat: the least k whose clause is present without any of its literals, or 0."""
        for k, (clause, literals) in enumerate(self._satisfiers.items(), 1):
            if clause in graph and literals.isdisjoint(graph):
                return k
        return 0

    def is_admissible(self, graph: Collection[str]) -> bool:
        """FirstX is 0, and no variable has both its literals."""
        both = any(t in graph and f in graph for _, (t, f, _) in self._variables)
        return not both and not self.first_x(graph)

    def prefix_graph(self, assignment: Sequence[bool]) -> frozenset[str]:
        """Everyone, except the literals that contradict these values of the first variables."""
        if len(assignment) > len(self._variables):
            raise InputError(f"the formula has only {len(self._variables)} variables")
        gone = {f"{'F' if value else 'T'}{i}" for i, value in enumerate(assignment, 1)}
        return frozenset(map(str, self.tournament.candidates)) - gone

    def full_assignment_graph(self, assignment: Sequence[bool]) -> frozenset[str]:
        """The prefix graph of a value for every variable."""
        if len(assignment) < len(self._variables):
            raise InputError(f"a full assignment has {len(self._variables)} values")
        return self.prefix_graph(assignment)

    def is_prefix_graph(self, graph: Collection[str]) -> bool:
        assigned = [t in graph for _, (t, f, _) in self._variables if (t in graph) != (f in graph)]
        return self.prefix_graph(assigned) == frozenset(graph)

    @cached_property
    def _variables(self) -> list[tuple[int, tuple[str, str, str]]]:
        return [(i, (f"T{i}", f"F{i}", f"X{i}")) for i in range(1, len(self.formula.prefix) + 1)]

    @cached_property
    def _satisfiers(self) -> dict[str, set[str]]:
        return _satisfiers(self.formula)


def reduce(formula: Formula, group_order: Sequence[int | str] | str | None = None) -> Reduction:
    """Build G(Φ), which C wins if the formula is true and D wins if it is false.

    `group_order` lists the edge groups from the largest margins down, such as "2,1,3,...,12".
    Other orders than the paper's need not decide the formula.
    """
    order = parse_group_order(group_order)
    n, m = len(formula.prefix), len(formula.clauses)
    check_size(3 * n + m + 2)
    names = _names(n, m)
    index = {name: i for i, name in enumerate(names)}
    margins = np.zeros((len(names), len(names)), np.int64)
    groups, weight = _groups(formula), len(names) * (len(names) - 1) // 2
    for group in order:
        for a, b in groups[group]:
            margins[index[a], index[b]] = weight
            weight -= 1
    return Reduction(formula, order, Tournament(margins - margins.T, names))


def parse_group_order(order: Sequence[int | str] | str | None) -> tuple[int, ...]:
    if order is None:
        return PAPER_ORDER
    words = re.split(r"[\s,>]+", order.strip()) if isinstance(order, str) else map(str, order)
    numbers = [word.lower().removeprefix("g") for word in words]
    if sorted(numbers) != sorted(map(str, PAPER_ORDER)):
        raise InputError(f"a group order lists each of 1 to 12 once; {quoted(order)} does not")
    return tuple(map(int, numbers))


def edge_group(a: str, b: str) -> int:
    """The group of the edge from a to b. Their names settle it."""
    kinds = a[0].replace("F", "T").replace("D", "C") + b[0].replace("F", "T").replace("D", "C")
    groups = ("CT", "TX", "TL", "LT", "XT", "XL", "LC CL", "XC", "TT", "XX", "LL", "CC")
    return next(group for group, pairs in enumerate(groups, 1) if kinds in pairs.split())


def _names(n: int, m: int) -> list[str]:
    variables = [f"{kind}{i}" for i in range(1, n + 1) for kind in "TFX"]
    return ["C", "D", *variables, *(f"L{k}" for k in range(1, m + 1))]


def _satisfiers(formula: Formula) -> dict[str, set[str]]:
    place = {variable: i for i, (_, variable) in enumerate(formula.prefix, 1)}
    return {
        f"L{k}": {f"{'T' if literal > 0 else 'F'}{place[abs(literal)]}" for literal in clause}
        for k, clause in enumerate(formula.clauses, 1)
    }


def _groups(formula: Formula) -> dict[int, Iterator[Edge]]:
    """Each group's edges in the order in which BuildTournament assigns them."""
    n = len(formula.prefix)
    t, f, x = ([f"{kind}{i}" for i in range(1, n + 1)] for kind in "TFX")
    literals = list(zip(f, t, strict=True))
    clauses = _satisfiers(formula)
    firsts = ["CD" if quantifier == "e" else "DC" for quantifier, _ in formula.prefix]

    def clause_edges() -> Iterator[Edge]:
        yield from ((clause, "C") for clause in clauses)
        yield from (("D", clause) for clause in clauses)

    def among_literals() -> Iterator[Edge]:
        for i in range(n):
            yield from ((f[i], later) for later in t[i:])
            yield from ((t[i], later) for later in f[i + 1 :])
        yield from combinations(f, 2)
        yield from combinations(t, 2)

    return {
        1: ((d, literal) for i in range(n) for d in firsts[i] for literal in literals[i]),
        2: ((literal, x[i]) for i in range(n) for literal in literals[i]),
        3: ((lit, c) for c in clauses for pair in literals for lit in pair if lit in clauses[c]),
        4: (
            (c, lit) for c in clauses for pair in literals for lit in pair if lit not in clauses[c]
        ),
        5: ((x[i], lit) for i in range(n) for j in range(n) if i != j for lit in literals[j]),
        6: ((guard, clause) for guard in x for clause in clauses),
        7: clause_edges(),
        8: ((guard, d) for guard in x for d in "CD"),
        9: among_literals(),
        10: combinations(x, 2),
        11: combinations(clauses, 2),
        12: iter([("C", "D")]),
    }
