"""Proposes a column per candidate, holding ranks or scores."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

import numpy as np

from ....election.values import MAX_CANDIDATES
from ....errors import quoted
from ...notes import Doubt
from .. import titles
from ..escaping import is_guarded, unguarded
from ..layout import Column
from ..markers import ELEKTO_NO_OPINION
from ..sample import Grid, Sample
from . import direction, lookalikes, placeholders, qualtrics, rankings
from . import thresholds as limit
from .candidates import any_numbers_slate, ranked_slates
from .proposal import Proposal, Request, on_rows
from .slate import Slate, evidence, is_suspect

# A column of ranks with slips in it must be reported, not left out as a column of words.
_FEWEST_NUMBERS = 0.1
_PREFIX = re.compile(r"(.+)(?: - |: |/|_|\.)[^/_.]+")


def propose(request: Request) -> Iterator[Proposal]:
    if not request.allows("ranks", "scores") or request.options.transpose:
        return
    if not request.told and (text := placeholders.find(request)):
        found = list(_proposals(placeholders.as_blank(request, text)))
        if any(p.fit >= limit.CONTEST and not p.layout.scores for p in found):
            yield from (placeholders.declaring(proposal, text) for proposal in found)
            return
    yield from _proposals(request)


def _proposals(request: Request) -> Iterator[Proposal]:
    sample = request.sample
    numeric = _pool(request)
    if len(numeric) > MAX_CANDIDATES + limit.MOST_SEARCHED:
        return
    for question, pool in _questions(request, numeric):
        text = _wording(sample, question, pool)
        stated = None if request.told else direction.stated_direction(text)
        if request.chosen:
            slates = [Slate(pool)]
        elif request.told or (stated and stated[0]):
            slates = [any_numbers_slate(sample, pool, scores=request.told != "ranks")]
        else:
            slates = ranked_slates(sample, pool, at_face_value=_is_counted_table(sample))
        for slate in slates:
            if slate.columns:
                yield _proposal(request, slate, question, text)


def _is_counted_table(sample: Sample) -> bool:
    """As stablevoting.org and we write it: the candidates, and then `#`."""
    return sample.text(sample.present[-1]) == "#"


def _pool(request: Request) -> list[int]:
    """The columns that hold numbers, or nothing."""
    sample = request.sample
    pool = [
        column
        for column in request.among
        if not sample.holds_words(column)
        or is_guarded(sample.text(column))
        or (sample.number_share(column) >= _FEWEST_NUMBERS and not is_suspect(sample, column))
    ]
    # A Google quiz follows each answer's column with "TITLE [Score]" and "TITLE [Feedback]".
    texts = {title.text for title in sample.titles if title.question}
    pool = [c for c in pool if sample.titles[c].question not in texts or sample.cells(c)]
    in_question = any(sample.titles[column].question for column in pool)
    if request.chosen and request.told and pool and not in_question:
        # The user says that they are numbers, so words among them are a fault to report.
        numeric = set(pool)
        pool = [c for c in request.among if c in numeric or not is_suspect(sample, c)]
    if sample.heading.origin == "Qualtrics" and not request.chosen:
        pool = [c for c in pool if not qualtrics.is_aside(sample, c)]
        return [c for c in pool if request.told or not qualtrics.is_place(sample, c)]
    if sample.heading.origin == "Dominion" and sample.heading.header_rows > 1:
        # Its columns are ovals, whose 0 and 1 are no ranks.
        return pool if request.told or request.chosen else []
    places = {
        c for c in pool if not is_guarded(sample.text(c)) and titles.rank_title(sample.label(c))
    }
    if len(places) > 1 and not request.told and sample.heading.origin != "Qualtrics":
        return [c for c in pool if c not in places]  # they hold candidates' numbers
    return pool


def _questions(request: Request, pool: list[int]) -> list[tuple[str, list[int]]]:
    """Groups the columns by their titles, unless the cells show that they belong together."""
    sample = request.sample
    groups = _grouped(pool, [sample.titles[column].question for column in pool])
    if len(groups) > 1:
        everything = [c for c in pool if not is_suspect(sample, c)]
        verdicts = rankings.judge(evidence(sample, everything))
        marked = [g for g in groups.values() if any(map(sample.cells, set(g) & set(everything)))]
        # Each of several questions has a first choice of its own.
        together = verdicts.are_strict and verdicts.share(verdicts.telling) >= limit.MOST
        return [("", pool)] if together and len(marked) > 1 else list(groups.items())
    if "" not in groups or _is_counted_table(sample) or len(sample.rows) < limit.FEW:
        return list(groups.items())
    prefixes = [
        found[1] if (found := _PREFIX.fullmatch(sample.text(c)[-200:])) else "" for c in pool
    ]
    parts = _grouped(pool, prefixes)
    whole = rankings.judge(evidence(sample, pool))
    for prefix, columns in parts.items():
        verdicts = rankings.judge(evidence(sample, columns))
        stands_alone = verdicts.are_valid and verdicts.share(verdicts.telling) >= limit.MOST
        rest = [c for c in pool if c not in columns and not is_suspect(sample, c)]
        if prefix and stands_alone and whole.share(whole.strict) < limit.OFTEN:
            firsts = (evidence(sample, rest) == 1).any(axis=1) if rest else np.zeros(1)
            if firsts.mean() >= limit.NEARLY_ALL:
                return list(parts.items())
    return list(groups.items())


def _grouped(columns: Sequence[int], names: Sequence[str]) -> dict[str, list[int]]:
    """A name that stands alone is no question: `Ann [Green]` is a candidate."""
    groups: dict[str, list[int]] = {}
    for column, name in zip(columns, names, strict=True):
        groups.setdefault(name, []).append(column)
    for name in [name for name, group in groups.items() if name and len(group) == 1]:
        groups[""] = sorted(groups.get("", []) + groups.pop(name))
    return groups


def _wording(sample: Sample, question: str, columns: Sequence[int]) -> str:
    """What the table says about these numbers: in titles, or in cells such as `5 (best)`."""
    labels = {
        cell for c in columns[:20] for cell in sample.cells(c) if cell[-1].isalpha() or ")" in cell
    }
    shared = question or titles.shared_words(
        [sample.text(c) for c in columns[:20] if sample.cells(c) and not is_suspect(sample, c)]
        or [""]
    )
    return " ".join([sample.caption[:1000], shared[:1000], *sorted(labels)[:20]]).strip()


def _proposal(request: Request, slate: Slate, question: str, text: str) -> Proposal:
    sample, columns = request.sample, slate.columns
    grid = rankings.without(sample.grid(columns), [np.inf])
    stated = None if request.told else direction.stated_direction(text)
    scores = request.told == "scores" or bool(stated and stated[0])
    notices, doubts = [], slate.doubts(request)

    fillers = [] if request.told or scores else rankings.fillers(grid, len(columns))
    if fillers and not rankings.are_fillers(grid, fillers):
        fillers = []
    labels = [text for text in (f"{value:.0f}" for value in fillers) if text != ELEKTO_NO_OPINION]
    if labels:
        notices.append(
            f"The rows are rankings if {' or '.join(labels)} means unranked, and were read so."
        )
        doubts += _doubt_points(grid)
    grid = rankings.without(grid, fillers)
    verdicts = rankings.judge(grid)

    if stated and scores:
        reason = f"The table says {quoted(stated[1])}, so higher is better."
        notices.append(f"The table says {quoted(stated[1])}, so the cells were read as scores.")
    elif request.told:
        reason = f"The cells are {request.told}, as you said."
    else:
        valid = on_rows(verdicts.count(verdicts.valid), verdicts.ballots)
        reason = f"The numbers make a ranking on {valid}."
        if not _is_counted_table(sample) and (doubt := direction.doubt_ranks(grid, text)):
            doubts.append(doubt)

    if not request.told and not _is_counted_table(sample):
        doubts += lookalikes.doubts(request, columns, grid)

    contest = question or titles.shared_words([sample.text(c) for c in columns[:20]])
    layout = request.layout(
        "ranks",
        _roles(request, slate),
        reason,
        scores=scores,
        any_numbers=request.told == "ranks",
        blank_labels=tuple(labels),
        contest=contest.removeprefix("?") if len(columns) > 1 else "",
    )
    selects = {"format": layout.format, **request.choosing(columns)}
    if labels:
        selects["blank_label"] = labels
    fit = _fit(request, verdicts, columns, question, text)
    if scores and not request.told:
        fit = max(fit, limit.PERHAPS_CONTEST - limit.UNUSUAL)
    if request.told:
        fit = (
            limit.CONTEST if question or request.chosen or fit >= limit.CONTEST else limit.FIT_WEAK
        )
    return Proposal(layout, fit, selects, tuple(doubts), tuple(notices))


def _roles(request: Request, slate: Slate) -> dict[int, Column]:
    sample = request.sample
    questions = {sample.titles[column].question for column in slate.columns}
    by_label = len(questions) == 1 or sample.heading.header_rows > 1
    roles = {c: request.column(c, "unused", why) for c, why in slate.left_out.items()}
    for column in slate.columns:
        why = "It holds numbers." if sample.cells(column) else "It is empty, among the candidates."
        name = unguarded(sample.label(column) if by_label else sample.title(column))
        roles[column] = request.column(column, "candidate", why, name=name)
    return roles | _overvote_column(request, slate.columns)


def _fit(
    request: Request, verdicts: rankings.Verdicts, columns: list[int], question: str, text: str
) -> float:
    fit, sample = verdicts.fit, request.sample
    if len(columns) == 1:
        return min(fit, limit.FIT_IN_RANGE)
    if direction.speaks_of_rating(text) and not verdicts.are_strict:
        return min(fit, limit.FIT_WEAK)
    constant = all(len(set(sample.columns[column])) == 1 for column in columns)
    if constant and len(columns) == 2 and len(sample.rows) >= limit.FEW and not question:
        return min(fit, limit.FIT_WEAK)  # two settings that happen to be 1 and 2
    if question and direction.speaks_of_ranking(question) and fit >= limit.FIT_WEAK:
        return fit + limit.TITLES_AGREE
    if not verdicts.ballots and question and not sample.whole:
        return limit.PERHAPS_CONTEST  # its ballots may come later in the table
    return fit


def _doubt_points(grid: Grid) -> list[Doubt]:
    """If all ballots rank as many, then 3, 2, 1, 0, 0 may as well be points."""
    lengths = set(np.count_nonzero(grid > 0, axis=1).tolist()) - {0}
    if len(lengths) > 1 or not (grid == 0).any():
        return []
    text = (
        "The cells were read as ranks, with 0 for unranked. Every ballot marks as many candidates,"
        " so they may be points."
    )
    return [Doubt("scores", text, direction.AS_SCORES, {"format": "ranks", "blank_label": ["0"]})]


def _overvote_column(request: Request, candidates: list[int]) -> dict[int, Column]:
    """BetterVoting notes an overvote's rank beside the race. With several races, it mixes them."""
    sample = request.sample
    found = [c for c in sample.present if titles.is_overvote_rank(sample.text(c))]
    if found != [max(candidates) + 1] or request.told == "scores":
        return {}
    return {found[0]: request.column(found[0], "overvote", "Its title says so.")}
