"""What figures are made of, for SVG and Matplotlib alike. y grows downward."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

from .graph import Edge, Node

Point = complex

INK, FAINT, BLUE, ORANGE, WHITE = "#1f2933", "#8793a0", "#0b5cad", "#b45309", "#ffffff"
DASHES = {"defeat": (), "cycle": (7, 5), "tie": (1.5, 5)}

WIDE, NARROW = 560, 340
# The narrowest phones leave 288 px for a narrow figure, and so show this as 12.7 px.
TEXT_SIZE = 15
LETTER_WIDTH = 0.65 * TEXT_SIZE  # generous, since the reader's font is not known


@dataclass(frozen=True)
class Stroke:
    kind: ClassVar[str] = "stroke"
    start: Point
    end: Point
    color: str
    width: float
    dashes: tuple[float, ...] = ()
    opacity: float = 1
    head: tuple[Point, ...] = ()


@dataclass(frozen=True)
class Text:
    kind: ClassVar[str] = "text"
    at: Point
    text: str
    color: str = INK
    bold: bool = False
    centered: bool = True


@dataclass(frozen=True)
class Box:
    """A rectangle with round corners, which may be round enough to make it a circle."""

    kind: ClassVar[str] = "box"
    center: Point
    radii: Point
    """Half its width, and half its height."""
    corner: float
    fill: str
    outline: float = 0


@dataclass(frozen=True)
class Shape:
    """What is drawn for one node, one edge, one label, or one entry of the key."""

    parts: list[Stroke | Text | Box]
    subject: Node | Edge | None = None


@dataclass(frozen=True)
class Scene:
    shapes: list[Shape]
    """Later ones cover earlier ones."""
    width: float
    height: float


def arrow(
    start: Point, tip: Point, color: str, width: float, kind: str, opacity: float = 1
) -> Stroke:
    """A tie has no head."""
    if kind == "tie":
        return Stroke(start, tip, color, width, DASHES[kind], opacity)
    back = (start - tip) / abs(start - tip) * (7 + 2.2 * width)
    head = (tip, tip + back * (1 + 0.38j), tip + back * (1 - 0.38j))
    return Stroke(start, tip + back * 0.9, color, width, DASHES[kind], opacity, head)


def rim(box: Box, toward: Point, gap: float = 3) -> Point:
    """Where a line from the box's centre comes out of it, plus `gap`."""
    direction = (toward - box.center) / abs(toward - box.center)
    inner = box.radii - box.corner * (1 + 1j)
    inside, outside = 0.0, abs(box.radii) + 2 * gap
    while outside - inside > 0.1:
        middle = (inside + outside) / 2
        at = direction * middle
        beyond = complex(max(abs(at.real) - inner.real, 0), max(abs(at.imag) - inner.imag, 0))
        if abs(beyond) < box.corner + gap:
            inside = middle
        else:
            outside = middle
    return box.center + direction * outside
