"""Proposes the long form: a row for each ballot and candidate."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ....errors import InputError, Rival, option
from ....wording import listed
from ...notes import Doubt
from .. import titles
from ..markers import key
from ..sample import Grid, Sample
from ..selection import one_as_option, select
from . import rankings
from . import thresholds as limit
from .groupings import Grouping, ballot_numbers, by_ballot, groupings
from .proposal import Proposal, Request

# In results, a short word in place of a position says that the entrant was not classified.
_UNCLASSIFIED = re.compile(r"[A-Z]{1,4}")


def propose(request: Request) -> Iterator[Proposal]:
    sample, options = request.sample, request.options
    if options.transpose or (options.format and request.told not in (None, "long")):
        return
    if not 3 <= len(request.among) <= limit.WIDEST_LONG or not sample.rows:
        return
    found = sorted(groupings(request), key=lambda grouping: -grouping.fit)
    if not found and request.told == "long" and request.chosen:
        *keys, name, value = request.among
        found = [Grouping(tuple(keys), name, value, options.scores)]
    if not found:
        return
    proposal = _proposal(request, found[0])
    rival = next((other for other in found[1:] if _is_rival(sample, found[0], other)), None)
    rival = rival or _swapped(sample, found[0])
    if rival and request.told != "long":
        text = f"The table was read as {_described(sample, found[0])}, but other columns fit too."
        other = Rival(_described(sample, rival), _selects(request, rival))
        proposal = proposal.doubting(Doubt("layout", text, other, proposal.selects, plain=True))
    yield proposal


def _swapped(sample: Sample, best: Grouping) -> Grouping | None:
    """A few ballots with ties may be rankings by candidate too. Then only titles tell the two."""
    voter, *more = best.keys
    is_titled = titles.is_candidate(sample.text(best.name)) or titles.speaks_of_ballot(
        sample.text(voter)
    )
    if more or is_titled or best.scores or not sample.whole:
        return None
    verdicts = rankings.judge(
        by_ballot(sample, ballot_numbers(sample, [best.name]), voter, best.value)
    )
    if verdicts.valid.all() and verdicts.telling.any():
        return replace(best, keys=(best.name,), name=voter)
    return None


def _is_rival(sample: Sample, best: Grouping, other: Grouping) -> bool:
    """Whether another grouping fits as well, and says something else."""
    if other.fit < best.fit - limit.NEAR:
        return False
    if (ballot_numbers(sample, best.keys) != ballot_numbers(sample, other.keys)).any():
        return True
    if _are_other_candidates(sample, best.name, other.name):
        return True
    both = sample.grid([best.value, other.value])
    both = both[np.isfinite(both).all(axis=1)]
    return best.scores == other.scores and bool((both[:, 0] != both[:, 1]).any())


def _are_other_candidates(sample: Sample, name: int, other: int) -> bool:
    """Horses and jockeys, say. An id and a name for the same people pair off one to one."""
    pairs = set(zip(sample.columns[name], sample.columns[other], strict=True))
    return limit.NEARLY_ALL * len(pairs) > max(len(set(side)) for side in zip(*pairs, strict=True))


def _described(sample: Sample, grouping: Grouping) -> str:
    keys = listed(map(sample.named, grouping.keys))
    name, value = sample.named(grouping.name), sample.named(grouping.value)
    return f"a ballot for each value of {keys}, with {name} ordered by {value}"


def _selects(request: Request, grouping: Grouping) -> dict[str, Any]:
    chosen = request.choosing([*grouping.keys, grouping.name, grouping.value])
    return {"format": "long", **chosen, **({"scores": True} if grouping.scores else {})}


def _proposal(request: Request, grouping: Grouping) -> Proposal:
    sample, options = request.sample, request.options
    name, value, scores = grouping.name, grouping.value, grouping.scores
    lower = select(sample, options.lower_is_better, "lower_is_better")
    if lower and lower != [value]:
        cause = f"here {option('lower_is_better')} can only name {sample.named(value)}"
        raise InputError(cause, line=sample.header_line)

    why = "It groups the rows into ballots."
    used = {c: request.column(c, "ballot", why) for c in _keys(request, grouping)}
    used[name] = request.column(name, "name", "A ballot has each of its values once.")
    used[value] = request.column(
        value, "value", "It orders each ballot.", lower_is_better=bool(lower)
    )
    if (contest := _contest_column(request, grouping)) is not None:
        used[contest] = request.column(contest, "contest", "Its title says so.")
    grid = by_ballot(sample, ballot_numbers(sample, grouping.keys), name, value)
    labels = () if scores else rankings.blank_labels(grid, grid.shape[1])
    labels += tuple(dict.fromkeys(filter(_UNCLASSIFIED.fullmatch, sample.cells(value))))
    layout = request.layout(
        "long", used, grouping.reason, scores=scores, any_numbers=not scores, blank_labels=labels
    )

    notices, doubts = [], []
    if labels:
        notices.append(f"In {sample.named(value)}, {listed(labels, last='or')} means unranked.")
    if scores and not options.scores and not lower:
        notices.append(
            f"The numbers in {sample.named(value)} were read as scores: higher is better. If lower"
            f" is, name that column with {option('lower_is_better')}."
        )
        doubts = _doubt_scores(sample, value, grid)
    selects = _selects(request, grouping)
    return Proposal(layout, grouping.fit, selects, tuple(doubts), tuple(notices), whole_table=True)


def _doubt_scores(sample: Sample, value: int, grid: Grid) -> list[Doubt]:
    """Some programs call a rank a score."""
    verdicts = rankings.judge(grid)
    if not verdicts.are_strict or verdicts.share(verdicts.telling) < limit.MOST:
        return []
    text = "The numbers were read as scores, but run from 1 to k on each ballot, like ranks."
    rival = Rival("1 as the best", {"lower_is_better": [str(one_as_option(sample, value))]})
    return [Doubt("scores", text, rival, {"scores": True}, plain=True)]


def _spare(request: Request, grouping: Grouping) -> list[int]:
    taken = (grouping.name, grouping.value, request.weight)
    return [column for column in request.sample.present if column not in taken]


def _keys(request: Request, grouping: Grouping) -> list[int]:
    """The first rows may show only one season of several."""
    sample = request.sample
    seasons = [
        column
        for column in _spare(request, grouping)
        if key(sample.text(column)[:50]) in ("year", "season")
        and len(set(sample.columns[column])) == 1
    ]
    return list(dict.fromkeys([*grouping.keys, *(() if sample.whole else seasons)]))


def _contest_column(request: Request, grouping: Grouping) -> int | None:
    """A race or a question may be one more ballot. It is a contest if it has its own candidates."""
    sample = request.sample
    names = set(sample.cells(grouping.name))
    for column in _spare(request, grouping):
        if not titles.is_contest(sample.text(column)) or grouping.keys == (column,):
            continue
        if key(sample.text(column)).startswith(("race", "question")):
            pairs = set(zip(sample.columns[column], sample.columns[grouping.name], strict=True))
            shared = sum(name in names for _, name in pairs) - len(names)
            if column in grouping.keys and shared <= 1:  # one name may be "Write-in"
                return column
        elif len(set(sample.columns[column])) > 1 or not sample.whole:
            return column
    return None
