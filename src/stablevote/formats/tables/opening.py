"""Finds the table in a delimited file, a workbook or a data frame, and reads it."""

from __future__ import annotations

import copy
import re
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from ...election import Election
from ...errors import InputError, Rival, quoted
from ...wording import listed
from ..names import folded, tidy
from ..notes import Column, Notes
from ..numbers import is_number
from ..options import Options
from ..source import Source
from . import readers
from .delimited import Delimited
from .detection import Detection, apply_saved, blank_layout, detect
from .formats import LAYOUTS
from .heading import find_heading
from .layout import ROLES, Layout
from .rows import Rows, SheetRows, Streamed, Values
from .sample import MAX_CHOSEN_COLUMNS, MAX_COLUMNS, Sample, Top
from .table import Table
from .voters import check_status, check_voters

if TYPE_CHECKING:
    from ..spreadsheets import Sheet

_ROWS_SHOWN = 12


def read(source: Source) -> Election:
    if source.is_spreadsheet:
        return _read_workbook(source)
    rows = Delimited(source)
    return _apply(rows, _find(rows, source.options, source.notes), source.options, source.notes)


def read_values(open_rows: Callable[[], Values], options: Options, notes: Notes) -> Election:
    streamed = Streamed(open_rows)
    return _apply(streamed, _find(streamed, options, notes), options, notes)


def _find(rows: Rows, options: Options, notes: Notes) -> Detection:
    directed = options.transpose or options.columns
    top = Top(rows, MAX_CHOSEN_COLUMNS if directed else MAX_COLUMNS)
    heading = find_heading(top.rows)
    if heading.header_rows == 1 and (names := _civs_names(rows, top, heading.title_rows)):
        top.rows[heading.title_rows] = names
        heading = find_heading(top.rows)
    sample = Sample(top, heading, options)
    try:
        if options.layout and options.layout.table:
            return apply_saved(sample, Layout.from_dict(options.layout.table), options)
        return detect(sample, options, notes.format if notes.format in LAYOUTS else None)
    except InputError as error:
        notes.contests = [rival.text for rival in error.rivals if "contest" in rival.options]
        _show(sample, blank_layout(sample), notes)
        raise


def _civs_names(rows: Rows, top: Top, header: int) -> list[str] | None:
    """CIVS does not quote its header, so `Doe, Jane` falls into two cells."""
    if not isinstance(rows, Delimited) or rows.delimiter != ",":
        return None
    widths = set(map(len, top.rows[header + 1 :]))
    if not widths or max(widths) >= len(top.rows[header]):
        return None
    text = rows.text_of(top.lines[header])
    names = [tidy(name) for name in re.split(",(?! )", text)]
    # Ballots cast before a write-in was added are short.
    listed_first = sum(not name.endswith("(write-in)") for name in names)
    fits = listed_first <= min(widths) and max(widths) <= len(names)
    return names if fits and '"' not in text and not all(map(is_number, names)) else None


def _apply(rows: Rows, found: Detection, options: Options, notes: Notes) -> Election:
    _record(found, options, notes)
    table = Table(rows, found.sample, found.layout, options, notes)
    election = readers.read(table)
    check_voters(table)
    check_status(table)
    if not options.candidates:
        _check_title_rows(found, election, notes)
    return election


def _check_title_rows(found: Detection, election: Election, notes: Notes) -> None:
    """A row above the header may declare the candidates, with some whom no ballot names."""
    counted = {folded(str(name)) for name in election.candidates}
    top = found.sample.top
    for line, row in zip(top.lines, top.rows[: found.layout.title_rows], strict=False):
        names = list(dict.fromkeys(filter(None, row)))
        if len(counted) > 1 and counted < set(map(folded, names)):
            others = listed(quoted(name) for name in names if folded(name) not in counted)
            notes.doubt(
                "names",
                f"Line {line} lists the candidates, and also {others}, whom no ballot names. It was"
                " taken as a title.",
                Rival("all of them as candidates", {"candidates": names}),
            )


def _record(found: Detection, options: Options, notes: Notes) -> None:
    sample, layout = found.sample, found.layout
    # A transposed table has always been called "scores", unless the user called it "ranks".
    is_board = options.transpose and layout.kind == "ranks" and notes.format != "ranks"
    notes.format, notes.layout = "scores" if is_board else layout.format, layout.description
    _show(sample, layout, notes)
    notes.reasons += layout.reasons
    if layout.origin:
        notes.reasons.append(f"The heading is that of {layout.origin}.")
    notes.reproduce |= found.selects
    notes.rivals += found.rivals
    notes.doubts += found.doubts
    notes.contest, notes.contests = layout.contest or None, list(found.contests)

    top = sample.top
    for line, row in zip(top.lines, top.rows[: layout.title_rows], strict=False):
        notes.notice(f"Line {line}, {quoted(' '.join(filter(None, row)))}, was taken as a title.")
    for text in found.notices:
        notes.notice(text)
    if layout.kind not in ("margins", "scottish", "votekit"):
        weights = layout.having("weight")
        used = layout.in_rank_order() or [c for c in layout.used if c not in weights]
        notes.columns_used = [sample.title(column) for column in used + weights]
        left_out = set(sample.present) - set(layout.used)
        notes.columns_left_out = [sample.title(column) for column in sorted(left_out)]


def _show(sample: Sample, layout: Layout, notes: Notes) -> None:
    """For `inspect`."""
    notes.layout_data = layout.to_dict()
    notes.roles = {role: ROLES[role] for role in layout.roles}
    notes.header_rows = sample.heading.height
    notes.rows = sample.top.rows[: notes.header_rows + _ROWS_SHOWN]
    notes.columns = [
        Column(i + 1, sample.title(i), column.role, _detail(layout, i))
        for i, column in enumerate(layout.columns)
    ]


def _detail(layout: Layout, position: int) -> str:
    column = layout.columns[position]
    if column.role == "oval":
        return f"{column.name}, rank {column.rank}"
    if column.role == "rank" and column.rank:
        return f"rank {column.rank}"
    if column.role == "candidate" and column.name not in ("", column.title):
        return column.name
    return "lower is better" if column.lower_is_better else column.reason


def _read_workbook(source: Source) -> Election:
    from .. import spreadsheets

    sheets = spreadsheets.sheets(source.stream, source.options.sheet, lambda: source.tick(0))
    if not sheets:
        raise InputError("the spreadsheet is empty")
    found: dict[str, tuple[Election, bool]] = {}
    faults: dict[str, InputError] = {}
    noted = {name: copy.deepcopy(source.notes) for name in sheets}
    for name, sheet in sheets.items():
        try:
            found[name] = _read_sheet(sheet, source.options, noted[name])
        except InputError as error:
            faults[name] = error.at(prefix=f"sheet {name!r}: ")
    rivals = {name: Rival(f"the sheet {name!r}", {"sheet": name}, tried=True) for name in found}
    # A summary must not be counted in place of a larger sheet of ballots with a fault in it.
    largest = max(sheets, key=lambda name: (len(sheets[name]), name in found))
    source.notes = noted[largest]  # after a refusal, `inspect` shows this sheet
    if len(found) > 1 and [name for name in found if found[name][1]] != [largest]:
        raise InputError("several sheets hold ballots", rivals=rivals.values())
    if largest in faults:
        fault = faults[largest]
        raise InputError(fault.cause, line=fault.line, rivals=[*fault.rivals, *rivals.values()])
    if len(sheets) > 1:
        source.notes.reproduce["sheet"] = largest
        others = listed(name for name in sheets if name != largest)
        source.notes.notice(f"Sheet {largest!r} was read. Left out: {others}.")
    return found[largest][0]


def _read_sheet(sheet: Sheet, options: Options, notes: Notes) -> tuple[Election, bool]:
    """Also says whether the sheet surely holds ballots."""
    rows = SheetRows(sheet)
    sheet = replace(sheet, faults=frozenset(f for f in sheet.faults if not options.is_blank(f)))
    try:
        found = _find(rows, options, notes)
    except InputError:
        sheet.check()  # a faulty cell may be why no layout fits
        raise
    sheet.check(found.layout.used, from_line=found.sample.header_line)
    return _apply(rows, found, options, notes), found.is_sure
