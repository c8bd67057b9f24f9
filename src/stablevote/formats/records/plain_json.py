"""JSON and JSON Lines of no particular program: finds the records, wherever they stand."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

from ...election import Election
from ...errors import InputError, quoted
from ...wording import listed
from .. import pref_json
from ..source import Source
from .generic import read_records
from .jsonstream import JsonStream, encoding_of, json_lines
from .signs import text_of
from .tally import refuse_table_options

_BALLOT_KEYS = ("ballots", "votes", "rankings", "preferences", "battles", "comparisons", "matches")
_GENERAL_KEYS = ("responses", "voters", "records", "rows", "data", "results", "games")
_NAME_KEYS = ("candidates", "alternatives", "options", "choices")
_OTHER_KINDS = {
    "btl": "a ConcreteSTV file of Australian ballots",
    "List": "one manifest of a Dominion export; give the whole folder or zip",
    "format_version": "a result or layout that stablevote saved, not ballots",
    "Election": "part of an election's export, without its ballots",
}


@dataclass
class _Outline:
    """An outermost object, without its long arrays."""

    keys: list[str] = field(default_factory=list)
    small: dict[str, Any] = field(default_factory=dict)
    is_pref_voting: bool = False
    more_follows: bool = False


def read(source: Source) -> Election:
    options, notes = source.options, source.notes
    notes.encoding = encoding_of(source)
    opening = _opened(source).peek()
    if opening not in (b"{", b"["):
        raise InputError("the JSON is malformed: it must start with '{' or '['", line=1)
    if _has_lines(source):
        return read_records(lambda _: _lines(source), "JSON Lines", options, notes)
    if opening == b"[":
        return read_records(lambda _: _items(source), "JSON", options, notes)

    outline = _outline(source)
    if outline.more_follows:
        return read_records(lambda _: _lines(source), "JSON Lines", options, notes)
    if outline.is_pref_voting:
        refuse_table_options(options, notes)
        return pref_json.read(source)
    key = _holder(outline)
    declared = next((outline.small[k] for k in outline.small if k.lower() in _NAME_KEYS), None)
    if key == "data" and isinstance(titles := outline.small.get("columns"), list):  # from pandas
        return read_records(lambda _: _titled(source, titles), "JSON", options, notes)
    return read_records(lambda _: _items(source, key), "JSON", options, notes, _names(declared))


def _opened(source: Source) -> JsonStream:
    source.stream.seek(0)
    return JsonStream(source.stream, source.notes.encoding)


def _lines(source: Source) -> Iterator[Any]:
    source.stream.seek(0)
    return json_lines(source.stream, source.notes.encoding)


def _has_lines(source: Source) -> bool:
    """In one JSON value, no line that ends a value is followed by one that opens another."""
    lines = [line.strip() for line in re.split("[\r\n]", text_of(source.start)) if line.strip()]
    if len(lines) > 1:
        return lines[0].endswith(("}", "]")) and lines[1].startswith(("{", "["))
    return source.ending in (".jsonl", ".ndjson")


def _outline(source: Source) -> _Outline:
    stream, outline = _opened(source), _Outline()
    for key in stream.keys():  # noqa: SIM118
        outline.keys.append(key)
        if key.lower() in (*_NAME_KEYS, "columns"):
            outline.small[key] = stream.value()
        elif key == "rankings" and stream.peek() == b"[":
            batches = stream.batches()
            first = next(batches, [None])[0]
            ranks = first.get("ranking") if isinstance(first, dict) else None
            outline.is_pref_voting = isinstance(ranks, dict)
            for _ in batches:
                pass
        else:
            stream.skip()
    outline.is_pref_voting &= "candidates" in outline.keys
    outline.more_follows = bool(stream.peek())
    return outline


def _holder(outline: _Outline) -> str:
    """The key whose value is the records."""
    for key in outline.keys:
        if key in _OTHER_KINDS:
            raise InputError(f"this is {_OTHER_KINDS[key]}")
    for known in (_BALLOT_KEYS, _GENERAL_KEYS):
        found = [key for key in outline.keys if key.lower() in known]
        if len(found) > 1:
            raise InputError(
                f"it is not clear which holds the ballots: {listed(map(quoted, found), last='or')}"
            )
        if found:
            return found[0]
    keys = f"its keys are {listed(map(quoted, outline.keys))}" if outline.keys else "it is empty"
    raise InputError(
        f'this JSON object has no array of "ballots", "votes", "rankings" or "battles"; {keys}'
    )


def _items(source: Source, wanted: str | None = None) -> Iterator[Any]:
    """The items of the outermost array, or of the value at a key of the outermost object."""
    stream = _opened(source)
    if wanted is None:
        yield from chain.from_iterable(stream.batches())
        stream.finish()
        return
    for key in stream.keys():  # noqa: SIM118
        if key != wanted:
            stream.skip()
        elif stream.peek() == b"[":
            yield from chain.from_iterable(stream.batches())
        elif stream.peek() == b"{":  # from each voter to a ballot
            ballots = stream.value().values()
            if not all(isinstance(ballot, list | dict) for ballot in ballots):
                raise InputError(f"{quoted(key)} holds single values, not a ballot for each voter")
            yield from ballots
        else:
            raise InputError(f"{quoted(key)} is a single value, not a list of ballots")


def _titled(source: Source, titles: Sequence[Any]) -> Iterator[Any]:
    for row in _items(source, "data"):
        if not isinstance(row, list) or len(row) != len(titles):
            raise InputError('each row of "data" must have a value for each of the "columns"')
        yield dict(zip(map(str, titles), row, strict=True))


def _names(declared: Any) -> dict[object, str]:
    """From a list of names, an object from id to name, or a list of objects with both."""
    if isinstance(declared, dict) and all(isinstance(name, str) for name in declared.values()):
        return dict(declared)
    if not isinstance(declared, list):
        return {}
    if all(isinstance(name, str | int) for name in declared):
        return {str(name): str(name) for name in declared}
    if all(isinstance(entry, dict) and "name" in entry for entry in declared):
        return {str(entry.get("id", entry["name"])): str(entry["name"]) for entry in declared}
    return {}
