"""Which candidates and edges a picture shows, and how they change along an elimination order."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations, pairwise
from typing import Literal

import numpy as np

from ..election import Candidate
from ..election.tournament import order_of
from ..errors import InputError
from ..explanation import Explanation, Score
from ..explanation.facts import case_of, deciding_edges
from ..explanation.paths import cancelling_path
from ..explanation.summary import still_possible
from ..qbf.reduction import ROLES, Reduction
from ..wording import printable
from .names import codes

ALL_UP_TO = 16
CONTENDERS = 10
_MOST_NODES = 32  # a wider tie does not fit round a figure


@dataclass(frozen=True)
class Node:
    index: int
    name: str
    code: str
    """Short, and different for each node."""
    wins: bool
    undefeated: bool
    role: str | None
    """In a tournament made from a formula."""
    possible: bool
    """Can still win an undecided election."""


@dataclass(frozen=True)
class Edge:
    source: Node
    target: Node
    margin: int | float
    kind: Literal["defeat", "cycle", "tie"]
    """A victory that is no defeat is the weakest link of a cycle."""
    decides: bool
    cancels: bool
    """Part of the cycle that sets aside the winner's largest loss."""
    group: int | None
    score: Score | None


@dataclass(frozen=True)
class Graph:
    nodes: list[Node]
    edges: list[Edge]
    """A pair that never met has none."""
    folded: int
    """Candidates who are not drawn."""

    @property
    def has_gaps(self) -> bool:
        return len(self.edges) < len(self.nodes) * (len(self.nodes) - 1) // 2


def check_reduction(explanation: Explanation, reduction: Reduction | None) -> None:
    """The election must be the reduction's tournament, or a part of it."""
    if reduction is None:
        return
    part, whole = explanation.tournament, reduction.tournament
    if set(part.candidates) <= set(whole.candidates):
        kept = [whole.index(candidate) for candidate in part.candidates]
        if np.array_equal(part.margins, whole.margins[np.ix_(kept, kept)]):
            return
    raise InputError("the explanation is of another election than the reduction")


def margin_graph(
    explanation: Explanation,
    reduction: Reduction | None = None,
    *,
    all_up_to: int = ALL_UP_TO,
    most: int = _MOST_NODES,
) -> Graph:
    """Everyone, if they are at most `all_up_to`. Otherwise at most `most` contenders."""
    result, tournament = explanation.result, explanation.tournament
    w, everyone = order_of(tournament), tournament.candidates
    if len(w) <= all_up_to:
        shown = list(range(len(w)))
    elif reduction:  # the first three variables and clauses show every kind of edge
        shown = [i for i, name in enumerate(everyone) if int(str(name)[1:] or 0) <= 3]
        shown = shown or _contenders(explanation, most)
    else:
        shown = _contenders(explanation, most)
    names = [printable(everyone[i]) for i in shown]
    nodes = [
        Node(
            index=i,
            name=name,
            code=code,
            wins=everyone[i] in (result.winners or ()),
            undefeated=everyone[i] in (result.undefeated or ()),
            role=ROLES[name[0]] if reduction else None,
            possible=not result.decided and everyone[i] in result.possible_winners,
        )
        for i, name, code in zip(shown, names, codes(names), strict=True)
    ]
    deciding = [set(pair) for pair in _deciding_pairs(explanation)]
    cycle = _marked_cycle(explanation)
    marks_cycle = not reduction and set(cycle) <= {everyone[i] for i in shown}
    links = set(pairwise([*cycle, *cycle[:1]])) if marks_cycle else set()

    def edge(a: Node, b: Node) -> Edge:
        if w[a.index, b.index] < 0:
            a, b = b, a
        kind: Literal["defeat", "cycle", "tie"] = "tie"
        if w[a.index, b.index]:
            kind = "cycle" if cancelling_path(tournament, b.index, a.index) else "defeat"
        ends = everyone[a.index], everyone[b.index]
        return Edge(
            source=a,
            target=b,
            margin=tournament.margins.item(a.index, b.index),
            kind=kind,
            decides=set(ends) in deciding,
            cancels=ends in links,
            group=reduction.group(a.name, b.name) if reduction else None,
            score=explanation.score(*ends),
        )

    edges = [edge(a, b) for a, b in combinations(nodes, 2)]
    return Graph(nodes, [e for e in edges if not e.score or e.score.met], len(w) - len(nodes))


def _deciding_pairs(explanation: Explanation) -> list[tuple[Candidate, Candidate]]:
    """Empty where the result has a simpler reason than a critical edge."""
    if case_of(explanation) != "claims":
        return []
    return [(edge.winner, edge.removed) for edge in deciding_edges(explanation)]


def _marked_cycle(explanation: Explanation) -> tuple[Candidate, ...]:
    return next((loss.path for loss in explanation.losses if loss.path), ())


def _contenders(explanation: Explanation, most: int) -> list[int]:
    """All whom the result names, and the strongest of the rest if those are few."""
    result, tournament = explanation.result, explanation.tournament
    named = dict.fromkeys(result.winners or still_possible(result))
    named |= dict.fromkeys(removed for _, removed in _deciding_pairs(explanation))
    strongest = np.argsort(-order_of(tournament).min(axis=1), kind="stable")[:CONTENDERS]
    standing = set(result.undefeated or ())
    others = sorted((tournament.candidates[i] for i in strongest), key=lambda c: c not in standing)
    wanted = list(dict.fromkeys([*named, *_marked_cycle(explanation)[:5], *others]))
    return [tournament.index(c) for c in wanted[: min(most, max(len(named), CONTENDERS))]]


@dataclass(frozen=True)
class Timeline:
    """A winner's elimination order in frames. Candidates who are not drawn leave in runs."""

    frames: list[range]
    """The steps of each frame."""
    leaves: dict[Node, int]
    """The frame that removes a node."""
    hardens: dict[Edge, int]
    """The frame that breaks the last cycle through an edge, so that it becomes a defeat."""


def timeline(explanation: Explanation, graph: Graph, winner: Candidate) -> Timeline:
    tournament = explanation.tournament
    order = [tournament.index(candidate) for candidate in explanation.elimination_orders[winner]]
    drawn = {node.index: node for node in graph.nodes}
    starts = [i for i, c in enumerate(order) if not i or c in drawn or order[i - 1] in drawn]
    frames = [range(*span) for span in pairwise([*starts, len(order)])]
    leaves = {drawn[order[f[0]]]: i for i, f in enumerate(frames) if order[f[0]] in drawn}

    present = np.ones(len(tournament.candidates), bool)
    hardens: dict[Edge, int] = {}
    for i, frame in enumerate(frames):
        present[order[frame.start : frame.stop]] = False
        for edge in graph.edges:
            a, b = edge.source.index, edge.target.index
            open_question = edge.kind == "cycle" and edge not in hardens and present[[a, b]].all()
            if open_question and not cancelling_path(tournament, b, a, present):
                hardens[edge] = i
    return Timeline(frames, leaves, hardens)
