from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from .. import api
from ..engine.result import headline
from . import options
from .loading import explained, load, refuse_overwrite
from .terminal import finish, say


@click.command()
@options.input_file
@options.output("The page to write, such as report.html.")
@options.solving
@options.reading
@options.without
def report(file: str, output: Path, without: tuple[str, ...], **given: Any) -> None:
    """Write the explanation as one self-contained web page."""
    refuse_overwrite(file, output)
    explanation = explained(load(file, given, without), given)
    api.report(explanation, output)
    say([headline(explanation.result), f"Wrote {output}."])
    finish(decided=explanation.result.decided)
