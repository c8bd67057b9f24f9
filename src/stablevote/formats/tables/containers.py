"""Rows of text, from delimited files and from spreadsheets."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Protocol

from ...errors import InputError
from ..source import Source
from .coding import Coded, Row, code_text


class Rows(Protocol):
    """Each pass starts from the top and leaves out empty rows."""

    delimiter: str | None

    def numbered(self) -> Iterator[tuple[int, Row]]: ...
    def code_quickly(self, line: int, width: int, columns: Sequence[int]) -> Coded | None: ...


class Cells:
    """A sheet or a data frame."""

    delimiter: str | None = None

    def __init__(self, rows: Iterable[Sequence[object]]) -> None:
        self._rows = [[c if type(c) is str else _text(c) for c in row] for row in rows]

    def __len__(self) -> int:
        return sum(map(any, self._rows))

    def code_quickly(self, line: int, width: int, columns: Sequence[int]) -> None:
        return None

    def numbered(self) -> Iterator[tuple[int, Row]]:
        return ((line, row) for line, row in enumerate(self._rows, 1) if any(row))


def _text(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else str(cell)


def sheets(source: Source) -> dict[str, Cells]:
    """The sheet that the user named, or else all that are visible and not empty."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    wanted = source.options.sheet
    source.stream.seek(0)
    try:
        book = CalamineWorkbook.from_filelike(source.stream)
        names = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
        if wanted is not None:
            names = [name for name in book.sheet_names if name.casefold() == wanted.casefold()]
        found = {
            n: Cells(book.get_sheet_by_name(n).to_python(skip_empty_area=False)) for n in names
        }
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the Rust reader is not an Exception
        raise InputError(f"the spreadsheet is damaged or of an unknown kind ({error})") from None
    if wanted is not None and not found:
        raise InputError(
            f"there is no sheet {wanted!r}; --sheet takes {', '.join(book.sheet_names)}"
        )
    return {name: cells for name, cells in found.items() if len(cells)}


class Delimited:
    def __init__(self, source: Source) -> None:
        self._source = source
        declared = re.fullmatch(r'"?sep=(.)"?', source.head[0], re.IGNORECASE)
        self._mark = declared[1] if declared else sniff(source.head) or ","
        self.delimiter: str | None = self._mark

    def code_quickly(self, line: int, width: int, columns: Sequence[int]) -> Coded | None:
        return code_text(self._source.text(), self._mark, line, width, columns)

    def numbered(self) -> Iterator[tuple[int, Row]]:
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


def sniff(head: list[str]) -> str | None:
    """The delimiter under which the most lines have one width."""
    lines = head[:50]

    def regularity(mark: str) -> tuple[int, int]:
        unquoted = (re.sub(r'"[^"]*"', "", line) for line in lines)
        widths = Counter(line.count(mark) for line in unquoted)
        del widths[0]
        # Trimming a line loses its outer tabs, so tabs count however many there are.
        return widths.total() if mark == "\t" else max(widths.values(), default=0), widths.total()

    best = max("\t;,", key=regularity)
    if regularity(best)[0]:
        return best
    if all("|" in line for line in lines[1:] or lines):
        return "|"
    return " " if all(re.fullmatch(r"[-+.\deE ]+", line) for line in lines) else None
