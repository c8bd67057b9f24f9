"""The first rows of a table: all the evidence that detection has."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from functools import cache, cached_property

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError, quoted
from ..names import folded, tidy
from ..options import Options
from .coding import Row
from .heading import Heading, numbered_heading
from .markers import is_error, is_marker, is_no_number, key, rough_number
from .rows import Rows

# A sample has this many rows; more of a narrow table, where a ballot may take up several; and
# fewer of a very large one, though never fewer than a heading can take up.
_ROWS = 500
_FEWEST_CELLS = 6_000
_CELLS = 60_000
_CHARACTERS = 4_000_000
_FEWEST_ROWS = 24

MAX_COLUMNS = 16_384  # as in a spreadsheet
MAX_CHOSEN_COLUMNS = 200_000  # if the user says what the columns are, so that none is weighed

_TOTALS = re.compile(
    r"(grand )?totals?|sums?|averages?|mean|summe|gesamt|suma|totaux|totales?"
    r"|results?|overall|ergebnis|resultado|résultat"
)
_RULE = re.compile(r":?[-=]{3,}:?")
_FEWEST_SUMMED = 3  # with fewer rows above it, a ballot may be their sum by chance

Grid = NDArray[np.float64]


class Top:
    """The first rows that are not empty, tidied, and the line on which each starts."""

    def __init__(self, rows: Rows, most_columns: int) -> None:
        self._source = rows
        self.lines: list[int] = []
        self.rows: list[Row] = []
        self.whole = True
        """Whether these are all the rows."""
        cells = characters = 0
        for line, row in rows.numbered():
            enough = len(self.rows) >= _ROWS and cells >= _FEWEST_CELLS
            full = enough or cells > _CELLS or characters > _CHARACTERS
            if full and len(self.rows) >= _FEWEST_ROWS:
                self.whole = False
                break
            if len(row) > most_columns:
                cause = f"{len(row):,} columns are over the limit of {most_columns:,}"
                raise InputError(cause, line=line)
            cells, characters = cells + len(row), characters + sum(map(len, row))
            if any(tidied := [_tidied(cell) for cell in row]):
                self.lines.append(line)
                self.rows.append(tidied)
        if not self.rows:
            raise InputError("the file is empty", line=1)

    def all_rows(self) -> Iterable[Row]:
        """These and the rest. It may take a pass over the whole table."""
        return self.rows if self.whole else (row for _, row in self._source.numbered())

    @cached_property
    def extent(self) -> tuple[int, int]:
        """The height and width of the whole table."""
        widths = np.fromiter(map(len, self.all_rows()), np.int64)
        return len(widths), int(widths.max())


def _tidied(cell: str) -> str:
    if "\n" not in cell:
        return tidy(cell)
    return "\n".join(filter(None, map(tidy, cell.split("\n"))))


def is_totals_label(row: Row, others: Sequence[Row]) -> bool:
    """Whether the last row calls itself a total, as no other row does."""
    label = next(filter(None, map(tidy, row)), "")
    return bool(_TOTALS.fullmatch(key(label[:100]))) and not any(label in r for r in others)


class Sample:
    """The top of a table under one heading. Columns count from 0."""

    def __init__(self, top: Top, heading: Heading, options: Options) -> None:
        self.top = top
        self.heading = heading
        self.titles = heading.titles
        self.width = len(heading.titles)
        self.whole = top.whole
        self.header_line = top.lines[min(heading.title_rows, len(top.lines) - 1)]
        self._options = options
        self._is_empty = cache(self.is_empty)  # the columns of a wide table share their few values
        self._cells: dict[int, list[str]] = {}
        self._numbers: dict[int, Grid] = {}
        self._shares: dict[int, float] = {}

        body = top.rows[heading.height :]
        self.starts_with_rule = bool(body) and all(map(_RULE.fullmatch, filter(None, body[0])))
        """Whether a row of dashes underlines the header, as in Markdown."""
        body = body[self.starts_with_rule :]
        header = top.rows[heading.title_rows : heading.height]
        body = [row for row in body if row not in header or _is_all_numbers(row)]
        self.ends_with_totals = self.whole and len(body) > 1 and _ends_with_totals(body)
        if self.ends_with_totals:
            body.pop()
        self.lengths = [len(row) for row in body]
        self.rows = [(row + [""] * (self.width - len(row)))[: self.width] for row in body]
        """The ballots, all as wide as the header."""

    def without_header(self) -> Sample:
        """With the first row taken as data."""
        heading = numbered_heading(self.heading.title_rows, self.top.extent[1])
        return Sample(self.top, heading, self._options)

    @cached_property
    def columns(self) -> list[tuple[str, ...]]:
        return list(zip(*self.rows, strict=True)) if self.rows else [()] * self.width

    @cached_property
    def present(self) -> list[int]:
        """The columns that have a title or a value."""
        return [i for i, title in enumerate(self.titles) if title.text or any(self.columns[i])]

    @cached_property
    def caption(self) -> str:
        """The text above the header."""
        return " ".join(cell for row in self.top.rows[: self.heading.title_rows] for cell in row)

    def text(self, column: int) -> str:
        return self.titles[column].text

    def label(self, column: int) -> str:
        return self.titles[column].label

    def title(self, column: int) -> str:
        return self.titles[column].text or f"column {column + 1}"

    def named(self, column: int, *, capital: bool = False) -> str:
        """The column, for a sentence."""
        titled = self.text(column) and self.heading.header_rows
        text = f"the column {quoted(self.text(column))}" if titled else f"column {column + 1}"
        return text[0].upper() + text[1:] if capital else text

    def is_empty(self, cell: str) -> bool:
        """Whether a cell names nobody and holds no number."""
        if not cell or is_marker(cell) or is_error(cell):
            return True
        return self._options.is_blank(cell) or self._options.is_overvote(cell)

    def cells(self, column: int) -> list[str]:
        """The cells that are neither blank nor a marker."""
        if column not in self._cells:
            empty = set(filter(self._is_empty, set(self.columns[column])))
            self._cells[column] = [cell for cell in self.columns[column] if cell not in empty]
        return self._cells[column]

    def vocabulary(self, column: int) -> set[str]:
        return set(map(folded, set(self.cells(column))))

    def numbers(self, column: int) -> Grid:
        """A number for each row: NaN for an empty cell, and infinity for a word."""
        if column not in self._numbers:
            values = {cell: _number(cell) for cell in set(self.cells(column))}
            cells = self.columns[column]
            self._numbers[column] = np.array([values.get(cell, np.nan) for cell in cells], float)
        return self._numbers[column]

    def grid(self, columns: Sequence[int]) -> Grid:
        """`numbers`, indexed by row and then by these columns."""
        grid = np.array([self.numbers(column) for column in columns], float)
        return grid.reshape(len(columns), len(self.rows)).T

    def number_share(self, column: int) -> float:
        """The share of numbers among the cells that are not empty; 0 if all are."""
        if column not in self._shares:
            numbers = self.numbers(column)
            finite = int(np.count_nonzero(np.isfinite(numbers)))
            is_all = finite == len(numbers)
            filled = finite if is_all else int(np.count_nonzero(~np.isnan(numbers)))
            self._shares[column] = finite / max(1, filled)
        return self._shares[column]

    def holds_numbers(self, column: int) -> bool:
        return self.number_share(column) > 0.5

    def holds_words(self, column: int) -> bool:
        return not self.holds_numbers(column) and bool(np.isinf(self.numbers(column)).any())

    def is_numbering(self, column: int) -> bool:
        """Whether the column counts the rows, from any start."""
        numbers = self.numbers(column)
        return len(numbers) > 1 and bool(
            np.isfinite(numbers).all() and (np.diff(numbers) == 1).all()
        )


def _number(cell: str) -> float:
    value = rough_number(cell)
    if value is None:
        return np.nan if is_no_number(cell) else np.inf
    return value


def _is_all_numbers(row: Row) -> bool:
    return all(rough_number(cell) is not None for cell in row if cell)


def _ends_with_totals(body: list[Row]) -> bool:
    *rows, last = body
    if is_totals_label(last, rows):
        return True
    sums = 0
    for column, cell in enumerate(last if len(rows) >= _FEWEST_SUMMED else ()):
        if (total := rough_number(cell)) is None:
            continue
        values = [rough_number(row[column]) or 0 for row in rows if column < len(row)]
        if not np.isclose(sum(values), total) or (total and total <= max(values)):
            return False
        sums += total > len(last)  # so it is no rank
    return sums > 1
