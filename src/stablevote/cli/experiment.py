from __future__ import annotations

import re
from collections import Counter
from pathlib import Path

import click

from ..lab.experiment import ROWS_FILE, Design, run_experiment
from ..lab.models import MODELS, Model
from ..lab.upgrading import PLOT_FILE, SUMMARY_FILE
from ..lab.workers import Placement
from . import options
from .placing import placing, running
from .terminal import say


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
@placing
def experiment(
    output: Path,
    models: tuple[str, ...],
    candidates: list[int],
    voters: list[int],
    samples: int,
    seed: int,
    step_limit: int,
    time_limit: float | None,
    placement: Placement,
) -> None:
    """Measure both rules on random elections.

    A seed gives the same rows with any workers or scheduler. After an interruption, the same
    command resumes.
    """
    parsed = [Model.parse(text) for text in ",".join(models).split(",")]
    design = Design(parsed, candidates, voters, samples, seed, step_limit, time_limit)
    with running("elections") as advance:
        differ = Counter(
            row["differ"] for row in run_experiment(design, output, placement, advance)
        )
    written = [name for name in (ROWS_FILE, SUMMARY_FILE, PLOT_FILE) if (output / name).exists()]
    say(
        [
            f"{differ.total():,} elections: SV and SSV differ on {differ[True]:,},"
            f" and {differ[None]:,} are undecided under at least one rule.",
            f"Wrote {', '.join(written)} in {output}.",
        ]
    )
