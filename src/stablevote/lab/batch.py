"""Counts many files, one row of results each."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass
from operator import itemgetter
from pathlib import Path

from .. import formats
from ..engine import Method, Session, Solving
from ..engine.result import JSON_FORMAT_VERSION
from ..errors import InputError
from ..rules import Rule
from .journal import Row, open_journal, options_path, read_rows
from .workers import Placement, open_pool

Advance = Callable[[int, int], object]
"""Takes the number of rows done, and of all rows."""


@dataclass(frozen=True)
class Counting:
    rule: Rule
    time_limit: float | None
    method: Method
    reading: formats.Options


@dataclass(frozen=True)
class _Job:
    file: str
    content: bytes | None
    """Sent along when the worker may not share our disk."""
    counting: Counting
    memory: int


def run_batch(
    paths: Sequence[str], output: Path, counting: Counting, placement: Placement, advance: Advance
) -> Counter[str]:
    """Returns how many rows are "decided", "undecided" and "error"."""
    files = list(dict.fromkeys(_files(paths, {output.resolve(), options_path(output).resolve()})))
    options = {
        "command": "batch",
        "paths": [
            [path, os.path.abspath(path)] for path in sorted(set(map(os.path.normpath, paths)))
        ],
        "rule": counting.rule,
        "time_limit": counting.time_limit,
        "memory_limit": placement.memory_limit,
        "method": counting.method,
        **asdict(counting.reading),
    }
    with open_journal(output, options, itemgetter("file")) as journal:
        todo = [file for file in files if file not in journal]
        done = len(files) - len(todo)
        advance(done, len(files))

        def jobs(memory: int) -> Iterator[_Job]:
            for file in todo:
                try:
                    yield _Job(
                        file,
                        Path(file).read_bytes() if placement.scheduler else None,
                        counting,
                        memory,
                    )
                except OSError as error:
                    journal.append([_failure(file, formats.unreadable(error, file))])

        with open_pool(placement) as pool:
            for job, row in pool.run(_count, jobs(pool.memory_per_job)):
                journal.append(
                    [row or _failure(job.file, f"{job.file}: the worker died while counting it")]
                )
                advance(done := done + 1, len(files))
        journal.finish(files)
    return Counter(
        "error" if "error" in row else "decided" if row["winners"] else "undecided"
        for row in read_rows(output)
    )


def _files(paths: Sequence[str], own: set[Path]) -> Iterator[str]:
    """Folders are walked in order of name. Hidden files and our own output are passed over."""
    for path in map(os.path.normpath, paths):
        if not os.path.isdir(path):
            found = [path]
        else:
            found = []
            for folder, folders, names in os.walk(path):
                folders[:] = sorted(name for name in folders if not name.startswith("."))
                found += [
                    os.path.join(folder, name) for name in sorted(names) if not name.startswith(".")
                ]
            found = [file for file in found if os.path.isfile(file) or not os.path.exists(file)]
        yield from (
            os.path.normpath(file) for file in found if Path(os.path.realpath(file)) not in own
        )


def _failure(file: str, error: object) -> Row:
    return {"file": file, "format_version": JSON_FORMAT_VERSION, "error": str(error)}


def _count(job: _Job) -> Row:
    counting = job.counting
    try:
        election = formats.read_file(job.file, counting.reading, job.content)
        session = Session(
            election, Solving(counting.rule, counting.time_limit, job.memory, 1, counting.method)
        )
        return {"file": job.file, **session.result().to_dict()}
    except InputError as error:
        return _failure(job.file, error)
    except Exception as error:  # whatever one file does, the run goes on
        return _failure(job.file, f"{job.file}: {type(error).__name__}: {error}")
