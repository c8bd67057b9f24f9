"""Tables: CSV, TSV and spreadsheets, in each layout that people use.

    rows -> sample -> detection -> Layout -> a reader -> ballots

Detection and the readers are imported when a table is read, so that other formats start quickly.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from ...election import Election
from ..notes import Notes
from ..options import Options
from ..source import Source
from .delimited import is_delimited
from .formats import LAYOUTS

__all__ = ["LAYOUTS", "guarded", "is_delimited", "read", "read_rows"]


def read(source: Source) -> Election:
    from . import opening

    return opening.read(source)


def read_rows(
    rows: Sequence[Sequence[object]] | Callable[[], Iterable[Sequence[object]]],
    options: Options,
    notes: Notes,
) -> Election:
    """Rows of Python values, header first; or a function that yields them afresh on each call."""
    from . import opening

    return opening.read_values(rows if callable(rows) else lambda: rows, options, notes)


def guarded(name: str) -> str:
    """A name as it must be written in a table."""
    from . import escaping

    return escaping.guarded(name)
