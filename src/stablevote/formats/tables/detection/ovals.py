"""Proposes a 0/1 column for each candidate and rank."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...notes import Doubt
from .. import titles
from ..markers import is_filled_oval
from ..sample import Sample
from . import thresholds as limit
from .proposal import Proposal, Request, on_rows

Ovals = dict[int, tuple[str, int]]
"""The candidate and the rank of each column."""


def propose(request: Request) -> Iterator[Proposal]:
    if not request.allows("ovals") or request.options.transpose:
        return
    sample = request.sample
    contests: dict[str, Ovals] = {}
    for column in request.among:
        title = sample.titles[column]
        if vendor := titles.CLEAR_BALLOT.fullmatch(title.text):
            contests.setdefault(vendor[1], {})[column] = vendor[3], int(vendor[2])
        elif (oval := titles.oval(title.label)) and _holds_ovals(sample, column, oval[1]):
            contests.setdefault(title.question, {})[column] = oval
    for contest, ovals in contests.items():
        for part in [ovals] if contest else _side_by_side(ovals):
            yield from _proposal(request, contest, part)


def _holds_ovals(sample: Sample, column: int, rank: int) -> bool:
    """Dominion's titles are proof enough: a redacted cell must be reported, not passed over."""
    if sample.heading.origin == "Dominion" and sample.titles[column].label.endswith(")"):
        return True
    cells = set(sample.cells(column))
    # SurveyMonkey's expanded export writes the rank itself, and not 1.
    return cells == {str(rank)} or all(is_filled_oval(cell) is not None for cell in cells)


def _side_by_side(ovals: Ovals) -> list[Ovals]:
    """With no titles for contests, a new one starts where a first rank follows a whole grid."""
    parts: list[Ovals] = [{}]
    ranks = [rank for _, rank in ovals.values()]
    by_rank = ranks[:2] == [1, 1]
    for i, (column, oval) in enumerate(ovals.items()):
        if by_rank and i and ranks[i] == 1 < ranks[i - 1]:
            parts.append({})
        parts[-1][column] = oval
    return parts


def _proposal(request: Request, contest: str, ovals: Ovals) -> Iterator[Proposal]:
    sample = request.sample
    names, ranks = ({oval[i] for oval in ovals.values()} for i in (0, 1))
    is_clear_ballot = bool(titles.CLEAR_BALLOT.fullmatch(sample.text(next(iter(ovals)))))
    is_grid = len(ranks) > 1 and len(ovals) >= limit.NEARLY_ALL * len(names) * len(ranks)
    declared = is_clear_ballot or sample.heading.origin == "Dominion"
    if not declared and not (is_grid and len(names) > 1 and 1 in ranks):
        return
    per_rank = {rank: np.zeros(len(sample.rows), int) for rank in ranks}
    holds_ranks = False
    for column, (_, rank) in ovals.items():
        filled = {cell for cell in set(sample.cells(column)) if is_filled_oval(cell)}
        if not declared and rank > 1 and str(rank) in sample.cells(column):
            filled, holds_ranks = {str(rank)}, True
        per_rank[rank] += np.fromiter(map(filled.__contains__, sample.columns[column]), bool)
    most = np.max(list(per_rank.values()), axis=0)
    marked, clean = int((most > 0).sum()), int((most == 1).sum())
    # Ratings are exported in that way too, and only ties tell them from ranks.
    overvoted = clean < (limit.NEARLY_ALL if holds_ranks else limit.MOST) * marked
    if overvoted and not declared and not request.told:
        return
    used = {
        column: request.column(column, "oval", "It holds 0 or 1.", name=name, rank=rank)
        for column, (name, rank) in ovals.items()
    }
    reason = (
        f"The titles form a grid of {len(names)} names and {len(ranks)} ranks, and"
        f" {on_rows(clean, marked, 'marked ballots')} have one mark to a rank."
    )
    layout = request.layout("ovals", used, reason, contest=contest.removeprefix("?"))
    selects = {"format": "ovals", **request.choosing(list(ovals))}
    fit = limit.FIT_STRICT + limit.TITLES_AGREE if len(ranks) > 1 else limit.FIT_WEAK
    proposal = Proposal(layout, fit, selects)
    if overvoted and marked >= limit.ENOUGH and not request.chosen and not contest:
        text = "Most ballots have several marks in one rank, so the columns may hold two contests."
        proposal = proposal.doubting(Doubt("contest", text, None, selects))
    yield proposal
