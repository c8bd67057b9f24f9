"""Counts the files of a batch whose rows are lacking or out of date."""

from __future__ import annotations

import logging
import socket
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

from ... import counting, formats
from ...engine import Solving
from ...engine.result import JSON_FORMAT_VERSION
from ...errors import InputError, MissingExtraError
from ...qbf.recognition import is_typed
from ...wording import counted, listed
from ..journal import Advance, Journal, Row, open_journal, options_path
from ..workers import Needs, Placement, run_jobs
from .inputs import digest, find_files, is_present, is_unchanged, saved_digest
from .resuming import reconciled, saved_form
from .table import check_table_path, status_of, write_table

log = logging.getLogger("stablevote")


@dataclass(frozen=True)
class Batch:
    paths: Sequence[str]
    solving: Solving
    reading: formats.Options
    retry: bool = False
    output: Path | None = None
    table: Path | None = None
    """Where the rows are also written as CSV."""

    def outputs(self) -> tuple[Path | None, Path | None]:
        """The rows and the table. An output named .csv is the table, with the rows beside it."""
        output = self.output
        if output and self.table and output.resolve() == self.table.resolve():
            raise InputError("the rows and the CSV need different names", str(output))
        # One with options beside it holds rows, whatever its name.
        if output and output.suffix.lower() == ".csv" and not options_path(output).exists():
            if self.table:
                raise InputError("the output is CSV already, so no other is written", str(output))
            return output.with_name(f"{output.name}.jsonl"), output
        return output, self.table


@dataclass(frozen=True)
class _Job:
    file: str
    solving: Solving
    reading: formats.Options
    content: bytes | InputError | None
    """Sent along to a worker that may not share our disk, unless it cannot be read."""


def run_batch(
    batch: Batch, placement: Placement, advance: Advance | None
) -> Generator[Row, None, None]:
    """Bad paths are refused at once. The work starts when the first row is asked for."""
    output, table = batch.outputs()
    own = [path for path in (output, output and options_path(output), table) if path]
    files = find_files(batch.paths, own)
    if table:
        check_table_path(table)
    return _rows(batch, files, placement, advance)


def _rows(
    batch: Batch, files: list[str], placement: Placement, advance: Advance | None
) -> Generator[Row, None, None]:
    output, table = batch.outputs()
    wanted = saved_form(batch.paths, batch.solving, placement.memory_limit, batch.reading)
    with open_journal(output, _key_of) as journal:
        options = reconciled(journal, wanted, retry=batch.retry)
        journal.load()
        found = set(files)
        places = {file: place for place, file in enumerate(dict.fromkeys([*files, *journal]))}
        journal.begin(options, places.__getitem__)
        _review(journal, found, batch.retry)
        todo = [file for file in places if file not in journal]
        jobs = (_job(file, batch, remote=placement.scheduler is not None) for file in todo)
        revised: list[str] = []
        with closing(run_jobs(_count, jobs, placement, Needs())) as outcomes:
            work = _new_rows(outcomes, journal, revised)
            yield from journal.in_order(places, len(places), work, advance)
        if revised:
            log.warning(
                'The result differs from the earlier release\'s, which is kept as "previous": %s.',
                listed(revised, 20),
            )
        if table:
            write_table(map(journal.__getitem__, places), table)


def _key_of(row: Row) -> str:
    if not isinstance(row["file"], str) or not ("error" in row or "winners" in row):
        raise ValueError
    return row["file"]


def _review(journal: Journal[str], found: set[str], retry: bool) -> None:
    """Marks the saved rows that must be redone, and those whose file is gone."""
    changed, gone, outdated = [], [], []
    for file in journal:
        row = journal[file]
        marked = row.pop("missing", False)
        if file not in found and not is_present(file):
            gone.append(file)
            if not marked:
                journal.append([row | {"missing": True}])
            continue
        if marked:
            journal.append([row])
        if saved_digest(row) is None:  # unreadable then, or an error of release 1.0
            journal.redo(file)
        elif not is_unchanged(row):
            changed.append(file)
            journal.redo(file)
        elif _is_unchecked(row):
            outdated.append(file)
            journal.redo(file)
        elif retry and status_of(row) != "decided":
            journal.redo(file)
    if changed:
        log.warning("Changed, and so counted again: %s.", listed(changed, 20))
    if outdated:
        rows = counted(len(outdated), "row")
        log.warning("Counting %s again, which an earlier release read without checks.", rows)
    if gone:
        log.warning('Gone, with the row kept and marked "missing": %s.', listed(gone, 20))


def _is_unchecked(row: Row) -> bool:
    """Release 1.0 misread some files without a word, and nothing in a row tells which."""
    return "error" not in row and "caveats" not in row


def _job(file: str, batch: Batch, *, remote: bool) -> _Job:
    content: bytes | InputError | None = None
    if remote and not is_typed(file):
        try:
            content = Path(file).read_bytes()
        except OSError as error:
            content = formats.unreadable(error, file)
    return _Job(file, batch.solving, batch.reading, content)


def _new_rows(
    outcomes: Iterator[tuple[_Job, Row | None]], journal: Journal[str], revised: list[str]
) -> Iterator[list[Row]]:
    for job, outcome in outcomes:
        row = outcome or _fatal(job)
        before = journal.get(job.file)
        if before and saved_digest(before) == saved_digest(row):
            if _is_unchecked(before) and before["winners"] not in (None, row.get("winners")):
                row["previous"] = before
                revised.append(job.file)
            elif "previous" in before:
                row["previous"] = before["previous"]
        yield [row]


def _fatal(job: _Job) -> Row:
    cause = "counting it killed every worker that tried; it may need more memory than they have"
    return _failure(job.file, InputError(cause, job.file)) | {"sha256": digest(job.file)}


def _failure(file: str, error: object) -> Row:
    return {"file": file, "format_version": JSON_FORMAT_VERSION, "error": str(error)}


def _count(job: _Job, memory: int) -> Row:
    if isinstance(job.content, InputError):
        return _failure(job.file, job.content)
    # Taken first: if the file changes while it is read, the next run sees that.
    sha256 = digest(job.file, job.content)
    source = job.file if job.content is None else formats.Content(job.file, job.content)
    try:
        loaded = counting.load(source, job.reading)
        result = counting.count(loaded, replace(job.solving, memory_limit=memory, threads=1))
        row = {"file": job.file, **result.to_dict()}
    except InputError as error:
        row = _failure(job.file, error.at(job.file))
    except MissingExtraError as error:
        row = _failure(job.file, f"{job.file}: on {socket.gethostname()}: {error}")
    except Exception as error:  # whatever one file does, the run goes on
        row = _failure(job.file, f"{job.file}: {type(error).__name__}: {error}")
    return row if saved_digest(row) == sha256 else row | {"sha256": sha256}
