"""Rows from delimited text, such as CSV."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence

from ...errors import InputError
from ..source import Source
from ..typed import COUNTED
from .coding import LONGEST_CELL, Coded, Row, code_text

_SNIFFED_ROWS = 50
_SNIFFED_CHARACTERS = 1 << 20
# A quoted cell, which may run over many lines and, in the first lines of a file, past their end.
_QUOTED = re.compile(r'(?:^|(?<=[,;\t|])) *"(?:[^"]++|"")*+(?:"|\Z)', re.MULTILINE)


class Delimited:
    numbers: frozenset[str] = frozenset()

    def __init__(self, source: Source) -> None:
        self._source = source
        declared = re.fullmatch(r'"?sep=(.)"?', source.head[0], re.IGNORECASE)
        self._mark = declared[1] if declared else sniff(source.head) or ","
        self.delimiter: str | None = self._mark

    def code_quickly(self, line: int, width: int, columns: Sequence[int]) -> Coded | None:
        return code_text(self._source.text(), self._mark, line, width, columns)

    def numbered(self) -> Iterator[tuple[int, Row]]:
        # A battle log holds whole conversations in its cells. The limit is only ever raised.
        csv.field_size_limit(max(csv.field_size_limit(), LONGEST_CELL))
        # Quoting is strict, or one stray quote would swallow rows in silence. Only spaces after
        # a closing quote are forgiven.
        padding = re.compile(rf'" +(?={re.escape(self._mark)}|$)')
        lines = (padding.sub('"', text) if '" ' in text else text for text in self._source.text())
        reader = csv.reader(lines, delimiter=self._mark, skipinitialspace=True, strict=True)
        line = 1
        try:
            for row in reader:
                if any(row):
                    yield line, row
                line = reader.line_num + 1
        except csv.Error as error:
            raise InputError(f"a quote is misplaced or not closed ({error})", line=line) from None

    def text_of(self, line: int) -> str:
        return next(text for number, text in self._source.lines() if number >= line)


def is_delimited(source: Source) -> bool:
    """Whether lines that could be typed ballots are in fact a table."""
    first, *rest = source.head
    mark = sniff(source.head)
    if mark is None or not rest:
        return False
    if first[0] == mark or first.startswith(f'""{mark}'):  # an empty corner
        return True
    header, *body = (re.sub(r'"[^"]*"', "", line) for line in rest)
    # Trimming a line loses its outer tabs, so a row with an empty cell there has fewer.
    fewest = 1 if mark == "\t" else header.count(mark)
    is_regular = len(body) > 1 and all(
        fewest <= line.count(mark) <= header.count(mark) for line in body
    )
    if is_regular and mark in header and ">" not in first + header:  # a title, then a header
        return not COUNTED.match(first) and not COUNTED.match(header)
    return mark in first and not any(">" in line or COUNTED.match(line) for line in rest)


def sniff(head: list[str]) -> str | None:
    """The delimiter under which the most rows have one width."""
    text = "\n".join(line[:_SNIFFED_CHARACTERS] for line in head)[: 4 * _SNIFFED_CHARACTERS]
    lines = _QUOTED.sub('""', text).split("\n")[:_SNIFFED_ROWS]

    def regularity(mark: str) -> tuple[int, int]:
        widths = Counter(re.sub(r'"[^"]*"', "", line).count(mark) for line in lines)
        del widths[0]
        # Trimming a line loses its outer tabs, so tabs count however many there are.
        return widths.total() if mark == "\t" else max(widths.values(), default=0), widths.total()

    best = max("\t;,", key=regularity)
    if regularity(best)[0]:
        return best
    if all("|" in line for line in lines[1:] or lines):
        return "|"
    return " " if all(re.fullmatch(r"[-+.\deE ]+", line) for line in lines) else None
