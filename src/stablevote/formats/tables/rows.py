"""Rows of text: what every container of a table offers, and rows that come from Python values."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Protocol

import numpy as np

from .coding import Coded, Row

if TYPE_CHECKING:
    from ..spreadsheets import Sheet

_LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")

Values = Iterable[Sequence[object]]


class Rows(Protocol):
    """Each pass starts from the top and leaves out empty rows. Rows may differ in length."""

    delimiter: str | None
    numbers: frozenset[str]
    """The texts of cells that were stored as numbers. They say nothing of the decimal mark."""

    def numbered(self) -> Iterator[tuple[int, Row]]: ...

    def code_quickly(self, line: int, width: int, columns: Sequence[int]) -> Coded | None:
        """The cells from this line on, or None if there is no quicker way than `numbered`."""


def cell_text(value: object) -> str:
    """A number is written so that no decimal mark can change it: 1.125 becomes `1.1250`."""
    if isinstance(value, str):
        return value
    if value is None or (isinstance(value, float) and value != value):
        return ""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    text = str(value)
    return f"{text}0" if _LIKE_THOUSANDS.fullmatch(text) else text


class Streamed:
    """Rows of Python values. `open_rows` starts them afresh, so they need not fit in memory."""

    delimiter: str | None = None
    numbers: frozenset[str] = frozenset()

    def __init__(self, open_rows: Callable[[], Values]) -> None:
        self._open_rows = open_rows

    def code_quickly(self, line: int, width: int, columns: Sequence[int]) -> None:
        return None

    def numbered(self) -> Iterator[tuple[int, Row]]:
        for line, values in enumerate(self._open_rows(), 1):
            row = [cell if type(cell) is str else cell_text(cell) for cell in values]
            if any(row):
                yield line, row


class SheetRows:
    """A sheet of a workbook, whose cells are coded already."""

    delimiter: str | None = None

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self.numbers = sheet.numbers

    def numbered(self) -> Iterator[tuple[int, Row]]:
        return self._sheet.numbered()

    def code_quickly(self, line: int, width: int, columns: Sequence[int]) -> Coded | None:
        sheet = self._sheet
        if width != sheet.codes.shape[1]:
            return None
        body = sheet.codes[np.searchsorted(sheet.lines, line) :]
        codes = body[:, list(columns)]
        # Number the texts afresh in order of first appearance, as the other containers do.
        first = np.full(len(sheet.texts), codes.size)
        np.minimum.at(first, codes.ravel(), np.arange(codes.size))
        present = np.argsort(first)[: np.count_nonzero(first < codes.size)]
        renumbered = np.zeros(len(sheet.texts), np.uint32)
        renumbered[present] = np.arange(len(present))
        texts = [sheet.texts[code] for code in present.tolist()]
        return Coded(texts, renumbered[codes], [sheet.texts[code] for code in body[-1]])
