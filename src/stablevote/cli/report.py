from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import click

from .. import counting, resampling
from ..engine import Interrupted, Solving
from ..engine.result import headline
from ..errors import InputError
from ..explanation import Explanation
from ..formats import Options
from ..pictures.page import Report, check_path
from ..resampling import Resampling, Stability
from . import options, reading_options
from .loading import load, refuse_overwrite
from .progress import row_progress, solver_progress
from .terminal import finish, say, tell_caveats


@click.command()
@options.input_files
@options.output("The page to write, such as report.html.")
@click.option("--title", metavar="TEXT", help="The heading, such as the name of the election.")
@click.option(
    "--stability",
    "with_stability",
    is_flag=True,
    help="Add a chart of how often each candidate wins when the votes are resampled.",
)
@options.solving
@reading_options.reading
@options.without
def report(
    files: tuple[str, ...],
    output: Path,
    title: str | None,
    with_stability: bool,
    without: tuple[str, ...],
    solving: Solving,
    reading: Options,
) -> None:
    """Write the result, the ranking and the reasons as one self-contained web page.

    For a PDF, print the page from a browser. Ctrl-C writes what is known.
    """
    refuse_overwrite(files, output)
    check_path(output)
    loaded = load(files, reading, without)
    if with_stability and not resampling.can_resample(loaded.election):
        raise InputError("--stability needs ballots or battles to resample, not margins", files[0])

    def write(explanation: Explanation, stability: Stability | None = None) -> None:
        tell_caveats(explanation.result)
        Report(explanation, title, loaded.reduction, stability).save(output)
        say([headline(explanation.result), f"Wrote {output}."])

    try:
        with solver_progress(solving.time_limit) as progress:
            explanation = counting.explain(loaded, solving, progress, ranked=True)
    except Interrupted as stop:
        write(stop.partial)
        raise
    try:
        shares = _resampled(loaded, solving) if with_stability else None
    except KeyboardInterrupt as stop:
        write(explanation, stop.partial if isinstance(stop, Interrupted) else None)
        raise
    write(explanation, shares)
    finish(decided=explanation.result.decided)


def _resampled(loaded: counting.Loaded, solving: Solving) -> Stability:
    """As the command `stability` does by default."""
    for_samples = replace(solving, step_limit=resampling.STEP_LIMIT)
    with row_progress("samples") as progress:
        return resampling.stability(loaded.election, for_samples, Resampling(), progress)
