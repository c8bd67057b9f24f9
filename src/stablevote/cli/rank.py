from __future__ import annotations

from typing import Any

import click

from .. import explanation
from ..engine import Session
from ..engine.result import sources
from . import options
from .loading import load, second_opinion
from .terminal import finish, say, say_json, solver_progress


@click.command()
@options.input_file
@options.as_json
@click.option(
    "--top", type=click.IntRange(1), metavar="K", help="Stop once K candidates are placed."
)
@options.solving
@options.reading
@options.without
def rank(file: str, as_json: bool, top: int | None, without: tuple[str, ...], **given: Any) -> None:
    """Rank everyone, by removing the winners in turn."""
    election = load(file, given, without)
    with solver_progress() as progress:
        session = Session(election, **given, progress=progress)
        ranking = explanation.rank(session, top)
    second_opinion(session, ranking.result, given)
    if as_json:
        say_json(ranking.to_dict())
    else:
        say([*str(ranking).split("\n"), "", *sources(ranking.result)])
    finish(decided=not ranking.undecided)
