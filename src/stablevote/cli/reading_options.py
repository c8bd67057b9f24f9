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
        help=(
            "Several names in one rank end the ballot, are passed over, or tie.  [default: end;"
            " tie in BLT]"
        ),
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
    click.option("--contest", metavar="TEXT", help="The contest to count: its title, or a part."),
    click.option(
        "--weights",
        metavar="COLUMN",
        help="The column that says how much each row counts, or 'none'.",
    ),
    click.option(
        "--lower-is-better",
        multiple=True,
        metavar="LIST",
        help="The columns of a leaderboard in which a lower number is better.",
    ),
    click.option(
        "--merge", multiple=True, metavar="OLD=NEW", help="Count one name as another. Repeatable."
    ),
    click.option(
        "--overvote-label",
        multiple=True,
        metavar="TEXT",
        help="This marks an overvote. Repeatable.",
    ),
    click.option(
        "--blank-label",
        multiple=True,
        metavar="TEXT",
        help="This marks a skipped rank. Repeatable.",
    ),
    click.option(
        "--candidates",
        multiple=True,
        metavar="LIST",
        help="All the candidates. Any other name is an error.",
    ),
    click.option("--layout", metavar="FILE", help="Apply a layout saved by 'inspect --save'."),
)
