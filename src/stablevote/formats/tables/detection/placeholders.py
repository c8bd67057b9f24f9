"""A word or a sign that stands for "unranked" among ranks, in any language."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

import numpy as np

from ....errors import quoted
from ..sample import Sample
from . import thresholds as limit
from .proposal import Proposal, Request


def find(request: Request) -> str | None:
    """The one text that stands among the numbers of several columns, and leaves none blank."""
    sample = request.sample
    texts: Counter[str] = Counter()
    for column in request.among[: limit.MOST_SEARCHED]:
        if 0 < sample.number_share(column) < 1:
            numbers = sample.numbers(column)
            words = {sample.rows[row][column] for row in np.flatnonzero(np.isinf(numbers))}
            if len(words) == 1 and not np.isnan(numbers).any():
                texts.update(words)
    found = [text for text, columns in texts.items() if columns > 1]
    # A word for one rank, such as "last", stands once on a ballot, and one with a digit is a rank.
    if len(found) != 1 or any(map(str.isdigit, found[0])):
        return None
    return found[0] if any(row.count(found[0]) > 1 for row in sample.rows) else None


def as_blank(request: Request, text: str) -> Request:
    options = replace(request.options, blank_label=(*request.options.blank_label, text))
    return replace(request, sample=Sample(request.sample.top, request.sample.heading, options))


def declaring(proposal: Proposal, text: str) -> Proposal:
    """A proposal that was made with `as_blank`, and says so."""
    labels = (*proposal.layout.blank_labels, text)
    notice = f"The rows are rankings if {quoted(text)} means unranked, and were read so."
    return replace(
        proposal,
        layout=replace(proposal.layout, blank_labels=labels),
        selects={**proposal.selects, "blank_label": list(labels)},
        notices=(*proposal.notices, notice),
    )
