from __future__ import annotations

import click

from .. import counting
from ..engine import Solving
from ..engine.result import headline
from ..explanation import Explanation
from ..explanation.sections import text_lines
from ..formats import Options
from ..naming import find
from . import options, reading_options
from .loading import load
from .terminal import answer, finish, say, say_json, tell_caveats


@click.command()
@options.input_files
@options.as_json
@click.option("--why-not", metavar="NAME", help="Say only why this candidate does not win.")
@options.without
@click.option("--full", is_flag=True, help="Give every section, and do not shorten long lists.")
@options.solving
@reading_options.reading
def explain(
    files: tuple[str, ...],
    as_json: bool,
    why_not: str | None,
    without: tuple[str, ...],
    full: bool,
    solving: Solving,
    reading: Options,
) -> None:
    """Give the full reasons for the result.

    These are who would win without each candidate, the elimination order, and why each loser
    loses. Parts that take too long are shown as undecided. Ctrl-C prints what is known.
    """
    loaded = load(files, reading, without)
    asked = None if why_not is None else find(loaded.election, why_not, "--why-not")

    def show(explanation: Explanation) -> None:
        tell_caveats(explanation.result)
        reason = None if asked is None else explanation.why_not(asked)
        if as_json:
            extra = {"why_not": {"candidate": str(asked), "text": reason}} if reason else {}
            say_json(explanation.to_dict() | extra)
        elif reason:
            say([headline(explanation.result), reason])
        else:
            say(text_lines(explanation, full=full))

    found = answer(lambda progress: counting.explain(loaded, solving, progress), show, solving)
    finish(decided=found.result.decided)
