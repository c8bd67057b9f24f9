from __future__ import annotations

from collections import Counter
from pathlib import Path

import click

from ..engine import Solving
from ..formats import Options
from ..lab.batches import Batch, run_batch, status_of
from ..lab.workers import Placement
from ..wording import counted, listed
from . import options, reading_options
from .placing import placing, running
from .terminal import notify, say


@click.command()
@click.argument("paths", nargs=-1, required=True, type=click.Path(readable=False))
@options.output("The results, one line of JSON for each file; or CSV, if it ends in .csv.")
@click.option(
    "--csv",
    "table",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Also write the results as CSV.",
)
@click.option(
    "--retry", is_flag=True, help="Redo the undecided and failed rows. The limits may be larger."
)
@placing
@options.bundled(
    "solving",
    Solving,
    options.rule,
    options.time_limit("For each file.", 60),
    options.method,
)
@reading_options.reading
def batch(
    paths: tuple[str, ...],
    output: Path,
    table: Path | None,
    retry: bool,
    solving: Solving,
    reading: Options,
    placement: Placement,
) -> None:
    """Count many files and folders.

    A bad file gets a row with "error", and the run goes on. The same command resumes after an
    interruption, and counts again each file that has changed.
    """
    plan = Batch(paths, solving, reading, retry, output, table)
    rows: Counter[str] = Counter()
    doubtful, overturned = [], []
    with running("files") as advance:
        for row in run_batch(plan, placement, advance):
            rows[status_of(row)] += 1
            caveats = [] if row.get("missing") else row.get("caveats", [])
            if any(caveat["changes_winner"] for caveat in caveats):
                overturned.append(row["file"])
            elif caveats:
                doubtful.append(row["file"])
    if overturned:
        notify([f'Another reading changes the winner of {listed(overturned, 3)}; see "caveats".'])
    if doubtful:
        notify([f'There are "caveats" on the reading of {listed(doubtful, 3)}.'])
    gone = f", {rows['missing']:,} whose file is gone" if rows["missing"] else ""
    say(
        [
            f"{output} holds {counted(rows.total(), 'row')}: {rows['decided']:,} decided,"
            f" {rows['undecided']:,} undecided, {rows['error']:,} with an error{gone}.",
            *([f"Wrote {table}."] if table else []),
        ]
    )
