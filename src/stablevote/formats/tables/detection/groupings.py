"""The evidence for the long form: ways to group a table's rows into ballots, and their fit."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from .. import titles
from ..sample import Grid, Sample
from . import rankings
from . import thresholds as limit
from .proposal import Request, on_rows


@dataclass(frozen=True)
class Grouping:
    keys: tuple[int, ...]
    """The columns that together say which ballot a row belongs to."""
    name: int
    value: int
    scores: bool
    fit: float = limit.FIT_LONG
    reason: str = "The columns are as you said."


def ballot_numbers(sample: Sample, keys: Sequence[int]) -> NDArray[np.intp]:
    """Each row's ballot, numbered in order of first appearance."""
    numbering: dict[tuple[str, ...], int] = {}
    cells = zip(*(sample.columns[column] for column in keys), strict=True)
    return np.array([numbering.setdefault(cell, len(numbering)) for cell in cells])


def by_ballot(sample: Sample, ballot: NDArray[np.intp], name: int, value: int) -> Grid:
    """A row of numbers for each ballot, in the order of the file."""
    order = np.argsort(ballot, kind="stable")
    sizes = np.bincount(ballot)
    within = np.arange(len(ballot)) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    # A ballot may list only some of the candidates, and then its ranks may exceed its length.
    grid = np.full((len(sizes), max(sizes.max(), len(sample.vocabulary(name)))), np.nan)
    grid[ballot[order], within] = sample.numbers(value)[order]
    return rankings.without(grid, [np.inf])


def groupings(request: Request) -> list[Grouping]:
    return list(_by_keys(request, _keys(request))) or list(_by_keys(request, _untitled(request)))


def _by_keys(request: Request, tried: list[tuple[int, ...]]) -> Iterator[Grouping]:
    sample = request.sample
    values = [c for c in request.among if sample.holds_numbers(c) or _is_place(sample, c)]
    values = sorted(values, key=lambda c: not _is_place(sample, c))[: limit.MOST_COMBINED]
    names = [c for c in request.among if _could_name(request, c)][: limit.MOST_COMBINED]
    for keys in tried if values and names else ():
        ballot = ballot_numbers(sample, keys)
        if len(keys) > 1 and any(ballot_numbers(sample, [c]).max() == ballot.max() for c in keys):
            continue  # one of these columns says as much as all of them
        for name in names:
            if name in keys or not _names_once(request, ballot, name):
                continue
            for value in values:
                if value != name and value not in keys:
                    yield from _weighed(request, keys, ballot, name, value)


def _is_place(sample: Sample, column: int) -> bool:
    return titles.is_place(sample.text(column)) and sample.number_share(column) > 0


def _recurs(cells: Sequence[str]) -> bool:
    return len(set(cells)) <= limit.RECURRING * len(cells)


def _could_name(request: Request, column: int) -> bool:
    sample = request.sample
    if titles.is_candidate(sample.text(column)):
        return True
    may_be_numbers = request.told == "long"
    return _recurs(sample.columns[column]) and (may_be_numbers or sample.holds_words(column))


def _keys(request: Request) -> list[tuple[int, ...]]:
    """Single columns; and pairs and triples of those whose titles speak of ballots or contests."""
    sample = request.sample
    fewest = limit.NEARLY_ALL * len(sample.rows)  # the reader names a row that has no key
    full = [c for c in request.among if len(sample.cells(c)) >= fewest and not _is_place(sample, c)]
    titled = [c for c in full if titles.speaks_of_ballot(sample.text(c))]
    others = [c for c in full if c not in titled and _recurs(sample.columns[c])]
    keys: list[tuple[int, ...]] = [(c,) for c in (titled + others)[: limit.MOST_COMBINED]]
    titled += [c for c in others if titles.is_contest(sample.text(c))]
    for size in (2, 3):
        keys += combinations(titled[: limit.MOST_IN_KEYS], size)
    if request.told == "long" and request.chosen and len(request.among) > 3:
        keys.insert(0, tuple(request.among[:-2]))
    return keys


def _untitled(request: Request) -> list[tuple[int, ...]]:
    """Beside a column of places or scores, any two that recur may be a season and a race."""
    sample = request.sample
    values = [c for c in request.among if _is_place(sample, c) or titles.is_score(sample.text(c))]
    if not values:
        return []
    others = [c for c in request.among if c not in values and _recurs(sample.columns[c])]
    return list(combinations(others[: limit.MOST_IN_KEYS], 2))


def _names_once(request: Request, ballot: NDArray[np.intp], name: int) -> bool:
    """Whether a name seldom has two rows in one ballot, and does have rows in several."""
    sample = request.sample
    cells = sample.cells(name)
    if not _recurs(cells) and ballot.max() >= limit.FEW and request.told != "long":
        return False  # a leaderboard
    filled = set(cells)
    rows = zip(ballot.tolist(), sample.columns[name], strict=True)
    return bool(cells) and len({row for row in rows if row[1] in filled}) >= limit.NEARLY_ALL * len(
        cells
    )


def _weighed(
    request: Request, keys: tuple[int, ...], ballot: NDArray[np.intp], name: int, value: int
) -> Iterator[Grouping]:
    """The grouping with its fit, if it fits at all."""
    sample, asked = request.sample, request.told == "long"
    is_place, is_score = _is_place(sample, value), titles.is_score(sample.text(value))
    scores = request.options.scores or (is_score and not is_place)
    value_hint = is_score if scores else is_place
    name_hint = titles.is_candidate(sample.text(name))
    key_hint = all(titles.speaks_of_ballot(sample.text(column)) for column in keys)
    hints = sum((value_hint, name_hint, key_hint))

    if not (key_hint or asked) and _is_one_result(request) and ballot.any():
        return
    grid = by_ballot(sample, ballot, name, value)
    if not sample.whole and len(grid) > 1:
        grid = np.delete(grid, ballot[-1], axis=0)  # the sample may end inside this ballot
    verdicts = rankings.judge(grid)
    telling = verdicts.share(verdicts.telling) >= limit.OFTEN
    in_runs = bool((np.diff(ballot) >= 0).all())

    # A large table that is sorted by candidate has one row of each ballot in its sample.
    if hints == 3 and (telling or asked or not sample.whole):
        fit = limit.FIT_LONG * max(limit.CONTEST, 0 if scores else verdicts.fit)
        reason = "The titles say so, and a ballot seldom repeats a name."
    elif telling and scores and (hints == 2 or _are_bare_scores(request, [*keys, name])):
        fit = limit.FIT_WEAK + (limit.UNUSUAL if in_runs else 0)
        reason = "Each ballot has one score for a candidate, or none."
    elif telling and not scores and _are_rankings(verdicts, expected=value_hint or asked):
        fit = limit.FIT_LONG * verdicts.fit
        valid = on_rows(verdicts.count(verdicts.valid), verdicts.ballots, "groups of rows")
        reason = f"The numbers make a ranking within {valid}, which seldom repeat a name."
    else:
        return

    is_listed_in_order = not scores and in_runs and telling and not (np.diff(grid) < 0).any()
    fit += limit.HINT * (hints + is_listed_in_order)
    if not name_hint and not key_hint and titles.speaks_of_ballot(sample.text(name)):
        fit -= limit.HINT  # the titles have the two the other way round
    if asked and [*keys, name, value] == list(request.among):
        fit += limit.NEAR
    # Of groupings that are otherwise equal, take fewer keys, and names that are words.
    fit -= limit.SLIGHT * (len(keys) - 1 + sample.holds_numbers(name))
    if sample.whole and len(grid) == 1:
        fit = min(fit, limit.FIT_WEAK)  # any table with a column of places is one ballot
    yield Grouping(keys, name, value, scores, fit, reason)


def _is_one_result(request: Request) -> bool:
    """Whether a column of places ranks all the rows together, as in a single race."""
    sample = request.sample
    places = sample.grid([c for c in request.among if _is_place(sample, c)]).T
    if len(sample.rows) < limit.ENOUGH or not len(places):
        return False
    verdicts = rankings.judge(rankings.without(places, [np.inf]))
    return bool((verdicts.strict & (verdicts.marks > limit.MOST * len(sample.rows))).all())


def _are_bare_scores(request: Request, labels: Sequence[int]) -> bool:
    """Three columns, of which the user says that the only numbers are scores."""
    if len(request.among) != 3:
        return False
    are_words = not any(map(request.sample.holds_numbers, labels))
    return request.told == "long" or (request.options.scores and are_words)


def _are_rankings(verdicts: rankings.Verdicts, *, expected: bool) -> bool:
    """Less is asked of the cells if the title or the user says that they are ranks."""
    if verdicts.fit < limit.PERHAPS_CONTEST:
        return False
    if expected:
        return True
    some_are_strict = verdicts.count(verdicts.strict & verdicts.telling) > 0
    return verdicts.are_valid and some_are_strict and verdicts.count(verdicts.telling) >= limit.FEW
