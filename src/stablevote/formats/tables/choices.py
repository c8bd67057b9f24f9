"""Tables whose cells name candidates: cast vote records and survey forms."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...election import Profile
from ...election.marks import NOBODY, TIED, Marks
from ...election.values import unscaled
from ...errors import InputError, quoted
from ..box import BallotBox, note_repeats, profile_of
from ..names import Roster, folded
from ..numbers import is_number
from ..typed import parse_ranking
from . import headers
from .escaping import unguarded
from .table import Encoded, Table, is_marker

OVERVOTE = NOBODY - 1
_CHUNK = 1 << 15


def read_choices(table: Table, columns: list[int], count_column: int | None) -> Profile:
    """A column per rank."""
    encoded = table.encode(columns, count_column)
    roster, known = Roster(), set(map(folded, encoded.texts))

    def marks(cell: str) -> list[int]:
        if is_marker(cell):
            return [OVERVOTE] if headers.key(cell) in headers.OVERVOTE else []
        names, tie = _names_in(unguarded(cell), known)
        found = sorted({roster.index(name) for name in names})
        return found if len(found) < 2 or tie or table.options.overvote == "tie" else [OVERVOTE]

    cells = encoded.parsed(marks)
    width = max([1, *map(len, cells.values())])
    padded = {code: found + [NOBODY] * (width - len(found)) for code, found in cells.items()}
    lookup = encoded.lookup(padded, [NOBODY] * width, np.uint16)
    names = roster.names(table.notes)
    if names and all(map(is_number, names)):
        table.notes.notice(
            "The cells were read as candidates' numbers. If they are ranks, give --format ranks."
        )
    body = encoded.body
    chunks = [lookup[body[at : at + _CHUNK]] for at in range(0, len(body), _CHUNK)]
    return _profile(encoded, chunks, names)


def _names_in(cell: str, known: set[str]) -> tuple[list[str], bool]:
    """The names in one cell, and whether they are written as a tie."""
    if "|" in cell:
        return [part for part in cell.split("|") if folded(part)], False
    for mark in "=;,":  # these also occur inside names, so each part must be a name elsewhere
        parts = cell.split(mark)
        if len(parts) > 1 and all(folded(part) and folded(part) in known for part in parts):
            return parts, mark == "="
    return [cell], False


def read_ovals(table: Table, columns: list[int], count_column: int | None) -> Profile:
    """Clear Ballot: a 0/1 column for each candidate and rank."""
    encoded, roster = table.encode(columns, count_column), Roster()
    ovals = [found for c in columns if (found := headers.CLEAR_BALLOT.fullmatch(table.header[c]))]
    places = sorted({int(oval[2]) for oval in ovals})
    candidates = [roster.index(oval[3]) for oval in ovals]

    def is_filled(cell: str) -> bool:
        value = table.numbers.maybe(cell or "0")
        if value not in (0, 1):
            raise InputError(f"expected 0 or 1, found {quoted(cell)}")
        return value == 1

    filled = encoded.lookup(encoded.parsed(is_filled), False, bool)[encoded.body]
    names = roster.names(table.notes)
    chunks = []
    for at in range(0, len(filled), _CHUNK):
        rows = filled[at : at + _CHUNK]
        marks = np.full((len(rows), len(places), len(names)), NOBODY, np.uint16)
        for i, (oval, candidate) in enumerate(zip(ovals, candidates, strict=True)):
            marks[rows[:, i], places.index(int(oval[2])), candidate] = candidate
        if table.options.overvote != "tie":
            several = (marks != NOBODY).sum(axis=2) > 1
            marks = np.where(several, np.uint16(OVERVOTE), marks.min(axis=2))[:, :, None]
        chunks.append(marks)
    return _profile(encoded, chunks, names)


def _profile(encoded: Encoded, chunks: list[NDArray[np.uint16]], names: list[str]) -> Profile:
    """Each chunk is indexed by ballot, rank, and place within the rank."""
    table = encoded.table
    if not chunks:
        raise InputError("there are no ballots", line=table.header_line)
    ends = table.options.overvote != "skip"
    rows, cut, repeats = map(
        np.concatenate, zip(*(_clean(c, len(names), ends) for c in chunks), strict=True)
    )
    chunks.clear()
    weights, scale = encoded.weights()
    overvoted = unscaled(int(weights[cut].sum()), scale)
    if ends:
        table.notes.cut_short = overvoted
    elif overvoted:
        table.notes.notice(f"Ballots on which an overvote was passed over: {overvoted}.")
    note_repeats(table.notes, unscaled(int(weights[repeats].sum()), scale))
    return profile_of(Marks.from_rows(len(names), rows, weights, scale), names, table.notes)


def _clean(marks: NDArray[np.uint16], candidates: int, ends: bool) -> tuple[NDArray[Any], ...]:
    """Applies the rules for overvotes and repeats, to all ballots at once, mark by mark."""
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
            counts &= ~repeated
            mark[:] = np.where(counts, mark | taken, NOBODY)
            taken |= counts * np.uint16(TIED)
    return marks.reshape(ranks * width, ballots).T, overvoted, repeats


def read_ranking_cells(table: Table, columns: list[int], count_column: int | None) -> Profile:
    """The whole ranking in one cell: `B;A;C;` from Microsoft Forms, or `B > A = C`."""
    encoded, roster = table.encode(columns, count_column), Roster()
    listing = not any(">" in text for text in encoded.texts) or any(
        text.rstrip().endswith(";") for text in encoded.texts
    )

    def ranking(cell: str) -> list[list[int]]:
        if is_marker(cell):
            return []
        ranks = (
            ([name] for name in cell.split(";") if folded(name)) if listing else parse_ranking(cell)
        )
        return [[roster.index(name) for name in rank] for rank in ranks]

    rankings = encoded.parsed(ranking)
    weights, scale = encoded.weights()
    totals = np.zeros(len(encoded.texts), weights.dtype)
    np.add.at(totals, encoded.body[:, 0], weights)
    box = BallotBox(table.notes)
    for code, ranks in rankings.items():
        box.add(ranks, unscaled(int(totals[code]), scale))
    return box.close(roster.names(table.notes))
