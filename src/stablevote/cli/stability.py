from __future__ import annotations

import click

from .. import counting, resampling
from ..engine import Interrupted, Solving
from ..formats import Options
from ..resampling import Resampling, Stability
from ..resampling.shares import summary
from . import options, reading_options
from .loading import load
from .progress import row_progress
from .terminal import finish, say, say_json, tell_caveats

_sampling = options.bundled(
    "sampling",
    Resampling,
    click.option(
        "--samples",
        type=click.IntRange(1),
        default=resampling.SAMPLES,
        show_default=True,
        metavar="N",
        help="How many times to resample.",
    ),
    options.seed,
    click.option(
        "--size",
        type=click.IntRange(1),
        metavar="N",
        help="Ballots or battles in each sample.  [default: as many as FILE has]",
    ),
    click.option(
        "--confidence", type=float, default=0.95, show_default=True, help="Of the intervals."
    ),
)
_solving = options.bundled(
    "solving",
    Solving,
    options.rule,
    click.option(
        "--step-limit",
        type=click.IntRange(1),
        default=resampling.STEP_LIMIT,
        show_default=True,
        metavar="N",
        help="Call a sample undecided after this much work. A step takes about 15 ns.",
    ),
    options.time_limit("Stop after this long, and show the samples counted so far."),
    options.memory_limit("Memory for the solver's tables"),
    click.option(
        "--threads",
        type=click.IntRange(1),
        metavar="N",
        help="Changes only the speed.  [default: all cores]",
    ),
)


@click.command()
@options.input_files
@options.as_json
@_sampling
@_solving
@reading_options.reading
@options.without
def stability(
    files: tuple[str, ...],
    as_json: bool,
    sampling: Resampling,
    solving: Solving,
    reading: Options,
    without: tuple[str, ...],
) -> None:
    """Say how firm the winner is, if the votes are a sample.

    Draws the ballots or battles of FILE again and again, with replacement, and gives each
    candidate's share of the wins. This describes a sample, such as a poll or a benchmark, and does
    not change a result. The exit code is 0 for an answer, 2 for bad input, and 3 if a limit left
    samples undecided or uncounted.
    """
    loaded = load(files, reading, without)

    def show(found: Stability) -> None:
        tell_caveats(found.result)
        if as_json:
            say_json(found.to_dict())
        else:
            say(summary(found))

    try:
        with row_progress("samples") as progress:
            found = counting.stability(loaded, solving, sampling, progress)
    except Interrupted as stop:
        show(stop.partial)
        raise
    show(found)
    finish(decided=found.complete)
