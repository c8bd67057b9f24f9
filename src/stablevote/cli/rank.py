from __future__ import annotations

import click

from .. import counting
from ..engine import Solving
from ..engine.result import gaps, sources
from ..explanation import Ranking
from ..formats import Options
from . import options, reading_options
from .loading import load
from .terminal import answer, finish, say, say_json, tell_caveats


@click.command()
@options.input_files
@options.as_json
@click.option(
    "--top", type=click.IntRange(1), metavar="K", help="Stop once K candidates are placed."
)
@options.solving
@reading_options.reading
@options.without
def rank(
    files: tuple[str, ...],
    as_json: bool,
    top: int | None,
    without: tuple[str, ...],
    solving: Solving,
    reading: Options,
) -> None:
    """Rank everyone, by removing the winners in turn.

    If a limit or Ctrl-C leaves a place undecided, the rest are given in Split Cycle tiers.
    """
    loaded = load(files, reading, without)

    def show(ranking: Ranking) -> None:
        result = ranking.result
        tell_caveats(result)
        if as_json:
            say_json(ranking.to_dict())
        else:
            say([*str(ranking).split("\n"), "", *gaps(result), *sources(result)])

    found = answer(lambda progress: counting.rank(loaded, solving, progress, top), show, solving)
    finish(decided=not found.undecided)
