"""Tables with a row per pair of candidates: outcomes of comparisons, and edge lists."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from ....election import Tournament
from ....election.battles import Battles
from ....election.tournament import from_pairs
from ....election.values import INT64_SAFE, Exact
from ....errors import InputError, Rival, option, quoted
from ...checks import CROWD, NEARLY_ALL
from ...names import Roster, folded, tidy
from .. import outcomes
from ..coding import row_ids
from ..escaping import unguarded
from ..layout import Role
from ..markers import is_error, is_no_number
from ..table import Encoded, Table
from ..titles import is_loser

Counts = dict[tuple[int, int], Exact]


def _distinct_rows(encoded: Encoded) -> Iterator[tuple[int, list[str], int]]:
    """Each different row: where it first stands, its cells, and how often it occurs."""
    if any(map(is_error, encoded.texts)):
        encoded.parsed(str, lines=True)  # names the first
    kept = np.flatnonzero(encoded.kept)
    codes = encoded.codes[kept]
    _, first, times = np.unique(row_ids(codes), return_index=True, return_counts=True)
    texts = [tidy(text) for text in encoded.texts]
    for i in np.argsort(first):
        if any(cells := [texts[code] for code in codes[first[i]].tolist()]):
            yield int(kept[first[i]]), cells, int(times[i])


def _sides(cells: list[str], roster: Roster) -> tuple[int, int]:
    if not all(map(folded, cells[:2])):
        raise InputError("a candidate's name is missing")
    return roster.index(unguarded(cells[0])), roster.index(unguarded(cells[1]))


def _tournament(table: Table, margins: Counts, roster: Roster) -> Tournament:
    names = roster.names(table.notes)
    return from_pairs({(names[a], names[b]): m for (a, b), m in margins.items()}, names)


def _refuse_crowd(margins: Counts) -> None:
    """Before their matrix is built: so many names that meet only each other are ids or texts."""
    opponents = Counter(a for a, _ in margins)
    apart = sum(opponents[a] == opponents[b] == 1 for a, b in margins)
    if len(opponents) >= CROWD and apart >= NEARLY_ALL * len(opponents):
        raise InputError(
            f"{apart:,} of the {len(opponents):,} names meet only one other, who meets nobody else,"
            " so they look like ids or texts. If they are candidates, list them with"
            f" {option('candidates')}"
        )


def _of_battles(table: Table, wins: Counts, draws: Counts, roster: Roster) -> Tournament:
    """`draws` holds each pair in both orders."""
    margins: Counts = {}
    for a, b in (*wins, *draws):
        margins[a, b] = wins.get((a, b), 0) - wins.get((b, a), 0)
        margins[b, a] = -margins[a, b]
    if not table.options.candidates:
        _refuse_crowd(margins)
    tournament = _tournament(table, margins, roster)
    size = len(tournament.candidates)
    counts = [*wins.values(), *draws.values()]
    whole = all(count.denominator == 1 for count in counts) and sum(counts) < INT64_SAFE
    arrays = np.zeros((2, size, size), np.int64 if whole else float)
    for array, found in zip(arrays, (wins, draws), strict=True):
        for pair, count in found.items():
            array[pair] = count
    tournament.battles = Battles(arrays[0], arrays[1])
    return tournament


def read_outcomes(table: Table) -> Tournament:
    layout = table.layout
    roles: list[Role] = ["left", "right", "outcome", "left won", "right won", "draw"]
    encoded = table.encode([column for role in roles for column in layout.having(role)])
    roster = Roster()
    wins: Counts = defaultdict(int)
    draws: Counts = defaultdict(int)
    total: Exact = 0
    sign_of = _named_sign if layout.having("outcome") else _marked_sign
    if len(layout.having("left won", "right won")) == 1:
        sign_of = _flagged_sign
        table.notes.notice("One column says whether a side won. Where it did not, the other did.")
    for row, cells, times in _distinct_rows(encoded):
        try:
            a, b = _sides(cells, roster)
            count = times * (table.numbers.count(cells.pop()) if encoded.weighted else 1)
            sign = sign_of(table, cells)
        except InputError as error:
            raise error.at(line=table.line_of(row)) from None
        total += count
        if sign is None or a == b:
            table.notes.blank += count
        elif sign:
            wins[(a, b) if sign > 0 else (b, a)] += count
        else:
            draws[a, b] += count
            draws[b, a] += count
    table.notes.ballots = total
    return _of_battles(table, wins, draws, roster)


def _named_sign(table: Table, cells: list[str]) -> int | None:
    """From one cell that says who won. None if it is blank."""
    left, right, outcome = cells[:3]
    layout = table.layout
    titles = [table.sample.text(layout.having(side)[0]) for side in ("left", "right")]
    if table.options.is_blank(outcome):
        return None
    sign = outcomes.sign_of_points(outcome) if layout.scores else None
    if sign is None:
        sign = outcomes.sign(left, right, outcome, (titles[0], titles[1]))
    if sign is None and not table.is_blank(outcome):
        rivals = [Rival(f"{quoted(outcome)} as no result", {"blank_label": [outcome]})]
        # Beside a 2, which is the right side, 0 is no loss.
        cells = table.sample.cells(layout.having("outcome")[0])
        if outcomes.sign_of_points(outcome) is not None and "2" not in cells:
            rivals = [Rival(f"1 as a win for {quoted(titles[0])}, 0 as a loss", {"scores": True})]
        raise InputError(
            f"the winner {quoted(outcome)} is neither side, nor 'left', 'right' or 'tie'",
            rivals=rivals,
        )
    title = table.sample.text(layout.having("outcome")[0])
    if sign and is_loser(title):
        table.notes.notice(f"The column {quoted(title)} was read as naming the side that lost.")
        return -sign
    return sign


def _flagged_sign(table: Table, cells: list[str]) -> int | None:
    """From a mark for one side alone, and perhaps for a draw. None if it is blank."""
    flag, *drawn = cells[2:]
    if any(map(outcomes.tally, drawn)):
        return 0
    if table.is_blank(flag) or is_no_number(flag):
        return None
    sign = outcomes.sign_of_points(str(outcomes.tally(flag)))
    if sign is None:
        raise InputError(f"expected 0 or 1, or true or false, found {quoted(flag)}")
    return sign if table.layout.having("left won") else -sign


def _marked_sign(table: Table, cells: list[str]) -> int | None:
    """From a mark for each side, and perhaps for a draw. None if nothing is marked."""
    marks = []
    for cell in cells[2:]:
        mark = 0.0 if is_no_number(cell) else outcomes.tally(cell)
        if mark is None:
            raise InputError(f"expected a number such as 0 or 1, found {quoted(cell)}")
        marks.append(mark)
    left, right, *drawn = marks
    if any(drawn) and left != right:
        raise InputError("the row marks both a win and a draw")
    unplayed = all(not cell or is_no_number(cell) for cell in cells[2:])
    if unplayed or (drawn and not any(marks)):
        return None
    return (left > right) - (left < right)


def read_edges(table: Table) -> Tournament:
    """Margins are stated once for a pair. Wins and counts add up, and opposite ones cancel."""
    layout = table.layout
    encoded = table.encode(
        [*layout.having("winner"), *layout.having("loser"), *layout.having("margin")]
    )
    valued = encoded.codes.shape[1] > 2
    stated = bool(layout.having("margin")) or (valued and _has_negative_counts(encoded))
    roster = Roster()
    found: Counts = {}
    for row, cells, times in _distinct_rows(encoded):
        try:
            a, b = _sides(cells, roster)
            value = table.numbers.read(cells[2], "margin") if valued else 1
            if a == b and value and valued:
                raise InputError(f"{quoted(cells[0])} stands on both sides")
            if stated and found.get((a, b), value) != value:
                raise InputError(
                    f"two different margins are given for {quoted(cells[0])} and {quoted(cells[1])}"
                )
        except InputError as error:
            raise error.at(line=table.line_of(row)) from None
        if stated:
            found[a, b], found[b, a] = value, -value
        elif a == b:
            table.notes.blank += 0 if valued else times
        else:
            if valued and (times > 1 or (a, b) in found or (b, a) in found):
                table.notes.notice(
                    "Some pairs have several rows. They were added up as counts of wins."
                )
            found[a, b] = found.get((a, b), 0) + value * times
    if not valued:
        table.notes.ballots = int(encoded.kept.sum())
    if not stated:
        return _of_battles(table, found, {}, roster)
    tournament = _tournament(table, found, roster)
    size = len(tournament.candidates)
    if unlisted := size * (size - 1) // 2 - sum(a < b for a, b in found):
        table.notes.notice(
            f"Pairs that are not listed have a margin of zero. There are {unlisted:,}."
        )
    return tournament


def _has_negative_counts(encoded: Encoded) -> bool:
    """Then they are margins, whatever their title."""
    numbers = encoded.table.numbers
    values = encoded.parsed(lambda cell: numbers.read(cell or "0", "margin"), slice(2, 3))
    return any(value < 0 for value in values.values())
