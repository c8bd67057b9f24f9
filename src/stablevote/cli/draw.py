from __future__ import annotations

from pathlib import Path

import click

from .. import api
from ..engine import Session, Solving
from ..engine.result import headline
from ..explanation import explain as build
from ..formats import Options
from ..pictures.drawing import check_path
from . import options, reading_options
from .loading import load, refuse_overwrite
from .terminal import finish, say


@click.command()
@options.input_file
@options.output("The picture to write: .svg, .dot, or (with Matplotlib) .png or .pdf.")
@options.solving
@reading_options.reading
@options.without
def draw(
    file: str, output: Path, without: tuple[str, ...], solving: Solving, reading: Options
) -> None:
    """Draw the margin graph."""
    refuse_overwrite(file, output)
    check_path(output)
    explanation = build(
        Session(load([file], reading, without).election, solving),
        bounded=solving.time_limit is not None,
    )
    api.draw(explanation, output)
    say([headline(explanation.result), f"Wrote {output}."])
    finish(decided=explanation.result.decided)
