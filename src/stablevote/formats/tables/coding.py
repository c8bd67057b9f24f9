"""Turns the cells of a table into numbers. For a large file, this is the cost of reading it."""

from __future__ import annotations

import csv
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count, islice
from typing import Any, TextIO

import numpy as np
from numpy.typing import NDArray

from ... import _native
from ...election.values import check_size
from ...errors import InputError

Row = list[str]

LONGEST_CELL = 16 << 20
_CHUNK = 1 << 20


@dataclass(frozen=True)
class Coded:
    """The i-th wanted cell of a row holds `texts[codes[row, i]]`."""

    texts: list[str]
    codes: NDArray[Any]
    last_row: Row


def code_rows(rows: Iterable[tuple[int, Row]], width: int, columns: Sequence[int]) -> Coded:
    codes: defaultdict[str, int] = defaultdict(count().__next__)
    last: Row = []

    def cells() -> Iterator[int]:
        for line, row in rows:
            if any(cell.strip() for cell in row[width:]):
                raise InputError(
                    f"the row has {len(row)} cells but the header has {width}", line=line
                )
            check_size(ballot_lines=line)
            last[:] = row + [""] * (width - len(row))
            yield from [codes[last[column]] for column in columns]

    matrix = np.fromiter(cells(), np.uint32).reshape(-1, len(columns))
    return Coded(list(codes), matrix, last)


def code_text(
    text: TextIO, delimiter: str, first_line: int, width: int, columns: Sequence[int]
) -> Coded | None:
    """The same in native code, or None if any row is irregular."""
    if delimiter not in ",;\t|":
        return None
    deque(islice(text, first_line - 1), 0)
    coder = _native.CellCoder(delimiter, width, columns)
    parts: list[NDArray[Any]] = []
    cells = 0
    while chunk := text.read(_CHUNK):
        if (found := coder.feed(chunk + text.readline())) is None:
            return None
        part = np.frombuffer(found, np.uint32)
        parts.append(part.astype(np.min_scalar_type(part.max(initial=0))))
        check_size(ballot_lines=(cells := cells + len(part)) // len(columns))
    if not coder.finished or not cells:
        return None
    last = next(csv.reader([coder.last_line], delimiter=delimiter, skipinitialspace=True))
    return Coded(coder.texts(), np.concatenate(parts).reshape(-1, len(columns)), last)


def row_ids(codes: NDArray[Any]) -> NDArray[np.intp]:
    """Numbers the different rows of a matrix of codes, in order of first appearance."""
    ids = np.zeros(len(codes), np.int64)
    first = np.zeros(0, np.intp)
    for column in codes.T:
        pairs = ids << 32 | column.astype(np.int64)
        _, first, ids = np.unique(pairs, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(first))[ids]
