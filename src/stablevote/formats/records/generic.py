"""Records of no particular program, from JSON, Parquet or a data frame.

Flat records are rows of a table, and the detection of tables decides what they mean. Only what a
table cannot hold is read here: a ranking as a list, or ranks or scores as a nested object.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from itertools import chain, islice
from typing import Any

from ...election import Election
from ...errors import InputError, quoted
from ..notes import Notes
from ..options import Options
from .arrays import read_arrays
from .objects import read_objects
from .task import Records, Task

_SAMPLE = 1000
"""Records enough to show what each field holds."""


def read_records(
    records: Records,
    container: str,
    options: Options,
    notes: Notes,
    declared: Mapping[object, str] | None = None,
    *,
    uniform: bool = False,
) -> Election:
    """`declared` maps ids to names, if the file lists the candidates.

    `uniform` promises that all records have the same fields.
    """
    task = Task(records, container, options, notes, declared or {}, uniform)
    sample = list(islice(records(None), _SAMPLE))
    kinds = {type(record) for record in sample if record is not None}
    if not kinds:
        raise InputError("there are no ballots")
    sample = [record for record in sample if record is not None]
    if kinds == {dict} and _are_under_ids(sample):
        inner = replace(task, records=lambda _: map(_inside, records(None)), uniform=False)
        return read_objects(inner, list(map(_inside, sample)))
    if kinds == {dict}:
        return read_objects(task, sample)
    if kinds == {list} and any(isinstance(entry, dict) for row in sample for entry in row):
        # Each ballot is a list of entries such as {"candidate": "Ana", "rank": 1}.
        task = replace(task, records=lambda _: ({"ballot": row} for row in records(None)))
        return read_objects(task, [{"ballot": row} for row in sample])
    if kinds == {list}:
        return read_arrays(task, sample)
    if kinds == {str} and any(">" in text for text in sample):
        return task.table(lambda: chain([["ranking"]], ([text] for text in records(None))))
    raise InputError(
        "each record must be a ballot or a battle, as an array or an object; the first is"
        f" {quoted(sample[0])}"
    )


def _are_under_ids(sample: list[dict[str, Any]]) -> bool:
    """Whether each record stands alone under its own number, as LimeSurvey exports it."""
    ids = {key for record in sample for key in record if str(key).isdecimal()}
    return len(ids) == len(sample) > 1 and all(map(_holds_one_object, sample))


def _holds_one_object(record: Any) -> bool:
    return isinstance(record, dict) and [type(value) for value in record.values()] == [dict]


def _inside(record: Any) -> Any:
    if not _holds_one_object(record):
        raise InputError(f"a record is unlike those before it: {quoted(record)}")
    return next(iter(record.values()))
