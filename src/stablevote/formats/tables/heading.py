"""Finds the rows above the ballots, and what they call each column."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ..names import folded, tidy
from . import titles
from .coding import Row
from .escaping import is_guarded
from .markers import is_error, is_marker, is_no_number, key, rough_number

_MOST_TITLE_ROWS = 12
_FEWEST_LENGTHS = 3
_ROWS_COMPARED = 30  # below a row, to tell whether it is like them


@dataclass(frozen=True)
class Title:
    text: str
    """All of it. The parts of a header of several rows are joined with a dash."""
    label: str
    """What tells this column from the others of its question; otherwise, the text."""
    question: str = ""
    code: str = ""
    """A survey's short name for the column, such as `Q1_2`."""


@dataclass(frozen=True)
class Heading:
    title_rows: int
    header_rows: int
    titles: tuple[Title, ...]
    origin: str = ""

    @property
    def height(self) -> int:
        return self.title_rows + self.header_rows


def find_heading(rows: Sequence[Row]) -> Heading:
    """`rows` are the first rows that are not empty."""
    if (names := _dominion_names(rows)) is not None:
        return heading_at(rows, names - 1, 3)
    first = last = _count_titles(rows)
    if first and _groups_columns(rows[first - 1], rows[first]):
        first -= 1
    while last - first < 2 and _continues_header(rows, last + 1):
        last += 1
    return heading_at(rows, first, last - first + 1)


def heading_at(rows: Sequence[Row], title_rows: int, header_rows: int) -> Heading:
    header = rows[title_rows : title_rows + header_rows]
    width = max(map(len, header), default=0)
    header = [[*map(tidy, row), *[""] * (width - len(row))] for row in header]
    if len(header) < 2:
        found = tuple(_split(text) for row in header for text in row)
        found += _further_ranks(found, rows[title_rows + header_rows :])
        origin = _origin({key(title.text) for title in found[:20] + found[-2:]})
        if origin == "LimeSurvey":
            found = tuple(map(_limesurvey_title, found))
    elif _dominion_names(rows) == title_rows + 1:
        found, origin = tuple(map(_dominion_title, *header[:2], header[-1])), "Dominion"
    elif _is_import_ids(header[-1]) or (
        all(header[0]) and all(header[1]) and _are_codes(header[0])
    ):
        texts = header[0] if _is_import_ids(header[1]) else header[1]
        found, origin = _qualtrics_titles(header[0], texts), "Qualtrics"
    else:
        found = _stacked_titles(header[-2], header[-1])
        origin = "SurveyMonkey" if _is_surveymonkey(header[0]) else ""
    return Heading(title_rows, header_rows, found, origin)


def numbered_heading(title_rows: int, width: int) -> Heading:
    """For a table with no header."""
    texts = (f"column {i + 1}" for i in range(width))
    return Heading(title_rows, 0, tuple(Title(text, text) for text in texts))


def _origin(words: set[str]) -> str:
    signs = {
        "ES&S": {"cast vote record"},
        "Dominion": {"cvr number", "tabulator num"},
        "Clear Ballot": {"row number", "box id"},
        "RCTab": {"source filepath", "cvr provider"},
        "LimeSurvey": {"lastpage", "startlanguage"},
        "BetterVoting": {"overvote rank", "has duplicate rank"},
    }
    return next((origin for origin, needed in signs.items() if needed <= words), "")


def _split(text: str) -> Title:
    if is_guarded(text) or titles.CLEAR_BALLOT.fullmatch(text):
        return Title(text, text)
    if text.endswith("]") and (grid := titles.GRID.fullmatch(text[-2000:])):
        return Title(text, grid[2], grid[1] or "?")
    race, _, name = text.partition("!!")  # BetterVoting
    return Title(text, name, race) if race and name else Title(text, text)


def _limesurvey_title(title: Title) -> Title:
    """An option of the export writes `Q1[2]` as `Q1_2`. No question's own code has a `_`."""
    found = re.fullmatch(r"([^\W_]+)_(\d+)", title.text)
    return Title(title.text, found[2], found[1]) if found else title


def _further_ranks(found: Sequence[Title], body: Sequence[Row]) -> tuple[Title, ...]:
    """Some exports title the first few ranks, and let each row run as long as its ballot."""
    last = titles.rank_title(found[-1].text) if found else None
    longer = [row for row in body if any(row[len(found) :])]
    # A name with an unquoted comma also makes rows too long, but not of so many lengths.
    if last is None or len(longer) < 2 or len(set(map(len, body))) < _FEWEST_LENGTHS:
        return ()
    question, rank = last
    extra = range(rank + 1, rank + 1 + max(map(len, longer)) - len(found))
    return tuple(Title(text := f"{question} rank {n}".strip(), text) for n in extra)


def _dominion_names(rows: Sequence[Row]) -> int | None:
    """The row of candidates, between one of contests and one of bookkeeping titles and parties."""
    for i in range(1, min(len(rows) - 1, 5)):
        if not rows[i][0] and not rows[i - 1][0] and key(rows[i + 1][0]) == "cvr number":
            return i
    return None


def _dominion_title(contest: str, name: str, last: str) -> Title:
    if not name:
        return Title(last, last)
    contest = re.sub(r" ?\((?:Number of|Vote For)[^()]*\)$", "", contest, flags=re.IGNORECASE)
    return Title(f"{contest} - {name}", name, contest)


def _is_import_ids(row: Row) -> bool:
    return bool(row) and row[0].startswith(('{"ImportId"', "{'ImportId'"))


def _is_surveymonkey(row: Row) -> bool:
    return "collector id" in map(key, row[:3])


def _are_codes(row: Row) -> bool:
    return any(re.fullmatch(r"Q[\w.#]+_\d+|StartDate|ResponseI[dD]|V1", cell) for cell in row)


def _qualtrics_titles(codes: Row, texts: Row) -> tuple[Title, ...]:
    """`Q1_1` to `Q1_4` are one question, whose text stands before each candidate's name."""
    found = [Title(text, text, code=code) for code, text in zip(codes, texts, strict=True)]
    questions: dict[str, list[int]] = {}
    for i, code in enumerate(codes):
        if part := re.fullmatch(r"(.+)_x?\d+(?:_RANK)?", code, re.IGNORECASE):
            questions.setdefault(part[1], []).append(i)
    asked: set[str] = set()
    for stem, columns in questions.items():
        shared = _shared_start([texts[i] for i in columns])
        dash = " - " if " - " in shared else "-"
        question, parted, _ = shared.rpartition(dash)
        start = len(question + parted)
        question = f"{question} ({stem})" if question in asked else question or stem
        asked.add(question)
        for i in columns:
            label = texts[i][start:].strip()
            if codes[i].upper().endswith("_RANK"):
                label = label.removesuffix(" - Rank")
            found[i] = Title(texts[i], label or codes[i], question, codes[i])
    return tuple(found)


def _shared_start(texts: list[str]) -> str:
    first, last = min(texts), max(texts)
    return first[: next((i for i, letter in enumerate(first) if letter != last[i]), len(first))]


def _stacked_titles(upper: Row, lower: Row) -> tuple[Title, ...]:
    """A question's title stands over its first column, or over all of them."""
    found, question = [], ""
    for above, below in zip(upper, lower, strict=True):
        question = above or question
        if not below or below == above:
            found.append(Title(above, above))
            question = ""
        elif question:
            found.append(Title(f"{question} - {below}", below, question))
        else:
            found.append(_split(below))
    return tuple(found)


def _groups_columns(upper: Row, lower: Row) -> bool:
    """Whether the row above a header names groups of its columns, and is no mere title."""
    filled = [i for i, cell in enumerate(upper) if cell]
    if len({upper[i] for i in filled}) < 2:
        return False
    stands_alone = any(lower[i : i + 1] in ([""], [upper[i]]) for i in filled)
    spans = not upper[0] or len({upper[i] for i in filled}) < len(filled)
    return stands_alone or spans


def _continues_header(rows: Sequence[Row], i: int) -> bool:
    """Whether this row is unlike the ballots below it."""
    if any(map(_is_import_ids, rows[i : i + 2])):
        return True
    below = rows[i + 1 : i + 1 + _ROWS_COMPARED]
    if not below or rows[i] == rows[i - 1]:
        return False
    above, row = rows[i - 1], rows[i]
    if _is_surveymonkey(above) and not any(row[:2]):
        return True  # no response lacks its ids
    if _are_codes(above) and all(row) and sum(" - " in cell for cell in row) > 1:
        return not any(cell in r for cell in row for r in below)
    words_over_numbers: set[str] = set()
    fills_gaps = 0
    for column, cell in enumerate(row):
        cells = [r[column] for r in below if column < len(r) and not is_marker(r[column])]
        if is_marker(cell) or is_error(cell) or is_no_number(cell):
            continue
        numeric = bool(cells) and all(map(_is_number_or_time, cells))
        if _is_number_or_time(cell) and numeric:
            return False
        if numeric:
            words_over_numbers.add(cell)
        elif not any(cell in r for r in below):
            fills_gaps += above[column : column + 1] in ([], [""], above[column - 1 : column])
    # SurveyMonkey leaves the second row empty under the respondent's id, which every ballot has.
    has_no_id = any(
        title
        and cell in ("", title)
        and all(r[column : column + 1] not in ([], [""]) for r in below)
        for column, (title, cell) in enumerate(zip(above[:_ROWS_COMPARED], row, strict=False))
    )
    return len(words_over_numbers) > 1 or (fills_gaps > 1 and has_no_id)


def _is_number_or_time(cell: str) -> bool:
    return rough_number(cell) is not None or bool(re.fullmatch(r"\d[-\d/.: ]+(?:[AP]M)?", cell))


def _is_mostly_numbers(row: Row) -> bool:
    return 2 * sum(rough_number(cell) is not None for cell in row) > sum(map(bool, row))


def _count_titles(rows: Sequence[Row]) -> int:
    """How many rows stand above the header."""
    filled = [sum(map(bool, row)) for row in rows[: _MOST_TITLE_ROWS + 1]]

    def is_header(i: int) -> bool:
        words = [(j, cell) for j, cell in enumerate(rows[i]) if cell and rough_number(cell) is None]
        if rows[i][-1] == "#" or (not rows[i][0] and filled[i] == len(rows[i]) - 1):
            return True
        if 2 * len(words) <= filled[i]:
            return False
        if rows[i] in rows[i + 1 :] and any(titles.rank_title(cell) for _, cell in words):
            return True  # files were joined, each with its header
        return not any(row[j : j + 1] == [cell] for j, cell in words for row in rows[i + 1 :])

    for i, row in enumerate(rows[:_MOST_TITLE_ROWS]):
        wider = [j for j in range(i + 1, len(filled)) if filled[j] > filled[i]]
        if not wider:
            return i
        if filled[i] == 1:
            # A ballot that names one candidate is no title, nor is the header of a single name.
            name = folded("".join(row))
            if any(name == folded(cell) for later in rows[i + 1 :] for cell in set(later)):
                return i
            continue
        has_second_row = max(filled[i + 1 : wider[0]], default=0) > 2
        is_over_numbers = filled[i] > 2 and _is_mostly_numbers(rows[wider[0]])
        has_empty_corner = not row[0] and (all(row[1:]) or is_over_numbers)
        names_ranks = any(map(titles.rank_title, row))
        if has_second_row or has_empty_corner or names_ranks or not is_header(wider[0]):
            return i
    return 0
