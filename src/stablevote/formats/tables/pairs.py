"""Tables with a row per pair of candidates: outcomes of comparisons, and edge lists."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from ...election import Tournament
from ...election.tournament import from_pairs
from ...election.values import Exact
from ...errors import InputError, quoted
from ..names import Roster, folded, tidy
from . import headers
from .escaping import unguarded
from .questions import holds_ranks
from .table import Encoded, Table

_TIES = ("tie", "draw", "equal", "both", "neither", "tie bothbad", "both bad", "0 5")
_LEFT, _RIGHT = ("left", "first"), ("right", "second")

Margins = dict[tuple[int, int], Exact]


def _titled(table: Table, among: Sequence[int]) -> dict[str, int]:
    return {headers.key(table.header[column]): column for column in among}


def _first(titles: dict[str, int], wanted: Sequence[str]) -> list[int]:
    return [titles[title] for title in wanted if title in titles][:1]


def _pair(titles: dict[str, int], pairs: Sequence[tuple[str, str]]) -> list[int]:
    bare = {title.replace(" ", ""): column for title, column in titles.items()}
    for pair in pairs:
        a, b = (title.replace(" ", "") for title in pair)
        if a in bare and b in bare:
            return [bare[a], bare[b]]
    return []


def outcome_columns(table: Table, among: Sequence[int]) -> list[int] | None:
    """Left, right and winner."""
    titles = _titled(table, among)
    sides, outcome = _pair(titles, headers.PAIR_SIDES), _first(titles, headers.OUTCOME)
    return [*sides, *outcome] if sides and outcome else None


def edge_columns(table: Table, among: Sequence[int]) -> list[int] | None:
    """Winner, loser and perhaps a margin or count."""
    titles = _titled(table, among)
    ends, value = _pair(titles, headers.EDGE_ENDS), _first(titles, headers.EDGE_VALUE)
    if not ends and "margin" in titles:
        rest = [c for c in among if c != titles["margin"]]
        if len(rest) == 2 and (
            _pair(titles, headers.PAIR_SIDES) or not holds_ranks(table, rest[0])
        ):
            ends = rest
    return [*ends, *value] if ends else None


def _distinct_rows(encoded: Encoded) -> Iterator[tuple[int, list[str], int]]:
    """Each different row: where it first stands, its cells, and how often it occurs."""
    kept = np.flatnonzero(encoded.kept)
    rows, first, times = np.unique(
        encoded.codes[kept], axis=0, return_index=True, return_counts=True
    )
    texts = [tidy(text) for text in encoded.texts]
    for i in np.argsort(first):
        if any(cells := [texts[code] for code in rows[i]]):
            yield int(kept[first[i]]), cells, int(times[i])


def _sides(cells: list[str], roster: Roster) -> tuple[int, int]:
    if not all(map(folded, cells[:2])):
        raise InputError("a candidate's name is missing")
    return roster.index(unguarded(cells[0])), roster.index(unguarded(cells[1]))


def _tournament(table: Table, margins: Margins, roster: Roster) -> Tournament:
    names = roster.names(table.notes)
    unmet = len(names) * (len(names) - 1) // 2 - sum(a < b for a, b in margins)
    if unmet:
        table.notes.notice(f"Pairs that never meet count as tied. There are {unmet:,}.")
    return from_pairs({(names[a], names[b]): m for (a, b), m in margins.items()}, names)


def read_outcomes(table: Table, columns: list[int], count_column: int | None) -> Tournament:
    encoded, roster = table.encode(columns, count_column), Roster()
    margins: Margins = defaultdict(int)
    total: Exact = 0
    for row, cells, times in _distinct_rows(encoded):
        try:
            a, b = _sides(cells, roster)
            count = times * (table.numbers.count(cells[3]) if encoded.counted else 1)
            sign = _sign(cells, [table.header[column] for column in columns]) if cells[2] else 0
        except InputError as error:
            raise encoded.fault(row, error.cause) from None
        total += count
        table.notes.blank += count if not cells[2] or a == b else 0
        margins[a, b] += sign * count
        margins[b, a] -= sign * count
    table.notes.ballots = total
    return _tournament(table, margins, roster)


def _sign(cells: list[str], titles: list[str]) -> int:
    """The winner is a name, the title of a column, or a word for a side."""
    left, right, winner = map(folded, cells[:3])
    if winner in (left, right):
        return 1 if winner == left else -1
    word = headers.key(cells[2])
    for sign, words, title in ((1, _LEFT, titles[0]), (-1, _RIGHT, titles[1])):
        if word in (headers.key(title), headers.key(title).rpartition(" ")[2]) or word in words:
            return sign
    if word in _TIES:
        return 0
    raise InputError(f"the winner {quoted(cells[2])} is neither side, nor 'left', 'right' or 'tie'")


def read_edges(table: Table, columns: list[int]) -> Tournament:
    """Margins are stated once for a pair. Wins and counts add up, and opposite ones cancel."""
    encoded, roster = table.encode(columns), Roster()
    valued = len(columns) == 3
    stated = valued and (
        headers.key(table.header[columns[2]]) == "margin"
        or any(
            value < 0
            for value in encoded.parsed(
                lambda c: table.numbers.read(c or "0", "margin"), slice(2, 3)
            ).values()
        )
    )
    margins: Margins = {}
    for row, cells, times in _distinct_rows(encoded):
        try:
            a, b = _sides(cells, roster)
            value = table.numbers.read(cells[2], "margin") if valued else 1
            if a == b and value:
                raise InputError(f"{quoted(cells[0])} stands on both sides")
            if stated and margins.get((a, b), value) != value:
                raise InputError(
                    f"two different margins are given for {quoted(cells[0])} and {quoted(cells[1])}"
                )
        except InputError as error:
            raise encoded.fault(row, error.cause) from None
        if valued and not stated and (times > 1 or (a, b) in margins):
            table.notes.notice(
                "Some pairs have several rows. They were added up as counts of wins."
            )
        margins[a, b] = value if stated else margins.get((a, b), 0) + value * times
        margins[b, a] = -margins[a, b]
    if not valued:
        table.notes.ballots = int(encoded.kept.sum())
    return _tournament(table, margins, roster)
