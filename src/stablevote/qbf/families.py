"""The subtournaments of one G(Φ) over which the paper's statements range, and their winners."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, compress, product

import numpy as np
from numpy.typing import NDArray

from ..engine import Session, Solving
from ..rules import Rule
from .reduction import Reduction

Graph = frozenset[str]


class OutOfTime(Exception):
    """The winner of one subtournament was not found in time."""


@dataclass(frozen=True)
class Family:
    graphs: Sequence[Graph]
    """Smallest first, so that the first counterexample is a smallest one."""
    exhaustive: bool


class Subject:
    """A family is listed in full if it has at most `limit` graphs, and sampled otherwise."""

    def __init__(
        self, reduction: Reduction, limit: int, sample: int, seed: int, seconds: float
    ) -> None:
        self.reduction = reduction
        self.names = [str(name) for name in reduction.tournament.candidates]
        self.n, self.m = len(reduction.formula.prefix), len(reduction.formula.clauses)
        self._index = {name: i for i, name in enumerate(self.names)}
        self._limit, self._sample, self._seconds = limit, sample, seconds
        self._rng = random.Random(seed)
        rules: tuple[Rule, Rule] = ("sv", "ssv")
        self._sessions = {rule: Session(reduction.tournament, Solving(rule)) for rule in rules}
        self._winners: dict[tuple[Rule, Graph], str | None] = {}

    def members(self, graph: Iterable[str]) -> list[int]:
        return sorted(map(self._index.__getitem__, graph))

    def winner(self, graph: Graph, rule: Rule = "ssv") -> str:
        if (rule, graph) not in self._winners:
            found = self._sessions[rule].winners(self.members(graph), self._seconds)
            self._winners[rule, graph] = self.names[found[0]] if found else None
        if (winner := self._winners[rule, graph]) is None:
            raise OutOfTime
        return winner

    def defeats(self, graph: Graph) -> NDArray[np.bool_]:
        """`[i, j]`: whether the j-th member defeats the i-th."""
        return self._sessions["sv"].defeats(self.members(graph))

    def defeaters(self, graph: Graph) -> dict[str, set[str]]:
        names = [self.names[i] for i in self.members(graph)]
        rows = zip(names, self.defeats(graph).tolist(), strict=True)
        return {name: set(compress(names, row)) for name, row in rows}

    def elimination_order(self, graph: Graph) -> list[str]:
        winner = self._index[self.winner(graph)]
        order = self._sessions["ssv"].elimination_order(winner, self.members(graph), self._seconds)
        if len(order) < len(graph) - 1:
            raise OutOfTime
        return [self.names[i] for i in order]

    def _family(
        self, size: int, every: Callable[[], Iterable[Graph]], draw: Callable[[], Graph]
    ) -> Family:
        exhaustive = size <= self._limit
        graphs = set(every() if exhaustive else (draw() for _ in range(self._sample))) - {Graph()}
        return Family(sorted(graphs, key=lambda g: (len(g), self.members(g))), exhaustive)

    def _some(self, names: Iterable[str], share: float) -> list[str]:
        return [name for name in names if self._rng.random() < share]

    @cached_property
    def whole(self) -> Family:
        return Family([Graph(self.names)], True)

    @cached_property
    def subsets(self) -> Family:
        return self._family(
            2 ** len(self.names),
            lambda: map(Graph, _power_set(self.names)),
            lambda: Graph(self._some(self.names, self._rng.random())),
        )

    @cached_property
    def admissible(self) -> Family:
        clauses = [name for name in self.names if name[0] == "L"]
        choices = [
            [(), (f"T{i}",), (f"F{i}",), (f"T{i}", f"X{i}"), (f"F{i}", f"X{i}")]
            for i in range(1, self.n + 1)
        ]

        def every() -> Iterable[Graph]:
            for rest, *parts in product(_power_set(["C", "D", *clauses]), *choices):
                yield Graph(rest).union(*parts)

        def draw() -> Graph:
            # Several statements are about no clause, one clause, or only satisfied ones.
            rng = self._rng
            graph = Graph(self._some("CD", 0.6)).union(*map(rng.choice, choices))
            satisfied = [c for c in clauses if not self.reduction.first_unsat(graph | {c})]
            kinds: tuple[list[str], ...] = (
                [],
                rng.sample(clauses, min(1, self.m)),
                satisfied,
                self._some(clauses, rng.random()),
            )
            return graph.union(rng.choice(kinds))

        return self._family(4 * 2**self.m * 5**self.n, every, draw)

    def _assigned(self, lengths: Sequence[int]) -> Family:
        graph, rng = self.reduction.prefix_graph, self._rng
        return self._family(
            sum(2**length for length in lengths),
            lambda: (graph(a) for length in lengths for a in product((True, False), repeat=length)),
            lambda: graph([rng.random() < 0.5 for _ in range(rng.choice(lengths))]),
        )

    @cached_property
    def prefixes(self) -> Family:
        return self._assigned(range(self.n + 1))

    @cached_property
    def full_assignments(self) -> Family:
        return self._assigned([self.n])

    @cached_property
    def reachable(self) -> Family:
        """Those that arise in the recursive evaluation of SSV(G(Φ)) (section 5)."""
        whole = Graph(self.names)
        seen, pending = {whole}, [whole]
        exhaustive = 2 ** len(self.names) <= 16 * self._limit
        while exhaustive and pending:
            evaluated, complete = self._evaluated(pending.pop())
            pending += [graph for graph in evaluated if graph not in seen]
            seen.update(evaluated)
            exhaustive = complete and len(seen) <= self._limit
        walk: list[Graph] = []

        def step() -> Graph:
            options = self._evaluated(walk.pop())[0] if walk else []
            walk.append(self._rng.choice(options) if options else whole)
            return walk[-1]

        return self._family(0 if exhaustive else self._limit + 1, lambda: seen, step)

    def _evaluated(self, graph: Graph) -> tuple[list[Graph], bool]:
        """G - B for each pair (A, B) down to the largest critical edge, and whether that is all."""
        removed: dict[str, Graph] = {}
        for a, b in self._pairs:
            if a in graph and b in graph:
                smaller = removed.get(b) or removed.setdefault(b, graph - {b})
                try:
                    if self.winner(smaller) == a:
                        break
                except OutOfTime:
                    return list(removed.values()), False
        return list(removed.values()), True

    @cached_property
    def _pairs(self) -> list[tuple[str, str]]:
        edges = [(a, b) for a, b, _, _ in self.reduction.edges()]
        return edges + [(b, a) for a, b in reversed(edges)]


def _power_set(names: Sequence[str]) -> Iterable[tuple[str, ...]]:
    return (subset for size in range(len(names) + 1) for subset in combinations(names, size))
