"""The command line that gives the same result as a request."""

from __future__ import annotations

import math
import shlex
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from stablevote import (
    Content,
    InputError,
    Inspection,
    Options,
    Profile,
    Result,
    SavedLayout,
    inspect,
)

from .jobs import Job
from .limits import MIB

LAYOUT_FILE = "layout.json"

_FILES_NAMED = 20
# Trying flags in place of a layout reads the files up to four times more.
_QUICK_BYTES = 2 * MIB


def command(job: Job, files: list[Content], options: Options, result: Result) -> dict[str, Any]:
    """Its "text", and the "layout" that it expects in LAYOUT_FILE, if flags cannot say it all."""
    if options.layout and sum(len(file.data) for file in files) <= _QUICK_BYTES:
        options = _without_layout(files, options)
    if any("=" in old for old, _ in options.merge):  # --merge splits at the first "="
        merge = {"merge": options.with_saved().to_dict()["merge"]}
        saved = options.layout or SavedLayout()
        options = replace(
            options, merge=(), layout=replace(saved, options={**saved.options, **merge})
        )
    words = ["stablevote", "winner", *_paths([file.name for file in files]), *options.to_flags()]
    if options.layout:
        words += ["--layout", LAYOUT_FILE]
    if job.rule != "sv":
        words += ["--rule", job.rule]
    if not result.decided:  # with no limit, the command might never end
        words += ["--time-limit", str(math.ceil(result.work.seconds))]
    for name in job.without:
        words += ["--without", name]
    return {"text": shlex.join(words), "layout": options.layout and options.layout.to_dict()}


def _paths(names: list[str]) -> list[str]:
    if len(names) > _FILES_NAMED:  # the files of a folder are named by the folder
        names = list(dict.fromkeys(name.split("/")[0] for name in names))
    return [f"./{name}" if name.startswith("-") else name for name in names]


def _without_layout(files: list[Content], options: Options) -> Options:
    """Plain flags, if they are found to give the same election."""
    wanted = inspect(files, **options.to_dict())
    for keywords in _likely_flags(wanted):
        with suppress(InputError):
            found = inspect(files, **keywords)
            if found.election is not None and _essence(found) == _essence(wanted):
                return Options.from_dict(keywords)
    return options


def _likely_flags(wanted: Inspection) -> Iterator[dict[str, Any]]:
    """The shortest first."""
    keywords = dict(wanted.options)
    yield keywords
    if wanted.reading is None or not (wanted.layout and wanted.layout.table):
        return
    for column in wanted.columns:
        if column.role == "weight":
            keywords = keywords | {"weights": column.number}
            yield keywords
    used = [c.number for c in wanted.columns if c.role not in ("unused", "voter", "weight")]
    transpose = bool(wanted.layout.table.get("transposed"))
    yield keywords | {
        "format": wanted.reading.format,
        "columns": _ranges(used),
        "transpose": transpose,
    }


def _ranges(numbers: list[int]) -> str:
    """2, 3, 4 and 7 are "2-4,7"."""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][-1] == number - 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    return ",".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def _essence(inspection: Inspection) -> object:
    election = inspection.election
    tournament = election.tournament() if isinstance(election, Profile) else election
    doubts = [caveat["kind"] for caveat in inspection.to_dict()["caveats"]]
    margins = None if tournament is None else tournament.margins.tolist()
    return inspection.candidates, inspection.first_ballots, doubts, margins
