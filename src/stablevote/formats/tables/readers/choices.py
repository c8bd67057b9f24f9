"""Tables whose cells name candidates or mark their ovals: cast vote records and survey forms."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....election import Profile
from ....election.marks import NOBODY, TIED, Marks
from ....election.values import unscaled
from ....errors import InputError, Rival, option, quoted
from ....wording import counted
from ...box import BallotBox, note_repeats, profile_of
from ...names import Roster, folded, tidy
from ...numbers import is_number
from .. import titles
from ..escaping import unguarded
from ..lists import BRACKETS, NUMBERED, ranking_in, tie_in
from ..markers import is_filled_oval
from ..table import Encoded, Table

OVERVOTE = NOBODY - 1
_CHUNK = 1 << 15
_CHUNK_MARKS = 1 << 24  # fewer ballots make a chunk if each takes much room
_ID = re.compile(r"(?<=\S) ?\(\d+\)$")

Chunk = NDArray[np.uint16]
"""Indexed by ballot, rank, and place within the rank."""


def read_columns(table: Table) -> Profile:
    """A column per rank."""
    encoded = table.encode(table.layout.in_rank_order())
    if table.layout.origin == "ES&S" and "undervote" in encoded.texts:
        _drop_ballots_without_contest(encoded)
    lookup, names = _marks_by_code(encoded)
    return _profile(table, _chunks(lookup, encoded.body, names), names, *encoded.weights())


def read_rows(table: Table) -> Profile:
    """A row per rank, and a column per ballot."""
    columns = table.layout.having("ballot")
    encoded = table.encode(columns)
    lookup, names = _marks_by_code(encoded)
    chunks = _chunks(lookup, encoded.body.T, names)
    return _profile(table, chunks, names, *table.weights_in_header(columns))


def _chunks(lookup: NDArray[np.uint16], body: NDArray[Any], names: list[str]) -> Iterable[Chunk]:
    step = _chunk_size(max(len(names), body.shape[1] * lookup.shape[1]))
    return (lookup[body[at : at + step]] for at in range(0, len(body), step))


def _chunk_size(marks_per_ballot: int) -> int:
    return max(1, min(_CHUNK, _CHUNK_MARKS // max(1, marks_per_ballot)))


def _marks_by_code(encoded: Encoded) -> tuple[NDArray[np.uint16], list[str]]:
    """What each different cell marks, padded to one width, and the candidates."""
    table, roster = encoded.table, Roster()

    def plain_name(name: str) -> str:
        if table.layout.ids_in_names and _ID.search(name := tidy(name)):
            table.notes.notice("The ids in brackets after candidates' names were left off.")
            return _ID.sub("", name)
        return name

    known = {folded(plain_name(text)) for text in encoded.texts}

    def marks(cell: str) -> list[int]:
        if table.is_overvote(cell):
            return [OVERVOTE]
        if table.is_blank(cell):
            return []
        names, tie = _names_in(table, unguarded(cell), known)
        found = sorted({roster.index(plain_name(name)) for name in names})
        keeps_all = len(found) < 2 or tie or table.options.overvote == "tie"
        return found if keeps_all else [OVERVOTE]

    cells = encoded.parsed(marks, lines=True)
    width = max([1, *map(len, cells.values())])
    padded = {code: found + [NOBODY] * (width - len(found)) for code, found in cells.items()}
    names = roster.names(table.notes)
    if names and all(map(is_number, names)) and not table.options.format:
        table.notes.notice(
            "The cells were read as candidates' numbers."
            f" If they are ranks, give {option('format', 'ranks')}."
        )
    return encoded.lookup(padded, [NOBODY] * width, np.uint16), names


def _names_in(table: Table, cell: str, known: set[str]) -> tuple[list[str], bool]:
    """The names in one cell, and whether they are written as a tie."""
    if (tied := tie_in(cell)) is not None:
        return tied, True
    if "\n" in cell:
        lines = [line for line in cell.split("\n") if folded(line)]
        strange = [line for line in lines if folded(line) not in known]
        # A stray quote swallows whole rows, and those have delimiters in them.
        if any(line.count(mark) > 1 for line in strange for mark in ",;\t"):
            raise InputError("a cell runs over several lines; a quote may be misplaced")
        is_overvote = len(strange) < len(lines) or table.layout.origin == "RCTab"
        return lines if is_overvote else [tidy(cell)], False
    if "|" in cell:
        return [part for part in cell.split("|") if folded(part)], False
    for mark in "=;,":  # these also occur inside names, so each part must be a name elsewhere
        parts = cell.split(mark)
        if len(parts) > 1 and all(folded(part) and folded(part) in known for part in parts):
            return parts, mark == "="
    return [cell], False


def read_ovals(table: Table) -> Profile:
    """A 0/1 column for each candidate and rank."""
    columns = table.layout.having("oval")
    ovals = [_oval(table, column) for column in columns]
    encoded, roster = table.encode(columns), Roster()
    place_of = {rank: i for i, rank in enumerate(sorted({rank for _, rank in ovals}))}
    targets = [(place_of[rank], roster.index(name)) for name, rank in ovals]

    # A survey may write the rank itself in a filled oval. Voting machines never do.
    by_machine = table.layout.origin in ("Dominion", "Clear Ballot")
    ranks = set() if by_machine else {str(rank) for rank in place_of if rank}

    def is_filled(cell: str) -> bool:
        filled = cell in ranks or is_filled_oval(cell)
        if filled is None and not table.is_blank(cell):
            rival = Rival(f"{quoted(cell)} as an empty oval", {"blank_label": [cell]})
            raise InputError(f"expected 0 or 1, found {quoted(cell)}", rivals=[rival])
        return bool(filled)

    filled = encoded.lookup(encoded.parsed(is_filled), False, bool)
    if table.layout.origin == "Dominion":
        _drop_ballots_without_contest(encoded)
    names, body = roster.names(table.notes), encoded.body
    table.notes.names_are_typed = False  # they come from the titles
    step = _chunk_size(len(place_of) * len(names))

    def chunk(rows: NDArray[np.bool_]) -> Chunk:
        marks = np.full((len(rows), len(place_of), len(names)), NOBODY, np.uint16)
        for i, (place, candidate) in enumerate(targets):
            marks[rows[:, i], place, candidate] = candidate
        if table.options.overvote == "tie":
            return marks
        several = (marks != NOBODY).sum(axis=2) > 1
        return np.where(several, np.uint16(OVERVOTE), marks.min(axis=2))[:, :, None]

    chunks = (chunk(filled[body[at : at + step]]) for at in range(0, len(body), step))
    return _profile(table, chunks, names, *encoded.weights())


def _oval(table: Table, column: int) -> tuple[str, int]:
    given = table.layout.columns[column]
    oval = (given.name, given.rank) if given.name else titles.oval(table.sample.label(column))
    if oval is None:
        raise InputError(
            f"the title of {table.sample.named(column)} does not give a name and a rank",
            line=table.header_line,
        )
    return oval


def _drop_ballots_without_contest(encoded: Encoded) -> None:
    """Dominion writes 0 and ES&S `undervote` for no mark, and nothing for an absent contest."""
    written = np.array([bool(text.strip()) for text in encoded.texts])
    has_contest = written[encoded.codes[:, : -1 if encoded.weighted else None]].any(axis=1)
    if absent := int((encoded.kept & ~has_contest).sum()):
        encoded.kept &= has_contest
        encoded.table.notes.notice(
            f"The contest is not on {counted(absent, 'ballot')} of the file, left out."
        )


def _profile(
    table: Table, chunks: Iterable[Chunk], names: list[str], weights: NDArray[Any], scale: int
) -> Profile:
    if not len(weights) or not names:
        raise InputError("there are no ballots that name a candidate", line=table.header_line)
    ends = table.options.overvote != "skip"
    again = np.zeros(len(names), np.int64)
    rows, cut, repeats = map(
        np.concatenate, zip(*(_clean(chunk, again, ends) for chunk in chunks), strict=True)
    )
    table.notes.repeated_marks.update({names[i]: int(again[i]) for i in np.flatnonzero(again)})
    table.note_overvotes(unscaled(int(weights[cut].sum()), scale))
    note_repeats(table.notes, unscaled(int(weights[repeats].sum()), scale))
    return profile_of(Marks.from_rows(len(names), rows, weights, scale), names, table.notes)


def _clean(marks: Chunk, again: NDArray[np.int64], ends: bool) -> tuple[NDArray[Any], ...]:
    """Applies the rules for overvotes and repeats, to all ballots at once, mark by mark.

    Adds to `again` how often each candidate is marked once more on a ballot.
    """
    candidates = len(again)
    ballots, ranks, width = marks.shape
    marks = np.ascontiguousarray(marks.transpose(1, 2, 0))
    seen = np.zeros(ballots * (candidates + 1), bool)  # a spare place takes what is no candidate
    offsets = np.arange(ballots) * (candidates + 1)
    overvoted, repeats = np.zeros(ballots, bool), np.zeros(ballots, bool)
    for rank in marks:
        overvoted |= rank[0] == OVERVOTE
        taken = np.zeros(ballots, np.uint16)
        for mark in rank:
            counts = mark < OVERVOTE
            if ends:
                counts &= ~overvoted
            places = offsets + np.where(counts, mark, candidates)
            repeated = counts & seen[places]
            seen[places] = True
            repeats |= repeated
            again += np.bincount(mark[repeated], minlength=candidates)
            counts &= ~repeated
            mark[:] = np.where(counts, mark | taken, NOBODY)
            taken |= counts * np.uint16(TIED)
    return marks.reshape(ranks * width, ballots).T, overvoted, repeats


def read_rankings(table: Table) -> Profile:
    """The whole ranking in one cell: `B;A;C;` from Microsoft Forms, or `B > A = C`."""
    encoded, roster = table.encode(table.layout.having("ranking")), Roster()
    separator = table.layout.separator or ";"

    def ranking(cell: str) -> tuple[list[list[int]], bool]:
        """The ranks that count, and whether there is an overvote."""
        ranks, overvoted = [], False
        for rank in [[cell]] if table.is_blank(cell) else ranking_in(cell, separator):
            overvoted |= any(map(table.is_overvote, rank))
            names = [name for name in rank if not table.is_blank(name)]
            indices = [roster.index(name) for name in names if not table.is_overvote(name)]
            if not overvoted or table.options.overvote == "skip":
                ranks.append(indices)
        return ranks, overvoted

    rankings = encoded.parsed(ranking, lines=separator in ("\n", BRACKETS, NUMBERED))
    weights, scale = encoded.weights()
    totals = np.zeros(len(encoded.texts), weights.dtype)
    np.add.at(totals, encoded.body[:, 0], weights)
    box = BallotBox(table.notes)
    for code, (ranks, _) in rankings.items():
        box.add(ranks, unscaled(int(totals[code]), scale))
    cut = sum(int(totals[code]) for code, (_, overvoted) in rankings.items() if overvoted)
    table.note_overvotes(unscaled(cut, scale))
    return box.close(roster.names(table.notes))
