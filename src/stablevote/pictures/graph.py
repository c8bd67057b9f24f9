"""Which candidates and edges a picture shows, and how they change along an elimination order."""

from __future__ import annotations

import re
from dataclasses import dataclass
from itertools import combinations, pairwise
from typing import Literal

import numpy as np

from ..election import Candidate
from ..election.tournament import order_of
from ..explanation import Explanation
from ..explanation.paths import cancelling_path
from ..qbf.reduction import ROLES, edge_group, from_formula
from ..wording import printable

ALL_UP_TO = 16
CONTENDERS = 10
NAMES_UP_TO = 8  # beyond this, nodes hold short codes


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


@dataclass(frozen=True)
class Graph:
    nodes: list[Node]
    edges: list[Edge]
    folded: int
    """Candidates who are not drawn."""


def margin_graph(explanation: Explanation, most: int = ALL_UP_TO) -> Graph:
    result, tournament = explanation.result, explanation.tournament
    w, everyone = order_of(tournament), tournament.candidates
    formula = from_formula(tournament)
    shown = list(range(len(w))) if len(w) <= most else _contenders(explanation, formula)
    names = [printable(everyone[i]) for i in shown]
    winners, undefeated = set(result.winners or ()), set(result.undefeated or ())
    nodes = [
        Node(
            i,
            name,
            code,
            everyone[i] in winners,
            everyone[i] in undefeated,
            ROLES[name[0]] if formula else None,
        )
        for i, name, code in zip(shown, names, _codes(names), strict=True)
    ]
    deciding = [{e.winner, e.removed} for e in explanation.critical_edges if e.decides][
        : len(winners)
    ]
    cycle = _marked_cycle(explanation)
    links = (
        set(pairwise([*cycle, *cycle[:1]])) if set(cycle) <= {everyone[i] for i in shown} else set()
    )

    def edge(a: Node, b: Node) -> Edge:
        if w[a.index, b.index] < 0:
            a, b = b, a
        kind: Literal["defeat", "cycle", "tie"] = "tie"
        if w[a.index, b.index]:
            kind = "cycle" if cancelling_path(tournament, b.index, a.index) else "defeat"
        ends = everyone[a.index], everyone[b.index]
        group = edge_group(a.name, b.name) if formula else None
        margin = tournament.margins.item(a.index, b.index)
        decides = set(ends) in deciding and len(result.smith_set) > 1
        return Edge(a, b, margin, kind, decides, ends in links and not formula, group)

    return Graph(nodes, [edge(a, b) for a, b in combinations(nodes, 2)], len(w) - len(nodes))


def _marked_cycle(explanation: Explanation) -> tuple[Candidate, ...]:
    return next((loss.path for loss in explanation.losses if loss.path), ())


def _contenders(explanation: Explanation, formula: bool) -> list[int]:
    result, tournament = explanation.result, explanation.tournament
    everyone = tournament.candidates
    if formula:  # the first three variables and clauses show every kind of edge
        return [i for i, name in enumerate(everyone) if int(str(name)[1:] or 0) <= 3]
    deciding = [edge.removed for edge in explanation.critical_edges if edge.decides][:1]
    strongest = np.argsort(-order_of(tournament).min(axis=1), kind="stable")[:CONTENDERS]
    standing = set(result.undefeated or ())
    wanted = [
        *(result.winners or result.possible_winners[: CONTENDERS // 2]),
        *(deciding if len(result.smith_set) > 1 else ()),
        *_marked_cycle(explanation)[:5],
        *sorted((everyone[i] for i in strongest), key=lambda c: c not in standing),
    ]
    return [tournament.index(candidate) for candidate in list(dict.fromkeys(wanted))[:CONTENDERS]]


def _codes(names: list[str]) -> list[str]:
    if all(len(name) <= 4 for name in names):
        return names

    def initials(name: str) -> str:
        words: list[str] = re.findall(r"[^\W_]+", name) or ["?"]
        if words[-1].isdecimal():
            return (words[0][0] if len(words) > 1 else "") + words[-1][-3:]
        return words[0][:3] if len(words) == 1 else (words[0][0] + words[-1][0]).upper()

    codes = [initials(name) for name in names]
    return codes if len(set(codes)) == len(codes) else [str(i + 1) for i in range(len(names))]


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
