"""Proposes the long form: a row for each ballot and candidate."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from ....errors import InputError, Rival, option
from ...notes import Doubt
from .. import titles
from ..markers import key
from ..sample import Grid, Sample
from ..selection import one_as_option, select
from . import rankings
from . import thresholds as limit
from .proposal import Proposal, Request, on_rows, share

_SURE = limit.FIT_STRICT - 3 * limit.UNUSUAL
"""The fit of perfect cells with no help from titles: a wide table that fits as well wins."""


@dataclass(frozen=True)
class _Form:
    keys: tuple[int, ...]
    name: int
    value: int
    scores: bool
    fit: float
    reason: str


def propose(request: Request) -> Iterator[Proposal]:
    sample = request.sample
    if not request.allows("long", "scores", "ranks") or request.options.transpose:
        return
    if not 3 <= len(request.among) <= 5 * limit.MOST_COMBINED or not sample.rows:
        return
    if request.options.format and request.told != "long":
        return
    forms = sorted(_forms(request), key=lambda form: -form.fit)
    if not forms and request.told == "long" and request.chosen:
        *keys, name, value = request.among
        scores = request.options.scores
        forms = [_Form(tuple(keys), name, value, scores, _SURE, "The columns are as you said.")]
    if not forms:
        return
    best = forms[0]
    yield _proposal(request, best, [f for f in forms[1:] if _is_rival(sample, best, f)][:1])


def _ids(sample: Sample, columns: Sequence[int]) -> NDArray[np.intp]:
    numbering: dict[tuple[str, ...], int] = {}
    cells = zip(*(sample.columns[column] for column in columns), strict=True)
    return np.array([numbering.setdefault(cell, len(numbering)) for cell in cells])


def _forms(request: Request) -> Iterator[_Form]:
    sample, most = request.sample, limit.MOST_COMBINED
    rows = len(sample.rows)

    def recurs(column: int) -> bool:
        return len(set(sample.columns[column])) <= limit.RECURRING * rows

    values = [c for c in request.among if sample.holds_numbers(c) or _is_place(sample, c)]
    values = sorted(values, key=lambda c: not _is_place(sample, c))[:most]
    names = [
        c
        for c in request.among
        if titles.is_candidate(sample.text(c))
        or (recurs(c) and (sample.holds_words(c) or request.told == "long"))
    ][:most]
    singles = [
        c
        for c in request.among
        if all(sample.columns[c])
        and not _is_place(sample, c)
        and (recurs(c) or titles.speaks_of_ballot(sample.text(c)))
    ]
    singles = sorted(singles, key=lambda c: not titles.speaks_of_ballot(sample.text(c)))[:most]
    if not values or not names:
        return
    titled = [
        c for c in singles if titles.speaks_of_ballot(sample.text(c)) or _is_contest(sample, c)
    ]
    keys: list[tuple[int, ...]] = (
        [(c,) for c in singles]
        + list(combinations(titled[:5], 2))
        + list(combinations(titled[:4], 3))
    )
    if request.told == "long" and request.chosen and len(request.among) > 3:
        keys = [tuple(request.among[:-2]), *keys]
    for columns in keys:
        ballot = _ids(sample, columns)
        if any(_ids(sample, [c]).max() == ballot.max() for c in columns if len(columns) > 1):
            continue  # one of these columns says as much as all of them
        for name in names:
            if name not in columns and _names_once(sample, ballot, name):
                for value in values:
                    if value != name and value not in columns:
                        yield from _form(request, columns, ballot, name, value)


def _is_place(sample: Sample, column: int) -> bool:
    return titles.is_place(sample.text(column)) and sample.number_share(column) > 0


def _is_contest(sample: Sample, column: int) -> bool:
    return key(sample.text(column)[:50]).removesuffix(" name").removesuffix(" id") in (
        "contest",
        "office",
        "question",
        "election",
        "race",
    )


def _names_once(sample: Sample, ballot: NDArray[np.intp], name: int) -> bool:
    """Whether a ballot seldom has two rows for one name."""
    filled = set(sample.cells(name))
    pairs = [
        pair
        for pair in zip(ballot.tolist(), sample.columns[name], strict=True)
        if pair[1] in filled
    ]
    return bool(pairs) and len(set(pairs)) >= limit.NEARLY_ALL * len(pairs)


def _by_ballot(sample: Sample, ballot: NDArray[np.intp], name: int, value: int) -> Grid:
    """A row of numbers for each ballot, in the order of the file."""
    order = np.argsort(ballot, kind="stable")
    sizes = np.bincount(ballot)
    within = np.arange(len(ballot)) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    # A ballot may list only some of the candidates, and then its ranks may exceed its length.
    grid = np.full((len(sizes), max(sizes.max(), len(sample.vocabulary(name)))), np.nan)
    grid[ballot[order], within] = sample.numbers(value)[order]
    return rankings.without(grid, [np.inf])


def _form(
    request: Request, keys: tuple[int, ...], ballot: NDArray[np.intp], name: int, value: int
) -> Iterator[_Form]:
    sample = request.sample
    is_place = _is_place(sample, value)
    scores = request.options.scores or (not is_place and titles.is_score(sample.text(value)))
    hints = [
        is_place != scores and (is_place or titles.is_score(sample.text(value))),
        titles.is_candidate(sample.text(name)),
        all(titles.speaks_of_ballot(sample.text(column)) for column in keys),
    ]
    grid = _by_ballot(sample, ballot, name, value)
    if not sample.whole and len(grid) > 1:
        grid = np.delete(grid, ballot[-1], axis=0)  # the sample may end inside this ballot
    verdicts = rankings.judge(grid)
    in_runs = bool((np.diff(ballot) >= 0).all())
    telling = verdicts.share(verdicts.telling) >= limit.OFTEN
    # A long file that is sorted by candidate shows one row of each ballot in its first rows.
    cut_off = not sample.whole and not telling and all(hints)
    asked = request.told == "long"
    cells = sample.cells(name)
    if len(set(cells)) > limit.RECURRING * len(cells) and len(grid) > limit.FEW and not asked:
        return  # each name has one row, as on a leaderboard
    if cut_off or (all(hints) and (telling or asked)):
        fit, reason = (
            max(verdicts.fit, limit.CONTEST) * _SURE,
            "The titles say so, and no ballot names a candidate twice.",
        )
        fit = limit.CONTEST * _SURE if scores else fit
    elif scores:
        is_bare = len(request.among) == 3 and (
            asked or (request.options.scores and not any(map(sample.holds_numbers, (name, *keys))))
        )
        if not telling or not (is_bare or sum(hints) >= 2):
            return
        fit, reason = (
            limit.FIT_WEAK + in_runs * limit.UNUSUAL,
            "Each ballot has at most one score for a candidate.",
        )
    else:
        enough = verdicts.count(verdicts.telling) >= (1 if hints[0] or asked else limit.FEW)
        fits = verdicts.fit >= limit.PERHAPS_CONTEST
        if not hints[0] and not asked:
            fits = (
                fits
                and verdicts.are_valid
                and verdicts.count(verdicts.strict & verdicts.telling) > 0
            )
        if not telling or not enough or not fits:
            return
        fit = verdicts.fit * _SURE
        valid = on_rows(verdicts.count(verdicts.valid), verdicts.ballots, "groups of rows")
        reason = f"The numbers make a ranking within {valid}, which seldom repeat a name."
    if not scores and not (np.diff(grid, axis=1) < 0).any():
        fit += limit.HINT * (in_runs and telling)  # results are listed in order
    if asked and [*keys, name, value] == list(request.among):
        fit += limit.NEAR
    fit += limit.HINT * sum(hints) - limit.UNUSUAL / 5 * (
        len(keys) - 1 + sample.holds_numbers(name)
    )
    if sample.whole and len(grid) == 1:
        fit = min(fit, limit.FIT_WEAK)  # one ballot: any table with a column of places is that
    yield _Form(keys, name, value, scores, fit, reason)


def _is_rival(sample: Sample, best: _Form, other: _Form) -> bool:
    """Whether another form fits as well, and says something else."""
    if other.fit < best.fit - limit.NEAR:
        return False
    same_ballots = (_ids(sample, best.keys) == _ids(sample, other.keys)).all()
    both = sample.grid([best.value, other.value])
    both = both[np.isfinite(both).all(axis=1)]
    return not same_ballots or bool(
        (both[:, 0] != both[:, 1]).any() and best.scores == other.scores
    )


def _selects(request: Request, form: _Form) -> dict[str, object]:
    chosen = request.choosing([*form.keys, form.name, form.value])
    return {"format": "long", **chosen, **({"scores": True} if form.scores else {})}


def _proposal(request: Request, form: _Form, rivals: list[_Form]) -> Proposal:
    sample, options = request.sample, request.options
    keys, contest = _keys_and_contest(request, form)
    lower = select(sample, options.lower_is_better, "lower_is_better")
    if lower and lower != [form.value]:
        raise InputError(
            f"here {option('lower_is_better')} can only name {sample.named(form.value)}",
            line=sample.header_line,
        )
    used = {c: request.column(c, "ballot", "It groups the rows into ballots.") for c in keys}
    used[form.name] = request.column(form.name, "name", "A ballot has each of its values once.")
    used[form.value] = request.column(
        form.value, "value", "It orders each ballot.", lower_is_better=bool(lower)
    )
    if contest is not None:
        used[contest] = request.column(contest, "contest", "Its title says so.")

    grid = _by_ballot(sample, _ids(sample, form.keys), form.name, form.value)
    fillers = [] if form.scores else rankings.fillers(grid, grid.shape[1])
    labels = (
        [f"{value:.0f}" for value in fillers]
        if fillers and rankings.are_fillers(grid, fillers)
        else []
    )
    # In results, a short word in place of a position says that the entrant was not classified.
    words = Counter(
        np.array(sample.columns[form.value])[np.isinf(sample.numbers(form.value))].tolist()
    )
    labels += [word for word in words if word.isalpha() and len(word) <= 4 and word.isupper()]
    layout = request.layout(
        "long",
        used,
        form.reason,
        scores=form.scores,
        any_numbers=not form.scores,
        blank_labels=tuple(labels),
    )

    notices = (
        [f"{' and '.join(labels)} in {sample.named(form.value)} counts as unranked."]
        if labels
        else []
    )
    doubts = []
    selects = _selects(request, form)
    for rival in rivals if request.told != "long" else ():
        text = (
            f"Each ballot was taken from {sample.named(form.keys[0])} and ordered by"
            f" {sample.named(form.value)}, but other columns fit as well."
        )
        other = Rival(
            f"ballots from {sample.named(rival.keys[0])}, ordered by {sample.named(rival.value)}",
            _selects(request, rival),
        )
        doubts.append(Doubt("layout", text, other, selects, plain=True))
    verdicts = rankings.judge(grid)
    if form.scores and not options.scores and not lower:
        notices.append(
            f"The numbers in {sample.named(form.value)} were read as scores: higher is better."
        )
        if (
            verdicts.are_strict
            and share(verdicts.count(verdicts.telling), verdicts.ballots) >= limit.MOST
        ):
            text = (
                "The numbers were read as scores, but run from 1 to k on each ballot, like ranks."
            )
            lower_first = {"lower_is_better": [str(one_as_option(sample, form.value))]}
            doubts.append(
                Doubt(
                    "scores",
                    text,
                    Rival("1 as the best", lower_first),
                    {"scores": True},
                    plain=True,
                )
            )
    return Proposal(layout, form.fit, selects, tuple(doubts), tuple(notices), whole_table=True)


def _keys_and_contest(request: Request, form: _Form) -> tuple[list[int], int | None]:
    """The first rows may show only one season, or one contest, of several."""
    sample = request.sample
    others = [c for c in sample.present if c not in (form.name, form.value, request.weight)]
    seasons = [
        c
        for c in others
        if key(sample.text(c)[:50]) in ("year", "season") and len(set(sample.columns[c])) == 1
    ]
    keys = list(dict.fromkeys([*form.keys, *(seasons if not sample.whole else ())]))
    for column in others:
        if not _is_contest(sample, column) or keys == [column]:
            continue
        is_race = key(sample.text(column)).startswith("race")
        pairs = set(zip(sample.columns[column], sample.columns[form.name], strict=True))
        names = set(sample.cells(form.name))
        apart = sum(name in names for _, name in pairs) <= len(names) + 1  # one may be "Write-in"
        several = len(set(sample.columns[column])) > 1
        if (column in keys and apart) if is_race else (several or not sample.whole):
            return [c for c in keys if c != column], column
    return keys, None
