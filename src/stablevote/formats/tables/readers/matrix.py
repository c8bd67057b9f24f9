"""A margin matrix: each cell is the row's margin over the column, or else its wins."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....election import Tournament
from ....election.tournament import MarginError
from ....election.values import candidate_tuple
from ....errors import InputError, quoted
from ...names import folded, tidy
from ...source import at_line
from ..escaping import unguarded
from ..markers import NO_MARGIN
from ..table import Table

_FEWEST_FOR_WINS = 3  # candidates; two have a single sum, which shows nothing
_ROUNDING = 0.021  # two shares that were rounded to whole percents add up to 99, 100 or 101
_PLACES = 12  # differences that are equal as decimals must stay equal as floats


def read(table: Table) -> Tournament:
    layout = table.layout
    columns = layout.having("candidate")
    label = next(iter(layout.having("name")), None)
    names = [layout.columns[c].name or unguarded(table.sample.text(c)) for c in columns]
    with at_line(table.header_line):
        candidate_tuple(names)
        if "" in names:
            raise InputError("the matrix is ragged: a column has no name")
        if columns[-1] - columns[0] >= len(columns):
            raise InputError("the columns of a margin matrix must stand side by side")
    # Whatever the layout leaves out on the right is no part of a row.
    end = columns[-1] + 1 if columns[-1] < table.sample.present[-1] else None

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
            rows[i] = line, _margins(table, row[columns[0] : end], len(names), i)
    for i, name in enumerate(names):
        if i not in rows:
            raise InputError(
                f"the matrix is not square: there is no row for {quoted(name)}", line=line
            )
    matrix = [rows[i][1] for i in range(len(names))]
    try:
        return Tournament(matrix, names)
    except MarginError as error:
        wins = np.array([row.tolist() for row in matrix])  # floats, unless an integer is huge
        if not _are_wins(wins):
            raise InputError(error.cause, line=rows[error.row][0]) from None
    table.notes.notice(
        "Opposite cells have one sum, so each was read as the row's wins over the column."
    )
    margins = wins - wins.T
    return Tournament(margins.round(_PLACES) if margins.dtype == float else margins, names)


def _are_wins(matrix: NDArray[Any]) -> bool:
    """Counts or shares of the same voters or games, which distances and correlations are not."""
    if len(matrix) < _FEWEST_FOR_WINS or matrix.dtype == object or not np.isfinite(matrix).all():
        return False
    if matrix.min() < 0 or (matrix == matrix.T).all():
        return False
    sums = (matrix.astype(float) + matrix.T)[np.triu_indices(len(matrix), 1)]
    return bool(sums.min() > 0 and np.ptp(sums) <= _ROUNDING * sums.max())


def _margins(table: Table, cells: list[str], size: int, own: int) -> NDArray[Any]:
    if len(cells) == own == size - 1:
        cells = [*cells, ""]
    if len(cells) < size or any(map(str.strip, cells[size:])):
        raise InputError(f"the matrix is ragged: this row has {len(cells)} margins, not {size}")
    cells = cells[:size]
    if cells[own].strip() in NO_MARGIN:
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
