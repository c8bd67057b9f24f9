"""The subtournaments of one G(Φ) over which the paper's statements range, and their winners."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, compress, cycle, product

import numpy as np
from numpy.typing import NDArray

from ..engine import Session, Solving
from ..rules import Rule
from .reduction import Reduction

Graph = frozenset[str]

# The reachable graphs cannot be counted beforehand. Listing them is tried only if all subsets
# are at most this many times the limit, since an attempt that fails is wasted.
_SUBSETS_PER_REACHABLE = 16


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
        self._seed = seed
        self._clauses = [name for name in self.names if name[0] == "L"]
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
        graphs = every() if exhaustive else (draw() for _ in range(self._sample))
        return self._listed(graphs, exhaustive)

    def _listed(self, graphs: Iterable[Graph], exhaustive: bool) -> Family:
        distinct = set(graphs) - {Graph()}
        return Family(sorted(distinct, key=lambda g: (len(g), self.members(g))), exhaustive)

    def _generator(self, family: str) -> random.Random:
        """One for each family, so that a statement gets the same graphs alone as with others."""
        return random.Random(f"{self._seed}:{family}:{self.reduction.formula}")

    def _satisfied(self, graph: Graph) -> list[str]:
        """The clauses, present or not, that a literal of this graph satisfies."""
        literals = graph.difference(self._clauses)
        return [c for c in self._clauses if not self.reduction.first_unsat(literals | {c})]

    @cached_property
    def whole(self) -> Family:
        return Family([Graph(self.names)], True)

    @cached_property
    def subsets(self) -> Family:
        rng = self._generator("subsets")
        return self._family(
            2 ** len(self.names),
            lambda: map(Graph, _power_set(self.names)),
            lambda: Graph(_some(rng, self.names, rng.random())),
        )

    @cached_property
    def admissible(self) -> Family:
        rng, clauses = self._generator("admissible"), self._clauses
        choices = [[*_pairings(i), (f"T{i}",), (f"F{i}",)] for i in range(1, self.n + 1)]

        def every() -> Iterable[Graph]:
            for rest, *parts in product(_power_set(["C", "D", *clauses]), *choices):
                yield Graph(rest).union(*parts)

        def draw() -> Graph:
            # Several statements are about no clause, one clause, or only satisfied ones.
            graph = Graph(_some(rng, "CD", 0.6)).union(*map(rng.choice, choices))
            kinds: tuple[list[str], ...] = (
                [],
                rng.sample(clauses, min(1, self.m)),
                self._satisfied(graph),
                _some(rng, clauses, rng.random()),
            )
            return graph.union(rng.choice(kinds))

        return self._family(4 * 2**self.m * 5**self.n, every, draw)

    @cached_property
    def paired(self) -> Family:
        """The graphs G(I, K) in the proof of Lemma 4.3: each literal is there with its guard."""
        rng = self._generator("paired")
        choices = [_pairings(i) for i in range(1, self.n + 1)]

        def every() -> Iterable[Graph]:
            for parts in product(_power_set(self._clauses), *choices):
                yield Graph("CD").union(*parts)

        def draw() -> Graph:
            graph = Graph("CD").union(*map(rng.choice, choices))
            return graph.union(_some(rng, self._satisfied(graph), rng.choice((0.5, 1))))

        return self._family(2**self.m * 3**self.n, every, draw)

    def _assigned(self, lengths: Sequence[int]) -> Family:
        graph, rng = self.reduction.prefix_graph, self._generator(f"assigned {lengths[0]}")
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
        exhaustive = 2 ** len(self.names) <= _SUBSETS_PER_REACHABLE * self._limit
        while exhaustive and pending:
            evaluated, complete = self._evaluated(pending.pop())
            pending += [graph for graph in evaluated if graph not in seen]
            seen.update(evaluated)
            exhaustive = complete and len(seen) <= self._limit
        return self._listed(seen if exhaustive else self._walks(), exhaustive)

    def _walks(self) -> Iterator[Graph]:
        """Random descents through the recursion, each from the whole tournament to its end.

        Left to chance, a walk soon bares a guard, and then a guard wins all the way down. So the
        walks take turns to head for a literal winner, for a clause winner, and for nothing. They
        only choose among the graphs that the recursion evaluates.
        """
        rng = self._generator("reachable")
        aims = (self._from_a_literal_winner, self._from_a_clause_winner, self._from_anywhere)
        steps = 0
        for walks, distance in enumerate(cycle(aims)):
            if steps >= self._sample and walks >= len(aims):
                return
            options = [Graph(self.names)]
            while options:
                rng.shuffle(options)
                graph = min(options, key=distance)
                yield graph
                steps += 1
                options = self._evaluated(graph)[0]

    def _from_anywhere(self, graph: Graph) -> tuple[int, ...]:
        return ()

    def _from_a_literal_winner(self, graph: Graph) -> tuple[int, ...]:
        """A literal wins once C, D and the false clauses are gone; the clauses must go first."""
        false = graph.intersection(self._clauses).difference(self._satisfied(graph))
        no_literal = not any(name[0] in "TF" for name in graph)
        return self.reduction.first_x(graph), no_literal, len(false), len(graph & {"C", "D"})

    def _from_a_clause_winner(self, graph: Graph) -> tuple[int, ...]:
        """A false clause wins once D is gone. Without its guard, a literal can go to make one."""
        all_true = not self.reduction.first_unsat(graph)
        gone = len(self._clauses) - len(graph.intersection(self._clauses))
        return self.reduction.first_x(graph), all_true, "D" in graph, gone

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
        """Every ordered pair, by falling margin."""
        margins = self.reduction.tournament.margins
        rows, columns = np.unravel_index(np.argsort(-margins, axis=None), margins.shape)
        pairs = zip(rows.tolist(), columns.tolist(), strict=True)
        return [(self.names[a], self.names[b]) for a, b in pairs if a != b]


def _pairings(i: int) -> list[tuple[str, ...]]:
    """Nothing of the i-th variable, or one of its literals with its guard."""
    return [(), (f"T{i}", f"X{i}"), (f"F{i}", f"X{i}")]


def _some(rng: random.Random, names: Iterable[str], share: float) -> list[str]:
    return [name for name in names if rng.random() < share]


def _power_set(names: Sequence[str]) -> Iterable[tuple[str, ...]]:
    return (subset for size in range(len(names) + 1) for subset in combinations(names, size))
