"""The columns beside the ballots: weights, voters' ids, and the rest."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ....errors import InputError, Rival, option
from ....wording import listed
from ...notes import Doubt
from .. import titles
from ..layout import Column, Layout
from ..markers import rough_number
from ..sample import Sample
from ..selection import one_as_option, select
from . import rankings
from . import thresholds as limit
from .proposal import Request

_ADDRESS = re.compile(r"[^@\s]+@[^@\s]+\.\w+")
_CODE = re.compile(r"[^\W\d]{1,12}[-_ ]?\d+|[0-9a-fA-F-]{12,}")
_LARGEST_UNTITLED = 10**7  # typical numbers above this are seeds, times or telephones
_ID_DIGITS = 4  # numbers of one length, from this many digits, are ids or years


def named_weights(sample: Sample, wanted: str | int) -> int | None:
    if str(wanted).lower() == "none":
        return None
    found = select(sample, [wanted], "weights")
    if len(found) > 1:
        fitting = listed(repr(sample.title(column)) for column in found)
        cause = f"{option('weights')} takes one column, but {fitting} fit"
        raise InputError(cause, line=sample.header_line)
    return found[0]


def find_weights(request: Request) -> int | None:
    """The column whose title says that it holds counts."""
    sample = request.sample
    found = [
        c for c in sample.present if titles.is_count(sample.text(c)) and _holds_counts(sample, c)
    ]
    if len(found) > 1:
        found = [column for column in found if column in request.among]
    if len(found) > 1:
        raise InputError(
            f"{listed(repr(sample.text(column)) for column in found)} all look like counts",
            line=sample.header_line,
            rivals=[
                Rival(f"rows weighted by {sample.named(c)}", {"weights": one_as_option(sample, c)})
                for c in found
            ],
        )
    return found[0] if found else None


def _holds_counts(sample: Sample, column: int) -> bool:
    title = sample.text(column)
    if sample.cells(column) and not sample.number_share(column):
        return False
    if any(cell[-1].isalpha() and rough_number(cell) == 1 for cell in sample.cells(column)[:1]):
        return False  # "1st", in the corner of a preference schedule
    if title == "#":
        return not (column == 0 and sample.is_numbering(column) and sample.rows[0][0] == "1")
    if title in ("n", "N"):  # among candidates A, B, C and so on, it is one more of them
        return sum(len(t.text) == 1 and t.text.isalpha() for t in sample.titles) == 1
    # People also rank things by their weight.
    others = [
        c
        for c in sample.present[: limit.MOST_SEARCHED]
        if c != column and sample.holds_numbers(c) and not titles.is_record(sample.text(c))
    ]
    if len(sample.rows) < limit.FEW or not others:
        return True
    visitor = rankings.guest(sample.numbers(column), sample.grid(others))
    return bool(visitor.spoils) or not visitor.needed


def counts_marks(sample: Sample, column: int) -> bool:
    """Whether a column says how many marks each row has, and so not how many voters made them."""
    numbers = sample.numbers(column)
    if sample.text(column) == "#" or not np.isfinite(numbers).all():
        return False
    values, times = np.unique(numbers, return_counts=True)
    if len(numbers) < limit.ENOUGH or len(values) < limit.FEW:
        return False
    others = [c for c in sample.present[: limit.MOST_SEARCHED] if c != column]
    # Ids and the like add the same number of cells to every row.
    beside = np.count_nonzero(~np.isnan(sample.grid(others)), axis=1) - numbers
    usual = np.median(beside)
    # Full ballots that each count once agree too, so the rarer numbers must agree by themselves.
    is_common = numbers == values[times.argmax()]
    agreement = min((beside[rows] == usual).mean() for rows in (is_common, ~is_common))
    return bool(usual >= 0 and agreement >= limit.NEARLY_ALL)


def doubt_marks(sample: Sample, column: int, selects: Mapping[str, Any]) -> Doubt:
    """Too few rows show whether the weights only count marks. `selects` gives the other columns."""
    text = f"The rows were weighted by {sample.named(column)}, which may only count their marks."
    rival = Rival("each row once", {**selects, "weights": "none"})
    return Doubt("weights", text, rival, {"weights": one_as_option(sample, column)})


def described(request: Request, layout: Layout) -> Layout:
    """With a role and a reason for each column that holds no ballots."""
    among = set(request.among)
    columns = [
        _described(request, layout, i, i in among) if column.role == "unused" else column
        for i, column in enumerate(layout.columns)
    ]
    return replace(layout, columns=tuple(columns))


def _described(request: Request, layout: Layout, position: int, offered: bool) -> Column:
    sample, column = request.sample, layout.columns[position]
    cells = sample.cells(position)
    rows_are_voters = layout.kind in ("ranks", "choices", "ranking", "ovals")
    if rows_are_voters and not layout.transposed and _identifies_voters(sample, position):
        return replace(column, role="voter", reason="It has a different value on most rows.")
    if column.reason:
        return column
    if position == request.marks:
        reason = "It counts the marks on each row."
    elif request.chosen and not offered:
        reason = "You left it out."
    elif not cells:
        reason = "It is empty."
    elif titles.is_record(column.title) or titles.is_perhaps_record(column.title):
        reason = "Its title says that it is about the ballot."
    else:
        held = "numbers" if sample.holds_numbers(position) else "words"
        reason = f"It holds {held} that are no part of this ranking."
    return replace(column, reason=reason)


def _identifies_voters(sample: Sample, column: int) -> bool:
    cells = sample.cells(column)
    different = len(set(cells))
    if different < max(2, limit.MOST * len(cells)):
        return False
    if titles.is_voter(sample.text(column)) or all(map(_ADDRESS.fullmatch, cells[:20])):
        return True
    if titles.is_record(sample.text(column)) or titles.is_perhaps_record(sample.text(column)):
        return False
    nearly_all_differ = len(cells) >= limit.PLENTY and different >= limit.NEARLY_ALL * len(cells)
    return nearly_all_differ and all(map(_CODE.fullmatch, cells[:20]))


def doubt_weights(request: Request, layout: Layout, taken: Sequence[int]) -> list[Doubt]:
    """An unused column of numbers could be weights. `taken` are those of other contests."""
    sample = request.sample
    if request.options.weights is not None or "weight" not in layout.roles:
        return []
    if layout.having("weight", "margin"):
        return []
    if request.marks is not None:
        taken = [*taken, request.marks]
    # What a program or a log adds to each ballot is no weight, unless its title says so.
    is_plain_table = not layout.origin and layout.kind not in ("long", "pairwise", "edges")
    doubts = []
    for column in sorted(set(layout.having("unused")) - set(taken))[: limit.MOST_SEARCHED]:
        title = sample.titles[column]
        hinted = titles.speaks_of_weight(title.text) or not sample.heading.header_rows
        is_fact = (
            titles.is_record(title.text) or titles.speaks_of_fact(title.text) or title.question
        )
        if titles.rank_title(title.text):
            continue  # a figure that goes with one rank
        if titles.is_record(title.text) or not (hinted or (is_plain_table and not is_fact)):
            continue
        if _could_be_weights(sample, column, hinted):
            text = f"Every row was counted once, but {sample.named(column)} may hold weights."
            rival = Rival(
                f"rows weighted by {sample.named(column)}",
                {"weights": one_as_option(sample, column)},
            )
            plain = hinted and not is_fact and len(title.text.split()) <= limit.FEW
            doubts.append(Doubt("weights", text, rival, {"weights": "none"}, plain))
    return sorted(doubts, key=lambda doubt: not doubt.plain)[: limit.FEW]


def _could_be_weights(sample: Sample, column: int, hinted: bool) -> bool:
    numbers = sample.numbers(column)
    if not np.isfinite(numbers).all() or len(set(numbers.tolist())) < 2 or numbers.min() < 0:
        return False
    if sample.is_numbering(column) and (
        len(numbers) >= limit.ENOUGH or (numbers[0] <= 1 and column == 0)
    ):
        return False
    if hinted:
        return True
    lengths = {len(cell) for cell in sample.columns[column]}
    whole = not (numbers % 1).any()
    ascending = len(numbers) >= limit.PLENTY and (np.diff(numbers) > 0).all()
    is_id = whole and (ascending or (len(lengths) == 1 and min(lengths) >= _ID_DIGITS))
    return bool(not is_id and numbers.min() > 0 and np.median(numbers) < _LARGEST_UNTITLED)
