"""A winner's elimination order as a margin graph that the reader steps through."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ..explanation import Explanation
from ..qbf.reduction import Reduction
from ..wording import printable
from .graph import ALL_UP_TO, margin_graph, timeline
from .scene import lay_out
from .shapes import NARROW, WIDE
from .svg import svg

_NODES = 8  # more are a tangle on a phone, unless colours give them a pattern


@dataclass(frozen=True)
class Stepper:
    captions: list[str]
    """One for each frame."""
    wide: str
    """The figure as SVG. The page shows the one that fits."""
    narrow: str


def stepper(
    explanation: Explanation, lines: Sequence[str], reduction: Reduction | None
) -> Stepper | None:
    """For the first winner, whose steps in words are `lines`. None if no step is known."""
    winner, order = next(iter(explanation.elimination_orders.items()))
    if not order:
        return None
    nodes = ALL_UP_TO if reduction else _NODES
    graph = margin_graph(explanation, reduction, all_up_to=nodes, most=nodes)
    frames = timeline(explanation, graph, winner)
    rivals = len(explanation.result.candidates) - 1
    captions = []
    for frame in frames.frames:
        if len(frame) == 1:
            captions.append(f"Step {frame.stop:,} of {rivals:,}. {lines[frame.start]}")
        else:
            captions.append(
                f"Steps {frame.start + 1:,} to {frame.stop:,} of {rivals:,}. Leave out"
                f" {len(frame):,} candidates who are not drawn."
            )
    captions.append(lines[-1] if len(order) < rivals else f"Only {winner} is left.")
    description = f"The margin graph at each step for {printable(winner)}"
    wide, narrow = (svg(lay_out(graph, across), description, frames) for across in (WIDE, NARROW))
    return Stepper(captions, wide, narrow)
