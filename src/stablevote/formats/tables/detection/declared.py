"""Tables that show at a glance what they are, so that nothing need be weighed."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import islice

from ....errors import InputError
from ...names import folded
from ...numbers import Numbers, is_number
from .. import titles
from ..coding import Row
from ..escaping import unguarded
from ..heading import heading_at
from ..layout import Kind
from ..markers import NO_MARGIN, SCOTTISH_CANDIDATE, key
from ..sample import Sample, Top
from . import thresholds as limit
from .proposal import Proposal, Request

_DECLARED = limit.FIT_STRICT + limit.TITLES_AGREE


def propose_own_shape(request: Request) -> tuple[Request, Proposal] | None:
    """Files that are no table of one width, and have a reader to themselves."""
    top = request.sample.top
    kind: Kind
    votekit = _votekit_start(top)
    scottish = _scottish_start(top)
    if request.told == "votekit" or (request.allows("scores") and votekit is not None):
        kind, start, origin, reason = "votekit", votekit, "VoteKit", "The first lines say so."
    elif request.told == "scottish" or (not request.told and scottish is not None):
        kind, start, origin = "scottish", scottish, ""
        reason = "Rows of a count and candidates' numbers end with a row for each candidate."
    else:
        return None
    if request.chosen or request.options.transpose or request.options.weights is not None:
        raise InputError(f"the columns of a file in the format {kind} cannot be chosen")
    heading = heading_at(top.rows, start or 0, 1)
    request = replace(request, sample=Sample(top, heading, request.options))
    layout = replace(request.layout(kind, {}, reason), columns=(), origin=origin)
    return request, Proposal(layout, _DECLARED, {"format": kind}, whole_table=True)


def _first_row(top: Top, fits: Callable[[Row], object]) -> int | None:
    """A few rows of titles may stand above it."""
    return next((i for i, row in enumerate(top.rows[: limit.ENOUGH]) if fits(row)), None)


def _votekit_start(top: Top) -> int | None:
    """The line that names the program or, in the older layout, the one above the candidates."""
    named = _first_row(top, lambda row: re.fullmatch(r"VoteKit \w*Profile", row[0]))
    header = _first_row(top, lambda row: row[0] == "Ballot Index" and "Weight" in row)
    if named is None and header is not None and header >= 2:
        return header - 2 if top.rows[header - 2][0] == "Candidates" else None
    return named


def _scottish_start(top: Top) -> int | None:
    """The row with the numbers of candidates and seats, if counts and then candidates follow."""
    start = _first_row(top, lambda row: row[0].isdecimal())
    if start is None or not all(map(is_number, filter(None, top.rows[start]))):
        return None
    has_header = any(sum(map(bool, row)) >= len(top.rows[start]) > 1 for row in top.rows[:start])
    if sum(map(bool, top.rows[start])) != 2 or (has_header and not top.whole):
        return None  # which spares an ordinary table a pass over all its rows
    rest = islice(top.all_rows(), start, None)
    after = next((row for row in rest if not row[0].strip().isdecimal()), [""])
    return start if SCOTTISH_CANDIDATE.fullmatch(after[0].strip()) else None


def refuse_senate(request: Request) -> None:
    """Australian Senate papers number party boxes, or candidates, under rules of their own."""
    sample = request.sample
    words = {key(title.text[:50]) for title in sample.titles[:8]}
    groups = [found[1] for t in sample.titles if (found := re.match(r"([A-Z]{1,2}):", t.text))]
    has_boxes = (
        len(groups) > 3
        and groups[0] == "A"
        and "B" in groups
        and "A" in groups[groups.index("B") :]
    )
    in_one_cell = {"paper no", "preferences"} <= words
    if in_one_cell or (has_boxes and not request.chosen):
        raise InputError(
            "this is an Australian Senate file, whose first preferences are boxes for parties"
            " and not candidates; it cannot be read",
            line=sample.header_line,
        )


def propose_matrix(request: Request) -> tuple[Request, Proposal] | None:
    sample = request.sample
    if request.options.transpose or not sample.present:
        return None
    if request.told != "margins" and (request.told or request.chosen or not _is_matrix(sample)):
        return None
    columns = list(sample.present)
    corner = columns[0]
    named = _has_row_names(sample) or not sample.text(corner) or not sample.number_share(corner)
    used = {}
    if named:
        used[corner] = request.column(columns.pop(0), "name", "It names each row.")
    elif _is_headless(sample):
        request = replace(request, sample=sample.without_header())
    for i, column in enumerate(columns):
        name = unguarded(sample.text(column)) if request.sample is sample else str(i)
        used[column] = request.column(column, "candidate", "It holds margins.", name=name)
    reason = "The rows have the names of the columns." if named else "The diagonal is zero."
    layout = request.layout("margins", used, reason)
    return request, Proposal(layout, _DECLARED, {"format": "margins"}, whole_table=True)


def _is_matrix(sample: Sample) -> bool:
    columns = sample.present
    if sample.text(columns[-1]) == "#" or titles.is_record(sample.text(columns[0])):
        return False
    if key(sample.text(columns[0])) in titles.OUTCOME:  # its cells are the other columns' titles
        return False
    return _has_row_names(sample) or _is_bare(sample.rows, columns) or _is_headless(sample)


def _is_zero(cell: str) -> bool:
    return cell in NO_MARGIN or Numbers("point").maybe(cell) == 0


def _has_row_names(sample: Sample) -> bool:
    corner, *columns = sample.present
    named = {folded(sample.text(column)): column for column in columns}
    rows = [row for row in sample.rows if folded(row[corner]) in named]
    if not rows or len(rows) < limit.MOST * len(sample.rows):
        return False
    # A column of ranks may also repeat the titles, where candidates are numbers.
    worded = not sample.text(corner) or not all(is_number(row[corner]) for row in rows)
    negative = any(cell.startswith("-") and is_number(cell) for row in rows for cell in row)
    zeros = all(_is_zero(row[named[folded(row[corner])]]) for row in rows)
    cells = [row[c] for row in rows[: limit.PLENTY] for c in columns if row[c] not in NO_MARGIN]
    numeric = bool(cells) and sum(map(is_number, cells)) >= limit.MOST * len(cells)
    return (worded and (numeric or len(columns) == 1)) or (negative and zeros)


def _is_bare(rows: Sequence[Row], columns: Sequence[int]) -> bool:
    """Numbers alone, with a zero diagonal and a negative entry or nothing but zeros."""
    diagonal = [row[column] for row, column in zip(rows, columns, strict=False)]
    if not diagonal or not all(is_number(cell) and _is_zero(cell) for cell in diagonal):
        return False
    cells = [row[column] for row in rows for column in columns]
    return any(cell.startswith(("-", "−")) for cell in cells) or all(map(_is_zero, cells))


def _is_headless(sample: Sample) -> bool:
    first = [title.text for title in sample.titles]
    numbers = all(is_number(first[column]) for column in sample.present)
    return numbers and _is_bare([first, *sample.rows], sample.present)
