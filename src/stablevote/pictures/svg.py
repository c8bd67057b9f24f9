"""A scene as SVG."""

from __future__ import annotations

from html import escape

from ..explanation.parts import meets
from .graph import Edge, Node, Timeline
from .scene import INK, WIDTH, Blob, Scene, Stroke, Text


def svg(scene: Scene, description: str, timeline: Timeline | None = None) -> str:
    """With a timeline, each node and edge carries the frames in which the stepper changes it."""
    edges: list[str] = []
    rest: list[str] = []
    labels = []
    for shape in scene.shapes:
        marks = _marks(shape.subject, timeline)
        group = f"<g{marks}>{_tooltip(shape.subject)}{''.join(map(_part, shape.parts))}</g>"
        (edges if isinstance(shape.subject, Edge) else rest).append(group)
        if shape.label:
            halo = 'stroke="#fff" stroke-width="6" stroke-linejoin="round" paint-order="stroke"'
            labels.append(f"<g{marks} {halo}>{_part(shape.label)}</g>")
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {scene.height:.0f}"'
        f' width="{WIDTH}" height="{scene.height:.0f}" role="img"'
        f' aria-label="{escape(description)}"'
        ' font-family="system-ui, sans-serif"><rect width="100%" height="100%" fill="#fff"/>\n'
        + "\n".join([*edges, *labels, *rest])
        + "\n</svg>\n"
    )


def _marks(subject: Node | Edge | None, timeline: Timeline | None) -> str:
    if subject is None:
        return ""
    if isinstance(subject, Node):
        marks, ends = ' class="node"', [subject]
    else:
        marks, ends = f' class="edge {subject.kind}"', [subject.source, subject.target]
        if subject.group:
            marks += f' data-group="g{subject.group}"'
        if timeline and subject in timeline.hardens:
            marks += f' data-hardens="{timeline.hardens[subject]}"'
    frames = [timeline.leaves[end] for end in ends if end in timeline.leaves] if timeline else []
    if frames:
        marks += f' data-leaves="{min(frames)}"'
        if len(frames) == 1 and (len(ends) == 1 or any(end.wins for end in ends)):
            marks += f' data-turn="{frames[0]}"'
    return marks


def _tooltip(subject: Node | Edge | None) -> str:
    if isinstance(subject, Edge):
        text = f"{subject.source.name} {meets(subject.target.name, subject.margin)}"
        return f"<title>{escape(text)}{f' (g{subject.group})' if subject.group else ''}</title>"
    return f"<title>{escape(subject.name)}</title>" if subject else ""


def _part(part: Stroke | Text | Blob) -> str:
    if isinstance(part, Blob):
        return (
            f'<ellipse cx="{part.center.real:.1f}" cy="{part.center.imag:.1f}"'
            f' rx="{part.radii.real:.1f}"'
            f' ry="{part.radii.imag:.1f}" fill="{part.fill}" stroke="{INK}"'
            f' stroke-width="{part.outline}"/>'
        )
    if isinstance(part, Text):
        style = ' text-anchor="middle"' * part.centered + ' font-weight="bold"' * part.bold
        return (
            f'<text x="{part.at.real:.1f}" y="{part.at.imag + part.size * 0.35:.1f}"'
            f' font-size="{part.size}" fill="{part.color}"{style}>{escape(part.text)}</text>'
        )
    opacity = f' opacity="{part.opacity}"' * (part.opacity < 1)
    dashes = f' stroke-dasharray="{" ".join(map(str, part.dashes))}"' * bool(part.dashes)
    corners = " ".join(f"{p.real:.1f},{p.imag:.1f}" for p in part.head)
    return (
        f'<line x1="{part.start.real:.1f}" y1="{part.start.imag:.1f}" x2="{part.end.real:.1f}"'
        f' y2="{part.end.imag:.1f}" stroke="{part.color}"'
        f' stroke-width="{part.width}"{dashes}{opacity}/>'
        + f'<polygon points="{corners}" fill="{part.color}"{opacity}/>'
        * bool(corners)
    )
