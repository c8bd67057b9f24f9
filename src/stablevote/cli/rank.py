from __future__ import annotations

import click

from .. import explanation
from ..engine import Session, Solving
from ..engine.result import sources
from ..formats import Options
from . import options, reading_options
from .loading import load
from .progress import solver_progress
from .terminal import finish, say, say_json


@click.command()
@options.input_file
@options.as_json
@click.option(
    "--top", type=click.IntRange(1), metavar="K", help="Stop once K candidates are placed."
)
@options.solving
@reading_options.reading
@options.without
def rank(
    file: str,
    as_json: bool,
    top: int | None,
    without: tuple[str, ...],
    solving: Solving,
    reading: Options,
) -> None:
    """Rank everyone, by removing the winners in turn."""
    election = load([file], reading, without).election
    with solver_progress() as progress:
        session = Session(election, solving, progress)
        ranking = explanation.rank(session, top)
    if as_json:
        say_json(ranking.to_dict())
    else:
        say([*str(ranking).split("\n"), "", *sources(ranking.result)])
    finish(decided=not ranking.undecided)
