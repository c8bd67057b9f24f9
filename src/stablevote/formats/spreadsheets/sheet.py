"""A sheet with each different cell turned into text once."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, count, islice

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError, quoted
from .survey import FREE_MERGED_CELLS, UNSAVED, Merge, Survey, Tick, address

Codes = NDArray[np.uint32]

_CELLS_AT_A_TIME = 1 << 17
_LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")


@dataclass(frozen=True, eq=False)
class Sheet:
    """Row `lines[i]` holds `texts[codes[i, column]]`. Empty rows are left out; code 0 is blank."""

    name: str
    texts: list[str]
    codes: Codes
    lines: NDArray[np.intp]
    numbers: frozenset[str]
    """The texts of numeric cells with a fraction. They say nothing of how text writes decimals."""
    faults: frozenset[str]
    """The texts of error cells, and of formulas with no saved value."""

    def __len__(self) -> int:
        return len(self.lines)

    def numbered(self) -> Iterator[tuple[int, list[str]]]:
        text_of = self.texts.__getitem__
        for line, row in zip(self.lines, self.codes, strict=True):
            yield int(line), list(map(text_of, row.tolist()))

    def check(self, columns: Iterable[int] | None = None, from_line: int = 1) -> None:
        """Refuses a fault in these columns, since it may hide a vote."""
        if not self.faults:
            return
        chosen = sorted(range(self.codes.shape[1]) if columns is None else set(columns))
        is_fault = np.array([text in self.faults for text in self.texts])
        found = np.argwhere(is_fault[self.codes[:, chosen]] & (self.lines >= from_line)[:, None])
        if not len(found):
            return
        row, column = int(found[0, 0]), chosen[found[0, 1]]
        line, text = int(self.lines[row]), self.texts[self.codes[row, column]]
        if text == UNSAVED:
            cause = "a formula with no saved value"
            remedy = "recalculate the workbook in a spreadsheet program and save it"
        else:
            cause, remedy = f"the error {text}", "correct or clear it"
        others = f" (the first of {len(found):,} faulty cells)" if len(found) > 1 else ""
        cell = address(line - 1, column)
        raise InputError(f"cell {cell} holds {cause}{others}; {remedy}", line=line)


def build(
    name: str, rows: Iterable[Sequence[object]], left: int, survey: Survey, tick: Tick
) -> Sheet:
    """`rows` are of one width. They start at the sheet's first row, and at column `left`."""
    by_value, values = _code_values(rows, tick)
    code_of: defaultdict[str, int] = defaultdict(count(1).__next__, {"": 0})
    texts = [value if type(value) is str else _text(value) for value in values]
    recoded = np.fromiter(map(code_of.__getitem__, texts), np.uint32, len(texts))
    codes = np.pad(recoded[by_value], ((0, 0), (left, 0)))
    if survey.faults:
        at = np.array(list(survey.faults))
        codes = _grown(codes, *(at.max(axis=0) + 1))
        codes[at[:, 0], at[:, 1]] = [code_of[text] for text in survey.faults.values()]
    codes = _with_merges(name, codes, survey.merges)
    filled = np.flatnonzero(codes.any(axis=1))
    numbers = frozenset(
        text
        for value, text in zip(values, texts, strict=True)
        if type(value) is float and not value.is_integer()
    )
    faults = frozenset(survey.faults.values())
    return Sheet(name, list(code_of), codes[filled], filled + 1, numbers, faults)


def _code_values(rows: Iterable[Sequence[object]], tick: Tick) -> tuple[Codes, list[object]]:
    code_of: defaultdict[object, int] = defaultdict(count().__next__)
    rows = iter(rows)
    first = next(rows, ())
    if not (width := len(first)):
        return np.zeros((0, 0), np.uint32), []
    rows = chain([first], rows)
    blocks = []
    while cells := list(chain.from_iterable(islice(rows, _CELLS_AT_A_TIME // width + 1))):
        tick()
        if bool in set(map(type, cells)):  # as a key, True is 1
            cells = [str(cell) if type(cell) is bool else cell for cell in cells]
        blocks.append(np.fromiter(map(code_of.__getitem__, cells), np.uint32, len(cells)))
    return np.concatenate(blocks).reshape(-1, width), list(code_of)


def _text(value: object) -> str:
    if not isinstance(value, float):
        return str(value)
    if value.is_integer():
        return str(int(value))
    # With a fourth decimal, 1.234 cannot be taken for 1234, whatever the decimal mark of the text.
    text = str(value)
    return f"{text}0" if _LIKE_THOUSANDS.fullmatch(text) else text


def _grown(codes: Codes, height: int, width: int) -> Codes:
    return np.pad(codes, ((0, max(0, height - len(codes))), (0, max(0, width - codes.shape[1]))))


def _with_merges(name: str, codes: Codes, merges: list[Merge]) -> Codes:
    """Fills each merged range with its value, but for titles above the table."""
    if not merges:
        return codes
    height, width = codes.shape
    several = np.flatnonzero(np.count_nonzero(codes, axis=1) > 1)
    table_top = several[0] if len(several) else height
    merges = [
        merge
        for merge in merges
        if merge.top < height
        and merge.left < width
        and merge.bottom > table_top
        and codes[merge.top, merge.left]
    ]
    height = max([height, *(merge.bottom for merge in merges)])
    width = max([width, *(merge.right for merge in merges)])
    limit = FREE_MERGED_CELLS + codes.size
    if sum(merge.area for merge in merges) > limit or height * width > 2 * limit:
        raise InputError(
            f"sheet {quoted(name)} has merged cells that reach far beyond its table; unmerge"
            f" {max(merges, key=lambda merge: merge.area)}"
        )
    codes = _grown(codes, height, width)
    for top, left, bottom, right in merges:
        codes[top:bottom, left:right] = codes[top, left]
    return codes
