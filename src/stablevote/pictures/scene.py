"""The layout of a margin graph: candidates round a ring, and a key below."""

from __future__ import annotations

import math
from dataclasses import replace

from ..explanation.scores import rounded
from ..qbf.reduction import GROUP_NAMES
from ..wording import counted
from .graph import Edge, Graph, Node
from .names import distinct, width
from .shapes import (
    BLUE,
    FAINT,
    INK,
    LETTER_WIDTH,
    ORANGE,
    WHITE,
    WIDE,
    Box,
    Point,
    Scene,
    Shape,
    Stroke,
    Text,
    arrow,
    rim,
)

ROLE_FILLS = {
    "designated": "#cfe3fa",
    "literal": "#d3f0d8",
    "guard": "#e8d9f7",
    "clause": "#fde3c4",
}
GROUP_COLORS = (
    *("#0b5cad", "#15803d", "#d97706", "#92400e", "#7e22ce", "#8a8a00"),
    *("#c81e1e", "#0e8f8f", "#4d7c0f", "#6b7280", "#27303b", "#be185d"),
)
POSSIBLE_FILL = "#cfe3fa"

_ALL_MARGINS_UP_TO = 6  # nodes; in a larger graph only the edges that matter show their margin
_KEY_COLUMN, _KEY_ROW = 275, 24

Sign = str | Box | Stroke


def node_fill(node: Node) -> str:
    if node.wins:
        return INK
    return ROLE_FILLS.get(node.role or "", POSSIBLE_FILL if node.possible else WHITE)


def edge_color(edge: Edge) -> str:
    if edge.group:
        return GROUP_COLORS[edge.group - 1]
    return BLUE if edge.decides else ORANGE if edge.cancels else INK


def lay_out(graph: Graph, across: float = WIDE) -> Scene:
    labels = _labels(graph, across)
    boxes = _ring(graph, labels, across)
    one_winner = sum(node.wins for node in graph.nodes) == 1

    def stands_out(edge: Edge) -> bool:
        winners_own = one_winner and (edge.source.wins or edge.target.wins)
        return len(boxes) <= _ALL_MARGINS_UP_TO or edge.decides or edge.cancels or winners_own

    edges = sorted(graph.edges, key=lambda edge: (stands_out(edge), edge.cancels, edge.decides))
    strokes = {edge: _stroke(edge, boxes, stands_out(edge)) for edge in edges}
    shapes = [Shape([stroke], edge) for edge, stroke in strokes.items()]
    taken: list[Point] = []
    for edge in filter(stands_out, reversed(edges)):
        shapes.append(_margin(edge, strokes[edge], list(boxes.values()), taken))
    for node, box in boxes.items():
        text = Text(box.center, labels[node], WHITE if node.wins else INK, node.wins)
        shapes.append(Shape([box, text], node))

    top = max(box.center.imag for box in boxes.values()) + 56
    entries = _key(graph, labels)
    rows = math.ceil(len(entries) / (across // _KEY_COLUMN))
    for i, (sign, meaning) in enumerate(entries):
        at = complex(8 + i // rows * _KEY_COLUMN, top + i % rows * _KEY_ROW)
        shapes.append(_key_entry(at, sign, meaning))
    return Scene(shapes, across, top + rows * _KEY_ROW)


def _labels(graph: Graph, across: float) -> dict[Node, str]:
    """Whole names where they all fit, and otherwise codes, which the key explains."""
    longest = max(width(node.name) for node in graph.nodes)
    rooms = [(6, 15), (8, 8)] if across >= WIDE else [(6, 7)]
    fit = any(len(graph.nodes) <= nodes and longest <= letters for nodes, letters in rooms)
    return {node: node.name if fit else node.code for node in graph.nodes}


def _ring(graph: Graph, labels: dict[Node, str], across: float) -> dict[Node, Box]:
    size = len(graph.nodes)
    radius = 22 if size <= across / 40 else 17  # small enough for an edge to pass its neighbour
    radii = {
        node: complex(max(radius, width(text) * LETTER_WIDTH / 2 + radius - 14), radius)
        for node, text in labels.items()
    }
    wide = across / 2 - max(r.real for r in radii.values()) - 6
    high = min(1.2 * wide, 150 if size <= 5 else 240) if size > 2 else 0
    if size > 2:
        wide = min(wide, 1.35 * high)
    turn = 0 if size > 2 else -math.pi / 2
    angles = [turn + 2 * math.pi * i / size for i in range(size)]
    places = [complex(wide * math.sin(a), -high * math.cos(a)) for a in angles]
    shift = complex(across / 2, 32 + high)
    return {
        node: Box(
            center=shift + place if size > 1 else shift,
            radii=radii[node],
            corner=radius,
            fill=node_fill(node),
            outline=4 if node.undefeated else 1.3,
        )
        for node, place in zip(graph.nodes, places, strict=True)
    }


def _stroke(edge: Edge, boxes: dict[Node, Box], strong: bool) -> Stroke:
    source, target = boxes[edge.source], boxes[edge.target]
    thickness = 4.5 if edge.decides else 3 if edge.cancels else 1.6 if strong else 1
    color = edge_color(edge) if strong or edge.group else FAINT
    start, tip = rim(source, target.center), rim(target, source.center)
    return arrow(start, tip, color, thickness, edge.kind, 1 if strong else 0.6)


def _margin(edge: Edge, stroke: Stroke, boxes: list[Box], taken: list[Point]) -> Shape:
    """An edge's label, at the point along it that has most room."""
    along = (0.5, 0.38, 0.62, 0.28, 0.72, 0.2, 0.8)
    spots = [stroke.start + (stroke.end - stroke.start) * share for share in along]
    crossing = sum(box.center for box in boxes) / len(boxes)
    others = [*taken, crossing] if len(boxes) > 3 else taken

    def room(spot: Point) -> float:
        to_nodes = (abs(spot - box.center) - box.radii.imag + 14 for box in boxes)
        return min([34, *to_nodes, *(abs(spot - other) for other in others)])

    spot = max(spots, key=room)
    taken.append(spot)
    text = rounded(edge.margin) if len(rounded(edge.margin)) < 9 else f"{edge.margin:.3g}"
    ground = Box(spot, complex(len(text) * LETTER_WIDTH / 2 + 2, 9), 6, WHITE)
    color = INK if edge.group else stroke.color
    return Shape([ground, Text(spot, text, color, edge.decides)], edge)


def _key(graph: Graph, labels: dict[Node, str]) -> list[tuple[Sign, str]]:
    def line(color: str, thickness: float, kind: str = "defeat") -> Stroke:
        return arrow(0, 38, color, thickness, kind)

    def dot(fill: str, outline: float) -> Box:
        return Box(19, 8 + 8j, 8, fill, outline)

    nodes, edges = graph.nodes, graph.edges
    kinds, groups = {edge.kind for edge in edges}, {edge.group for edge in edges}
    roles = {node.role for node in nodes}
    deciding = line(INK if any(roles) else BLUE, 4.5)
    names = distinct([node.name for node in nodes], 26)
    offered: list[tuple[bool, Sign, str]] = [
        (any(n.wins for n in nodes), dot(INK, 1), "winner"),
        (any(n.possible and not n.role for n in nodes), dot(POSSIBLE_FILL, 1), "can still win"),
        (any(n.undefeated and not n.wins for n in nodes), dot(WHITE, 3.5), "undefeated"),
        *((role in roles, dot(fill, 1), role) for role, fill in ROLE_FILLS.items()),
        ("defeat" in kinds, line(INK, 1.6), "defeat"),
        ("cycle" in kinds, line(INK, 1.6, "cycle"), "cancelled by a cycle"),
        ("tie" in kinds, line(INK, 1.6, "tie"), "tie"),
        (graph.has_gaps, "", "no line: never met"),
        (any(e.decides for e in edges), deciding, "the result that decides"),
        (any(e.cancels for e in edges), line(ORANGE, 3), "cycle through the winner"),
        (graph.folded > 0, "+", f"{counted(graph.folded, 'candidate')} not drawn"),
        *(
            (group in groups, line(GROUP_COLORS[group - 1], 2.2), f"g{group} {name}")
            for group, name in GROUP_NAMES.items()
        ),
        *((labels[n] != n.name, n.code, name) for n, name in zip(nodes, names, strict=True)),
    ]
    return [(sign, text) for wanted, sign, text in offered if wanted]


def _key_entry(at: Point, sign: Sign, meaning: str) -> Shape:
    moved: Text | Box | Stroke
    if isinstance(sign, str):
        moved = Text(at + 19, sign, bold=True)
    elif isinstance(sign, Box):
        moved = replace(sign, center=sign.center + at)
    else:
        moved = replace(
            sign, start=sign.start + at, end=sign.end + at, head=tuple(p + at for p in sign.head)
        )
    return Shape([moved, Text(at + 48, meaning, centered=False)])
