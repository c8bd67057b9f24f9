"""Numbers that pass for the ranks of the candidates in the titles, but may mean something else."""

from __future__ import annotations

import re

import numpy as np

from ....errors import Rival
from ...notes import Doubt
from ...numbers import FOREIGN_RANK_WORD
from .. import titles
from ..sample import Grid
from . import rankings
from . import thresholds as limit
from .names import Lists
from .proposal import Request
from .slate import is_suspect

_PLACE = re.compile(rf"(?:(?!opci){FOREIGN_RANK_WORD} ?)?(\d{{1,4}})", re.IGNORECASE)


def doubts(request: Request, columns: list[int], grid: Grid) -> list[Doubt]:
    """`grid` has the numbers of these columns, without fillers."""
    verdicts = rankings.judge(grid)
    lists = _numbered_titles(request, columns, verdicts) or _short_lists(request, columns, grid)
    return lists + _first_is_zero(request, columns) + _slots(request, columns)


def _numbered_titles(
    request: Request, columns: list[int], verdicts: rankings.Verdicts
) -> list[Doubt]:
    """Titles that run 1, 2, 3 may be ranks. Then a short ballot ends early, and has no ties."""
    sample = request.sample
    for rank, column in enumerate(columns, 1):
        found = _PLACE.fullmatch(sample.label(column))
        if not found or int(found[1]) != rank:
            return []
    if (verdicts.levels < verdicts.marks).any() or not Lists.of(sample, columns).no_gaps:
        return []
    text = (
        "The cells were read as the ranks of numbered candidates, but each row may list"
        " candidates' numbers, best first."
    )
    rival = Rival("such lists", {"format": "choices", **request.choosing(columns)})
    return [Doubt("layout", text, rival, {"format": "ranks"})]


def _short_lists(request: Request, columns: list[int], grid: Grid) -> list[Doubt]:
    """A header of names may only number them. Then short rows keep left, and skip numbers."""
    verdicts, filled = rankings.judge(grid), ~np.isnan(grid)
    keep_left = not (filled[:, 1:] & ~filled[:, :-1]).any()
    are_lists = (verdicts.in_range & (verdicts.levels == verdicts.marks)).all()
    skipping = verdicts.count(~verdicts.strict)
    short = verdicts.count(verdicts.marks < len(columns))
    if not (keep_left and are_lists) or skipping < max(2, limit.OFTEN * short):
        return []
    names = {
        str(n): request.sample.label(columns[n - 1]) for n in np.unique(grid[filled]).astype(int)
    }
    text = (
        "The cells were read as ranks, but short rows fill the first columns and skip ranks. Each"
        " row may list candidates' numbers, best first."
    )
    rival = Rival("such lists", {"format": "choices", **request.choosing(columns), "merge": names})
    return [Doubt("layout", text, rival, {"format": "ranks"}, plain=True)]


def _slots(request: Request, columns: list[int]) -> list[Doubt]:
    """`Rank 2` beside `Candidate 2` is the rank of whoever is named there, row by row."""
    sample = request.sample
    if request.chosen or sample.width > limit.MOST_SEARCHED:
        return []
    by_number = {_digits(sample.text(column)): column for column in columns}
    for other in sorted(set(request.among) - set(columns)):
        title = sample.text(other)
        column = by_number.get(_digits(title)) if _digits(title) else None
        if column is None or not sample.cells(other):
            continue
        same_rows = (np.isnan(sample.numbers(other)) == np.isnan(sample.numbers(column))).all()
        extends = sample.text(column).startswith(title) and sample.holds_words(other)
        varies = titles.ends_with_candidate(title) and len(sample.vocabulary(other)) > 1
        if same_rows and (extends or varies):
            text = (
                f"{sample.named(column, capital=True)} was counted as one candidate, but may rank"
                f" whoever {sample.named(other)} names. If so, give each name a column of its own."
            )
            return [Doubt("layout", text, None, request.choosing(columns))]
    return []


def _digits(title: str) -> tuple[str, ...]:
    return tuple(re.findall(r"\d+", title))


def _first_is_zero(request: Request, columns: list[int]) -> list[Doubt]:
    """Where ranks count from 0, everyone's favourite looks like a column with no ranks."""
    sample = request.sample
    if request.chosen:
        return []
    nearby = set(range(columns[0] - 1, columns[-1] + 2)) - set(columns)
    for column in sorted(nearby.intersection(request.among)):
        is_fact = is_suspect(sample, column) or titles.speaks_of_fact(sample.text(column))
        if not is_fact and (sample.numbers(column) == 0).all():
            text = (
                f"{sample.named(column, capital=True)} holds only 0, and was left out. It may be"
                " everyone's first choice, if ranks count from 0."
            )
            wider = {"format": "ranks", **request.choosing(sorted([*columns, column]))}
            rival = Rival("0 as the best rank", wider)
            return [Doubt("column", text, rival, request.choosing(columns), plain=True)]
    return []
