"""Finds the format of a file, reads it, and records how."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import BinaryIO

from ..election import Election, Profile, Reading, Unranked
from ..election.values import plain
from ..errors import InputError, quoted
from ..files import StrPath
from . import abif, blt, cvotes, debian, pref_json, preflib, tables, typed
from .source import Decimal, Notes, Options, Overvote, Source

# In the order in which they get to recognise a file: the most distinctive first.
_TEXT_FORMATS = {
    "json": (pref_json.recognises, pref_json.read),
    "preflib": (preflib.recognises, preflib.read),
    "cvotes": (cvotes.recognises, cvotes.read),
    "debian": (debian.recognises, debian.read),
    "blt": (blt.recognises, blt.read),
    "abif": (abif.recognises, abif.read),
    "text": (typed.recognises, typed.read),
}
_ENDINGS = {f".{name}": name for name in ("json", "cvotes", "blt", "abif")} | dict.fromkeys(
    preflib.ENDINGS, "preflib"
)
_ALIASES = {ending[1:]: name for ending, name in _ENDINGS.items()} | {
    **dict.fromkeys(("csv", "tsv", "xlsx"), "table"),
    "typed": "text",
    "matrix": "margins",
    "cvr": "choices",
}
FORMATS = (*_TEXT_FORMATS, "table", *tables.LAYOUTS)


def read(
    path: StrPath,
    unranked: Unranked | None = None,
    *,
    format: str | None = None,
    overvote: Overvote | None = None,
    scores: bool = False,
    transpose: bool = False,
    columns: Sequence[str | int] | str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: Decimal | None = None,
) -> Election:
    """Read ballots (a `Profile`) or margins (a `Tournament`). `"-"` is standard input.

    The result's `.reading` says what was found and what was left out. Bad input raises
    `InputError`.

    - `unranked`: "last" or "ignore". By default last, unless the file says "not compared".
    - `format`: overrides detection.
    - `overvote`: two names in one rank "end" the ballot, or are passed over ("skip"), or "tie".
    - `scores`: the cells are scores, and higher is better.
    - `transpose`: rows are candidates, as on a leaderboard.
    - `columns`: names, numbers from 1, ranges such as "4-9", or the title of a question.
    - `sheet`, `encoding`, `decimal` ("point" or "comma"): needed only where the file is ambiguous.
    """
    options = Options(
        unranked=unranked,
        format=format,
        overvote=overvote,
        scores=scores,
        transpose=transpose,
        columns=columns,
        sheet=sheet,
        encoding=encoding,
        decimal=decimal,
    )
    return read_file(path, options)


def read_file(path: StrPath, options: Options, content: bytes | None = None) -> Election:
    """With `content`, the file is not opened: `path` only names it."""
    with open_source(path, options, content) as source:
        return _read_source(source)


def read_rows(rows: Sequence[Sequence[object]], name: str) -> Election:
    """A table that is already in memory, header first."""
    notes = Notes()
    with _naming(name):
        return _recorded(tables.read_rows(rows, Options(), notes), notes, name, None)


@contextmanager
def open_source(path: StrPath, options: Options, content: bytes | None = None) -> Iterator[Source]:
    """Any InputError raised while the file is open gets its name."""
    name = "standard input" if path == "-" else os.fspath(path)
    with _naming(name):
        try:
            if content is None and path == "-":
                content = sys.stdin.buffer.read()
            if content is not None:
                yield Source(io.BytesIO(content), name, options)
                return
            with open(path, "rb") as file:
                stream: BinaryIO = file if file.seekable() else io.BytesIO(file.read())
                yield Source(stream, name, options)
        except OSError as error:
            raise unreadable(error, name) from None


def unreadable(error: OSError, name: str) -> InputError:
    return InputError(f"cannot be read: {error.strerror}", name)


@contextmanager
def _naming(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(error.cause, name, error.line) from None


def _read_source(source: Source) -> Election:
    options, notes = source.options, source.notes
    notes.format = _format_of(source)
    if notes.format in _TEXT_FORMATS:
        if options.scores or options.transpose or options.columns:
            raise InputError(
                f"--scores, --transpose and --columns are for tables; this is {notes.format}"
            )
        election: Election = _TEXT_FORMATS[notes.format][1](source)
    else:
        election = tables.read(source)
    if options.unranked and isinstance(election, Profile):
        election = election.with_unranked(options.unranked)
    return _recorded(election, source.notes, source.name, source.sha256())


def _format_of(source: Source) -> str:
    given = source.options.format and source.options.format.lower()
    given = given and _ALIASES.get(given, given)
    if given and given not in FORMATS:
        raise InputError(f"--format must be one of {', '.join(FORMATS)}, not {quoted(given)}")
    if source.is_spreadsheet:
        if given in _TEXT_FORMATS:
            raise InputError(f"this is a spreadsheet, not {given}")
        return given or "table"
    if not source.head:
        raise InputError("the file is empty", line=1)
    if given:
        return given
    for name, (recognises, _) in _TEXT_FORMATS.items():
        if name != "text" and recognises(source.head):
            return name
    if source.ending in _ENDINGS:
        return _ENDINGS[source.ending]
    # Typed text is the least distinctive, and a table's header may hold anything, a '>' too.
    return "text" if not tables.is_delimited(source) and typed.recognises(source.head) else "table"


def _recorded(election: Election, notes: Notes, name: str, sha256: str | None) -> Election:
    election.reading = Reading(
        file=name,
        sha256=sha256,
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
    )
    return election
