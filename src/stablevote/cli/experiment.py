from __future__ import annotations

import re
from pathlib import Path
from typing import Any

import click

from ..errors import MissingExtraError
from ..lab.experiment import ROWS_FILE, Design, run_experiment
from ..lab.journal import read_rows
from ..lab.models import MODELS, Model
from ..lab.plots import plot
from ..lab.summary import summarise, write_summary
from ..lab.workers import Placement
from . import options
from .progress import row_progress
from .terminal import notify, say


def _sizes(context: click.Context, parameter: click.Parameter, given: tuple[str, ...]) -> list[int]:
    sizes: list[int] = []
    for part in ",".join(given).split(","):
        found = re.fullmatch(r"\s*([1-9]\d{0,8})(?:-([1-9]\d{0,3}))?\s*", part)
        if not found or int(found[2] or found[1]) < int(found[1]):
            raise click.BadParameter(
                f"{part!r} is neither a number from 1 up nor a range such as 3-10"
            )
        sizes += range(int(found[1]), int(found[2] or found[1]) + 1)
    return sizes


@click.command()
@options.output("A folder for the rows, the summary and the plot.", folder=True)
@click.option(
    "--models",
    "--model",
    multiple=True,
    default=["uniform"],
    show_default=True,
    metavar="LIST",
    help=f"From {', '.join(MODELS)}. A parameter follows a colon, as in mallows:0.5.",
)
@click.option(
    "--candidates",
    multiple=True,
    default=["3,5,10,20"],
    show_default=True,
    metavar="LIST",
    callback=_sizes,
    help="Numbers, or ranges such as 3-10.",
)
@click.option(
    "--voters",
    multiple=True,
    default=["101"],
    show_default=True,
    metavar="LIST",
    callback=_sizes,
    help="Likewise.",
)
@click.option(
    "--samples",
    type=click.IntRange(1),
    default=100,
    show_default=True,
    help="Elections for each cell of the grid.",
)
@options.seed
@click.option(
    "--step-limit",
    type=click.IntRange(1, 10**15),
    default=100_000_000,
    show_default=True,
    metavar="STEPS",
    help="Work for each election and rule; the default is about a second.",
)
@options.time_limit("Also stop each count after this long. The rows then depend on the machine.")
@options.placing
def experiment(
    output: Path,
    models: tuple[str, ...],
    workers: int | None,
    scheduler: str | None,
    memory_limit: int | None,
    **given: Any,
) -> None:
    """Measure both rules on random elections.

    A seed gives the same rows with any workers or scheduler. After an interruption, the same
    command resumes.
    """
    design = Design([Model.parse(text) for text in ",".join(models).split(",")], **given)
    with row_progress("elections") as advance:
        run_experiment(design, output, Placement(workers, scheduler, memory_limit), advance)
    rows = list(read_rows(output / ROWS_FILE))
    estimates = summarise(rows)
    write_summary(estimates, output / "summary.csv")
    written = [ROWS_FILE, "summary.csv"]
    try:
        plot(estimates, output / "plot.png")
        written.append("plot.png")
    except MissingExtraError as error:
        notify([f"No plot was drawn. {error}"])
    differ = [row["differ"] for row in rows]
    say(
        [
            f"{len(rows):,} elections: SV and SSV differ on {differ.count(True):,},"
            f" and {differ.count(None):,} are undecided under at least one rule.",
            f"Wrote {', '.join(written)} in {output}.",
        ]
    )
