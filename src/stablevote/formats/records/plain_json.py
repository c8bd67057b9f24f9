"""JSON and JSON Lines of no particular program: finds the records, wherever they stand."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

from ...election import Election
from ...errors import InputError, quoted
from ...wording import listed
from .. import pref_json
from ..source import Source
from ..tables.titles import rank_title
from .generic import read_records
from .jsonstream import JsonStream, encoding_of, json_lines
from .lists import is_number
from .signs import text_of
from .tally import refuse_table_options

_BALLOT_KEYS = ("ballots", "votes", "rankings", "preferences", "battles", "comparisons", "matches")
_GENERAL_KEYS = ("responses", "voters", "records", "rows", "data", "results", "games")
_WRAPPER_KEYS = ("election", "poll")
_NAME_KEYS = ("candidates", "alternatives", "options", "choices")
_OTHER_KINDS = {
    "btl": "a ConcreteSTV file of Australian ballots",
    "List": "one manifest of a Dominion export; give the whole folder or zip",
    "format_version": "a result or layout that stablevote saved, not ballots",
    "Election": "part of an election's export, without its ballots",
}


Path = tuple[str, ...]
"""The keys that lead to a value from the outermost object."""

_DEEPEST = 4  # objects around the records


@dataclass
class _Outline:
    """An object, without its long arrays."""

    keys: list[str] = field(default_factory=list)
    small: dict[str, Any] = field(default_factory=dict)
    firsts: dict[str, Any] = field(default_factory=dict)
    """The first item of each array."""
    objects: dict[str, list[str]] = field(default_factory=dict)
    """The keys of each inner object."""
    more_follows: bool = False

    @property
    def is_pref_voting(self) -> bool:
        first = self.firsts.get("rankings")
        ranks = first.get("ranking") if isinstance(first, dict) else None
        return isinstance(ranks, dict) and "candidates" in self.keys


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
    return _read_object(source, outline, (), None)


def _read_object(source: Source, outline: _Outline, path: Path, declared: Any) -> Election:
    options, notes = source.options, source.notes
    declared = next((outline.small[k] for k in outline.small if k.lower() in _NAME_KEYS), declared)
    key = _holder(outline)
    if key is None:
        records = _entries(source, outline, path)
        return read_records(lambda _: iter(records), "JSON", options, notes)
    path += (key,)
    if _is_wrapper(outline.objects.get(key, ())) and len(path) < _DEEPEST:
        return _read_object(source, _outline(source, path), path, declared)
    if key == "data" and isinstance(titles := outline.small.get("columns"), list):  # from pandas
        return read_records(lambda _: _titled(source, path, titles), "JSON", options, notes)
    return read_records(lambda _: _items(source, path), "JSON", options, notes, _names(declared))


def _opened(source: Source, path: Path = ()) -> JsonStream:
    """With the value at `path` up next."""
    source.stream.seek(0)
    stream = JsonStream(source.stream, source.notes.encoding)
    for wanted in path:
        for key in stream.keys():  # noqa: SIM118
            if key == wanted:
                break
            stream.skip()
    return stream


def _lines(source: Source) -> Iterator[Any]:
    source.stream.seek(0)
    return json_lines(source.stream, source.notes.encoding)


def _has_lines(source: Source) -> bool:
    """In one JSON value, no line that ends a value is followed by one that opens another."""
    lines = [line.strip() for line in re.split("[\r\n]", text_of(source.start)) if line.strip()]
    if len(lines) > 1:
        return lines[0].endswith(("}", "]")) and lines[1].startswith(("{", "["))
    return source.ending in (".jsonl", ".ndjson")


def _outline(source: Source, path: Path = ()) -> _Outline:
    stream, outline = _opened(source, path), _Outline()
    for key in stream.keys():  # noqa: SIM118
        if key in outline.keys:
            raise InputError(f"the key {quoted(key)} stands twice in one object")
        outline.keys.append(key)
        if key.lower() in (*_NAME_KEYS, "columns"):
            outline.small[key] = stream.value()
        elif stream.peek() == b"[":
            for batch in stream.batches():
                outline.firsts.setdefault(key, batch[0])
        elif isinstance(value := stream.value(), dict):
            outline.objects[key] = list(value)
    outline.more_follows = bool(stream.peek())
    return outline


def _is_wrapper(keys: Iterable[str]) -> bool:
    return any(key.lower() in (*_BALLOT_KEYS, *_GENERAL_KEYS, *_WRAPPER_KEYS) for key in keys)


def _holder(outline: _Outline) -> str | None:
    """The key whose value is the records, or an object around them."""
    for key in outline.keys:
        if key in _OTHER_KINDS:
            raise InputError(f"this is {_OTHER_KINDS[key]}")
    for found in (
        [key for key in outline.keys if key.lower() in _BALLOT_KEYS],
        [key for key in outline.keys if key.lower() in _GENERAL_KEYS],
        [key for key, inner in outline.objects.items() if _is_wrapper(inner)],
    ):
        if len(found) > 1:
            raise InputError(
                f"it is not clear which holds the ballots: {listed(map(quoted, found), last='or')}"
            )
        if found:
            return found[0]
    nested = [key for key, first in outline.firsts.items() if isinstance(first, list | dict)]
    if len(nested) == 1 and not _maps_names_to_lists(outline):
        return nested[0]
    return None


def _maps_names_to_lists(outline: _Outline) -> bool:
    return len(outline.firsts) == len(outline.keys) > 1


def _entries(source: Source, outline: _Outline, path: Path) -> list[Any]:
    """The records of an object that maps each voter to a ballot, or each name to a table's row."""
    if _maps_names_to_lists(outline) or len(outline.objects) == len(outline.keys) > 1:
        stream = _opened(source, path)
        entries = {key: stream.value() for key in stream.keys()}  # noqa: SIM118
        if outline.objects and all(is_number(x) for row in entries.values() for x in row.values()):
            return [{"": key, **row} for key, row in entries.items()]
        if outline.objects and _are_columns(entries):
            index = next(iter(entries.values()))
            return [{key: cells[row] for key, cells in entries.items()} for row in index]
        if not outline.objects and _are_voters(entries):
            return list(entries.values())
    keys = f"its keys are {listed(map(quoted, outline.keys))}" if outline.keys else "it is empty"
    raise InputError(
        f'this JSON object has no array of "ballots", "votes", "rankings" or "battles"; {keys}'
    )


def _are_columns(entries: dict[str, dict[str, Any]]) -> bool:
    """As pandas writes a frame: each column by row number. No voter repeats names so often."""
    first, *rest = entries.values()
    if not all(map(str.isdecimal, first)) or any(cells.keys() != first.keys() for cells in rest):
        return False
    words = [[x for x in cells.values() if x and isinstance(x, str)] for cells in entries.values()]
    return sum(len(cells) >= 2 * len(set(cells)) > 2 for cells in words) > 1


def _are_voters(entries: dict[str, list[Any]]) -> bool:
    """Not the columns of a table, which repeat names, nor whom each candidate beats."""
    if not all(isinstance(name, str) for ballot in entries.values() for name in ballot):
        return False
    times = Counter(name for ballot in entries.values() for name in ballot)
    return (
        all(len(set(ballot)) == len(ballot) for ballot in entries.values())
        and not any(key in times or rank_title(key) for key in entries)
        and 2 * sum(count > 1 for count in times.values()) > len(times)
    )


def _items(source: Source, path: Path = ()) -> Iterator[Any]:
    """The items of the array at `path`, or the ballots of an object from voter to ballot."""
    stream = _opened(source, path)
    if stream.peek() == b"[":
        yield from chain.from_iterable(stream.batches())
        if not path:
            stream.finish()
    elif stream.peek() == b"{":
        ballots = stream.value().values()
        if not all(isinstance(ballot, list | dict) for ballot in ballots):
            raise InputError(f"{quoted(path[-1])} holds single values, not a ballot for each voter")
        yield from ballots
    else:
        raise InputError(f"{quoted(path[-1])} is a single value, not a list of ballots")


def _titled(source: Source, path: Path, titles: Sequence[Any]) -> Iterator[Any]:
    for row in _items(source, path):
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
