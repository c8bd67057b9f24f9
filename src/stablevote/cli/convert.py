from __future__ import annotations

import sys
from pathlib import Path

import click

from .. import formats
from ..formats import Options
from ..formats.writer import render
from ..wording import listed
from . import options, reading_options
from .loading import load, refuse_overwrite
from .terminal import notify


@click.command()
@options.input_file
@click.argument("output", type=click.Path(dir_okay=False, allow_dash=True, path_type=Path))
@click.option(
    "--to",
    type=options.choice(*formats.OUTPUT_FORMATS),
    help="The format to write.  [default: by the ending]",
)
@reading_options.reading
@options.without
def convert(
    file: str, output: Path, to: str | None, without: tuple[str, ...], reading: Options
) -> None:
    """Write an election in another format.

    OUTPUT ends in .soc, .soi, .toc, .toi, .abif, .blt or .csv; - is standard output, and needs
    --to. Whatever that format cannot hold is reported.
    """
    refuse_overwrite(file, output)
    election = load([file], reading, without).election
    if election.reading and election.reading.columns_left_out:
        notify([f"Columns left out: {listed(election.reading.columns_left_out, 40)}."])
    if election.reading and election.reading.cut_short:
        notify([f"Ballots written only up to an overvote: {election.reading.cut_short:,}."])
    if str(output) == "-":
        lines, notices = render(election, output, to)
        sys.stdout.writelines(lines)
    else:
        notices = formats.write(election, output, to)
    notify(notices)
