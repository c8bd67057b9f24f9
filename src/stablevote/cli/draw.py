from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from .. import api
from ..engine.result import headline
from ..pictures.drawing import check_path
from . import options
from .loading import explained, load, refuse_overwrite
from .terminal import finish, say


@click.command()
@options.input_file
@options.output("The picture to write: .svg, .dot, or (with Matplotlib) .png or .pdf.")
@options.solving
@options.reading
@options.without
def draw(file: str, output: Path, without: tuple[str, ...], **given: Any) -> None:
    """Draw the margin graph."""
    refuse_overwrite(file, output)
    check_path(output)
    explanation = explained(load(file, given, without), given)
    api.draw(explanation, output)
    say([headline(explanation.result), f"Wrote {output}."])
    finish(decided=explanation.result.decided)
