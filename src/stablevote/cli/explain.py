from __future__ import annotations

import click

from ..counting import find
from ..engine import Session, Solving
from ..engine.result import headline
from ..explanation import explain as build
from ..explanation.sections import text_lines
from ..formats import Options
from . import options, reading_options
from .loading import load
from .terminal import finish, say, say_json


@click.command()
@options.input_file
@options.as_json
@click.option("--why-not", metavar="NAME", help="Say only why this candidate does not win.")
@options.without
@click.option("--full", is_flag=True, help="Do not shorten long lists.")
@options.solving
@reading_options.reading
def explain(
    file: str,
    as_json: bool,
    why_not: str | None,
    without: tuple[str, ...],
    full: bool,
    solving: Solving,
    reading: Options,
) -> None:
    """Give the full reasons for the result.

    These are who would win without each candidate, the elimination order, and why each loser
    loses. Parts that take too long are shown as undecided.
    """
    election = load([file], reading, without).election
    asked = None if why_not is None else find(election, why_not, "--why-not")
    explanation = build(Session(election, solving), bounded=solving.time_limit is not None)
    answer = None if asked is None else explanation.why_not(asked)
    if as_json:
        extra = {} if answer is None else {"why_not": {"candidate": str(asked), "text": answer}}
        say_json(explanation.to_dict() | extra)
    else:
        say(
            [headline(explanation.result), answer] if answer else text_lines(explanation, full=full)
        )
    finish(decided=explanation.result.decided)
