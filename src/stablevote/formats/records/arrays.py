"""Records that are arrays: rankings, battles, or the rows of a sheet or a matrix."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any

from ...election import Election, Tournament
from ...errors import InputError, Rival
from .lists import is_margin_matrix, is_number, is_ranking
from .task import Ballots, Task, all_of

_SIDES = ("left", "right", "tie", "draw", "model_a", "model_b")


def read_arrays(task: Task, sample: list[list[Any]]) -> Election:
    def rows() -> Iterator[Any]:
        return all_of(task.records(None), list)

    if all(map(_is_counted, sample)):
        pairs = (
            row[::-1] if is_number(row[0]) else row for row in all_of(rows(), list, _is_counted)
        )
        return task.rankings(map(tuple, pairs))
    if _are_labelled(sample):
        return task.rankings((row[1], 1) for row in all_of(rows(), list, _is_labelled))
    if _are_battles(sample):
        return task.table(lambda: chain([["left", "right", "winner"]], rows()))
    if _has_header(sample):
        return task.table(rows)
    if is_margin_matrix(sample):
        task.notes.layout = f"{task.container}, a margin matrix"
        names = list(task.declared.values()) or [str(i) for i in range(len(sample))]
        return Tournament(list(rows()), names)
    return read_lists(task, sample, lambda: ((ranking, 1) for ranking in task.records(None)))


def read_lists(
    task: Task, sample: list[list[Any]], ballots: Ballots, *, ranks: bool = False
) -> Election:
    """`[2, 3, 1]` may list candidates from best to worst, or give each one's rank or score.

    `ranks` says that the file itself calls the numbers ranks.
    """
    options, width = task.options, len(sample[0])
    cells = [cell for row in sample for cell in row]
    is_grid = width > 1 and all(len(row) == width for row in sample)
    if (
        not is_grid
        or not all(is_number(x) or x is None for x in cells)
        or options.format == "choices"
    ):
        return task.rankings(ballots())
    if ranks or options.scores or options.format in ("ranks", "scores"):
        return _read_grid(task, ballots, width, first=0 if 0 in cells else 1)
    as_ranks = Rival("the numbers as each candidate's rank", {"format": "ranks"})
    as_scores = Rival("the numbers as each candidate's score", {"scores": True})
    if any(len(set(row)) < width or None in row for row in sample):
        raise InputError(
            "the arrays repeat or skip numbers, so they do not list candidates",
            rivals=[as_ranks, as_scores],
        )
    if max(cells) <= width:
        text = "Each array was taken to list numbered candidates, best first."
        task.notes.doubt("layout", text, rival=as_ranks, keep={"format": "choices"}, plain=True)
    return task.rankings(ballots())


def _read_grid(task: Task, ballots: Ballots, width: int, first: int) -> Election:
    """Unnamed candidates are numbered from `first`, as they would be if the numbers listed them."""
    names = list(task.declared.values()) or [str(first + i) for i in range(width)]

    def rows() -> Iterator[Sequence[object]]:
        for position, (numbers, weight) in enumerate(ballots(), 1):
            if numbers and (not isinstance(numbers, list) or len(numbers) != len(names)):
                raise InputError(
                    f"record {position:,} lacks a number for each of {len(names)} candidates"
                )
            yield [*(numbers or [None] * len(names)), weight]

    return task.columns(names, rows, scores=task.options.scores)


def _is_counted(row: list[Any]) -> bool:
    """`[3, ["Ana", "Ben"]]`, or the other way round."""
    if len(row) != 2:
        return False
    count, ranking = row if is_number(row[0]) else row[::-1]
    return is_number(count) and is_ranking(ranking) and not any(map(is_number, ranking))


def _is_labelled(row: list[Any]) -> bool:
    return len(row) == 2 and isinstance(row[0], str) and is_ranking(row[1])


def _are_labelled(sample: list[list[Any]]) -> bool:
    """`["voter 1", ["Ana", "Ben"]]`: no first choice above a tie, since no list names the label."""
    if len(sample) < 2 or not all(map(_is_labelled, sample)):
        return False
    labels = {label for label, _ in sample}
    listed = {name for _, ranking in sample for name in ranking if isinstance(name, str)}
    return len(labels) == len(sample) and not labels & listed


def _are_battles(sample: list[list[Any]]) -> bool:
    """Two names, then one of them again or a word for the outcome."""
    return all(
        len(row) == 3 and all(isinstance(x, str) for x in row) and row[2] in (*row[:2], *_SIDES)
        for row in sample
    )


def _has_header(sample: list[list[Any]]) -> bool:
    """Rows of a sheet: the first has titles, which no other row mentions."""
    first, rest = sample[0], sample[1:]
    if not rest or not first or not all(isinstance(title, str) for title in first):
        return False
    cells = [cell for row in rest for cell in row]
    if any(isinstance(cell, list | dict) for cell in cells) or any(
        len(r) != len(first) for r in rest
    ):
        return False
    return any(map(is_number, cells)) or (len(rest) > 1 and not set(first) & set(cells))
