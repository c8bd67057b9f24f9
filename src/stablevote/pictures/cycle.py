"""One cycle of majorities, drawn clockwise from a winner, narrow enough for a phone."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from ..election import Candidate
from ..election.tournament import order_of
from ..explanation import Explanation
from ..explanation.scores import rounded
from ..wording import printable
from .names import distinct, width, wrapped
from .shapes import (
    INK,
    LETTER_WIDTH,
    NARROW,
    ORANGE,
    WHITE,
    Box,
    Point,
    Scene,
    Shape,
    Text,
    arrow,
    rim,
)

_LONGEST = 10  # candidates; a longer cycle is left to the words
_NAME_LETTERS, _LINE_LETTERS, _LABEL_LETTERS = 32, 13, 10
_LINE_HEIGHT = 19
_COLUMN = 98  # from the middle to the centre of each side
_ROW_GAP = 92  # room for an arrow and its label


def cycle_to_draw(explanation: Explanation) -> tuple[Candidate, ...]:
    """The one that cancels a winner's largest loss. Empty if there is none."""
    paths = (loss.path for loss in explanation.losses if loss.path and len(loss.path) <= _LONGEST)
    return next(paths, ())


def lay_out_cycle(explanation: Explanation, cycle: Sequence[Candidate]) -> Scene:
    """Each beats the next, and the last beats the first."""
    tournament = explanation.tournament
    short = distinct([printable(name) for name in tournament.candidates], _NAME_LETTERS)
    lines = {c: wrapped(short[tournament.index(c)], _LINE_LETTERS) for c in cycle}
    half_height = max(map(len, lines.values())) * _LINE_HEIGHT / 2 + 10
    boxes, shapes = {}, []
    for candidate, center in zip(cycle, _centers(len(cycle), half_height), strict=True):
        wins = candidate in (explanation.winners or ())
        half_width = max(max(map(width, lines[candidate])) * LETTER_WIDTH / 2 + 6, 38)
        box = Box(center, complex(half_width, half_height), 10, INK if wins else WHITE, 1.5)
        texts = _stacked(center, lines[candidate], WHITE if wins else INK)
        boxes[candidate] = box
        shapes.append(Shape([box, *texts]))

    def strength(pair: tuple[Candidate, Candidate]) -> int:
        return int(order_of(tournament)[tournament.index(pair[0]), tournament.index(pair[1])])

    links = list(pairwise([*cycle, cycle[0]]))
    least = min(map(strength, links))
    bottom = max(box.center.imag for box in boxes.values()) + half_height
    for a, b in links:
        weakest = strength((a, b)) == least
        color = ORANGE if weakest else INK
        start, tip = rim(boxes[a], boxes[b].center), rim(boxes[b], boxes[a].center)
        shapes.append(Shape([arrow(start, tip, color, 2.4, "cycle" if weakest else "defeat")]))
        words = [f"by {rounded(tournament.margin(a, b))}"]
        if score := explanation.score(a, b):
            words += wrapped(score.brief, max(_LABEL_LETTERS, len(score.brief) // 2 + 3))
        size = complex(max(map(len, words)) * LETTER_WIDTH, len(words) * _LINE_HEIGHT) / 2
        if abs(start.imag - tip.imag) < 1:  # the level arrow at the foot is too short for a label
            at = complex(NARROW / 2, bottom + size.imag + 2)
            bottom += 2 * size.imag + 2
        else:
            at = _beside(start, tip, size)
        first, *rest = _stacked(at, words, color)
        shapes.append(Shape([Box(at, size, 4, WHITE), replace(first, bold=True), *rest]))
    return Scene(shapes, NARROW, bottom + 6)


def _centers(size: int, half_height: float) -> list[Point]:
    """One at the top, down the right side, one at the foot if one is over, and up the left."""
    step, side = 2 * half_height + _ROW_GAP, (size - 1) // 2
    right = [complex(_COLUMN, step * row) for row in range(1, side + 1)]
    foot = [complex(0, step * (side + 1))] if size % 2 == 0 else []
    left = [-place.conjugate() for place in reversed(right)]
    top = complex(NARROW / 2, half_height + 4)
    return [top + place for place in (0j, *right, *foot, *left)]


def _beside(start: Point, tip: Point, size: Point) -> Point:
    """Outside the cycle if there is room, and otherwise across the arrow."""
    middle = (start + tip) / 2
    slope = abs((tip - start).real / (tip - start).imag)
    offset = abs(middle.real - NARROW / 2) + size.real + slope * size.imag + 6
    offset = min(offset, NARROW / 2 - size.real)
    return complex(NARROW / 2 + (offset if middle.real > NARROW / 2 else -offset), middle.imag)


def _stacked(center: Point, lines: Sequence[str], color: str) -> list[Text]:
    top = center - (len(lines) - 1) * _LINE_HEIGHT * 0.5j
    return [Text(top + i * _LINE_HEIGHT * 1j, line, color) for i, line in enumerate(lines)]
