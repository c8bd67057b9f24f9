"""Proposes a preference schedule, as in textbooks: a row per rank, and a column per ballot."""

from __future__ import annotations

from collections.abc import Iterator

from ....errors import Rival
from ...notes import Doubt
from .. import titles
from ..markers import rough_number, worded_rank
from . import thresholds as limit
from .names import Lists
from .proposal import Proposal, Request, on_rows


def propose(request: Request) -> Iterator[Proposal]:
    sample, asked = request.sample, request.options.transpose
    if not request.allows("choices") or not sample.whole or len(sample.rows) < 2:
        return
    if not asked and (request.told or request.chosen or not sample.heading.header_rows):
        return
    corner = sample.present[0]
    places = [rough_number(cell) or worded_rank(cell) for cell in sample.columns[corner]]
    has_places = places == list(range(1, len(places) + 1))
    others = [column for column in request.among if not (has_places and column == corner)]
    columns = [column for column in others if sample.holds_words(column)]
    if len(columns) < 2 or (any(map(sample.holds_numbers, others)) and not request.told):
        return
    lists = Lists.down(sample, columns)
    if asked and (request.told or lists.recur):
        yield _proposal(request, columns, lists)
    elif lists.seldom_repeat and lists.recur and not Lists.of(sample, columns).seldom_repeat:
        are_voters = all(titles.speaks_of_ballot(sample.text(column)) for column in columns)
        are_ranks = any(titles.rank_title(sample.label(column)) for column in columns)
        if (has_places or are_voters) and not are_ranks:
            yield _proposal(request, columns, lists)


def _proposal(request: Request, columns: list[int], lists: Lists) -> Proposal:
    sample, asked = request.sample, request.options.transpose
    corner = sample.text(sample.present[0])
    labels = [sample.label(column) for column in columns]
    numbers_voters = labels == [str(i + 1) for i in range(len(labels))]
    counts = all(map(str.isdecimal, labels)) and (titles.is_count(corner) or not numbers_voters)
    counts &= request.options.weights is None
    doubts = []
    if counts and not titles.is_count(corner) and not asked:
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
    hinted = asked or titles.is_place(corner) or titles.is_count(corner)
    fit = limit.FIT_STRICT + (limit.TITLES_AGREE if hinted else -limit.UNUSUAL)
    notice = "Each column was read as a ballot, best first."
    return Proposal(layout, fit, selects, tuple(doubts), (notice,), whole_table=True)
