"""Samples elections over a grid of models and sizes, and solves each under both rules."""

from __future__ import annotations

import hashlib
import logging
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from .. import formats
from ..election import Tournament
from ..election.values import check_size
from ..engine import Session, Solving
from ..engine.resources import check_seconds
from ..engine.result import names
from ..errors import InputError, MissingExtraError, option
from ..version import __version__
from .journal import FORMAT_VERSION, Advance, Row, open_journal
from .models import Model
from .plots import plot
from .rows import RULES, ExperimentRow
from .summary import summarise, write_summary
from .upgrading import PLOT_FILE, SUMMARY_FILE, upgrade
from .workers import Needs, Placement, run_jobs

ROWS_FILE = "elections.jsonl"

Place = tuple[str, int, int | None, int]
"""An election's model, candidates, voters and number in its cell."""

log = logging.getLogger("stablevote")


@dataclass(frozen=True)
class Design:
    """Everything that the rows depend on."""

    models: Sequence[Model]
    candidates: Sequence[int]
    voters: Sequence[int]
    samples: int
    seed: int
    step_limit: int
    """Unlike a time limit, this leaves the same elections undecided on every machine."""
    time_limit: float | None = None

    def __post_init__(self) -> None:
        for name in ("models", "candidates", "voters"):
            if not getattr(self, name):
                raise InputError(f"{option(name)} is empty")
        check_size(max(self.candidates), max(self.voters))
        check_seconds(self.time_limit)

    def cells(self) -> Iterator[tuple[Model, int, int | None]]:
        # By name, as the rows are: two parameters may round to the same one.
        for model in {str(model): model for model in self.models}.values():
            electorates: Sequence[int | None] = [None] if model.name == "uniform" else self.voters
            for voters in dict.fromkeys(electorates):
                yield from ((model, size, voters) for size in dict.fromkeys(self.candidates))

    @property
    def memory(self) -> int:
        """What one election may use. Fixed by the design, since it affects the work done."""
        return max(2 * self.step_limit, 2**26)


@dataclass(frozen=True)
class _Job:
    design: Design
    model: Model
    candidates: int
    voters: int | None
    samples: Sequence[int]

    def key(self, sample: int) -> Place:
        return str(self.model), self.candidates, self.voters, sample


_Solved = list[tuple[Row, Tournament | None]]
"""Each row, with its election if the rules differ on it."""


def run_experiment(
    design: Design, folder: Path | None, placement: Placement, advance: Advance | None
) -> Generator[Row, None, None]:
    """After the last row, the folder also gets the summary and the plot."""
    if folder:
        folder.mkdir(parents=True, exist_ok=True)
    options = {"command": "experiment", **asdict(design), "models": list(map(str, design.models))}
    cells = [_Job(design, *cell, range(design.samples)) for cell in design.cells()]
    keys = [cell.key(sample) for cell in cells for sample in cell.samples]
    places = {key: place for place, key in enumerate(keys)}

    def key_of(row: Row) -> Place:
        key = row["model"], row["candidates"], row["voters"], row["sample"]
        if key not in places or not row.keys() >= ExperimentRow.__required_keys__:
            raise ValueError
        return key

    with open_journal(folder and folder / ROWS_FILE, key_of) as journal:
        journal.refuse_changes(journal.saved_options(), options)
        journal.load()
        upgrade(journal)
        journal.begin(options, places.__getitem__)
        jobs = []
        for cell in cells:
            todo = [sample for sample in cell.samples if cell.key(sample) not in journal]
            size = 50 if cell.candidates <= 20 else 4  # so that a job takes seconds at most
            jobs += [
                replace(cell, samples=todo[at : at + size]) for at in range(0, len(todo), size)
            ]
        packages = {package for job in jobs for package in job.model.packages}
        needs = Needs(tuple(sorted(packages)), design.memory, "step_limit")
        with closing(run_jobs(_solve, jobs, placement, needs)) as outcomes:
            work = (_rows_of(job, solved, folder) for job, solved in outcomes)
            yield from journal.in_order(keys, len(keys), work, advance)
        if folder:
            estimates = summarise(map(journal.__getitem__, keys))
            write_summary(estimates, folder / SUMMARY_FILE)
            try:
                plot(estimates, folder / PLOT_FILE)
            except MissingExtraError as error:
                log.warning("No plot was drawn. %s", error)


def _rows_of(job: _Job, solved: _Solved | None, folder: Path | None) -> list[Row]:
    if solved is None:
        raise InputError(
            f"workers died on {job.model} with {job.candidates} candidates; run the same again to"
            " resume"
        )
    for row, election in solved:
        if folder and election is not None:  # saved first, so that no row lacks its file
            place = (row[name] for name in ("model", "candidates", "voters", "sample"))
            name = "-".join(str(part) for part in place if part is not None).replace(":", "_")
            row["file"] = f"differ/{name}.csv"
            (folder / "differ").mkdir(exist_ok=True)
            formats.write(election, folder / row["file"])
    return [row for row, _ in solved]


def _solve(job: _Job, memory: int) -> _Solved:
    """`memory` is at least the design's, and no more than that is used."""
    return [_solve_one(job, sample) for sample in job.samples]


def _solve_one(job: _Job, sample: int) -> tuple[Row, Tournament | None]:
    design = job.design
    # An election depends on its own place in the grid, and on nothing else.
    digest = hashlib.sha256(repr((design.seed, job.key(sample))).encode()).digest()
    election = job.model.sample(job.candidates, job.voters, int.from_bytes(digest[:7]))
    limits = Solving("sv", design.time_limit, design.memory, 1, step_limit=design.step_limit)
    results = {rule: Session(election, replace(limits, rule=rule)).result() for rule in RULES}
    sv, ssv = results.values()
    differ = sv.winners != ssv.winners if sv.decided and ssv.decided else None
    row: Row = {
        "format_version": FORMAT_VERSION,
        "program_version": __version__,
        **dict(zip(("model", "candidates", "voters", "sample"), job.key(sample), strict=True)),
        "condorcet_winner": len(sv.smith_set) == 1,
        "smith_size": len(sv.smith_set),
        "undefeated_size": None if sv.undefeated is None else len(sv.undefeated),
        "differ": differ,
        "file": None,
    }
    for rule, result in results.items():
        row[f"{rule}_winners"] = names(result.winners)
        row[f"{rule}_method"] = result.method
        row[f"{rule}_steps"] = result.work.steps
    return row, election if differ else None
