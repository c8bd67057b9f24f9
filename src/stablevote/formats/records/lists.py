"""Ballots that are lists of names, best first, with an inner list for a tie."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Any

from ...election import Profile
from ...election.values import Exact, check_size
from ...errors import InputError, quoted
from ...wording import listed
from ..names import Roster, folded
from ..notes import Notes
from ..numbers import Numbers
from ..options import Options
from ..overvotes import OVERVOTE, OvervoteBox

_SKIPPED = ("", "-", "undervote", "skipped")
_LONGEST_NAME = 300


def is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def is_name(value: object) -> bool:
    return is_number(value) or (isinstance(value, str) and len(value) <= _LONGEST_NAME)


def is_ranking(value: object) -> bool:
    return isinstance(value, list) and all(
        rank is None or is_name(rank) or (isinstance(rank, list) and all(map(is_name, rank)))
        for rank in value
    )


def is_margin_matrix(rows: list[list[Any]]) -> bool:
    """Skew-symmetric, which no list of rankings is."""
    size = len(rows)
    if size < 2 or not all(len(row) == size and all(map(is_number, row)) for row in rows):
        return False
    return all(rows[a][b] == -rows[b][a] for a in range(size) for b in range(a + 1))


def count_lists(
    ballots: Iterable[tuple[Any, Any]],
    declared: Mapping[object, str],
    options: Options,
    notes: Notes,
) -> Profile:
    """Each ballot comes with its count. `declared` maps ids to names."""
    distinct = _distinct(ballots, Numbers(options.decimal))
    entries = {entry for ranking in distinct for rank in ranking for entry in rank}
    spelled = _spellings(entries, declared)
    roster = Roster()
    for name in declared.values():
        roster.index(name)

    def indices(rank: tuple[Any, ...]) -> list[int]:
        names = (spelled[entry] for entry in rank)
        return [
            OVERVOTE
            if folded(name) == "overvote" or options.is_overvote(name)
            else roster.index(name)
            for name in names
            if folded(name) not in _SKIPPED and not options.is_blank(name)
        ]

    box = OvervoteBox(notes, options.overvote or "tie")
    for ranking, count in distinct.items():
        box.add(map(indices, ranking), count)
    names = roster.names(notes)
    if declared and (others := names[len(set(map(folded, declared.values()))) :]):
        notes.notice(f"Counted, though not declared: {listed(others)}.")
    return box.close(names)


def _distinct(
    ballots: Iterable[tuple[Any, Any]], numbers: Numbers
) -> dict[tuple[tuple[Any, ...], ...], Exact]:
    counts: dict[tuple[tuple[Any, ...], ...], Exact] = {}
    ranks: dict[tuple[Any, ...], tuple[Any, ...]] = {}  # shared, to keep many ballots small
    for position, (ballot, count) in enumerate(ballots, 1):
        try:
            if ballot is not None and not is_ranking(ballot):
                raise InputError(f"a ranking is a list of names, not {quoted(ballot)}")
            weight = count if type(count) is int and count >= 0 else numbers.count(str(count))
            found = (
                tuple(r) if isinstance(r, list) else (r,) for r in ballot or () if r is not None
            )
            key = tuple(ranks.setdefault(rank, rank) for rank in found)
            check_size(ballot_lines=position)
        except InputError as error:
            raise error.at(prefix=f"record {position:,}: ") from None
        counts[key] = counts.get(key, 0) + weight
    return counts


def _spellings(entries: set[Any], declared: Mapping[object, str]) -> dict[Any, str]:
    """An entry is a name, a declared id, or a position in the declared list."""
    if any(is_number(e) for e in entries) and any(isinstance(e, str) and e for e in entries):
        raise InputError("the rankings mix names and numbers, so they may hold counts or scores")
    if any(is_number(entry) and (entry < 0 or entry % 1) for entry in entries):
        raise InputError("the lists hold negative or fractional numbers, which name no candidate")
    texts = {entry: str(int(entry)) if is_number(entry) else entry for entry in entries}
    if (
        not declared
        or not all(re.fullmatch(r"\d{1,9}", t) for t in texts.values())
        or all(text in declared for text in texts.values())
    ):
        return {entry: declared.get(text, text) for entry, text in texts.items()}
    names, positions = list(declared.values()), set(map(int, texts.values()))
    first = 0 if 0 in positions else 1
    if (first and len(names) not in positions) or max(positions) - first >= len(names):
        raise InputError(
            f"the rankings hold numbers, and do not show whether the {len(names)} candidates are"
            " numbered from 0 or from 1"
        )
    return {entry: names[int(text) - first] for entry, text in texts.items()}
