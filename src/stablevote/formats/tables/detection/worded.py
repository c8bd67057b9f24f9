"""Proposes a column per candidate, with ranks in labels of any language, such as `Miejsce 2`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ....errors import Rival, quoted
from ...names import folded
from ...notes import Doubt
from .. import titles
from ..escaping import unguarded
from ..markers import worded_rank
from ..sample import Grid, Sample
from . import direction, rankings
from . import thresholds as limit
from .proposal import Proposal, Request, on_rows
from .slate import Slate
from .unmarked import doubt_empty, empty_neighbours


def fits(sample: Sample, columns: Sequence[int]) -> bool:
    """Whether each label stands for a rank of its own. `Option 2` is a name."""
    labels = _labels(sample, columns)
    ranks = set(map(worded_rank, labels))
    if not labels or not all(ranks) or len(ranks) < len(set(map(folded, labels))):
        return False
    if titles.is_candidate(titles.stem(labels[0])) and not labels[0][0].isdigit():
        return False
    return bool(rankings.judge(_grid(sample, _with_siblings(sample, columns))).in_range.all())


def _labels(sample: Sample, columns: Sequence[int]) -> list[str]:
    return sorted({cell for column in columns for cell in sample.cells(column)})


def _grid(sample: Sample, columns: Sequence[int]) -> Grid:
    ranks = {label: worded_rank(label) for label in _labels(sample, columns)}
    return np.array([[ranks.get(row[c]) or np.nan for c in columns] for row in sample.rows])


def _with_siblings(sample: Sample, columns: Sequence[int]) -> list[int]:
    """Also the candidates whose ranks nobody else has in the sample, or who have none."""
    question = sample.titles[columns[0]].question
    stems = set(map(titles.stem, _labels(sample, columns)))

    def belongs(column: int) -> bool:
        cells = sample.cells(column)
        if sample.titles[column].question != question or not sample.text(column):
            return False
        if not cells:
            return bool(question) or min(columns) < column < max(columns)
        return all(worded_rank(cell) and titles.stem(cell) in stems for cell in cells)

    return [column for column in sample.present if column in columns or belongs(column)]


def propose(request: Request, columns: Sequence[int]) -> Proposal:
    sample = request.sample
    columns = [column for column in _with_siblings(sample, columns) if column in request.among]
    question, labels = sample.titles[columns[0]].question, _labels(sample, columns)
    empty = [] if question else [c for c in empty_neighbours(sample, columns) if c in request.among]
    slate = Slate(columns := sorted(columns + empty))
    doubt_empty(sample, slate, [] if request.chosen else empty)
    grid = _grid(sample, columns)
    verdicts = rankings.judge(grid)
    why = "It holds ranks in words."
    used = {
        c: request.column(c, "candidate", why, name=unguarded(sample.label(c))) for c in columns
    }
    reason = (
        "Each cell is a label with one number, and those make a ranking on"
        f" {on_rows(verdicts.count(verdicts.valid), verdicts.ballots)}."
    )
    contest = question.removeprefix("?")
    layout = request.layout("ranks", used, reason, worded_ranks=True, contest=contest)
    selects = {"format": "ranks", **request.choosing(columns)}
    proposal = Proposal(
        layout, max(verdicts.fit, limit.FIT_WEAK), selects, tuple(slate.doubts(request))
    )
    if request.told == "scores":
        layout = replace(layout, scores=True)
        return replace(proposal, layout=layout, selects={**selects, "format": "scores"})
    if request.told:
        return proposal
    if doubt := direction.doubt_ranks(grid, " ".join([question, *labels])):
        proposal = proposal.doubting(doubt)
    if not question:
        text = f"Cells such as {quoted(labels[0])} were read as ranks, but they may be names."
        rival = Rival("them as names, best first", {**selects, "format": "choices"})
        proposal = proposal.doubting(Doubt("layout", text, rival, selects))
    return proposal
