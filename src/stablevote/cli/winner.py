from __future__ import annotations

import click

from .. import counting
from ..engine import Result, Solving
from ..engine.result import summary
from ..formats import Options
from . import options, reading_options
from .loading import load
from .terminal import answer, finish, say, say_json, tell_caveats


@click.command()
@options.input_files
@options.as_json
@options.solving
@reading_options.reading
@options.without
def winner(
    files: tuple[str, ...],
    as_json: bool,
    solving: Solving,
    reading: Options,
    without: tuple[str, ...],
) -> None:
    """Say who wins, and why in brief.

    FILE holds ballots or margins, and may be a folder or an archive; - is standard input. Several
    files are one election. The exit code is 0 for an answer, 2 for bad input, and 3 if a limit
    left the election undecided.
    """
    loaded = load(files, reading, without)

    def show(result: Result) -> None:
        tell_caveats(result)
        if as_json:
            say_json(result.to_dict())
        else:
            say(summary(result))

    result = answer(lambda progress: counting.count(loaded, solving, progress), show, solving)
    finish(decided=result.decided)
