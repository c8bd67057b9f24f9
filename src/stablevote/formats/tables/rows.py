"""Rows of text: what every container of a table offers, and rows that come from Python values."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Protocol

from .coding import Coded, Row

UNSAVED_FORMULA = "#FORMULA!"
"""Stands in a cell whose formula has no saved value."""

_ERROR = re.compile(
    r"#(?:N/A|NAME\?|GETTING_DATA"
    r"|(?:REF|VALUE|DIV/0|NUM|NULL|SPILL|CALC|FIELD|BLOCKED|UNKNOWN|ERROR|FORMULA)!)|Err:\d{3}"
)
_LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")

Values = Iterable[Sequence[object]]


class Rows(Protocol):
    """Each pass starts from the top and leaves out empty rows. Rows may differ in length."""

    delimiter: str | None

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


def is_error(cell: str) -> bool:
    """What a spreadsheet shows in place of a value, such as `#REF!`."""
    return bool(_ERROR.fullmatch(cell))


class Streamed:
    """Rows of Python values. `open_rows` starts them afresh, so they need not fit in memory."""

    delimiter: str | None = None

    def __init__(self, open_rows: Callable[[], Values]) -> None:
        self._open_rows = open_rows

    def code_quickly(self, line: int, width: int, columns: Sequence[int]) -> None:
        return None

    def numbered(self) -> Iterator[tuple[int, Row]]:
        for line, values in enumerate(self._open_rows(), 1):
            row = [cell if type(cell) is str else cell_text(cell) for cell in values]
            if any(row):
                yield line, row
