"""Proposes a preference schedule, as in textbooks: a row per rank, and a column per ballot."""

from __future__ import annotations

from collections.abc import Iterator

from ....errors import Rival
from ...names import folded
from ...notes import Doubt
from .. import titles
from ..markers import rough_number, worded_rank
from . import thresholds as limit
from .names import Lists
from .proposal import Proposal, Request, on_rows


def propose(request: Request) -> Iterator[Proposal]:
    sample, asked = request.sample, request.options.transpose
    if (
        not request.allows("choices")
        or not sample.whole
        or not (asked or sample.heading.header_rows)
    ):
        return
    if (request.told or request.chosen) and not asked:
        return
    first = sample.present[0]
    places = [rough_number(cell) or worded_rank(cell) for cell in sample.columns[first]]
    numbered = places == list(range(1, len(places) + 1))
    columns = [c for c in request.among if sample.holds_words(c) and not (numbered and c == first)]
    has_numbers = any(sample.holds_numbers(c) for c in request.among if c != first)
    if len(columns) < 2 or len(sample.rows) < 2 or (has_numbers and not request.told):
        return
    lists = Lists(
        [
            ["" if sample.is_empty(cell) else folded(cell) for cell in sample.columns[c]]
            for c in columns
        ]
    )
    in_rows = Lists.of(sample, columns)
    fits = lists.seldom_repeat and lists.recur and not in_rows.seldom_repeat
    if not (fits or (asked and (request.told or lists.recur))):
        return
    hinted = titles.is_place(sample.text(first)) or titles.is_count(sample.text(first))
    if any(titles.rank_title(sample.label(column)) for column in columns) and not asked:
        return
    if not (numbered or asked or all(titles.speaks_of_ballot(sample.text(c)) for c in columns)):
        return

    labels = [sample.label(column) for column in columns]
    counts = all(label.isdecimal() for label in labels) and request.options.weights is None
    if labels == [str(i + 1) for i in range(len(labels))] and not titles.is_count(
        sample.text(first)
    ):
        counts = False
    doubts = []
    if counts and not titles.is_count(sample.text(first)) and not asked:
        text = "The numbers above the ballots were taken as how many voters cast each."
        rival = Rival("each column as one ballot", {"weights": "none"})
        doubts.append(Doubt("weights", text, rival, {"transpose": True}))
    used = {column: request.column(column, "ballot", "It holds names.") for column in columns}
    reason = (
        f"The same {lists.names} names run down the columns, and"
        f" {on_rows(lists.distinct, lists.ballots, 'columns')} repeat none."
    )
    layout = request.layout("choices", used, reason, transposed=True, counts_in_header=counts)
    selects = {"format": "choices", "transpose": True, **request.choosing(columns)}
    fit = limit.FIT_STRICT + (limit.TITLES_AGREE if hinted or asked else -limit.UNUSUAL)
    notice = "Each column was read as a ballot, best first."
    yield Proposal(layout, fit, selects, tuple(doubts), (notice,), whole_table=True)
