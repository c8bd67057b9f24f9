"""Finds the table in a delimited file, a workbook or a data frame."""

from __future__ import annotations

import copy
import re
from collections.abc import Sequence

from ...election import Election
from ...errors import InputError
from ...wording import listed
from ..names import tidy
from ..source import Notes, Options, Source
from ..typed import COUNTED
from . import containers
from .layouts import read_table
from .table import Table


def is_delimited(source: Source) -> bool:
    """Whether a first line that could be a typed ballot is in fact a header."""
    first, *rest = source.head
    mark = containers.sniff(source.head)
    if mark is None or not rest or mark not in first:
        return False
    return first[0] == mark or not any(">" in line or COUNTED.match(line) for line in rest)


def read(source: Source) -> Election:
    if source.is_spreadsheet:
        return _read_workbook(source)
    rows = containers.Delimited(source)
    table = Table(rows, source.options, source.notes)
    if rows.delimiter == ",":
        _rejoin_names(table, source)
    return read_table(table)


def read_rows(rows: Sequence[Sequence[object]], options: Options, notes: Notes) -> Election:
    return read_table(Table(containers.Cells(rows), options, notes))


def _read_workbook(source: Source) -> Election:
    found: dict[str, tuple[Election, Notes]] = {}
    faults: dict[str, InputError] = {}
    sheets = containers.sheets(source)
    for name, cells in sheets.items():
        notes = copy.deepcopy(source.notes)
        try:
            found[name] = read_table(Table(cells, source.options, notes)), notes
        except InputError as error:
            faults[name] = InputError(f"sheet {name!r}: {error.cause}", line=error.line)
    if not sheets:
        raise InputError("the spreadsheet is empty")
    if len(found) > 1:
        raise InputError(
            f"several sheets hold ballots; choose {listed(found, last='or')} with --sheet"
        )
    # A summary must not be counted in place of a larger sheet of ballots with a fault in it.
    largest = max(sheets, key=lambda name: (len(sheets[name]), name in found))
    if largest in faults:
        hint = " (or choose another sheet with --sheet)" if len(sheets) > 1 else ""
        raise InputError(faults[largest].cause + hint, line=faults[largest].line)
    election, source.notes = found[largest]
    if faults:
        source.notes.notice(f"Sheet {largest!r} was read. Left out: {listed(faults)}.")
    return election


def _rejoin_names(table: Table, source: Source) -> None:
    """CIVS does not quote its header, so `Doe, Jane` falls into two cells."""
    widths = set(map(len, table.raw_sample))
    if len(widths) == 1 and min(widths) < len(table.header):
        text = next(text for line, text in source.lines() if line >= table.header_line)
        names = re.split(",(?! )", text)
        if len(names) in widths and '"' not in text:
            table.set_header([tidy(name) for name in names])
