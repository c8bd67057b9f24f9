from __future__ import annotations

from pathlib import Path

import click

from .. import counting
from ..engine import Solving
from ..engine.result import headline
from ..explanation import Explanation
from ..formats import Options
from ..pictures.drawing import Drawing, check_path
from . import options, reading_options
from .loading import load, refuse_overwrite
from .terminal import answer, finish, say, tell_caveats


@click.command()
@options.input_files
@options.output("The picture to write: .svg, .dot, or (with Matplotlib) .png or .pdf.")
@options.solving
@reading_options.reading
@options.without
def draw(
    files: tuple[str, ...],
    output: Path,
    without: tuple[str, ...],
    solving: Solving,
    reading: Options,
) -> None:
    """Draw the margin graph."""
    refuse_overwrite(files, output)
    check_path(output)
    loaded = load(files, reading, without)

    def show(explanation: Explanation) -> None:
        tell_caveats(explanation.result)
        Drawing(explanation, loaded.reduction).save(output)
        say([headline(explanation.result), f"Wrote {output}."])

    found = answer(lambda progress: counting.explain(loaded, solving, progress), show, solving)
    finish(decided=found.result.decided)
