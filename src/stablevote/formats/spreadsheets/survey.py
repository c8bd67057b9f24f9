"""What is learned of a workbook before its values are read, and the limits on its size."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import IO, NamedTuple

from ...errors import InputError, quoted

# A million ballots with 50 ranks each.
MAX_CELLS = 50_000_000
# Blanks inside a sheet's rectangle cost as much memory as values. A sparse table of ovals has about
# one value in ten cells; a stray value in the last row makes millions of blanks for each.
FREE_BLANKS = 10_000_000
BLANKS_PER_VALUE = 20
# A cell takes about 40 bytes of XML in xlsx and 150 in ods. The rest is room for comments.
FREE_BYTES = 64 << 20
BYTES_PER_CELL = 500
# xlsx keeps each different text once: a million ballots may each have an id, a time and an address.
MAX_STRINGS = 8_000_000
BYTES_PER_STRING = 60
# Excel allows 32,767 characters in a cell, and 16,384 cells in a row.
MAX_ROW_BYTES = 16 << 20
# In ods, one element may stand for a run of equal cells, or of equal rows.
FREE_COPIES = 10_000_000
COPIES_PER_CELL = 10
# Merging is done by hand, or by a program for cells that it would otherwise have filled.
FREE_MERGED_CELLS = 1_000_000

UNSAVED = "#UNSAVED!"
ERROR_CODES = {
    0x00: "#NULL!",
    0x07: "#DIV/0!",
    0x0F: "#VALUE!",
    0x17: "#REF!",
    0x1D: "#NAME?",
    0x24: "#NUM!",
    0x2A: "#N/A",
}

Tick = Callable[[], None]


class Merge(NamedTuple):
    """Rows and columns count from 0, and the ends are left out, as in a slice."""

    top: int
    left: int
    bottom: int
    right: int

    @property
    def area(self) -> int:
        return (self.bottom - self.top) * (self.right - self.left)

    def __str__(self) -> str:
        return f"{address(self.top, self.left)}:{address(self.bottom - 1, self.right - 1)}"


@dataclass
class Survey:
    """One sheet. `height` and `width` measure the rectangle from A1 that holds all its values."""

    height: int = 0
    width: int = 0
    values: int = 0
    faults: dict[tuple[int, int], str] = field(default_factory=dict)
    merges: list[Merge] = field(default_factory=list)

    def reach(self, height: int, width: int) -> None:
        self.height = max(self.height, height)
        self.width = max(self.width, width)


class Budget:
    """What one workbook may take. Its sheets share it, so that many of them are no way round."""

    def __init__(self, tick: Tick) -> None:
        self._tick = tick
        self._excess = 0
        self._spare_copies = FREE_COPIES
        self._cells = 0
        self._strings = 0
        self._spare_blanks = FREE_BLANKS

    def spend(self, *, size: int = 0, cells: int = 0, strings: int = 0) -> None:
        self._tick()
        # Room that a stretch of small cells leaves unused is not saved up for a huge one.
        self._excess += max(0, size - BYTES_PER_CELL * cells - BYTES_PER_STRING * strings)
        self._strings += strings
        self._cells += cells
        self._spare_copies += COPIES_PER_CELL * cells
        if self._cells > MAX_CELLS:
            raise InputError(f"the workbook is over the limit of {MAX_CELLS:,} cells")
        if self._strings > MAX_STRINGS:
            raise InputError(f"the workbook is over the limit of {MAX_STRINGS:,} different texts")
        if self._excess > FREE_BYTES:
            raise InputError(
                f"the workbook unpacks to far more text than ballots need; the limit is"
                f" {FREE_BYTES >> 20} MiB, and {BYTES_PER_CELL} bytes more for each cell"
            )

    def repeat(self, *, size: int, cells: int) -> None:
        """For cells that are not written out."""
        spare = self._spare_copies - cells
        self.spend(size=size, cells=cells)
        self._spare_copies = spare
        if spare < 0:
            raise InputError(f"the workbook repeats cells over the limit of {FREE_COPIES:,} times")

    def admit(self, name: str, survey: Survey) -> None:
        blanks = survey.height * survey.width - survey.values
        self._spare_blanks += BLANKS_PER_VALUE * survey.values - blanks
        if self._spare_blanks < 0 or blanks > 2 * MAX_CELLS:
            raise InputError(
                f"sheet {quoted(name)} reaches to {address(survey.height - 1, survey.width - 1)}"
                " but is nearly all blank; delete the stray cells in its last row or column"
            )


def pieces(stream: IO[bytes], *openings: bytes) -> Iterator[bytes]:
    """XML in pieces of a mebibyte, cut just before a tag that begins in one of these ways."""
    rest = b""
    while chunk := stream.read(1 << 20):
        rest += chunk
        if (cut := max(map(rest.rfind, openings))) > 0:
            yield rest[:cut]
            rest = rest[cut:]
        elif len(rest) > MAX_ROW_BYTES:
            raise InputError(
                f"a cell or row of the workbook unpacks to more than the limit of"
                f" {MAX_ROW_BYTES >> 20} MiB"
            )
    yield rest


def address(row: int, column: int) -> str:
    """(0, 0) is A1."""
    letters = ""
    column += 1
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{row + 1}"


def column_number(letters: bytes) -> int:
    """A is 1."""
    number = 0
    for letter in letters.upper():
        number = 26 * number + letter - ord("A") + 1
    return number
