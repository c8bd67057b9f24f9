"""The columns of one contest, with the doubts about each."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ....errors import Rival
from ...notes import Doubt
from .. import titles
from ..escaping import is_guarded
from ..sample import Grid, Sample
from . import rankings
from . import thresholds as limit
from .proposal import Request


@dataclass
class Slate:
    """The columns of one contest, and why their neighbours are not among them."""

    columns: list[int]
    left_out: dict[int, str] = field(default_factory=dict)
    doubtful: dict[int, tuple[str, bool]] = field(default_factory=dict)
    """Columns that may be on the wrong side: the sentence, and whether the doubt is plain."""
    parts: list[list[int]] = field(default_factory=list)
    """Contests that the columns may fall into, if the ballots are too few to be sure."""

    def leave_out(self, column: int, reason: str) -> None:
        self.columns.remove(column)
        self.left_out[column] = reason

    def doubt_absence(self, sample: Sample, column: int, *, plain: bool) -> None:
        text = f"{sample.named(column, capital=True)} was left out, but it may be a candidate."
        self.doubtful[column] = text, plain

    def doubts(self, request: Request) -> list[Doubt]:
        keep, found = request.choosing(self.columns), []
        for column, (text, plain) in self.doubtful.items():
            if column in self.columns:
                others, verb = [c for c in self.columns if c not in self.doubtful], "without"
            else:
                others, verb = sorted([*self.columns, column]), "with"
            rival = Rival(f"the ballots {verb} it", request.choosing(others))
            found.append(Doubt("column", text, rival, keep, plain))
        for part in self.parts:
            text = "The columns may hold two contests: each group of them is a ranking by itself."
            rival = Rival(
                f"only the group from {request.sample.named(part[0])}", request.choosing(part)
            )
            found.append(Doubt("contest", text, rival, keep, len(request.sample.rows) >= limit.FEW))
        return found


def is_suspect(sample: Sample, column: int) -> bool:
    """Whether the title alone says that the column is about the voter."""
    title = sample.titles[column]
    if is_guarded(title.text) or title.question:
        return False
    return (
        title.text in ("", "#")
        or titles.is_record(title.text)
        or titles.is_perhaps_record(title.text)
    )


def evidence(sample: Sample, columns: Sequence[int], size: int | None = None) -> Grid:
    """The numbers, with words and fillers such as 0 taken as empty cells."""
    grid = sample.grid(columns)
    return rankings.without(grid, [np.inf, *rankings.fillers(grid, size or len(columns))])
