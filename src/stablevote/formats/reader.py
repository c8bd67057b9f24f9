"""From files to a checked election, with the record of how it was read."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Unpack

from ..election import Election, Reading, Unranked
from ..election.values import plain
from ..errors import InputError, option, quoted
from ..files import StrPath
from .amending import Locate, amended
from .bundle import Bundle
from .checks import check
from .contests import matching
from .dispatch import read_bundle
from .gathering import Content, Gathered, Inputs, gather, name_of
from .members import ReadingProgress
from .notes import Notes
from .options import Options, ReadingKeywords
from .source import Source
from .trying import QUICK_BYTES, Attempt, Trial, Tried

Reader = Callable[[Options, Notes], Election]


@dataclass(frozen=True)
class Checked:
    """An election, and the doubts about its reading that `weigh` turns into caveats."""

    election: Election
    doubts: tuple[Tried, ...] = ()


def read(
    path: Inputs, unranked: Unranked | None = None, **options: Unpack[ReadingKeywords]
) -> Election:
    """Read ballots (a `Profile`) or margins (a `Tournament`).

    `path` is a file, a folder, a zip or gzip file, a `Content`, or a list of those, which together
    are one election. `"-"` is standard input. The result's `.reading` says what was found, what
    was left out and what is in doubt. Bad input raises `InputError`.

    - `unranked`: "last" or "ignore". By default last, unless the file says "not compared".
    - `format`: overrides detection.
    - `overvote`: two names in one rank "end" the ballot, or are passed over ("skip"), or "tie".
    - `scores`: the cells are scores, and higher is better.
    - `transpose`: rows are candidates, as on a leaderboard.
    - `columns`: names, numbers from 1, ranges such as "4-9", or the title of a question.
    - `weights`: the column that says how much each row counts, or "none".
    - `lower_is_better`: the columns of a leaderboard that run the other way.
    - `contest`: the title of the contest to count, or a part of it.
    - `merge`: `{"old": "new"}` counts one name as another.
    - `overvote_label`, `blank_label`: texts that mark an overvote or a skipped rank.
    - `candidates`: all the candidates. Any other name is an error.
    - `layout`: a file saved by `Inspection.save`.
    - `sheet`, `encoding`, `decimal` ("point" or "comma"): needed only where the file is ambiguous.
    """
    return read_checked(path, Options.from_keywords(options, unranked)).election


def read_file(path: StrPath, options: Options, content: bytes | None = None) -> Election:
    """With `content`, the file is not opened: `path` only names it."""
    return read_checked(_input(path, content), options).election


def read_checked(
    inputs: Inputs, options: Options, progress: ReadingProgress | None = None
) -> Checked:
    with gather(inputs, progress) as found:
        return checked(trial_of(found, options), found.name, found.sha256)


def read_rows(
    rows: Sequence[Sequence[object]], name: str, options: Options | None = None
) -> Election:
    """A table that is already in memory, header first."""
    from . import tables

    return read_in_memory(partial(tables.read_rows, rows), name, options)


def read_in_memory(reader: Reader, name: str, options: Options | None = None) -> Election:
    """Checks and records what `reader` makes of data that is in no file."""
    return check_in_memory(reader, name, options or Options()).election


def check_in_memory(reader: Reader, name: str, options: Options) -> Checked:
    def attempt(options: Options) -> Attempt:
        notes = Notes(format=options.format or "table")
        try:
            return Attempt(notes, _finished(reader(options, notes), options, notes))
        except InputError as error:
            return Attempt(notes, error=error.at(name))

    return checked(Trial(attempt, options.with_saved(), 0), name, None)


@contextmanager
def open_source(path: StrPath, options: Options, content: bytes | None = None) -> Iterator[Source]:
    """One file, for a reader of something else than ballots. Errors inside get its name."""
    with gather(_input(path, content)) as found:
        if len(found.members) != 1 or not found.members[0].named_by_user:
            raise InputError(
                "cannot be read: one file is wanted, not a folder or a zip", found.name
            )
        with found.members[0].open_seekable() as stream:
            yield Source(stream, found.name, options)


def _input(path: StrPath, content: bytes | None) -> StrPath | Content:
    return path if content is None else Content(name_of(path), content)


def trial_of(found: Gathered, options: Options) -> Trial:
    return Trial(partial(_attempt, found), options.with_saved(), found.meter.total)


def _attempt(found: Gathered, options: Options) -> Attempt:
    bundle = Bundle(found, options)
    try:
        election = read_bundle(bundle)
        files = bundle.account()
        election = _finished(election, options, bundle.notes, partial(_line_of, bundle))
        return Attempt(bundle.notes, election, files=files)
    except InputError as error:
        return Attempt(bundle.notes, error=error.at(found.name))


def _finished(
    election: Election, options: Options, notes: Notes, locate: Locate = lambda name: None
) -> Election:
    election = amended(election, options, notes, locate)
    if not options.candidates:  # the user has vouched for every name
        check(election, notes)
    if options.contest and not notes.contests:
        if not notes.contest:
            text = (
                f"The input names no contest, so {option('contest', options.contest)} did nothing."
            )
            notes.doubt("contest", text)
        elif not matching([notes.contest], options.contest):
            raise InputError(
                f"the only contest is {quoted(notes.contest)}, not {quoted(options.contest)}"
            )
    return election


def _line_of(bundle: Bundle, name: str) -> int | None:
    """The first line that holds the name, in a lone text file of modest size."""
    member, *others = bundle.members
    if others or not bundle.notes.encoding or member.size > QUICK_BYTES:
        return None
    with member.open_seekable() as stream:
        return Source(stream, bundle.name, bundle.options).line_of(name)


def checked(trial: Trial, name: str, sha256: str | None) -> Checked:
    """Raises the first attempt's error, or gives its election a `Reading`."""
    election, notes, files = trial.first.election, trial.first.notes, trial.first.files
    if election is None:
        raise trial.refusal()
    doubts = trial.doubts()
    election.reading = Reading(
        file=name,
        sha256=sha256 or _hash_of([file.sha256 for file in files if file.sha256]),
        format=notes.format,
        layout=notes.layout,
        encoding=notes.encoding,
        columns_used=tuple(notes.columns_used),
        columns_left_out=tuple(notes.columns_left_out),
        ballots=None if notes.ballots is None else plain(notes.ballots),
        counted=None if notes.ballots is None else plain(notes.ballots - notes.blank),
        blank=plain(notes.blank),
        cut_short=plain(notes.cut_short),
        notices=tuple(notes.notices),
        caveats=tuple(tried.caveat() for tried in doubts),
        files=files,
        contest=notes.contest,
    )
    return Checked(election, doubts)


def _hash_of(hashes: list[str]) -> str | None:
    """Several files have the hash of their hashes, sorted, each on a line of its own."""
    if len(hashes) < 2:
        return hashes[0] if hashes else None
    return hashlib.sha256("".join(f"{one}\n" for one in sorted(hashes)).encode()).hexdigest()
