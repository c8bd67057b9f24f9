"""A table under a layout, with its cells turned into numbers once, for every reader."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import dropwhile, islice
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ...election.values import INT64_SAFE, Exact, as_integers, plain
from ...errors import InputError, Rival, quoted
from ...wording import counted
from ..names import folded, tidy
from ..notes import Notes
from ..numbers import Numbers, is_number
from ..options import Options
from ..source import at_line
from . import markers
from .coding import Coded, Row, code_rows
from .layout import Layout
from .rows import Rows
from .sample import Sample, is_totals_label
from .selection import as_option

T = TypeVar("T")

_CHUNK = 1 << 16


class Table:
    """Columns count from 0, and so do the rows below the header."""

    def __init__(
        self, rows: Rows, sample: Sample, layout: Layout, options: Options, notes: Notes
    ) -> None:
        self._rows = rows
        self.sample = sample
        self.layout = layout
        self.options = options
        self.notes = notes
        self.header_line = sample.header_line
        self.numbers = Numbers(options.decimal, trust_point=rows.delimiter != ";")
        self.height = 0
        """How many rows were read."""
        self._blanks = set(map(folded, layout.blank_labels + options.blank_label))
        self._overvotes = set(map(folded, layout.overvote_labels + options.overvote_label))

    def is_overvote(self, cell: str) -> bool:
        return markers.is_overvote(cell) or bool(
            self._overvotes and folded(cell) in self._overvotes
        )

    def is_blank(self, cell: str) -> bool:
        if self._blanks and folded(cell) in self._blanks:
            return True
        return markers.is_marker(cell) and not self.is_overvote(cell)

    def learn_decimal_mark(self, cells: Sequence[str]) -> None:
        """From these cells or, failing that, from the other columns of numbers."""
        sample, stored = self.sample, self._rows.numbers
        self.numbers.learn(cell for cell in cells if cell not in stored)
        self.numbers.learn(
            cell
            for row in sample.rows[:20]
            for column, cell in enumerate(row)
            if ("." in cell or "," in cell) and cell not in stored and sample.holds_numbers(column)
        )

    def weights_in_header(self, columns: Sequence[int]) -> tuple[NDArray[Any], int]:
        """For ballots that are columns: each one's weight as a whole number, and the scale."""
        if not self.layout.counts_in_header:
            return np.ones(len(columns), np.int64), 1
        with at_line(self.header_line):
            return as_integers([self.numbers.count(self.sample.label(c)) for c in columns])

    def note_overvotes(self, ballots: Exact) -> None:
        if self.options.overvote != "skip":
            self.notes.cut_short = ballots
        elif ballots:
            self.notes.notice(f"Ballots on which an overvote was passed over: {plain(ballots)}.")

    def numbered(self) -> Iterator[tuple[int, Row]]:
        """The rows below the header, each with its line."""
        first = self._first_line()
        return dropwhile(lambda entry: entry[0] < first, self._rows.numbered())

    def _first_line(self) -> int:
        lines = self.sample.top.lines[self.sample.heading.height :]
        if not lines:
            raise InputError("there are no ballots below the header", line=self.header_line)
        return lines[0]

    def line_of(self, row: int) -> int:
        return next(islice(self.numbered(), row, None))[0]

    def code(self, columns: Sequence[int]) -> Coded:
        """These columns of every row."""
        coded = self._rows.code_quickly(self._first_line(), self.sample.width, columns)
        return coded or code_rows(self.numbered(), self.sample.width, columns)

    def encode(self, columns: Sequence[int]) -> Encoded:
        """These columns and the weights, for every row that is a ballot."""
        weights = self.layout.having("weight")
        wanted = [*columns, *weights]
        # These looked empty in the sample, so no layout has accounted for them.
        spare = sorted(set(range(self.sample.width)) - {*self.sample.present, *wanted})
        coded = self.code(wanted + spare)
        codes, unused = np.split(coded.codes, [len(wanted)], axis=1)
        if spare and not self.options.columns and not self.options.layout:
            self._refuse_values(coded.texts, unused, spare, list(columns))
        self.height = len(codes)
        self.learn_decimal_mark(coded.texts)
        encoded = Encoded(
            self, wanted, coded.texts, codes, np.ones(len(codes), bool), bool(weights)
        )
        encoded.drop_non_ballots(coded.last_row)
        return encoded

    def _refuse_values(
        self, texts: list[str], codes: NDArray[Any], spare: list[int], columns: list[int]
    ) -> None:
        filled = np.array([not self.sample.is_empty(tidy(text)) for text in texts])[codes]
        for row, i in np.argwhere(filled)[:1]:
            wider = as_option(self.sample, [*columns, spare[i]])
            raise InputError(
                f"column {spare[i] + 1} has no title but holds a value",
                line=self.line_of(int(row)),
                rivals=[
                    Rival("the ballots with that column", {"columns": wider}),
                    Rival("the ballots without it", {"columns": as_option(self.sample, columns)}),
                ],
            )


@dataclass
class Encoded:
    """Cell (row, i) holds `texts[codes[row, i]]`. Only `kept` rows are ballots."""

    table: Table
    columns: list[int]
    texts: list[str]
    codes: NDArray[Any]
    kept: NDArray[np.bool_]
    weighted: bool
    """Whether the last column holds weights."""

    def drop_non_ballots(self, last: Row) -> None:
        sample, notes = self.table.sample, self.table.notes
        self._drop_repeated_headers()
        self.kept[0] &= not sample.starts_with_rule
        if sample.ends_with_totals or (not sample.whole and is_totals_label(last, sample.rows)):
            self.kept[-1] = False
            label = next(filter(None, map(tidy, last)), "")
            what = "which holds totals" if is_number(label) else quoted(label)
            notes.notice(f"The last row, {what}, was left out.")
        if self.weighted:  # a row of spaces has no weight
            blank = np.array([not tidy(text) for text in self.texts])
            suspects = np.flatnonzero(blank[self.codes[:, -1]])
            self.kept[suspects[blank[self.codes[suspects]].all(axis=1)]] = False

    def _drop_repeated_headers(self) -> None:
        sample = self.table.sample
        code_of = {tidy(text).casefold(): code for code, text in enumerate(self.texts)}
        for row in sample.top.rows[sample.heading.title_rows : sample.heading.height]:
            titles = [tidy(row[c]).casefold() if c < len(row) else "" for c in self.columns]
            if all(not title or is_number(title) for title in titles):
                continue
            if all(title in code_of for title in titles):
                self.kept &= (self.codes != [code_of[title] for title in titles]).any(axis=1)
        if repeated := int((~self.kept).sum()):
            self.table.notes.notice(
                f"The header is repeated on {counted(repeated, 'row')}, left out."
            )

    @property
    def body(self) -> NDArray[Any]:
        """The ballots' cells, without the weights."""
        body = self.codes[:, :-1] if self.weighted else self.codes
        return body if self.kept.all() else body[self.kept]

    def parsed(
        self, parse: Callable[[str], T], columns: slice | None = None, *, lines: bool = False
    ) -> dict[int, T]:
        """Parses each different cell once, in order of first appearance. Errors get their line.

        A cell may run over several lines only if `lines`. It then reaches `parse` untidied.
        """
        if columns is None:
            columns = slice(-1 if self.weighted else None)
        cells = self.codes[:, columns] if self.kept.all() else self.codes[self.kept, columns]
        present = np.zeros(len(self.texts), bool)
        for start in range(0, len(cells), _CHUNK):
            present[cells[start : start + _CHUNK]] = True
        values = {}
        for code in np.flatnonzero(present).tolist():
            text = self.texts[code].strip()
            try:
                if markers.is_error(text) and not self.table.is_blank(text):
                    rival = Rival("such cells as blank", {"blank_label": [text]})
                    raise InputError(f"a cell holds the error {text}", rivals=[rival])
                if "\n" in text and not lines:
                    raise InputError("a cell runs over several lines; a quote may be misplaced")
                values[code] = parse(text if "\n" in text else tidy(text))
            except InputError as error:
                row, i = np.argwhere((self.codes[:, columns] == code) & self.kept[:, None])[0]
                title = self.table.sample.title(self.columns[columns][i])
                line = self.table.line_of(int(row))
                raise error.at(line=line, prefix=f"column {quoted(title)}: ") from None
        return values

    def lookup(self, values: dict[int, Any], default: Any, dtype: Any) -> NDArray[Any]:
        return np.array([values.get(code, default) for code in range(len(self.texts))], dtype)

    def weights(self) -> tuple[NDArray[Any], int]:
        """Each ballot's weight as a whole number, and the scale."""
        ballots = int(self.kept.sum())
        if not self.weighted:
            return np.ones(ballots, np.int64), 1
        counts = self.parsed(self.table.numbers.count, slice(-1, None))
        whole, scale = as_integers([counts.get(code, 0) for code in range(len(self.texts))])
        if int(whole.max()) * ballots >= INT64_SAFE:
            whole = whole.astype(object)
        return whole[self.codes[self.kept, -1]], scale
