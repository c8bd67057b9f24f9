"""Gathers the proposals for a table, and weighs them."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from typing import Any

from ....errors import InputError, Rival, option, quoted
from ...contests import choose_contest, matching
from ...names import folded
from ...notes import Doubt, Notes
from ...numbers import is_number
from ...options import Options
from .. import titles
from ..layout import Layout
from ..sample import Sample
from ..selection import one_as_option, select
from . import (
    asides,
    board,
    declared,
    listed,
    long,
    named,
    numbered,
    ovals,
    pairs,
    refusals,
    schedule,
)
from . import thresholds as limit
from .proposal import Proposal, Request

# Of two proposals that fit equally well, the earlier wins.
_PROPOSERS = (pairs, ovals, schedule, named, listed, numbered, long, board)


@dataclass(frozen=True)
class Detection:
    sample: Sample
    """Under the layout's own heading."""
    layout: Layout
    fit: float
    selects: dict[str, Any] = field(default_factory=dict)
    """The options that give this layout with no guess."""
    notices: tuple[str, ...] = ()
    doubts: tuple[Doubt, ...] = ()
    rivals: tuple[Rival, ...] = ()
    """The readings that fit too badly to raise a doubt."""
    contests: tuple[str, ...] = ()

    @property
    def is_sure(self) -> bool:
        return self.fit >= limit.CONTEST


def detect(sample: Sample, options: Options, told: str | None) -> Detection:
    """`told` is the format that the user named."""
    if options.scores and told not in (None, "ranks", "scores", "long", "pairwise", "votekit"):
        raise InputError(f"{option('scores', True)} does not go with {option('format', told)}")
    if options.scores and told in (None, "ranks"):
        told = "scores"
    request = Request(sample, options, told, sample.present)
    if found := declared.propose_own_shape(request):
        return _detection(*found, [])
    refusals.refuse_bare_triples(request)
    if found := declared.propose_matrix(request):
        return _detection(*found, [])

    request = _constrained(request)
    declared.refuse_senate(request)
    if edges := pairs.propose_edges(request):
        return _detection(request, edges, [])
    if options.weights is None and not options.transpose:
        request = _with_counts(request, asides.find_weights(request))
    proposals = [proposal for proposer in _PROPOSERS for proposal in proposer.propose(request)]
    if not proposals:
        raise refusals.nothing_fits(request)
    proposals.sort(key=lambda proposal: -round(proposal.fit, 6))
    best, contests = _choose(request, proposals)
    best = replace(best, notices=best.notices + refusals.checked_columns(request, best))
    others = [proposal for proposal in proposals if proposal.layout != best.layout]
    return _detection(request, best, others, contests)


def _constrained(request: Request) -> Request:
    """With the header settled, and the columns and weights that the user chose."""
    sample, options = request.sample, request.options
    if _first_row_is_data(request):
        sample = sample.without_header()
    among = select(sample, options.columns, "columns") if options.columns else sample.present
    if not sample.heading.header_rows and not options.columns:
        among = [c for c in among if any(sample.columns[c]) or (not sample.whole and c > among[0])]
    request = replace(request, sample=sample, among=among)
    if options.weights is None:
        return request
    return _with_weights(request, asides.named_weights(sample, options.weights))


def _with_weights(request: Request, column: int | None) -> Request:
    return replace(request, weight=column, among=[c for c in request.among if c != column])


def _with_counts(request: Request, column: int | None) -> Request:
    """A column that is titled as a count holds weights, unless it plainly counts marks."""
    request, sample = _with_weights(request, column), request.sample
    if column is None or len(sample.rows) < limit.PLENTY or not asides.counts_marks(sample, column):
        return request
    return replace(request, weight=None, marks=column)


def _first_row_is_data(request: Request) -> bool:
    """Whether the names in the first row recur below it, as titles do not."""
    sample = request.sample
    if sample.heading.header_rows > 1 or request.told in ("ranks", "scores", "ovals"):
        return False
    columns = [c for c in sample.present if sample.text(c)][: limit.MOST_READ]
    first = [sample.text(column) for column in columns]
    if not first or pairs.has_titles(request) or any(map(titles.rank_title, first)):
        return False
    if request.told in ("edges", "pairwise") and is_number(first[-1]):
        return True
    rows = sample.top.rows[sample.heading.height :]
    if (
        any(sample.holds_numbers(c) and not is_number(sample.text(c)) for c in columns)
        and not request.told
    ):
        return False
    if not request.told:
        first = [cell for cell in first if not is_number(cell)]
    below = {folded(cell) for cell in {cell for row in rows for cell in row}}
    if sum(folded(cell) in below for cell in first) >= max(1, limit.MOST * len(first)):
        return True
    if len(columns) > 2:
        return False
    parts = {folded(part) for row in rows for cell in row for part in _parts(cell)}
    recurring = [[folded(part) in parts for part in _parts(cell)] for cell in first]
    return any(sum(found) > 1 and sum(found) >= len(found) - 1 for found in recurring)


def _parts(cell: str) -> list[str]:
    return re.findall(r"[^\s;>,|]+", cell[:1000])


def _choose(request: Request, proposals: list[Proposal]) -> tuple[Proposal, list[Proposal]]:
    """The proposal to read, and every contest in the table."""
    sample, options = request.sample, request.options
    contests: list[Proposal] = []
    for proposal in proposals:
        wanted = options.contest is not None and matching(
            [proposal.layout.contest], options.contest
        )
        stands = proposal.fit >= limit.CONTEST or wanted or proposal is proposals[0]
        if stands and not any(map(proposal.excludes, contests)):
            contests.append(proposal)
    contests.sort(key=lambda proposal: min(proposal.claims))
    if len(contests) == 1 and (options.contest is None or contests[0].layout.having("contest")):
        return contests[0], contests
    if len(contests) == 1 and not contests[0].layout.contest:
        raise InputError(
            f"the table has one contest, and no title for it; leave out {option('contest')}",
            line=sample.header_line,
        )
    labels = [_label(sample, proposal) for proposal in contests]
    if options.contest is None and not all(proposal.layout.contest for proposal in contests):
        raise InputError(
            f"there are {len(contests)} ranked contests",
            line=sample.header_line,
            rivals=[
                Rival(
                    f"the contest that starts at {quoted(sample.title(min(p.claims)))}",
                    {"columns": p.selects["columns"]},
                )
                for p in contests
            ],
        )
    try:
        return contests[choose_contest(labels, options, Notes())], contests
    except InputError as error:
        raise error.at(line=sample.header_line) from None


def _label(sample: Sample, proposal: Proposal) -> str:
    return proposal.layout.contest or sample.title(min(proposal.claims))


def _detection(
    request: Request, best: Proposal, others: list[Proposal], contests: list[Proposal] | None = None
) -> Detection:
    sample, options, contests = request.sample, request.options, contests or []
    if options.lower_is_better and not (best.layout.transposed or best.layout.kind == "long"):
        raise InputError(
            f"{option('lower_is_better')} is for a table whose rows are candidates",
            rivals=[Rival("each row as a candidate", {"transpose": True})],
        )
    layout = asides.described(request, best.layout)
    doubts, rivals = list(best.doubts), []
    for other in others:
        if doubt := _doubt_from(request, best, other, len(contests) > 1):
            doubts.append(doubt)
        elif other.fit >= limit.FIT_WEAK:
            rivals.append(other.as_rival())
    shows_orientation = best.fit >= limit.CONTEST and not layout.scores
    if layout.kind == "ranks" and not layout.transposed and not shows_orientation:
        orientation = board.doubt_orientation(request)
        if orientation and not any(doubt.kind == "orientation" for doubt in doubts):
            doubts.append(orientation)
    taken = [
        c
        for p in others
        if len(p.claims) > 1 and p.fit >= limit.FIT_WEAK and not p.whole_table
        for c in p.claims
    ]
    doubts += asides.doubt_weights(request, layout, taken)

    selects = dict(best.selects)
    for column in layout.having("weight"):
        selects["weights"] = one_as_option(sample, column)
        if options.weights is None and asides.counts_marks(sample, column):
            doubts.append(asides.doubt_marks(sample, column, best.selects))
    notices = best.notices
    if request.marks is not None:
        selects["weights"] = "none"
        named = sample.named(request.marks, capital=True)
        notices += (f"{named} counts the marks on each row, so it was not taken for weights.",)
    labels = tuple(_label(sample, proposal) for proposal in contests) if len(contests) > 1 else ()
    return Detection(
        sample, layout, best.fit, selects, notices, tuple(doubts), tuple(rivals), labels
    )


def _doubt_from(request: Request, best: Proposal, other: Proposal, picked: bool) -> Doubt | None:
    """What a proposal that lost says against the one that won. `picked`: the user chose it."""
    near = other.fit >= best.fit - limit.NEAR
    rival = other.as_rival()
    if not best.excludes(other):
        if picked or request.options.contest is not None:
            return None
        if other.fit < limit.PERHAPS_CONTEST and not (near and other.fit >= limit.FIT_WEAK):
            return None
        first = request.sample.named(min(other.claims))
        text = f"Another contest may start at {first}. It fits less well, and was left out."
        return Doubt("contest", text, rival, best.selects, plain=near)
    if not near or other.fit <= limit.FIT_IN_RANGE or request.told or request.options.transpose:
        return None
    turned = best.layout.transposed != other.layout.transposed
    text = f"The table was read as {best.layout.description}, but another layout fits as well."
    return Doubt("orientation" if turned else "layout", text, rival, best.selects, plain=not turned)
