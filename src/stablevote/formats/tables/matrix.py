"""A margin matrix: each cell is the row's margin over the column."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...election import Tournament
from ...election.tournament import MarginError
from ...election.values import candidate_tuple
from ...errors import InputError, quoted
from ..names import folded, tidy
from ..numbers import Numbers, is_number
from ..source import at_line
from . import headers
from .escaping import unguarded
from .table import Table

_NO_MARGIN = ("", "-", "–", "—", "x", "X")


def _is_zero(cell: str) -> bool:
    return cell in _NO_MARGIN or Numbers("point").maybe(cell) == 0


def _has_row_names(table: Table) -> bool:
    corner, *columns = table.used_columns()
    titles = {folded(table.header[column]): column for column in columns}
    rows = [row for row in table.sample if folded(row[corner]) in titles]
    if not rows or 2 * len(rows) < len(table.sample):
        return False
    # A column of ranks may also repeat the titles, where candidates are numbers.
    named = not table.header[corner] or not all(is_number(row[corner]) for row in rows)
    negative = any(cell.startswith("-") and is_number(cell) for row in rows for cell in row)
    zeros = all(_is_zero(row[titles[folded(row[corner])]]) for row in rows)
    numeric = any(is_number(row[column]) for row in rows for column in columns)
    return (named and (numeric or len(columns) == 1)) or (negative and zeros)


def _is_bare(rows: list[list[str]], columns: list[int]) -> bool:
    """Numbers alone, with a zero diagonal and a negative entry or nothing but zeros."""
    cells = [row[column] for row in rows for column in columns]
    diagonal = [row[column] for row, column in zip(rows, columns, strict=False)]
    if not diagonal or not all(is_number(cell) and _is_zero(cell) for cell in diagonal):
        return False
    return any(cell.startswith(("-", "−")) for cell in cells) or all(map(_is_zero, cells))


def recognises(table: Table) -> bool:
    columns = table.used_columns()
    if table.header[columns[-1]] == "#" or headers.is_record(table.header[columns[0]]):
        return False
    return _has_row_names(table) or _is_bare(table.sample, columns) or _is_headless(table)


def _is_headless(table: Table) -> bool:
    columns = table.used_columns()
    numbers = all(is_number(table.header[column]) for column in columns)
    return numbers and _is_bare([table.header, *table.sample], columns)


def read(table: Table) -> Tournament:
    columns = table.used_columns()
    label: int | None = None
    if (
        _has_row_names(table)
        or not table.header[columns[0]]
        or not any(map(is_number, table.cells(columns[0])))
    ):
        label = columns.pop(0)
    names = [unguarded(table.header[column]) for column in columns]
    if label is None and _is_headless(table):
        table.drop_header()
        names = [str(i) for i in range(len(columns))]
    with at_line(table.header_line):
        candidate_tuple(names)
        if "" in names:
            raise InputError("the matrix is ragged: a column has no name")

    exact_index = {name: i for i, name in enumerate(names)}
    index = {folded(name): i for i, name in enumerate(names)}
    rows: dict[int, tuple[int, NDArray[Any]]] = {}
    line = table.header_line
    for line, row in table.numbered():
        if not any(map(str.strip, row)):
            continue
        with at_line(line):
            name = "" if label is None or label >= len(row) else unguarded(tidy(row[label]))
            i = len(rows) if label is None else exact_index.get(name, index.get(folded(name), -1))
            if i < 0:
                raise InputError(f"unknown candidate {quoted(name)}: no column has that name")
            if i in rows or i >= len(names):
                raise InputError(
                    f"the matrix has {len(names)} columns, and this row is one too many"
                )
            rows[i] = line, _margins(table, row[columns[0] :], len(names), i)
    for i, name in enumerate(names):
        if i not in rows:
            raise InputError(
                f"the matrix is not square: there is no row for {quoted(name)}", line=line
            )
    try:
        return Tournament([rows[i][1] for i in range(len(names))], names)
    except MarginError as error:
        raise InputError(error.cause, line=rows[error.row][0]) from None


def _margins(table: Table, cells: list[str], size: int, own: int) -> NDArray[Any]:
    if len(cells) == own == size - 1:
        cells = [*cells, ""]
    if len(cells) < size or any(map(str.strip, cells[size:])):
        raise InputError(f"the matrix is ragged: this row has {len(cells)} margins, not {size}")
    cells = cells[:size]
    if cells[own].strip() in _NO_MARGIN:
        cells[own] = "0"
    with suppress(OverflowError):  # huge integers are read exactly, below
        with suppress(ValueError):
            return np.array(cells, np.int64)
        with suppress(ValueError):
            margins = np.array(cells, np.float64)
            if table.numbers.point_is_decimal and np.abs(margins).max() < 2**53:
                return margins if (margins % 1).any() else margins.astype(np.int64)
    table.numbers.learn(cells)
    values = [table.numbers.read(cell, "margin") for cell in cells]
    return np.array([value if value.denominator == 1 else float(value) for value in values], object)
