"""Ranks and scores in cells, as places: 0 for the best value in the table, 1 for the next."""

from __future__ import annotations

import re
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from ....election.values import Exact
from ....errors import InputError, Rival, quoted
from ...numbers import is_number
from .. import markers, titles
from ..table import Encoded, Table

UNRANKED = np.iinfo(np.int32).max


def value_of(table: Table, cell: str, most: int | None) -> Exact | None:
    """None if the cell ranks nobody. With `most`, a rank must lie between 1 and that."""
    layout = table.layout
    if table.is_blank(cell) or markers.is_no_number(cell) or table.options.is_overvote(cell):
        return None
    if most is not None and cell == markers.ELEKTO_NO_OPINION:
        return None
    found = table.numbers.score(cell) if layout.scores else table.numbers.rank(cell)
    if found is None and layout.worded_ranks:
        found = markers.worded_rank(cell)
    if found is None and not layout.scores:
        found = markers.shared_place(cell) or _best_of_several(table, cell)
    if found is None and (layout.scores or not is_number(cell)):
        raise InputError(
            f"{quoted(cell)} is not a {'score' if layout.scores else 'rank'}",
            rivals=[Rival(f"{quoted(cell)} as unranked", {"blank_label": [cell]})],
        )
    if layout.scores and "/" in cell:
        table.notes.notice("A cell with several scores, such as 93.9/91.8, counts as their mean.")
    in_range = found is not None and (
        most is None or (1 <= found <= most and (2 * found).denominator == 1)
    )
    if not in_range:
        raise InputError(
            f"{quoted(cell)} is not a rank" + (f" from 1 to {most}" if most else ""),
            rivals=_other_meanings(table, cell),
        )
    return found


def _best_of_several(table: Table, cell: str) -> Exact | None:
    """In a grid of tick boxes, a voter can give one candidate two ranks: `2nd, 3rd`."""
    ranks = [table.numbers.rank(part) for part in re.split(", |;", cell)]
    known = [rank for rank in ranks if rank is not None]
    if len(known) < len(ranks):
        return None
    table.notes.notice("Where a cell holds several ranks, the best counts.")
    return min(known)


def _other_meanings(table: Table, cell: str) -> list[Rival]:
    """Almost any table of numbers can be counted in every way, so most ways are not offered."""
    sample, columns = table.sample, table.layout.having("candidate")
    as_ranks = Rival("the cells as ranks, lower being better", {"format": "ranks"})
    as_scores = Rival("the cells as scores, higher being better", {"scores": True})
    if table.options.layout:  # it has settled the rest
        return [as_scores]
    grid = sample.grid(columns)
    are_ranks = (grid == 1).any(axis=1) & ~((grid < 1) | (grid > len(columns))).any(axis=1)
    if 2 * are_ranks.sum() > len(grid):  # so this one is a slip
        return [Rival(f"{quoted(cell)} as unranked", {"blank_label": [cell]}), as_ranks]
    has_labels = any(
        sample.holds_words(column)
        and 2 * len(sample.vocabulary(column)) > len(sample.rows)
        and not titles.is_record(sample.text(column))
        for column in sample.present
    )
    turned = [Rival("each row as a candidate", {"transpose": True})] if has_labels else []
    if any(titles.is_candidate(title.text) for title in sample.titles):
        return turned
    return [as_scores, as_ranks, *turned]


def places_by_code(encoded: Encoded, values: Mapping[int, Exact | None]) -> NDArray[np.int32]:
    different = {value for value in values.values() if value is not None}
    ordered = sorted(different, reverse=encoded.table.layout.scores)
    place = {value: i for i, value in enumerate(ordered)}
    known = {code: place[value] for code, value in values.items() if value is not None}
    return encoded.lookup(known, UNRANKED, np.int32)


def reversed_places(places: NDArray[np.int32]) -> NDArray[np.int32]:
    return np.where(places == UNRANKED, places, -places)
