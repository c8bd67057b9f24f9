"""Columns with no ranks: candidates whom nobody ranks, or questions that nobody answered."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .. import titles
from ..sample import Sample
from . import rankings
from . import thresholds as limit
from .slate import Slate, is_suspect


def empty_neighbours(sample: Sample, columns: Sequence[int]) -> list[int]:
    """The empty columns that adjoin these, and whose titles could be names."""
    found = []
    for column, step in ((min(columns), -1), (max(columns), 1)):
        while 0 <= (column := column + step) < sample.width and not any(sample.columns[column]):
            title = sample.titles[column]
            if title.question or is_suspect(sample, column) or titles.is_remark(title.text):
                break
            found.append(column)
    return found


def doubt_empty(sample: Sample, slate: Slate, columns: Sequence[int]) -> None:
    """At either end, a candidate whom nobody ranks looks like a question that nobody answered."""
    for column in columns[: limit.MOST_COMBINED] if sample.whole else ():
        text = (
            f"{sample.named(column, capital=True)} is empty, and was counted as a candidate whom"
            " nobody ranks. It may be a question that nobody answered."
        )
        slate.doubtful[column] = text, False


def admit_unmarked(sample: Sample, slate: Slate, unmarked: set[int], *, everyone: bool) -> None:
    """A column with no ranks is a candidate whom nobody ranks, if it stands among the others."""
    if not slate.columns and not everyone:
        return
    writes_fillers = bool(rankings.fillers(sample.grid(slate.columns), len(slate.columns)))

    def could_be(column: int) -> bool:
        title = sample.titles[column]
        if is_suspect(sample, column) or not (
            everyone or writes_fillers or is_blank(sample, column)
        ):
            return False
        return everyone or bool(title.question) or not titles.is_remark(title.text)

    waiting = {column for column in unmarked if could_be(column)}
    if everyone or sample.titles[slate.columns[0]].question:
        admitted = waiting
    else:
        start, end = slate.columns[0], slate.columns[-1]
        while start - 1 in waiting:
            start -= 1
        while end + 1 in waiting:
            end += 1
        admitted = {column for column in waiting if start <= column <= end}
    # Between two candidates, even `Ward` is one.
    between = (c for c in unmarked if slate.columns and slate.columns[0] < c < slate.columns[-1])
    admitted |= {c for c in between if titles.is_perhaps_record(sample.text(c))}
    if not everyone and not sample.titles[slate.columns[0]].question:
        doubt_empty(
            sample, slate, [c for c in empty_neighbours(sample, slate.columns) if c in admitted]
        )
    unmarked -= admitted
    slate.columns = sorted([*slate.columns, *admitted])
    if not everyone:
        _doubt_empty_namesakes(sample, slate)


def _doubt_empty_namesakes(sample: Sample, slate: Slate) -> None:
    """An empty `Ward` beside a few ballots may be a candidate whom none of them ranks."""
    if len(sample.rows) >= limit.PLENTY or sample.titles[slate.columns[0]].question:
        return
    for column in (slate.columns[0] - 1, slate.columns[-1] + 1):
        if (
            column in sample.present
            and not any(sample.columns[column])
            and titles.is_perhaps_record(sample.text(column))
        ):
            slate.doubt_absence(sample, column, plain=False)


def is_blank(sample: Sample, column: int) -> bool:
    return bool(np.isnan(sample.numbers(column)).all())
