"""Which columns of numbers are candidates, and which are facts about the voter."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import product
from operator import attrgetter

import numpy as np

from .. import titles
from ..sample import Grid, Sample
from . import rankings
from . import thresholds as limit
from .proposal import on_rows
from .slate import Slate, evidence, is_suspect
from .summaries import is_total
from .unmarked import admit_unmarked, is_blank

_OR_FACT = "It may be a fact about the voter."


def ranked_slates(sample: Sample, pool: Sequence[int], *, at_face_value: bool) -> list[Slate]:
    """The contests among these columns. `at_face_value` trusts that ties are ties."""
    size = len(pool)
    marked = [c for c in pool if not np.isnan(evidence(sample, [c], size)).all()]
    suspects = [c for c in marked if is_suspect(sample, c)]
    slate = Slate([c for c in marked if not is_suspect(sample, c)])
    _leave_out_wild(sample, slate, size)
    # A fact may hide that a suspect is needed, so the likelier suspects are there for the search.
    guests = [
        c
        for c in suspects
        if titles.is_perhaps_record(sample.text(c)) and _in_range(sample, c, size)
    ]
    slate.columns = sorted(slate.columns + guests)
    slates = [slate]
    if not at_face_value and 2 < len(slate.columns) <= limit.MOST_SEARCHED:
        _leave_out_oddities(sample, slate, size)
        grid = evidence(sample, slate.columns, size)
        if not rankings.judge(grid).strict.all():
            slates = _split(slate, grid) or slates
            if len(slates) == 1 and not slate.parts:
                _leave_out_intruders(sample, slate, grid)
    if len(slates) == 1:
        slate.columns = [c for c in slate.columns if c not in guests]
        for column in guests:
            slate.doubtful.pop(column, None)
            slate.left_out.pop(column, None)
        _admit_suspects(sample, slate, suspects, size)
        if not at_face_value:
            _doubt_outsiders(sample, slate, size)
            _doubt_ends(sample, slate, size)
    unmarked = set(pool) - set(marked)
    for each in slates:
        admit_unmarked(sample, each, unmarked, everyone=at_face_value)
    return slates


def _leave_out_wild(sample: Sample, slate: Slate, size: int) -> None:
    """Ids, ages and totals are no ranks. But if the rest are none either, all may be scores."""
    grid = evidence(sample, slate.columns, size)
    is_rank = (grid >= 1) & (grid <= size) & (grid % 0.5 == 0)
    wild = is_rank.sum(axis=0) <= limit.MOST * (~np.isnan(grid)).sum(axis=0)
    wild |= (
        [sample.number_share(c) <= limit.MOST for c in slate.columns] if slate.columns else False
    )
    rest = grid[:, ~wild]
    if not wild.any() or rest.shape[1] < 2:
        return
    verdicts = rankings.judge(rest)
    convincing = verdicts.are_strict and verdicts.count(verdicts.telling) >= limit.FEW
    if not convincing and (wild.sum() >= rest.shape[1] or not verdicts.anchored.any()):
        return
    for i, column in reversed(list(enumerate(slate.columns))):
        if wild[i]:
            visitor = rankings.guest(grid[:, i], rest)
            if visitor.needed <= limit.OFTEN * visitor.filled:
                slate.leave_out(column, f"Its cells are not ranks from 1 to {rest.shape[1]}.")


def _admit_suspects(sample: Sample, slate: Slate, suspects: list[int], size: int) -> None:
    """Even `Ward` or `Box` is a candidate, if it takes its place in each ranking."""
    waiting = [c for c in suspects if not titles.is_overvote_rank(sample.text(c))]
    waiting = [c for c in waiting if _in_range(sample, c, size)][: limit.MOST_COMBINED]

    def beside(column: int, others: Sequence[int]) -> rankings.Guest:
        return rankings.guest(
            evidence(sample, [column], size)[:, 0], evidence(sample, others, size)
        )

    # Of two that would fill one gap, the one that fits better is asked first.
    waiting.sort(key=lambda c: (beside(c, slate.columns).collides, sample.is_numbering(c)))
    apart: list[int] = []
    for column in waiting:
        visitor = beside(column, slate.columns + apart)
        if visitor.collides <= limit.SELDOM * visitor.filled:
            apart.append(column)
    for column in waiting:
        is_perhaps = titles.is_perhaps_record(sample.text(column))
        others = sorted({*slate.columns, *apart} - {column})
        visitor, grid = beside(column, others), evidence(sample, others, size)
        verdicts = rankings.judge(grid)
        if column in apart and visitor.spoils <= limit.OFTEN * visitor.filled:
            is_candidate = is_perhaps or visitor.needed > 0
        else:
            lacks_a_place = visitor.needed > 0 and bool(np.nanmax(grid) > len(others))
            is_candidate = is_perhaps and (
                visitor.needed > limit.OFTEN * visitor.filled or lacks_a_place
            )
        is_lone_mark = ((verdicts.marks == 0) & (sample.numbers(column) == 1)).any()
        if is_candidate:
            slate.columns.append(column)
            if len(sample.rows) >= limit.FEW and sample.is_numbering(column):
                text = f"{sample.named(column, capital=True)} was counted, but may number the rows."
                slate.doubtful[column] = text, False
        elif is_perhaps and (
            visitor.needed or is_lone_mark or (verdicts.telling.any() and not verdicts.are_strict)
        ):
            slate.doubt_absence(sample, column, plain=visitor.is_needed)
    slate.columns.sort()


def _in_range(sample: Sample, column: int, size: int) -> bool:
    numbers = evidence(sample, [column], size)
    return bool(np.nanmin(numbers) >= 1 and np.nanmax(numbers) <= size)


def _leave_out_oddities(sample: Sample, slate: Slate, size: int) -> None:
    """Columns that are unlike the others in more than their ranks."""
    worded = [c for c in slate.columns if all(re.search(r"[^\W\d]", x) for x in sample.cells(c))]
    if len(worded) > max(1, limit.MOST * len(slate.columns)):
        for column in set(slate.columns) - set(worded):
            if all(map(str.isdecimal, sample.cells(column))) and len(sample.rows) >= limit.FEW:
                slate.leave_out(
                    column, "The others hold ranks in words, and it holds bare numbers."
                )
    for end in (0, -1):
        grid = evidence(sample, slate.columns, size)
        others = np.delete(grid, end, axis=1)
        if (
            others.shape[1] > 1
            and is_total(grid[:, end], others)
            and not rankings.judge(grid).are_valid
        ):
            slate.leave_out(slate.columns[end], "It is the sum of the others.")
    _leave_out_counts_from_zero(sample, slate, size)


def _leave_out_counts_from_zero(sample: Sample, slate: Slate, size: int) -> None:
    """A table has one way to write "unranked". Where that is not 0, a 0 belongs to a fact."""
    raw = sample.grid(slate.columns)
    has_zero = (raw == 0).any(axis=0)
    if not 0 < has_zero.sum() < min(len(slate.columns) - 1, limit.FEW):
        return
    rest = evidence(sample, slate.columns, size)[:, ~has_zero]
    writes_blanks = np.isnan(raw[:, ~has_zero]).any()
    for column in np.array(slate.columns)[has_zero].tolist():
        visitor = rankings.guest(evidence(sample, [column], size)[:, 0], rest)
        is_needed = visitor.needed > limit.SELDOM * len(raw)
        if not is_needed and (writes_blanks or visitor.intrudes):
            slate.leave_out(column, "It counts from 0, and completes no ranking.")


def _split(slate: Slate, grid: Grid) -> list[Slate]:
    """Contests side by side. Nothing, if the ballots are too few to be sure."""
    verdicts = rankings.judge(grid)
    if verdicts.ballots < 2 or verdicts.share(verdicts.strict) >= limit.MOST:
        return []
    parts = [[slate.columns[i] for i in block] for block in rankings.blocks(grid)]
    covered = sum(map(len, parts)) / len(slate.columns)
    # Among many columns and few rows, some run is a ranking by chance.
    if len(parts) < 2 or (verdicts.ballots < limit.PLENTY and covered <= limit.MOST):
        return []
    if verdicts.ballots < limit.ENOUGH:
        slate.parts = parts
        return []
    return [Slate(part) for part in parts]


def _leave_out_intruders(sample: Sample, slate: Slate, grid: Grid) -> None:
    """Facts whose numbers lie among the ranks, such as the years that a voter has been a member."""
    columns = list(slate.columns)
    verdicts = rankings.judge(grid)
    is_ranking = verdicts.share(verdicts.strict) >= limit.MOST
    found = rankings.intruders(grid, [] if is_ranking else next(iter(rankings.blocks(grid)), []))
    kept = [i for i in range(len(columns)) if i not in found]
    rest = rankings.judge(grid[:, kept])
    if len(found) > len(kept) and rest.ballots < limit.PLENTY:
        return  # with so free a choice, the rest may be rankings by chance
    for i, visitor in found.items():
        column = columns[i]
        at_edge = not kept[0] < i < kept[-1]
        # Among ballots with ties, a tie for last place is no news.
        signs = visitor.spoils if rest.are_strict else visitor.ahead
        if not rest.are_strict and not (at_edge and rest.share(rest.strict) >= limit.OFTEN):
            continue
        wanted = limit.ENOUGH if rest.are_strict and at_edge else limit.PLENTY
        if sample.is_numbering(column) and i < kept[0]:
            wanted = 2
        if np.nanmax(grid[:, i]) > len(columns):
            wanted = 1  # it could not be read as a candidate at all
        rows = on_rows(visitor.spoils, visitor.filled)
        named = sample.named(column)
        if (signs if wanted > 2 else visitor.spoils) >= wanted:
            slate.leave_out(column, f"It spoils the ranking on {rows}, and completes none.")
            if wanted > 2 and (visitor.spoils < limit.PLENTY or not rest.are_strict):
                text = (
                    f"The rows are rankings without {named}, so it was left out."
                    " It may be a candidate who is always tied."
                )
                slate.doubtful[column] = text, False
        elif visitor.spoils >= 2 and signs:
            text = f"The rows are rankings without {named}, which was counted. {_OR_FACT}"
            slate.doubtful[column] = text, False


def _doubt_outsiders(sample: Sample, slate: Slate, size: int) -> None:
    """Few ballots with ties can hide a fact. Its place in the table may still give it away."""
    columns = slate.columns
    if len(columns) <= 2 or not limit.FEW <= len(sample.rows) < limit.PLENTY:
        return
    if rankings.judge(evidence(sample, columns, size)).strict.all():
        return
    for column, neighbour in ((columns[0], columns[1]), (columns[-1], columns[-2])):
        between = range(min(column, neighbour) + 1, max(column, neighbour))
        if any(map(sample.cells, between)) or (column == 0 and sample.is_numbering(column)):
            _doubt_as_fact(sample, slate, column)


def _doubt_as_fact(sample: Sample, slate: Slate, column: int) -> None:
    text = f"{sample.named(column, capital=True)} was counted as a candidate. {_OR_FACT}"
    slate.doubtful.setdefault(column, (text, False))


def _doubt_ends(sample: Sample, slate: Slate, size: int) -> None:
    """Facts stand at the ends. The rows may be rankings, ties and all, only without a few there."""
    columns = slate.columns
    if not 2 < len(columns) <= limit.MOST_SEARCHED or len(sample.rows) < limit.FEW:
        return
    grid = evidence(sample, columns, size)
    for end in (0, -1):  # a candidate is not tied with someone on every ballot
        if rankings.guest(grid[:, end], np.delete(grid, end, axis=1)).collides == len(grid):
            _doubt_as_fact(sample, slate, columns[end])
    whole = rankings.judge(grid)
    for passes in map(attrgetter, ("valid", "strict")):  # a fact often makes a valid tie
        if whole.share(~passes(whole)) < limit.OFTEN:
            continue
        for run in _inner_runs(len(columns)):
            if passes(rankings.judge(grid[:, run])).all():
                for column in columns[: run.start] + columns[run.stop :]:
                    _doubt_as_fact(sample, slate, column)
                break


def _inner_runs(size: int) -> Iterator[slice]:
    """Without a few columns at the ends, longest first. A short run is a ranking by chance."""
    for start, cut in sorted(product(range(limit.FEW + 1), repeat=2), key=sum):
        if size - start - cut >= max(2, limit.MOST * size):
            yield slice(start, size - cut)


def any_numbers_slate(sample: Sample, pool: Sequence[int], *, scores: bool) -> Slate:
    """Where any number will do, only titles and plain oddities tell a candidate from a fact."""
    slate = Slate([c for c in pool if not is_suspect(sample, c)])
    for column in list(slate.columns):
        if is_blank(sample, column) and titles.is_remark(sample.label(column)):
            slate.leave_out(column, "It is empty, and its title asks for words.")
    suspects = [c for c in pool if is_suspect(sample, c) and sample.holds_numbers(c)]
    if scores:
        _doubt_suspects(sample, slate, suspects)
    else:
        marked = [c for c in suspects if not np.isnan(evidence(sample, [c], len(pool))).all()]
        _admit_suspects(sample, slate, marked, len(pool))
    if not 2 < len(slate.columns) <= limit.MOST_SEARCHED or len(sample.rows) < 2:
        return slate
    grid = rankings.without(sample.grid(slate.columns), [np.inf])
    if rankings.judge(grid).are_valid:
        return slate  # in 1, 2, 3 the last is the sum of the others, and means nothing by it
    tops = np.nan_to_num(grid, nan=-np.inf).max(axis=0)
    usual = np.sort(tops)[(len(tops) - 1) // 2]
    for i, column in enumerate(list(slate.columns)):
        numbers_rows = i == 0 and len(grid) >= limit.FEW and sample.is_numbering(column)
        sums_up = _sums_up(grid[:, i], np.delete(grid, i, axis=1))
        counted = f"{sample.named(column, capital=True)} was counted as a candidate"
        if len(grid) >= limit.ENOUGH and numbers_rows and tops[i] > usual:
            slate.leave_out(column, "It numbers the rows.")
        elif len(grid) >= limit.ENOUGH and sums_up:
            slate.leave_out(column, "It is the sum or the mean of the others.")
        elif numbers_rows or sums_up:
            slate.doubtful[column] = f"{counted}, but it may number or sum up the rows.", False
        elif usual > 0 and np.isfinite(tops[i]) and np.nanmedian(grid[:, i]) > limit.FAR * usual:
            text = f"{counted}, but its numbers are far above the others'."
            slate.doubtful[column] = text, len(grid) >= limit.FEW
    return slate


def _doubt_suspects(sample: Sample, slate: Slate, suspects: Sequence[int]) -> None:
    """Scores cannot show that `Ward` is a candidate, but standing between two of them does."""
    for column in suspects:
        is_between = slate.columns and slate.columns[0] < column < slate.columns[-1]
        if is_between and titles.is_perhaps_record(sample.text(column)):
            slate.doubt_absence(sample, column, plain=True)


def _sums_up(column: Grid, others: Grid) -> bool:
    known = ~np.isnan(column) & ~np.isnan(others).all(axis=1)
    if known.sum() < limit.FEW or np.nanmin(others[known]) == np.nanmax(others[known]):
        return False
    is_sum = np.allclose(column[known], np.nansum(others[known], axis=1))
    is_mean = np.allclose(column[known], np.nanmean(others[known], axis=1), rtol=0, atol=0.051)
    return bool(is_sum or (is_mean and (column[known] % 1).any()))
