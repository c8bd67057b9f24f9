"""A table below its header, with its cells turned into numbers once, for every layout."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ...election.values import INT64_SAFE, as_integers
from ...errors import InputError, quoted
from ...wording import counted
from ..names import folded, tidy
from ..numbers import Numbers, is_number
from ..source import Notes, Options
from . import headers
from .coding import Row, code_rows
from .containers import Rows

T = TypeVar("T")

SAMPLE_ROWS = 200


class Table:
    """`header` and `sample` are tidied and of one width. Columns count from 0."""

    def __init__(self, rows: Rows, options: Options, notes: Notes) -> None:
        self._rows = rows
        self.options = options
        self.notes = notes
        self.numbers = Numbers(options.decimal, trust_point=rows.delimiter != ";")
        top = _top(rows)
        filled = [i for i, (_, row) in enumerate(top) if any(row)]
        if not filled:
            raise InputError("the file is empty", line=1)
        titles = _count_titles([top[i][1] for i in filled])
        for line, row in (top[i] for i in filled[:titles]):
            notes.notice(
                f"Line {line}, {quoted(' '.join(filter(None, row)))}, was taken as a title."
            )
        self._skip = filled[titles] + 1
        self.header_line, header = top[filled[titles]]
        self.raw_sample = [top[i][1] for i in filled[titles + 1 :]]
        self.set_header(header)
        self.numbers.learn(chain.from_iterable(self.sample[:20]))

    def set_header(self, header: Row) -> None:
        self.header = header
        self.sample = [(row + [""] * len(header))[: len(header)] for row in self.raw_sample]

    def drop_header(self) -> None:
        """Takes the first row as data. The columns get numbers for titles."""
        self._skip -= 1
        self.raw_sample.insert(0, self.header)
        width = max(len(row) for _, row in self.numbered())
        self.set_header([f"column {i + 1}" for i in range(width)])

    def cells(self, column: int) -> list[str]:
        """The sampled cells that are neither blank nor a marker."""
        return [row[column] for row in self.sample if not is_marker(row[column])]

    def used_columns(self) -> list[int]:
        return [i for i, title in enumerate(self.header) if title or any(r[i] for r in self.sample)]

    def title(self, column: int) -> str:
        return self.header[column] or f"column {column + 1}"

    def record_columns(self, used: Iterable[int]) -> None:
        chosen = dict.fromkeys(used)
        self.notes.columns_used = [self.title(i) for i in chosen]
        self.notes.columns_left_out = [
            self.title(i) for i in self.used_columns() if i not in chosen
        ]

    def numbered(self) -> Iterator[tuple[int, Row]]:
        return islice(self._rows.numbered(), self._skip, None)

    def line_of(self, row: int) -> int:
        return next(islice(self.numbered(), row, None))[0]

    def encode(self, columns: Sequence[int], count_column: int | None = None) -> Encoded:
        """Reads the whole table."""
        wanted = [*columns] if count_column is None else [*columns, count_column]
        if not self.sample:
            raise InputError("there are no ballots below the header", line=self.header_line)
        width = len(self.header)
        # These looked empty in the sample, so no layout has accounted for them.
        spare = sorted(set(range(width)) - {*self.used_columns(), *wanted})
        coded = self._rows.code_quickly(self.line_of(0), width, wanted + spare)
        coded = coded or code_rows(self.numbered(), width, wanted + spare)
        codes, unused = np.split(coded.codes, [len(wanted)], axis=1)
        if spare and not self.options.columns:
            filled = np.array([not is_marker(text) for text in coded.texts])[unused]
            for row, i in np.argwhere(filled)[:1]:
                raise InputError(
                    f"column {spare[i] + 1} has no title but holds a value; choose with --columns",
                    line=self.line_of(int(row)),
                )
        kept = np.ones(len(codes), bool)
        encoded = Encoded(self, wanted, coded.texts, codes, kept, count_column is not None)
        encoded.drop_non_ballots(coded.last_row)
        return encoded


@dataclass
class Encoded:
    """Cell (row, i) holds `texts[codes[row, i]]`. Only `kept` rows are ballots."""

    table: Table
    columns: list[int]
    texts: list[str]
    codes: NDArray[Any]
    kept: NDArray[np.bool_]
    counted: bool
    """Whether the last column holds counts."""

    def drop_non_ballots(self, last: Row) -> None:
        notes = self.table.notes
        code_of = {tidy(text).casefold(): code for code, text in enumerate(self.texts)}
        titles = [self.table.header[column] for column in self.columns]
        if all(title.casefold() in code_of for title in titles) and not all(map(is_number, titles)):
            repeated = (self.codes == [code_of[title.casefold()] for title in titles]).all(axis=1)
            self.kept &= ~repeated
            if repeated.any():
                notes.notice(
                    f"The header is repeated on {counted(int(repeated.sum()), 'row')}, left out."
                )
        label = next(filter(None, map(tidy, last)), "")
        sums = re.fullmatch(r"(grand )?totals?|sums?|averages?|mean", headers.key(label))
        if sums and not any(label in row for row in self.table.sample[: len(self.codes) - 1]):
            self.kept[-1] = False
            notes.notice(f"The last row, {quoted(label)}, was left out.")
        if self.counted:  # a row of spaces has no count
            blank = np.array([not tidy(text) for text in self.texts])
            suspects = np.flatnonzero(blank[self.codes[:, -1]])
            self.kept[suspects[blank[self.codes[suspects]].all(axis=1)]] = False

    @property
    def body(self) -> NDArray[Any]:
        """The ballots' cells, without the counts."""
        body = self.codes[:, :-1] if self.counted else self.codes
        return body if self.kept.all() else body[self.kept]

    def parsed(self, parse: Callable[[str], T], columns: slice | None = None) -> dict[int, T]:
        """Parses each different cell once, in order of first appearance. Errors get their line."""
        if columns is None:
            columns = slice(-1 if self.counted else None)
        cells = self.codes[:, columns] if self.kept.all() else self.codes[self.kept, columns]
        present = np.zeros(len(self.texts), bool)
        for start in range(0, len(cells), 65536):
            present[cells[start : start + 65536]] = True
        values = {}
        for code in np.flatnonzero(present).tolist():
            try:
                if "\n" in self.texts[code].strip():
                    raise InputError("a cell runs over several lines; a quote may be misplaced")
                values[code] = parse(tidy(self.texts[code]))
            except InputError as error:
                row, i = np.argwhere((self.codes[:, columns] == code) & self.kept[:, None])[0]
                raise self.fault(
                    int(row),
                    f"column {quoted(self.table.title(self.columns[columns][i]))}: {error.cause}",
                ) from None
        return values

    def lookup(self, values: dict[int, Any], default: Any, dtype: Any) -> NDArray[Any]:
        return np.array([values.get(code, default) for code in range(len(self.texts))], dtype)

    def weights(self) -> tuple[NDArray[Any], int]:
        """Each ballot's count as a whole number, and the scale."""
        ballots = int(self.kept.sum())
        if not self.counted:
            return np.ones(ballots, np.int64), 1
        counts = self.parsed(self.table.numbers.count, slice(-1, None))
        whole, scale = as_integers([counts.get(code, 0) for code in range(len(self.texts))])
        if int(whole.max()) * ballots >= INT64_SAFE:
            whole = whole.astype(object)
        return whole[self.codes[self.kept, -1]], scale

    def fault(self, row: int, cause: str) -> InputError:
        return InputError(cause, line=self.table.line_of(row))


def is_marker(cell: str) -> bool:
    word = headers.key(cell)
    return word in headers.SKIPPED or word in headers.NOT_COMPARED or word in headers.OVERVOTE


def _top(rows: Rows) -> list[tuple[int, Row]]:
    """The first rows, tidied: fewer of them if they are very wide."""
    top: list[tuple[int, Row]] = []
    cells = 0
    for line, row in rows.numbered():
        top.append((line, [tidy(cell) for cell in row]))
        cells += len(row)
        if len(top) > SAMPLE_ROWS or (cells > 20000 and len(top) > 12):
            break
    return top


def _count_titles(rows: list[Row]) -> int:
    """How many rows stand above the header."""

    def filled(row: Row) -> int:
        return sum(map(bool, row))

    def is_header(i: int) -> bool:
        words = [(j, cell) for j, cell in enumerate(rows[i]) if cell and not is_number(cell)]
        if rows[i][-1] == "#" or (not rows[i][0] and filled(rows[i]) == len(rows[i]) - 1):
            return True
        repeats = any(row[j : j + 1] == [cell] for j, cell in words for row in rows[i + 1 :])
        return 2 * len(words) > filled(rows[i]) and not repeats

    for i, row in enumerate(rows[:12]):
        wider = [j for j in range(i + 1, min(len(rows), 13)) if filled(rows[j]) > filled(row)]
        if not wider:
            return i
        if filled(row) == 1:
            # A ballot that names one candidate is no title, nor is the header of a single name.
            name = folded("".join(row))
            if any(name == folded(cell) for later in rows[i + 1 :] for cell in later):
                return i
        elif not row[0] or not is_header(wider[0]) or any(map(headers.rank_title, row)):
            return i
    return 0
