from __future__ import annotations

from pathlib import Path

import click

from .. import formats
from ..formats import Options
from . import options, reading_options
from .loading import refuse_overwrite
from .progress import bar
from .terminal import notify, say, say_json


@click.command()
@options.input_files
@options.as_json
@click.option(
    "--save",
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="FILE",
    help="Keep the layout, for --layout to apply to the next export.",
)
@reading_options.reading
def inspect(files: tuple[str, ...], as_json: bool, save: Path | None, reading: Options) -> None:
    """Show how the ballots are read, and count nothing.

    It shows the layout and why, each column's role, the first ballots, how often each candidate
    is ranked, any doubts and other readings, and the options that reproduce this one.
    """
    if save:
        refuse_overwrite(files, save)
    with bar() as progress:
        inspection = formats.inspect_with(files, reading, progress)
    if as_json:
        say_json(inspection.to_dict())
    else:
        say(str(inspection).split("\n"))
    if inspection.error:
        raise inspection.error
    if save:
        inspection.save(save)
        notify([f"The layout is saved in {save}."])
