"""The checks on how the marks fall across the ballots."""

from __future__ import annotations

import re
from itertools import combinations

import numpy as np

from ..election.marks import TIED, Marks
from ..errors import InputError, option, quoted
from ..wording import listed
from .notes import Notes
from .presence import Presence

_NUMBER_ATTACHED = re.compile(
    r"^\d+[.):]\s*(?=\D)|(?:\s*[=:]\s*|\s-\s)\d+$|\s[x×*]\s?\d+$|\s*\(\d+ (?:vot\w+|ballots?)\)$"
    r"|\[\d{1,2}\]$"
)
_MOST_COMPARED = 20  # forms of one name
_MOST_GROUPED = 500  # candidates; a longer list of them is no table of a few contests
_FEWEST_IN_A_CONTEST = 3  # ballots with several names; fewer may stand apart by chance


def check_numbers_attached(names: list[str], presence: Presence) -> None:
    """`Ana=1` and `Ana=2`, or `1. Ana` and `2. Ana`: a rank or a count stuck to the name."""
    forms: dict[str, list[int]] = {}
    for candidate, name in enumerate(names):
        if (bare := _NUMBER_ATTACHED.sub("", name[:200])) != name[:200]:
            forms.setdefault(bare, []).append(candidate)
    apart = [
        group
        for group in forms.values()
        if len(group) > 1
        and not any(presence.together(a, b) for a, b in combinations(group[:_MOST_COMPARED], 2))
    ]
    if len(apart) > 1 and 2 * sum(map(len, apart)) > len(names):
        raise InputError(
            f"{listed(quoted(names[c]) for c in apart[0][:2])} look like one name with a rank or a"
            " count; write each ballot on a line, as in '3: A > B'. If they are names, list them"
            f" with {option('candidates')}"
        )


def check_brackets(names: list[str], notes: Notes) -> None:
    """A list in brackets that was split like any other line leaves them on its outer names."""
    if not notes.names_are_typed:
        return
    for left, right in ("[]", "()", "{}"):
        opened = [name for name in names if name.startswith(left) and right not in name]
        closed = [name for name in names if name.endswith(right) and left not in name]
        if opened and closed:
            raise InputError(
                f"{quoted(opened[0])} and {quoted(closed[0])} look like the ends of a list in"
                " brackets; write each ballot as in 'A > B = C'. If they are names, list them with"
                f" {option('candidates')}"
            )


def check_groups(marks: Marks, names: list[str], notes: Notes) -> None:
    """Ballots of different contests in one file: groups of candidates who never share one."""
    if marks.complete or len(names) > _MOST_GROUPED:
        return
    named, long = marks.marks % TIED, marks.lengths > 1
    leaders = named[marks.starts[:-1][long]]
    linked = np.eye(len(names), dtype=bool)
    linked[np.repeat(leaders, marks.lengths[long]), named[np.repeat(long, marks.lengths)]] = True
    linked |= linked.T
    # Each candidate takes the lowest number among those linked, until nothing changes.
    group = np.arange(len(names))
    while not np.array_equal(lowest := np.where(linked, group, len(names)).min(axis=1), group):
        group = lowest
    sizes = np.bincount(group[leaders], minlength=len(names))
    if len(large := np.flatnonzero(sizes >= _FEWEST_IN_A_CONTEST)) > 1:
        first, second = (
            listed((quoted(names[c]) for c in np.flatnonzero(group == g)), 3) for g in large[:2]
        )
        notes.doubt(
            "contest",
            f"{first} never share a ballot with {second}. They may be of different contests, but"
            " are counted as one.",
            keep={"candidates": names},
        )


def check_single_marks(marks: Marks, names: list[str], notes: Notes) -> None:
    """One column of names: a vote for one, or rankings that run down the page."""
    if notes.format != "choices" or len(notes.columns_used) != 1 or notes.header_rows:
        return
    if len(names) > 2 and len(set(marks.times_ranked().tolist())) == 1 and marks.weights.max() > 1:
        notes.doubt(
            "layout",
            "Each line was counted as a vote for one name. But every name stands equally often, so"
            " rankings may run down the page; if so, write each on a line, as in 'A > B'.",
            keep={"candidates": names},
        )
