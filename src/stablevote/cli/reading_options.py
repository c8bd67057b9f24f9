"""The options of every command that reads ballots."""

from __future__ import annotations

import click

from .. import formats
from .options import bundled, choice

reading = bundled(
    "reading",
    formats.Options,
    click.option(
        "--unranked",
        type=choice("last", "ignore"),
        help=(
            "Count unranked candidates last, or leave them uncompared.  [default: last,"
            " unless the file says otherwise]"
        ),
    ),
    click.option(
        "--format", metavar="NAME", help=f"Override detection: {', '.join(formats.FORMATS)}."
    ),
    click.option(
        "--overvote",
        type=choice("end", "skip", "tie"),
        default="end",
        show_default=True,
        help="Several names in one rank end the ballot, are passed over, or tie.",
    ),
    click.option("--scores", is_flag=True, help="The cells are scores: higher is better."),
    click.option("--transpose", is_flag=True, help="Rows are candidates, as on a leaderboard."),
    click.option(
        "--columns",
        multiple=True,
        metavar="LIST",
        help="Use only these: titles, numbers, ranges (4-9), or a question.",
    ),
    click.option("--sheet", metavar="NAME", help="The sheet of a workbook."),
    click.option("--encoding", metavar="NAME", help="The text encoding, such as cp1250."),
    click.option(
        "--decimal", type=choice("point", "comma"), help="The decimal mark, for 1.234 and 1,234."
    ),
)
