"""Columns whose titles say which rank they hold."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ....errors import InputError
from .. import titles
from ..escaping import is_guarded
from ..sample import Sample
from . import qualtrics
from . import thresholds as limit
from .names import Lists
from .proposal import Request

_POINTS = ("point", "points", "pt", "pts", "punkt", "punkte", "punto", "puntos")

Ranks = dict[int, int]
"""The rank that each column holds."""


def titled_questions(request: Request) -> list[Ranks]:
    """Columns whose titles give their ranks, by question."""
    sample = request.sample
    questions: list[tuple[str, Ranks]] = []
    latest: dict[str, Ranks] = {}
    seen: set[tuple[int, int]] = set()  # a question's first column, and a rank that it has
    for column in sorted(request.among):
        if (found := _rank_of(sample, column)) is None:
            continue
        question, rank = found
        ranks = latest.get(question)
        # "1st choice (best)" and "2nd choice" are one question: no other starts at rank 2.
        if ranks is None and rank > 1 and questions and max(questions[-1][1].values()) == rank - 1:
            ranks = questions[-1][1]
        if ranks is None or (next(iter(ranks)), rank) in seen:
            ranks = {}
            questions.append((question, ranks))
        latest[question] = ranks
        ranks[column] = rank
        seen.add((next(iter(ranks)), rank))
    return [ranks for _, ranks in questions if _could_hold_names(request, list(ranks))]


def _could_hold_names(request: Request, columns: list[int]) -> bool:
    """Under the titles of ranks, numbers are candidates' ids, unless they are shares or totals."""
    sample = request.sample
    if request.told or not all(sample.holds_numbers(c) or not sample.cells(c) for c in columns):
        return True
    if len(columns) == 1 and sample.cells(columns[0]):
        return len(request.among) == 1
    grid = sample.grid(columns)
    if (grid[np.isfinite(grid)] % 1).any():
        return False
    lists_candidates = any(
        titles.is_candidate(sample.text(c)) and sample.holds_words(c) for c in request.among
    )
    totals = set(np.nansum(grid, axis=0).tolist())
    if lists_candidates and len(totals) == 1 and totals != {0}:
        raise InputError(
            "this table counts how often each candidate has each rank; the ballots themselves"
            " are needed",
            line=sample.header_line,
        )
    return True


def _rank_of(sample: Sample, column: int) -> tuple[str, int] | None:
    title = sample.titles[column]
    if is_guarded(title.text) or titles.CLEAR_BALLOT.fullmatch(title.text):
        return None
    has_numbers = sample.heading.origin == "Qualtrics" and sample.holds_numbers(column)
    if has_numbers and not qualtrics.is_place(sample, column):
        return None
    if found := titles.rank_title(title.label):
        return title.question or found[0], found[1]
    # A bare number is a rank if the cells are names, and a candidate if they are ranks.
    if title.label.isdecimal() and len(title.label) < 5 and sample.width <= limit.MOST_SEARCHED:
        if sample.holds_numbers(column) and sample.heading.origin != "LimeSurvey":
            return None
        siblings = [
            c
            for c, other in enumerate(sample.titles)
            if other.question == title.question and other.label.isdecimal()
        ]
        if numbers_in_titles(sample, siblings) is None:
            return None
        # LimeSurvey numbers the ranks of a question, and its codes for the answers may be numbers.
        if (sample.heading.origin == "LimeSurvey" and _are_codes(sample, siblings)) or (
            not any(map(sample.holds_numbers, siblings)) and any(map(sample.cells, siblings))
        ):
            return title.question, int(title.label)
    return None


def _are_codes(sample: Sample, columns: Sequence[int]) -> bool:
    lists = Lists.of(sample, columns)
    return lists.ballots > 0 and lists.distinct == lists.ballots and lists.no_gaps


def numbers_in_titles(sample: Sample, columns: Sequence[int]) -> Ranks | None:
    """The number that runs 1, 2, 3 through the titles, in any language. Points run backwards."""
    numbers = [re.findall(r"\d{1,9}", sample.text(column)) for column in columns]
    if (
        all(len(found) == 1 for found in numbers)
        and titles.stem(sample.label(columns[0])) in _POINTS
    ):
        by_points = sorted(zip((-int(found[0]) for found in numbers), columns, strict=True))
        return {column: rank for rank, (_, column) in enumerate(by_points, 1)}
    for at in range(-1, -min(map(len, numbers)) - 1, -1):
        ranks = [int(found[at]) for found in numbers]
        start = min(ranks)
        if start <= 1 and all(b == a + 1 for a, b in pairwise(sorted(ranks))):
            return {column: rank - start + 1 for column, rank in zip(columns, ranks, strict=True)}
    return None
