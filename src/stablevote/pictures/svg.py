"""A scene as SVG."""

from __future__ import annotations

from ..explanation.parts import meets
from .graph import Edge, Node, Timeline
from .shapes import INK, TEXT_SIZE, Scene
from .templates import environment


def svg(scene: Scene, description: str, timeline: Timeline | None = None) -> str:
    """With a timeline, each node and edge carries the frames in which the stepper changes it."""
    groups = [
        (_marks(shape.subject, timeline), _tooltip(shape.subject), shape.parts)
        for shape in scene.shapes
    ]
    template = environment().get_template("scene.svg")
    return template.render(
        scene=scene, groups=groups, description=description, ink=INK, text_size=TEXT_SIZE
    )


def _marks(subject: Node | Edge | None, timeline: Timeline | None) -> dict[str, object]:
    if subject is None:
        return {}
    marks: dict[str, object]
    if isinstance(subject, Node):
        marks, ends = {"class": "node"}, [subject]
    else:
        marks, ends = {"class": f"edge {subject.kind}"}, [subject.source, subject.target]
        if subject.group:
            marks["data-group"] = f"g{subject.group}"
        if timeline and subject in timeline.hardens:
            marks["data-hardens"] = timeline.hardens[subject]
    frames = [timeline.leaves[end] for end in ends if end in timeline.leaves] if timeline else []
    if frames:
        marks["data-leaves"] = min(frames)
        if len(frames) == 1 and (len(ends) == 1 or any(end.wins for end in ends)):
            marks["data-turn"] = frames[0]
    return marks


def _tooltip(subject: Node | Edge | None) -> str:
    if isinstance(subject, Edge):
        text = f"{subject.source.name} {meets(subject.target.name, subject.margin, subject.score)}"
        return f"{text} (g{subject.group})" if subject.group else text
    return subject.name if subject else ""
