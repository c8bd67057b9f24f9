"""The margin graph as a file: SVG, DOT, or, through Matplotlib, PNG and PDF."""

from __future__ import annotations

import io
import warnings
from pathlib import Path

from ..engine.result import headline
from ..errors import InputError, import_extra
from ..explanation import Explanation
from ..explanation.model import for_display
from ..files import StrPath, write_atomically
from ..qbf.reduction import Reduction
from ..wording import counted, number, printable
from .graph import check_reduction, margin_graph
from .scene import edge_color, lay_out, node_fill
from .shapes import INK, TEXT_SIZE, Box, Scene, Text
from .svg import svg

ENDINGS = (".svg", ".png", ".pdf", ".dot")
_DOT_UP_TO = 60


def check_path(path: StrPath) -> str:
    """The ending, if it can be drawn here. Worth asking before a long count."""
    ending = Path(path).suffix.lower()
    if ending not in ENDINGS:
        raise InputError(f"a drawing's name must end in one of {', '.join(ENDINGS)}", str(path))
    if ending in (".png", ".pdf"):
        import_extra("matplotlib", "plot", f"Drawing a {ending} file")
    return ending


class Drawing:
    """The margin graph. With the `reduction` that made it, it shows roles and edge groups."""

    def __init__(self, explanation: Explanation, reduction: Reduction | None = None) -> None:
        check_reduction(explanation, reduction)
        self._explanation = for_display(explanation)
        self._reduction = reduction
        self._title = printable(headline(self._explanation.result))

    def svg(self) -> str:
        return svg(self._scene(), f"Margin graph. {self._title}")

    def dot(self) -> str:
        graph = margin_graph(
            self._explanation, self._reduction, all_up_to=_DOT_UP_TO, most=_DOT_UP_TO
        )
        caption = self._title
        if graph.folded:
            caption += f" ({counted(graph.folded, 'candidate')} not drawn)"
        if graph.has_gaps:
            caption += " (pairs with no line never met)"
        lines = ["digraph margins {", f"  label={_dot_text(caption)};", "  node [style=filled];"]
        for node in graph.nodes:
            lines.append(
                f'  n{node.index} [label={_dot_text(node.name)}, fillcolor="{node_fill(node)}",'
                f" fontcolor={'white' if node.wins else 'black'},"
                f" penwidth={3 if node.undefeated else 1}];"
            )
        styles = {"defeat": "solid", "cycle": "dashed", "tie": "dotted, dir=none"}
        for edge in graph.edges:
            label = number(edge.margin) + (f" g{edge.group}" if edge.group else "")
            lines.append(
                f'  n{edge.source.index} -> n{edge.target.index} [label="{label}",'
                f' color="{edge_color(edge)}",'
                f" penwidth={3 if edge.decides else 1}, style={styles[edge.kind]}];"
            )
        return "\n".join([*lines, "}\n"])

    def save(self, path: StrPath) -> None:
        ending = check_path(path)
        if ending in (".svg", ".dot"):
            write_atomically(path, self.svg() if ending == ".svg" else self.dot())
        else:
            write_atomically(path, _with_matplotlib(self._scene(), ending[1:]))

    def _scene(self) -> Scene:
        return lay_out(margin_graph(self._explanation, self._reduction))

    def _repr_svg_(self) -> str:
        return self.svg()


def _dot_text(text: str) -> str:
    """Graphviz reads backslashes and HTML entities even inside quotes."""
    return '"{}"'.format(text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;"))


def _with_matplotlib(scene: Scene, kind: str) -> bytes:
    from matplotlib.figure import Figure
    from matplotlib.patches import FancyBboxPatch, Polygon

    figure = Figure(figsize=(scene.width / 72, scene.height / 72))  # one unit is one point
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, scene.width), ylim=(scene.height, 0))
    axes.set_axis_off()
    for layer, part in enumerate(part for shape in scene.shapes for part in shape.parts):
        if isinstance(part, Text):
            axes.text(
                part.at.real,
                part.at.imag,
                part.text,
                size=TEXT_SIZE * 0.93,  # Matplotlib's font is wide
                color=part.color,
                weight="bold" if part.bold else "normal",
                ha="center" if part.centered else "left",
                va="center_baseline",
                parse_math=False,
                zorder=layer,
            )
        elif isinstance(part, Box):
            corner, size = part.center - part.radii, 2 * part.radii
            box = FancyBboxPatch(
                (corner.real, corner.imag),
                size.real,
                size.imag,
                boxstyle=f"round,pad=0,rounding_size={part.corner}",
                fc=part.fill,
                ec=INK,
                lw=part.outline,
                zorder=layer,
            )
            axes.add_patch(box)
        else:
            xs, ys = (part.start.real, part.end.real), (part.start.imag, part.end.imag)
            (line,) = axes.plot(
                xs, ys, color=part.color, lw=part.width, alpha=part.opacity, zorder=layer
            )
            if part.dashes:
                line.set_dashes([length / part.width for length in part.dashes])
            if part.head:
                corners = [(p.real, p.imag) for p in part.head]
                axes.add_patch(Polygon(corners, fc=part.color, alpha=part.opacity, zorder=layer))
    content = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the picture shows a box instead
        figure.savefig(content, format=kind, dpi=144)
    return content.getvalue()
