from __future__ import annotations

from typing import Any

import click

from ..engine.result import summary
from . import options
from .loading import count, load
from .terminal import finish, say, say_json


@click.command()
@options.input_file
@options.as_json
@options.solving
@options.reading
@options.without
def winner(file: str, as_json: bool, without: tuple[str, ...], **given: Any) -> None:
    """Say who wins, and why in brief.

    FILE holds ballots or margins; - is standard input. The exit code is 0 for an answer, 2 for
    bad input, and 3 if a limit left the election undecided.
    """
    result = count(load(file, given, without), given)
    if as_json:
        say_json(result.to_dict())
    else:
        say(summary(result))
    finish(decided=result.decided)
