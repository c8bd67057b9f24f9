"""Surveys an OpenDocument workbook, in which one element may stand for many rows or cells."""

from __future__ import annotations

import html
import re
from dataclasses import dataclass, field

from .package import Package
from .survey import UNSAVED, Budget, Merge, Survey, pieces

_BYTES_PER_NOTE = 64  # of a merge or a fault, in the survey

_ROW = b"<table:table-row"
_TABLE = re.compile(rb"""<table:table\s[^>]*?table:name=(?:"([^"]*)"|'([^']*)')""")
_CELL = re.compile(rb"<table:(?:covered-)?table-cell")
_COUNT = re.compile(rb"""number-(\w+-\w+)\s*=\s*["']\+?(\d+)""")
_SPACES = re.compile(rb"""text:c\s*=\s*["']\+?(\d+)""")
_SHOWN = re.compile(rb"<text:p[^>]*>(#[^<]{1,19}|Err:\d+)<")
_ERROR = re.compile(rb"""value-type=["']error""")
_VALUE = re.compile(rb"office:(?:\w+-)?value(?:-type)?\s*=")
_UNUSUAL = re.compile(rb"number-|table:formula|error|text:c")


@dataclass
class _Row:
    width: int = 0
    values: int = 0
    size: int = 0
    """The bytes of text, with repeats written out."""
    repeats: int = 0
    """The values beyond those that have an element of their own."""
    faults: list[tuple[range, str]] = field(default_factory=list)
    spans: list[tuple[int, int, int]] = field(default_factory=list)
    """The column, height and width of each merged cell."""


class Workbook:
    """calamine reads every sheet as it opens the file, so all are surveyed, hidden ones too."""

    def __init__(self, package: Package, budget: Budget) -> None:
        package.check_small("manifest.xml", "mimetype")
        self._budget = budget
        self._survey, self._row = Survey(), 0
        surveyed = []
        with package.open("content.xml") as stream:
            for piece in pieces(stream, _ROW):
                budget.spend(size=len(piece), cells=piece.count(b"<table:table-cell"))
                start = 0
                for table in _TABLE.finditer(piece):
                    self._add_rows(piece[start : table.start()])
                    name = html.unescape((table[1] or table[2] or b"").decode())
                    self._survey, self._row, start = Survey(), 0, table.start()
                    surveyed.append((name, self._survey))
                self._add_rows(piece[start:])
        for name, survey in surveyed:
            budget.admit(name, survey)
        self._surveys = dict(surveyed)

    def survey(self, name: str) -> Survey:
        return self._surveys[name]

    def _add_rows(self, piece: bytes) -> None:
        survey = self._survey
        known: dict[bytes, tuple[int, _Row]] = {}
        for text in piece.split(_ROW)[1:]:
            if text.startswith((b"s", b"-")):  # table-rows and table-row-group hold rows
                continue
            if text not in known:
                known[text] = _times(text), _measure(text)
            times, row = known[text]
            top, self._row = self._row, self._row + times
            if not row.values:
                continue
            survey.values += times * row.values
            survey.reach(self._row, row.width)
            copies = row.repeats + (times - 1) * row.values
            if copies or row.size > len(text):
                self._budget.repeat(size=times * row.size - len(text), cells=copies)
            if row.faults or row.spans:
                notes = times * len(row.spans) + sum(len(columns) for columns, _ in row.faults)
                self._budget.spend(size=_BYTES_PER_NOTE * notes)
            for columns, fault in row.faults:
                # One is enough to refuse the column, however often the row is repeated.
                survey.faults.update({(top, column): fault for column in columns})
            for left, height, width in row.spans:
                if height == 1:
                    survey.merges += [
                        Merge(line, left, line + 1, left + width) for line in range(top, self._row)
                    ]
                else:
                    survey.merges.append(Merge(top, left, top + height, left + width))


def _times(row: bytes) -> int:
    found = _COUNT.search(row, 0, row.find(b">"))
    return int(found[2]) if found else 1


def _measure(text: bytes) -> _Row:
    if not _UNUSUAL.search(text):
        cells = text.count(b"<table:table-cell") + text.count(b"<table:covered")
        return _Row(cells, text.count(b"office:value-type"))
    row = _Row()
    column = 0
    for cell in _CELL.split(text)[1:]:
        tag = cell[: cell.find(b">")]
        counts = dict(_COUNT.findall(tag))
        times = int(counts.get(b"columns-repeated", 1))
        has_value, has_formula = _VALUE.search(tag), b"table:formula" in tag
        if has_value or has_formula:
            row.width = column + times
            row.values += times
            row.repeats += times - 1
            row.size += times * (len(cell) + sum(map(int, _SPACES.findall(cell))))
            shown = _SHOWN.search(cell)
            if _ERROR.search(tag) or (has_formula and shown):
                fault = shown[1].decode(errors="replace") if shown else "#ERROR!"
                row.faults.append((range(column, column + times), fault))
            elif not has_value and b"<text:p" not in cell:
                row.faults.append((range(column, column + times), UNSAVED))
            height, width = (int(counts.get(k, 1)) for k in (b"rows-spanned", b"columns-spanned"))
            if height * width > 1:
                row.spans.append((column, height, width))
        column += times
    return row
