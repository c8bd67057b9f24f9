from __future__ import annotations

import sys
from pathlib import Path

import click

from .. import formats
from ..formats import Options
from ..formats.writer import render
from ..wording import listed, printable
from . import options, reading_options
from .loading import load, refuse_overwrite
from .terminal import notify, warn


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
    if election.reading:
        for caveat in election.reading.caveats:
            warn(f"Caveat: {caveat.text}")
    if str(output) == "-":
        lines, notices = render(election, output, to)
        # A pipe gets the names exactly. A terminal would obey any control codes in them.
        sys.stdout.writelines(map(_harmless, lines) if sys.stdout.isatty() else lines)
    else:
        notices = formats.write(election, output, to)
    notify(notices)


def _harmless(text: str) -> str:
    return "\n".join(map(printable, text.replace("\r\n", "\n").split("\n")))
