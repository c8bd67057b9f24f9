"""Checks that no voter has two rows, and that the table calls no row void."""

from __future__ import annotations

from collections import Counter

import numpy as np

from ...errors import quoted
from ...wording import counted
from .. import void
from . import titles
from .coding import row_ids
from .markers import is_marker
from .table import Table

# Larger tables are official records, whose ids a machine gave out. Numbering all those different
# ids would take longer than reading the ballots.
MOST_CHECKED = 50_000
_NOBODY = ("anonymous", "anon", "unknown", "none")
_FEWEST_DIFFERENT = 0.5  # as in a file that was pasted in twice; with fewer, it is no id at all


def check_status(table: Table) -> None:
    sample, layout = table.sample, table.layout
    columns = [c for c in layout.having("unused") if void.is_status(sample.text(c))]
    if not columns or layout.transposed or layout.kind == "long" or table.height > MOST_CHECKED:
        return
    coded = table.code(columns)
    for column, codes in zip(columns, coded.codes.T, strict=True):
        cells = {coded.texts[code]: times for code, times in Counter(codes.tolist()).items()}
        void.doubt_void(sample.text(column), sample.named(column), cells, table.notes)


def check_voters(table: Table) -> None:
    columns = table.layout.having("voter")
    if not columns or not 1 < table.height <= MOST_CHECKED:
        return
    coded = table.code(columns)
    header = {title.text.casefold() for title in table.sample.titles}
    names = [text.strip().casefold() for text in coded.texts]
    if len(set(names)) == coded.codes.size:
        return
    same: dict[str, int] = {}
    ids = np.array([same.setdefault(name, len(same)) for name in names])[coded.codes]
    people = list(same)
    found = []
    for i, column in enumerate(columns):
        times = np.bincount(ids[:, i])
        repeated = [
            int(who)
            for who in np.flatnonzero(times > 1)
            if not is_marker(people[who]) and people[who] not in (*_NOBODY, *header)
        ]
        if repeated and np.count_nonzero(times) >= _FEWEST_DIFFERENT * len(ids):
            found.append((column, i, repeated))
    # Two voters may share a name, and scanners reuse numbers: then another id tells them apart.
    # But an address or a voter's own id is one person, whatever else differs.
    apart = row_ids(ids).max() + 1 == len(ids) if found else True
    for column, i, repeated in found:
        if apart and len(columns) > 1 and not _is_person(table, column):
            continue
        rows = np.flatnonzero(ids[:, i] == repeated[0])[:2]
        first, second = (table.line_of(int(row)) for row in rows)
        example = quoted(coded.texts[coded.codes[rows[0], i]].strip())
        table.notes.doubt(
            "voters",
            f"In {table.sample.named(column)}, {counted(len(repeated), 'voter')} may have voted"
            f" more than once: {example} stands on lines {first} and {second}. Every row was"
            " counted.",
        )
        return


def _is_person(table: Table, column: int) -> bool:
    sample = table.sample
    return titles.is_person(sample.text(column)) or "@" in sample.cells(column)[0]
