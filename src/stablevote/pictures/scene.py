"""The geometry and style of a margin graph, shared by SVG and Matplotlib. y grows downward."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from ..qbf.reduction import GROUP_NAMES
from ..wording import counted, number
from .graph import NAMES_UP_TO, Edge, Graph, Node

Point = complex

WIDTH = 560
INK, FAINT, BLUE, ORANGE = "#1f2933", "#8793a0", "#0b5cad", "#b45309"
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
DASHES = {"defeat": (), "cycle": (7, 5), "tie": (1.5, 5)}


@dataclass(frozen=True)
class Stroke:
    start: Point
    end: Point
    color: str
    width: float
    dashes: tuple[float, ...] = ()
    opacity: float = 1
    head: tuple[Point, ...] = ()


@dataclass(frozen=True)
class Text:
    at: Point
    text: str
    size: float = 15
    color: str = INK
    bold: bool = False
    centered: bool = True


@dataclass(frozen=True)
class Blob:
    center: Point
    radii: Point
    fill: str
    outline: float


@dataclass(frozen=True)
class Shape:
    """What is drawn for one node, one edge, or one entry of the key."""

    parts: list[Stroke | Text | Blob]
    subject: Node | Edge | None = None
    label: Text | None = None
    """An edge's margin, drawn above all edges."""


@dataclass(frozen=True)
class Scene:
    shapes: list[Shape]
    height: float


def node_fill(node: Node) -> str:
    return INK if node.wins else ROLE_FILLS.get(node.role or "", "#ffffff")


def edge_color(edge: Edge) -> str:
    if edge.group:
        return GROUP_COLORS[edge.group - 1]
    return BLUE if edge.decides else ORANGE if edge.cancels else INK


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most - 1].rstrip()}…"


def lay_out(graph: Graph, *, key: bool = True) -> Scene:
    size = len(graph.nodes)
    named = size <= NAMES_UP_TO
    labels = {node: shortened(node.name, 15) if named else node.code for node in graph.nodes}
    radius = 25 if size <= 12 else 17  # small enough for an edge to pass its neighbour
    radii = {
        node: complex(max(radius, 4.9 * len(text) + 12) if named else radius, radius)
        for node, text in labels.items()
    }
    reach = complex(
        WIDTH / 2 - max(r.real for r in radii.values()) - 8, 240 if size > 5 else 150 * (size > 2)
    )
    if size > 2:
        reach = complex(min(reach.real, 1.35 * reach.imag), reach.imag)
    turn = 0 if size > 2 else -math.pi / 2
    angles = [turn + 2 * math.pi * i / size for i in range(size)]
    places = [
        complex(reach.real * math.sin(a) * (size > 1), -reach.imag * math.cos(a)) for a in angles
    ]
    shift = complex(WIDTH / 2, 36 - min(place.imag for place in places))
    blobs = {
        node: Blob(place + shift, radii[node], node_fill(node), 4 if node.undefeated else 1.3)
        for node, place in zip(graph.nodes, places, strict=True)
    }

    def stands_out(edge: Edge) -> bool:
        return size <= 7 or edge.decides or edge.cancels or edge.source.wins or edge.target.wins

    taken: list[Point] = []
    edges = sorted(graph.edges, key=lambda edge: (stands_out(edge), edge.cancels, edge.decides))
    shapes = [_edge(edge, blobs, stands_out(edge), taken) for edge in edges]
    for node, blob in blobs.items():
        text = Text(
            blob.center,
            labels[node],
            16 if radius > 20 else 13,
            "#ffffff" if node.wins else INK,
            node.wins,
        )
        shapes.append(Shape([blob, text], node))
    bottom = max(blob.center.imag for blob in blobs.values()) + 40
    if key:
        entries = _key(graph, named)
        rows = math.ceil(len(entries) / 2)
        for i, entry in enumerate(entries):
            shapes.append(
                _key_entry(complex(14 + i // rows * 275, bottom + 16 + i % rows * 24), *entry)
            )
        bottom += rows * 24 + 12
    return Scene(shapes, bottom)


def _rim(blob: Blob, direction: Point) -> Point:
    return blob.center + direction / abs(
        complex(direction.real / (blob.radii.real + 3), direction.imag / (blob.radii.imag + 3))
    )


def _arrow(
    start: Point, tip: Point, color: str, width: float, kind: str, opacity: float = 1
) -> Stroke:
    if kind == "tie":
        return Stroke(start, tip, color, width, DASHES[kind], opacity)
    back = (start - tip) / abs(start - tip) * (7 + 2.2 * width)
    head = (tip, tip + back * (1 + 0.38j), tip + back * (1 - 0.38j))
    return Stroke(start, tip + back * 0.9, color, width, DASHES[kind], opacity, head)


def _edge(edge: Edge, blobs: dict[Node, Blob], strong: bool, taken: list[Point]) -> Shape:
    source, target = blobs[edge.source], blobs[edge.target]
    direction = target.center - source.center
    start, tip = _rim(source, direction), _rim(target, -direction)
    width = 4.5 if edge.decides else 3 if edge.cancels else 1.6 if strong else 1
    color = edge_color(edge) if strong or edge.group else FAINT
    stroke = _arrow(start, tip, color, width, edge.kind, 1 if strong else 0.6)
    if not strong:
        return Shape([stroke], edge)
    spots = [start + (tip - start) * t for t in (0.5, 0.38, 0.62, 0.28, 0.72, 0.2, 0.8)]
    crossing = complex(WIDTH / 2, sum(blob.center.imag for blob in blobs.values()) / len(blobs))
    others = [*taken, crossing] if len(blobs) > 3 else taken

    def room(spot: Point) -> float:
        to_nodes = (abs(spot - blob.center) - blob.radii.imag + 14 for blob in blobs.values())
        return min([34, *to_nodes, *(abs(spot - other) for other in others)])

    spot = max(spots, key=room)
    taken.append(spot)
    margin = number(edge.margin) if len(number(edge.margin)) < 9 else f"{edge.margin:.3g}"
    return Shape([stroke], edge, Text(spot, margin, 15, color, edge.decides))


def _key(graph: Graph, named: bool) -> list[tuple[str | Blob | Stroke, str]]:
    def line(color: str, width: float, kind: str = "defeat") -> Stroke:
        return _arrow(0, 38, color, width, kind)

    def dot(fill: str, outline: float) -> Blob:
        return Blob(19, 8 + 8j, fill, outline)

    nodes, edges = graph.nodes, graph.edges
    kinds = {edge.kind for edge in edges}
    formula = any(edge.group for edge in edges)
    offered: list[tuple[bool, str | Blob | Stroke, str]] = [
        (any(n.wins for n in nodes), dot(INK, 1), "winner"),
        (any(n.undefeated and not n.wins for n in nodes), dot("#ffffff", 3.5), "undefeated"),
        *(
            (any(n.role == role for n in nodes), dot(fill, 1), role)
            for role, fill in ROLE_FILLS.items()
        ),
        ("defeat" in kinds, line(INK, 1.6), "defeat"),
        ("cycle" in kinds, line(INK, 1.6, "cycle"), "weakest link of a cycle"),
        ("tie" in kinds, line(INK, 1.6, "tie"), "tie"),
        (
            any(e.decides for e in edges),
            line(INK if formula else BLUE, 4.5),
            "the edge that decides",
        ),
        (any(e.cancels for e in edges), line(ORANGE, 3), "cycle through the winner"),
        (graph.folded > 0, "+", f"{counted(graph.folded, 'candidate')} not drawn"),
        *(
            (
                any(e.group == group for e in edges),
                line(GROUP_COLORS[group - 1], 2.2),
                f"g{group} {name}",
            )
            for group, name in GROUP_NAMES.items()
        ),
        *((not named and n.code != n.name, n.code, shortened(n.name, 26)) for n in nodes),
    ]
    return [(sign, text) for wanted, sign, text in offered if wanted]


def _key_entry(at: Point, sign: str | Blob | Stroke, text: str) -> Shape:
    moved: Text | Blob | Stroke
    if isinstance(sign, str):
        moved = Text(at + 19, sign, bold=True)
    elif isinstance(sign, Blob):
        moved = replace(sign, center=sign.center + at)
    else:
        moved = replace(
            sign, start=sign.start + at, end=sign.end + at, head=tuple(p + at for p in sign.head)
        )
    return Shape([moved, Text(at + 48, text, centered=False)])
