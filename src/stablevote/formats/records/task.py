"""Records that wait to be read, and the two ways to count them: as a table, or as rankings."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

from ...election import Election
from ...errors import InputError, option, quoted
from .. import tables
from ..notes import Notes
from ..options import Options
from .lists import count_lists

Records = Callable[[Sequence[str] | None], Iterator[Any]]
"""Starts a pass over the records. It may omit the fields that are not named, if any are."""
Ballots = Callable[[], Iterator[tuple[Any, Any]]]
"""Starts a pass over the ballots, each with its weight."""
Rows = Callable[[], Iterator[Sequence[object]]]


@dataclass(frozen=True)
class Task:
    records: Records
    container: str
    options: Options
    notes: Notes
    declared: Mapping[object, str]
    uniform: bool

    def table(self, rows: Rows) -> Election:
        """The first row is the header."""
        notes, options = self.notes, self.options
        if (options.format or "").lower() not in tables.LAYOUTS:
            options = replace(options, format=None)
        container, notes.format = notes.format, (options.format or "table").lower()
        own_faults: list[InputError] = []

        def watched() -> Iterator[Sequence[object]]:
            try:
                yield from rows()
            except InputError as error:
                own_faults.append(error)
                raise

        try:
            election = tables.read_rows(watched, options, notes)
        except InputError as error:
            if own_faults:
                raise own_faults[0] from None
            # The table counts a header line, which the file does not have.
            prefix = f"record {error.line - 1:,}: " if error.line and error.line > 1 else ""
            raise InputError(prefix + error.cause, error.file, rivals=error.rivals) from None
        notes.layout = f"{self.container}, {notes.layout}"
        notes.format = container
        return election

    def columns(self, names: Sequence[str], rows: Rows, *, scores: bool) -> Election:
        """Each row has a rank or score for each name, and then a weight."""
        header = [*map(tables.guarded, names), "#"]
        options = replace(self.options, scores=scores, columns=[f"1-{len(names)}"], weights="#")
        election = replace(self, options=options).table(lambda: chain([header], rows()))
        # The columns of this table are not the file's, so no option or saved layout may name them.
        self.notes.layout_data = None
        for name in ("columns", "weights"):
            self.notes.reproduce.pop(name, None)
        return election

    def rankings(self, ballots: Iterator[tuple[Any, Any]]) -> Election:
        if self.options.scores or self.options.transpose:
            name = "scores" if self.options.scores else "transpose"
            raise InputError(f"{option(name)} is for tables, and these records are lists of names")
        self.notes.layout = f"{self.container}, a list of names for each ballot"
        return count_lists(ballots, self.declared, self.options, self.notes)


def all_of(
    records: Iterator[Any], kind: type, fits: Callable[[Any], bool] | None = None
) -> Iterator[Any]:
    for position, record in enumerate(records, 1):
        if not isinstance(record, kind) or (fits and not fits(record)):
            raise InputError(f"record {position:,} is unlike those before it: {quoted(record)}")
        yield record
