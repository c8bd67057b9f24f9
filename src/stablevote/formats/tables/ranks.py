"""Tables of ranks or scores, with a column per candidate or, on a leaderboard, a row."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...election import Profile, Unranked
from ...election.marks import NOBODY, TIED, Marks
from ...election.values import Exact, candidate_tuple, check_size
from ...errors import InputError, quoted
from ..box import profile_of
from ..names import told_apart
from ..numbers import Numbers, is_number
from ..source import at_line
from . import headers
from .escaping import is_guarded, unguarded
from .questions import holds_words
from .table import Encoded, Table, is_marker

_SUMMARY = re.compile(
    r"#|rank(ing)?|position|place|(total |overall |mean |average |avg )?score|total|overall"
    r"|mean|average|avg"
    r"|year|date|(# ?|num )?param(eter)?s( .*)?|size"
)
_NAME_TITLES = ("model", "model name", "candidate", "system", "method", "name", "team")
_UNRANKED = np.iinfo(np.int32).max


def candidate_columns(table: Table, among: list[int], *, scores: bool) -> list[int]:
    """Leaves out the columns about the voter, and those that hold words."""
    sure: list[int] = []
    doubtful: list[int] = []
    records: list[int] = []
    for column in among:
        title, cells = table.header[column], table.cells(column)
        if is_guarded(title):
            sure.append(column)
        elif title == "#" or holds_words(table, column):
            continue
        elif headers.is_record(title):
            records.append(column)
        elif not title:
            if cells and column != among[0]:
                raise InputError(f"column {column + 1} has no name", line=table.header_line)
        else:
            (doubtful if headers.is_perhaps_record(title) else sure).append(column)
    kept = [c for c in doubtful if not scores and _ranks_like(table, c, sure, doubtful)]
    kept += [c for c in records if not scores and _fills_gaps(table, c, sure + kept)]
    return sorted(sure + kept)


def _fills_gaps(table: Table, column: int, others: list[int]) -> bool:
    """Even `Box` or `Index` is a candidate, if the rankings are whole only with it."""

    def whole(columns: list[int]) -> bool:
        rank = Numbers("point").rank
        ballots = ([r for c in columns if (r := rank(row[c])) is not None] for row in table.sample)
        return all(sorted(ranks) == list(range(1, len(ranks) + 1)) for ranks in ballots)

    return whole([column, *others]) and not whole(others)


def _ranks_like(table: Table, column: int, sure: list[int], doubtful: list[int]) -> bool:
    """Whether a column such as `Ward` is a candidate: then it fills a gap in each ballot."""
    rank = Numbers("point").rank
    values = [rank(cell) for cell in table.cells(column)]
    if not values or not all(v is not None and 1 <= v <= len(sure) + len(doubtful) for v in values):
        return False
    ballots = [
        (rank(row[column]), [r for c in sure if (r := rank(row[c]))]) for row in table.sample
    ]
    if all(own not in others for own, others in ballots):
        return True
    if all(sorted(others) == list(range(1, len(others) + 1)) for _, others in ballots):
        return False
    raise InputError(
        f"{quoted(table.header[column])} may be a candidate or a fact about the voter;"
        " name the candidates with --columns",
        line=table.header_line,
    )


def read_columns(
    table: Table, columns: list[int], count_column: int | None, names: list[str], *, scores: bool
) -> Profile:
    with at_line(table.header_line):
        candidate_tuple(names)
    encoded = table.encode(columns, count_column)
    values = _values(encoded, scores=scores, most=None if _told(table) else len(names))
    places = _places(encoded, values, scores=scores)[encoded.body]
    if not scores:
        _doubt_direction(table, places)
    return _profile(encoded, places, *encoded.weights(), names)


def read_leaderboard(table: Table, chosen: list[int] | None, *, scores: bool) -> Profile:
    """Each row is a candidate, and each column of numbers is a ballot."""
    used = table.used_columns()
    keys = {headers.key(table.header[column]): column for column in reversed(used)}
    words = [c for c in used if 2 * sum(map(is_number, table.cells(c))) <= len(table.cells(c))]
    named = [c for c in chosen or () if c in words] + [keys[t] for t in _NAME_TITLES if t in keys]
    name_column = (named or words or used)[0]
    columns = [
        column
        for column in chosen or used
        if column != name_column
        and column not in words
        and (chosen or not _is_summary(table.header[column]))
    ]
    if not columns:
        raise InputError("no column holds numbers; choose with --columns", line=table.header_line)
    table.record_columns([name_column, *columns])

    encoded = table.encode(columns)
    with at_line(table.header_line):
        check_size(int(encoded.kept.sum()))
    labels = table.encode([name_column])
    names = [
        unguarded(" ".join(labels.texts[code].split())) for code in labels.codes[encoded.kept, 0]
    ]
    rows = [i + 1 for i in range(len(names))]
    names = told_apart(
        [name or f"row {row}" for name, row in zip(names, rows, strict=True)], rows, table.notes
    )
    values = _values(encoded, scores=True, most=None)
    if not scores and not _told(table):
        scores = not all(
            v is None or (v.denominator == 1 and 1 <= v <= len(names)) for v in values.values()
        )
        table.notes.notice(
            "The cells were read as scores: higher is better. If lower is, give --format ranks."
            if scores
            else "The cells were read as ranks: 1 is best. If higher is better, give --scores."
        )
    table.notes.layout = f"a row per candidate, holding {'scores' if scores else 'ranks'}"
    places = _places(encoded, values, scores=scores)[encoded.body].T
    return _profile(encoded, places, np.ones(len(places), np.int64), 1, names)


def _is_summary(title: str) -> bool:
    return not title or headers.is_record(title) or bool(_SUMMARY.fullmatch(headers.key(title)))


def _told(table: Table) -> bool:
    """The user said that these are ranks, so any numbers will do."""
    return (table.options.format or "").lower() == "ranks"


def _values(encoded: Encoded, *, scores: bool, most: int | None) -> dict[int, Exact | None]:
    table = encoded.table
    table.numbers.learn(encoded.texts)

    def value(cell: str) -> Exact | None:
        if is_marker(cell) and headers.key(cell) not in headers.OVERVOTE:
            return None
        found = table.numbers.score(cell) if scores else table.numbers.rank(cell)
        if scores and "/" in cell:
            table.notes.notice(
                "A cell with several scores, such as 93.9/91.8, counts as their mean."
            )
        if found is None and (scores or not is_number(cell)):
            raise InputError(f"{quoted(cell)} is not a {'score' if scores else 'rank'}")
        if found is None or (
            not scores
            and most is not None
            and not (1 <= found <= most and (2 * found).denominator == 1)
        ):
            raise InputError(
                f"{quoted(cell)} is not a rank from 1 to {most}. Give --scores if higher is better,"
                " --format ranks if lower is, --transpose if rows are candidates, or --columns to"
                " leave the column out"
            )
        return found

    return encoded.parsed(value)


def _places(
    encoded: Encoded, values: Mapping[int, Exact | None], *, scores: bool
) -> NDArray[np.int32]:
    ordered = sorted({value for value in values.values() if value is not None}, reverse=scores)
    place = {value: i for i, value in enumerate(ordered)}
    known = {code: place[value] for code, value in values.items() if value is not None}
    return encoded.lookup(known, _UNRANKED, np.int32)


def _doubt_direction(table: Table, places: NDArray[np.int32]) -> None:
    """Scores can pass for ranks: CIVS may export them with no sign that it did."""
    marked = places[:5000][(places[:5000] != _UNRANKED).any(axis=1)]
    if len(marked) < 10 or _told(table):
        return
    # Voters tie those they care least about, and nearly all have a first choice.
    full = marked[(marked != _UNRANKED).all(axis=1)]
    first = (full == full.min(axis=1, keepdims=True)).sum()
    last = (full == full.max(axis=1, keepdims=True)).sum()
    if (len(full) >= 20 and first > 2 * last) or (marked.min(axis=1) > 0).mean() > 0.25:
        table.notes.notice(
            "The cells were read as ranks, but look like scores. If higher is better, give"
            " --scores."
        )


def _profile(
    encoded: Encoded, places: NDArray[np.int32], weights: NDArray[Any], scale: int, names: list[str]
) -> Profile:
    rows = np.empty(places.shape, np.uint16)
    for at in range(0, len(places), 1 << 15):
        chunk = places[at : at + (1 << 15)]
        order = np.argsort(chunk, axis=1, kind="stable")
        ordered = np.take_along_axis(chunk, order, axis=1)
        order[:, 1:] += (ordered[:, 1:] == ordered[:, :-1]) * TIED
        rows[at : at + len(chunk)] = np.where(ordered == _UNRANKED, NOBODY, order)
    notes = encoded.table.notes
    unranked: Unranked = "last"
    if any(headers.key(text) in headers.NOT_COMPARED for text in encoded.texts):
        unranked = "ignore"
        if encoded.table.options.unranked is None:
            notes.notice("The file says 'No opinion', so unranked candidates are not compared.")
    if not len(rows):
        raise InputError("there are no ballots", line=encoded.table.header_line)
    return profile_of(Marks.from_rows(len(names), rows, weights, scale), names, notes, unranked)
