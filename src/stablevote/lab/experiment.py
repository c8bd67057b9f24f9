"""Samples elections over a grid of models and sizes, and solves each under both rules."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from operator import itemgetter
from pathlib import Path

from .. import formats
from ..election import Tournament
from ..election.values import check_size
from ..engine import Session, Solving
from ..engine.result import names
from ..errors import InputError
from ..rules import Rule
from .batch import Advance
from .journal import FORMAT_VERSION, Row, open_journal
from .models import Model
from .workers import Placement, open_pool

RULES: tuple[Rule, Rule] = ("sv", "ssv")
ROWS_FILE = "elections.jsonl"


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

    def cells(self) -> Iterator[tuple[Model, int, int | None]]:
        for model in dict.fromkeys(self.models):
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

    def key(self, sample: int) -> tuple[str, int, int | None, int]:
        return str(self.model), self.candidates, self.voters, sample


_KEY = itemgetter("model", "candidates", "voters", "sample")


def run_experiment(design: Design, folder: Path, placement: Placement, advance: Advance) -> None:
    check_size(max(design.candidates), max(design.voters))
    folder.mkdir(parents=True, exist_ok=True)
    options = {"command": "experiment", **asdict(design), "models": list(map(str, design.models))}
    cells = [_Job(design, *cell, range(design.samples)) for cell in design.cells()]
    keys = [cell.key(sample) for cell in cells for sample in cell.samples]
    with open_journal(folder / ROWS_FILE, options, _KEY) as journal:
        jobs = []
        for cell in cells:
            todo = [sample for sample in cell.samples if cell.key(sample) not in journal]
            size = 50 if cell.candidates <= 20 else 4
            jobs += [
                replace(cell, samples=todo[at : at + size]) for at in range(0, len(todo), size)
            ]
        done = sum(key in journal for key in keys)
        advance(done, len(keys))
        with open_pool(placement) as pool:
            if pool.memory_per_job < design.memory:
                raise InputError(
                    f"each worker needs {design.memory / 2**20:.0f} MiB at this --step-limit;"
                    " lower that, use fewer workers, or allow more memory"
                )
            for job, outcomes in pool.run(_solve, jobs):
                if outcomes is None:
                    raise InputError(
                        f"a worker died on {job.model} with {job.candidates} candidates; run"
                        " the same command to resume"
                    )
                for row, election in outcomes:
                    if election is not None:  # saved first, so that no row lacks its file
                        (folder / row["file"]).parent.mkdir(exist_ok=True)
                        formats.write(election, folder / row["file"])
                journal.append(row for row, _ in outcomes)
                advance(done := done + len(outcomes), len(keys))
        journal.finish(keys)


def _solve(job: _Job) -> list[tuple[Row, Tournament | None]]:
    """Each row, with its election if the rules differ on it."""
    return [_solve_one(job, sample) for sample in job.samples]


def _solve_one(job: _Job, sample: int) -> tuple[Row, Tournament | None]:
    design = job.design
    # An election depends on its own place in the grid, and on nothing else.
    digest = hashlib.sha256(repr((design.seed, job.key(sample))).encode()).digest()
    election = job.model.sample(job.candidates, job.voters, int.from_bytes(digest[:7]))
    results = {
        rule: Session(
            election,
            Solving(rule, design.time_limit, design.memory, 1, step_limit=design.step_limit),
        ).result()
        for rule in RULES
    }
    sv, ssv = results.values()
    differ = sv.winners != ssv.winners if sv.decided and ssv.decided else None
    place = "-".join(str(part) for part in job.key(sample) if part is not None).replace(":", "_")
    row: Row = {
        "format_version": FORMAT_VERSION,
        **dict(zip(("model", "candidates", "voters", "sample"), job.key(sample), strict=True)),
        "condorcet_winner": len(sv.smith_set) == 1,
        "smith_size": len(sv.smith_set),
        "undefeated_size": None if sv.undefeated is None else len(sv.undefeated),
        "differ": differ,
        "file": f"differ/{place}.csv" if differ else None,
    }
    for rule, result in results.items():
        row[f"{rule}_winners"] = names(result.winners)
        row[f"{rule}_method"] = result.method
        row[f"{rule}_steps"] = result.work.steps
    return row, election if differ else None
