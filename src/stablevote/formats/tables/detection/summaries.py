"""The columns of a leaderboard that are no tasks: summaries of the others, and plain facts."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from ....errors import Rival
from ...notes import Doubt
from .. import titles
from ..markers import key
from ..sample import Grid, Sample
from . import thresholds as limit
from .proposal import Request

_SUMMARY_WORD = r"rank(?:ing)?|position|pos|place|total|overall|mean|average|avg|ave|median|sum"
_SUMMARY_WORD += r"|summe|gesamt|mittelwert|suma|promedio|somme|moyenne"
_FILLER_WORD = r"score|meta|macro|micro|weighted|final|borda"
_SUMMARY = re.compile(
    rf"(?:(?:{_SUMMARY_WORD}|{_FILLER_WORD}) )*(?:{_SUMMARY_WORD}|score)(?: score)?"
)
_FACT = re.compile(
    r"(?:.* )?(?:no|nr|id)|bib|seed|number|"
    r"#|year|date|(?:# ?|num )?param(?:eter)?s(?: .*)?|(?:model )?size(?: .*)?"
)
_PERHAPS = re.compile(rf"\b(?:{_SUMMARY_WORD}|votes|likes|downloads|tokens|dimensions?|memory)\b")
_MOST_IN_RUNS = 60  # columns, among which every run of neighbours is tried


def by_titles(sample: Sample, columns: Sequence[int]) -> dict[int, str]:
    """The reason to leave out each such column."""
    found = {}
    for column in columns:
        title = sample.text(column)[:200]
        words = " ".join(re.findall(r"[a-z]+", key(re.sub(r"\(.*\)", "", title))))
        if not title or (titles.is_record(title) and not titles.speaks_of_ballot(title)):
            found[column] = "Its title says that it is no task."
        elif _FACT.fullmatch(key(title)):
            found[column] = "Its title says that it is a fact about the candidate."
        elif _SUMMARY.fullmatch(words) and not re.search(r"\d$", title):
            found[column] = "Its title says that it is a summary."
    return found


def among_ranks(sample: Sample, columns: Sequence[int]) -> dict[int, str]:
    """As `by_titles`, from the cells of a table whose columns are mostly rankings."""
    grid = _numbers(sample, columns)
    size, found = len(grid), {}
    known = ~np.isnan(grid)
    wild = known & ((grid < 0) | (grid > size) | (grid % 0.5 != 0)) & ~np.isin(grid, (99, 999))
    mostly_wild = wild.sum(axis=0) > limit.MOST * known.sum(axis=0)
    lacks_first = wild.any(axis=0) & ~(grid == 1).any(axis=0)
    for i, column in enumerate(columns):
        if mostly_wild[i]:
            found[column] = f"Its cells are not ranks from 1 to {size}."
        elif i in (0, len(columns) - 1) and is_total(grid[:, i], np.delete(grid, i, axis=1)):
            found[column] = "It is the sum of the other columns."
        elif lacks_first[i]:
            found[column] = f"It has no 1, and numbers that are not ranks from 1 to {size}."
    return found


def _numbers(sample: Sample, columns: Sequence[int]) -> Grid:
    grid = sample.grid(columns)
    return np.where(np.isfinite(grid), grid, np.nan)


def among_scores(sample: Sample, columns: Sequence[int]) -> dict[int, str]:
    """As `by_titles`, from the cells."""
    if not 2 < len(columns) <= limit.MOST_SEARCHED:
        return {}
    return {columns[i]: reason for i, reason in _by_cells(_numbers(sample, columns)).items()}


def _by_cells(grid: Grid) -> dict[int, str]:
    found: dict[int, str] = {}
    is_order = [_is_order(column) for column in grid.T]
    for i, column in enumerate(grid.T):
        others = [j for j in range(grid.shape[1]) if j != i and j not in found]
        if is_order[i] and sum(is_order) <= limit.MOST * len(is_order):
            if _follows_another(column, grid[:, others]):
                found[i] = "It is the order of the rows, or of another column."
        elif not is_order[i] and _parts(grid, i, others):
            found[i] = "It is the mean or the sum of other columns."
    return found


def _is_order(column: Grid) -> bool:
    """1 to n, perhaps with ties."""
    values = np.sort(column[~np.isnan(column)])
    starts = np.searchsorted(values, values) + 1
    return len(values) >= limit.FEW and bool((values == starts).all())


def _follows_another(column: Grid, others: Grid) -> bool:
    known = ~np.isnan(column)
    if (np.diff(column[known]) >= 0).all():
        return True
    steps = np.diff(others[known][np.argsort(column[known])], axis=0)
    return known.sum() >= limit.ENOUGH and bool((steps <= 0).all(axis=0).any())


def is_total(column: Grid, others: Grid) -> bool:
    """Whether each cell is the sum of the others in its row."""
    adds_up = (np.count_nonzero(~np.isnan(others), axis=1) > 1).any()
    sums = np.nansum(others, axis=1)
    return bool(adds_up and len(column) >= limit.FEW and np.allclose(np.nan_to_num(column), sums))


def _parts(grid: Grid, i: int, others: list[int]) -> list[int]:
    """The columns of which column i is the sum or the mean, if any.

    They are all the others or, given enough rows, a run of neighbours.
    """
    if is_total(grid[:, i], grid[:, others]):
        return others
    complete = grid[~np.isnan(grid).any(axis=1)]
    column = complete[:, i]
    if len(complete) < limit.FEW or len(others) < 2 or not np.ptp(column):
        return []
    if (complete[:, others] == column[:, None]).all(axis=0).any():
        return []  # it is the mean of its twins
    sums = np.column_stack([np.zeros(len(complete)), np.cumsum(complete[:, others], axis=1)])
    runs = [(0, len(others))]
    if len(complete) >= limit.ENOUGH and len(others) <= _MOST_IN_RUNS:
        runs = [(a, b) for a in range(len(others)) for b in range(len(others), a + 1, -1)]
    starts, ends = np.array(runs).T
    totals = sums[:, ends] - sums[:, starts]
    # Both the summary and its parts were rounded. Whole numbers agree too easily to allow for that.
    places = next((p for p in range(4) if np.allclose(column, column.round(p), rtol=0)), 4)
    slack = min(10.0**-places if places else 0, limit.SELDOM * np.ptp(column)) + 1e-9
    fits_sum = (np.abs(totals - column[:, None]) <= slack).all(axis=0)
    fits_mean = (np.abs(totals / (ends - starts) - column[:, None]) <= slack).all(axis=0)
    found = np.flatnonzero(fits_sum | fits_mean)
    return others[starts[found[0]] : ends[found[0]]] if len(found) else []


def _outside_summaries(sample: Sample, columns: Sequence[int]) -> set[int]:
    """If the table's own average leaves a column out, that is probably no task."""
    if len(columns) > _MOST_IN_RUNS:
        return set()
    summaries = [c for c in sample.present if c not in columns and sample.holds_numbers(c)]
    covered = set()
    for summary in summaries[: limit.MOST_COMBINED]:
        grid = _numbers(sample, [*columns, summary])
        covered |= {columns[i] for i in _parts(grid, len(columns), list(range(len(columns))))}
    return set(columns) - covered if covered else set()


def doubts(request: Request, names: int, columns: Sequence[int]) -> list[Doubt]:
    """For the columns that were counted although they smack of a summary or a fact."""
    sample = request.sample
    outside = _outside_summaries(sample, columns)
    suspects = [c for c in columns if c in outside or _PERHAPS.search(key(sample.text(c)[:200]))]
    if not suspects or len(suspects) > limit.MOST * len(columns):
        return []
    listing = ", ".join(repr(sample.title(column)) for column in suspects[:8])
    text = f"Counted as a ballot, but perhaps a summary or a fact about the candidates: {listing}."
    doubted = set(suspects)
    others = [names, *(column for column in columns if column not in doubted)]
    rival = Rival("the other columns alone", request.choosing(others))
    return [Doubt("column", text, rival, request.choosing([names, *columns]))]
