"""Finds the ranking questions in a table, and the columns that the user asks for."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from ...errors import InputError, quoted
from ...wording import listed
from ..names import folded
from ..numbers import Numbers, is_number
from . import headers
from .escaping import is_guarded
from .table import Table

Kind = Literal["choices", "grid", "ranking", "ovals"]


@dataclass
class Question:
    """`choices`: a column per rank. `grid`: a column per candidate. `ranking`: all in one cell.
    `ovals`: a 0/1 column per candidate and rank.
    """

    kind: Kind
    title: str
    columns: list[int]


def holds_ranks(table: Table, column: int) -> bool:
    return any(map(_is_rank, table.cells(column)))


def holds_words(table: Table, column: int) -> bool:
    """A column of ranks with a slip in it is not one of words: that must be reported."""
    cells = table.cells(column)
    return 10 * sum(map(_is_rank, cells)) < len(cells)


def _is_rank(cell: str) -> bool:
    return Numbers("point").rank(cell) is not None or is_number(cell)


def find_questions(table: Table, among: Sequence[int]) -> list[Question]:
    groups: dict[tuple[Kind, str], list[tuple[int, int]]] = {}
    for column in among:
        if found := _classify(table, column):
            kind, title, place = found
            groups.setdefault((kind, title), []).append((place, column))
    questions = [
        Question(kind, title, [column for _, column in sorted(places)])
        for (kind, title), places in groups.items()
    ]
    for (kind, _), places in groups.items():
        if kind == "choices" and len({place for place, _ in places}) < len(places):
            raise InputError(
                "two columns hold the same rank; choose with --columns", line=table.header_line
            )
    questions += _untitled_ranks(table, among)

    # One such title among columns of ranks is a candidate's name, like "Ann [Green]".
    taken = {column for question in questions for column in question.columns}
    plain = [
        c for c in among if c not in taken and not _is_aside(table, c) and holds_ranks(table, c)
    ]
    questions = [
        question
        for question in questions
        if question.kind in ("ranking", "ovals")
        or len(question.columns) > 1
        or (question.kind == "choices" and not plain and len(questions) == 1)
    ]
    if questions and len(plain) > 1 and _are_rankings(table, plain):
        questions.append(Question("grid", "", plain))
    return questions


def _are_rankings(table: Table, columns: list[int]) -> bool:
    rank = Numbers("point").rank
    rows = [[r for c in columns if (r := rank(row[c])) is not None] for row in table.sample]
    return 2 * sum(
        sorted(row) == list(range(1, len(row) + 1)) for row in rows if len(row) > 1
    ) > len(rows)


def _holds_lists(cells: list[str]) -> bool:
    """Lists of names, which recur. A remark may have a semicolon in it too."""
    lists = [cell for cell in cells if re.search(r"\S ?[;>]", cell)]
    parts = [folded(part) for cell in lists for part in re.split("[;>=]", cell) if folded(part)]
    recur = 4 * len(set(parts)) <= 3 * len(parts)
    return 2 * len(lists) > len(cells) and (recur or all(c[-1] == ";" or ">" in c for c in lists))


def _is_aside(table: Table, column: int) -> bool:
    title = table.header[column]
    return (
        not title
        or headers.is_record(title)
        or headers.is_count(title)
        or headers.is_perhaps_record(title)
    )


def _classify(table: Table, column: int) -> tuple[Kind, str, int] | None:
    title = table.header[column]
    if is_guarded(title):
        return None
    if oval := headers.CLEAR_BALLOT.fullmatch(title):
        return "ovals", oval[1], column
    grid = headers.GRID.fullmatch(title)
    question, row = (grid[1], grid[2]) if grid else ("", title)
    if not grid and not headers.is_record(title) and _holds_lists(table.cells(column)):
        return "ranking", title, column
    if rank := headers.rank_title(row):
        return "choices", question or rank[0], rank[1]
    # A bare number is a rank if the cells are names, and a candidate if they are ranks.
    if row.isdecimal() and len(row) < 5 and not holds_ranks(table, column):
        numbered = (
            c
            for c, other in enumerate(table.header)
            if other.removeprefix(question).strip(" []").isdecimal()
        )
        if not any(holds_ranks(table, c) for c in numbered) and any(
            map(table.cells, range(column + 1))
        ):
            return "choices", question, int(row)
    return ("grid", question, column) if grid else None


def _untitled_ranks(table: Table, among: Sequence[int]) -> list[Question]:
    """ES&S titles only the first column of a contest."""
    questions: list[Question] = []
    for column in among:
        if column == 0 or table.header[column] or holds_ranks(table, column):
            continue
        if questions and questions[-1].columns[-1] == column - 1:
            questions[-1].columns.append(column)
        elif (
            column - 1 in among
            and not _is_aside(table, column - 1)
            and not _classify(table, column - 1)
            and set(table.cells(column)) & set(table.cells(column - 1))
        ):
            questions.append(Question("choices", table.header[column - 1], [column - 1, column]))
    return questions


def several_questions(table: Table, questions: list[Question]) -> InputError:
    offers = []
    for question in questions:
        first, *rest = (column + 1 for column in sorted(question.columns))
        run = rest == list(range(first + 1, first + 1 + len(rest)))
        numbers = f"{first}-{rest[-1]}" if rest and run else ",".join(map(str, [first, *rest]))
        offers.append(f"--columns {numbers} ({quoted(table.header[question.columns[0]])})")
    return InputError(
        f"the file holds {len(questions)} questions; choose one with {listed(offers, last='or')}",
        line=table.header_line,
    )


def chosen_columns(table: Table) -> list[int] | None:
    wanted = table.options.columns
    if not wanted:
        return None
    columns: list[int] = []
    for item in [wanted] if isinstance(wanted, str) else wanted:
        parts = [item] if _columns_for(table, item) else str(item).split(",")
        for part in parts:
            found = _columns_for(table, part)
            if not found:
                titles = listed(map(quoted, filter(None, table.header)), 20)
                raise InputError(
                    f"--columns: nothing matches {quoted(part)} among {titles}",
                    line=table.header_line,
                )
            columns += found
    return list(dict.fromkeys(columns))


def _columns_for(table: Table, item: str | int) -> list[int]:
    """By title first, then by position, then by the start of a title or the name of a contest."""
    titles = [folded(title) for title in table.header]
    text = folded(str(item))
    if isinstance(item, str) and text and text in titles:
        column = titles.index(text)
        contests = [
            q.columns for q in _untitled_ranks(table, range(len(titles))) if q.columns[0] == column
        ]
        return contests[0] if contests else [column]
    if span := re.fullmatch(r"(\d{1,9})(?:-(\d{1,9}))?", text):
        first, last = int(span[1]), int(span[2] or span[1])
        return list(range(first - 1, last)) if 1 <= first <= last <= len(titles) else []
    starting = [i for i, title in enumerate(titles) if text and title.startswith(text)]
    return starting or [i for i, title in enumerate(titles) if text and text in title]
