from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from ..formats import Options
from ..lab.batch import Counting, run_batch
from ..lab.workers import Placement
from ..wording import counted
from . import options, reading_options
from .progress import row_progress
from .terminal import say


@click.command()
@click.argument("paths", nargs=-1, required=True, type=click.Path(readable=False))
@options.output("The results, one line of JSON for each file.")
@options.rule
@options.time_limit("For each file.", 60)
@options.method
@options.placing
@reading_options.reading
def batch(paths: tuple[str, ...], output: Path, reading: Options, **given: Any) -> None:
    """Count many files and folders.

    A bad file gets a row with "error", and the run goes on. After an interruption, the same
    command resumes.
    """
    counting = Counting(given.pop("rule"), given.pop("time_limit"), given.pop("method"), reading)
    with row_progress("files") as advance:
        rows = run_batch(paths, output, counting, Placement(**given), advance)
    say(
        [
            f"{output} holds {counted(rows.total(), 'row')}: {rows['decided']:,} decided,"
            f" {rows['undecided']:,} undecided, {rows['error']:,} with an error."
        ]
    )
