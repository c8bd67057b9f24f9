"""Tables of ranks or scores, with a column per candidate or, on a leaderboard, a row."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....election import Profile, Unranked
from ....election.marks import NOBODY, TIED, Marks
from ....election.values import candidate_tuple, check_size, unscaled
from ....errors import InputError
from ...box import profile_of
from ...names import tidy, told_apart
from ...source import at_line
from .. import markers
from ..escaping import unguarded
from ..table import Encoded, Table
from .values import UNRANKED, places_by_code, reversed_places, value_of

_CHUNK = 1 << 15


def read_columns(table: Table) -> Profile:
    """Each row is a ballot."""
    layout = table.layout
    columns = layout.having("candidate")
    names = [layout.columns[c].name or unguarded(table.sample.label(c)) for c in columns]
    names = [name or table.sample.title(c) for name, c in zip(names, columns, strict=True)]
    with at_line(table.header_line):
        candidate_tuple(names)
    overvotes = layout.having("overvote")
    encoded = table.encode(columns + overvotes)
    most = None if layout.scores or layout.any_numbers else len(names)
    values = encoded.parsed(lambda cell: value_of(table, cell, most), slice(len(columns)))
    places = places_by_code(encoded, values)[encoded.body[:, : len(columns)]]
    weights, scale = encoded.weights()
    if overvotes and table.options.overvote_rule == "end":
        cut = _end_at_overvotes(encoded, values, places)
        table.notes.cut_short = unscaled(int(weights[cut].sum()), scale)
    unranked = _unranked(encoded)
    if unranked == "ignore" and table.options.unranked is None:
        _put_late_write_ins_last(encoded, names, places)
    return _profile(table, places, weights, scale, names, unranked)


def _end_at_overvotes(
    encoded: Encoded, values: dict[int, Any], places: NDArray[np.int32]
) -> NDArray[np.bool_]:
    """Unranks whoever stands at or after a ballot's overvote. Gives the ballots that have one."""
    table, width = encoded.table, places.shape[1]
    limits = encoded.parsed(lambda cell: value_of(table, cell, None), slice(width, width + 1))
    ranks = encoded.lookup({code: v or 0 for code, v in values.items()}, 0, float)
    limit = encoded.lookup({code: v or np.inf for code, v in limits.items()}, np.inf, float)
    ends = limit[encoded.body[:, width]]
    places[ranks[encoded.body[:, :width]] >= ends[:, None]] = UNRANKED
    return np.asarray(np.isfinite(ends))


def _put_late_write_ins_last(encoded: Encoded, names: list[str], places: NDArray[np.int32]) -> None:
    """CIVS has no cell for a write-in on ballots cast before it was added, and counts it last."""
    empty = np.array([not tidy(text) for text in encoded.texts])
    for i, name in enumerate(names):
        if name.endswith("(write-in)") and (short := empty[encoded.body[:, i]]).any():
            places[short, i] = UNRANKED - 1
            encoded.table.notes.notice(
                "Ballots cast before a write-in was added are short. They count it last."
            )


def read_rows(table: Table) -> Profile:
    """Each row is a candidate, and each column of numbers is a ballot."""
    layout = table.layout
    columns = layout.having("ballot")
    encoded = table.encode([*columns, *layout.having("name")])
    with at_line(table.header_line):
        check_size(int(encoded.kept.sum()))
    labels = encoded.parsed(lambda cell: unguarded(tidy(cell)), slice(-1, None), lines=True)
    names = [labels[code] or f"row {i}" for i, code in enumerate(encoded.body[:, -1].tolist(), 1)]
    names = told_apart(names, range(1, len(names) + 1), table.notes)
    values = encoded.parsed(lambda cell: value_of(table, cell, None), slice(-1))
    places = places_by_code(encoded, values)[encoded.body[:, :-1]].T
    for ballot, column in zip(places, columns, strict=True):
        if layout.scores and layout.columns[column].lower_is_better:
            ballot[:] = reversed_places(ballot)
    return _profile(table, places, *table.weights_in_header(columns), names, _unranked(encoded))


def _unranked(encoded: Encoded) -> Unranked:
    layout = encoded.table.layout
    in_range = not (layout.scores or layout.any_numbers or layout.transposed)
    for text in map(str.strip, encoded.texts):
        if encoded.table.options.is_blank(text):
            continue
        if markers.is_not_compared(text) or (in_range and text == markers.ELEKTO_NO_OPINION):
            if encoded.table.options.unranked is None:
                encoded.table.notes.notice(
                    "The file says 'No opinion', so unranked candidates are not compared."
                )
            return "ignore"
    return "last"


def _profile(
    table: Table,
    places: NDArray[np.int32],
    weights: NDArray[Any],
    scale: int,
    names: list[str],
    unranked: Unranked,
) -> Profile:
    if not places.size:
        raise InputError("there are no ballots", line=table.header_line)
    rows = np.empty(places.shape, np.uint16)
    for at in range(0, len(places), _CHUNK):
        chunk = places[at : at + _CHUNK]
        order = np.argsort(chunk, axis=1, kind="stable")
        ordered = np.take_along_axis(chunk, order, axis=1)
        order[:, 1:] += (ordered[:, 1:] == ordered[:, :-1]) * TIED
        rows[at : at + len(chunk)] = np.where(ordered == UNRANKED, NOBODY, order)
    marks = Marks.from_rows(len(names), rows, weights, scale)
    return profile_of(marks, names, table.notes, unranked)
