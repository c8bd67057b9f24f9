"""The long form: a row for each ballot and candidate, as in race results."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....election import Profile
from ....election.marks import NOBODY, TIED, Marks
from ....election.values import unscaled
from ....errors import InputError
from ....wording import counted
from ...box import note_repeats, profile_of
from ...contests import choose_contest
from ...names import Roster, tidy
from ..coding import row_ids
from ..escaping import unguarded
from ..markers import is_not_compared
from ..table import Encoded, Table
from .values import UNRANKED, places_by_code, reversed_places, value_of

_OVERVOTE = NOBODY - 1
# Voters do repeat a name. If this share of ballots repeats names and the first place too, then
# several ballots are hiding behind one id.
_MOST_MERGED = 0.2
_MOST_PADDED = 1 << 26  # marks, for equal ballots to be merged in one matrix


@dataclass(frozen=True)
class _Entries:
    """Parallel arrays, sorted by ballot, place and name."""

    ballot: NDArray[np.intp]
    place: NDArray[np.int32]
    name: NDArray[np.int64]

    def keeping(self, which: NDArray[Any]) -> _Entries:
        return _Entries(*(getattr(self, part.name)[which] for part in fields(self)))

    @property
    def tied(self) -> NDArray[np.bool_]:
        """Whether each entry shares its ballot and place with the one before."""
        tied = np.zeros(len(self.ballot), bool)
        tied[1:] = (np.diff(self.ballot) == 0) & (self.place[1:] == self.place[:-1])
        return tied


def read(table: Table) -> Profile:
    layout = table.layout
    (name,), (value,) = layout.having("name"), layout.having("value")
    keys = layout.having("ballot")
    encoded = table.encode([name, value, *keys, *layout.having("contest")])
    if layout.having("contest"):
        _keep_one_contest(encoded, 2 + len(keys))
    body = encoded.body
    if not len(body):
        raise InputError("there are no ballots", line=table.header_line)
    ballot = row_ids(body[:, 2 : 2 + len(keys)])
    _refuse_missing_ids(encoded, len(keys))
    weights, scale = _weights(encoded, ballot)

    roster = Roster()

    def mark(cell: str) -> int:
        if table.is_overvote(cell):
            return _OVERVOTE
        return NOBODY if table.is_blank(cell) else roster.index(unguarded(cell))

    who = encoded.lookup(encoded.parsed(mark, slice(1)), NOBODY, np.int64)[body[:, 0]]
    values = encoded.parsed(lambda cell: value_of(table, cell, None), slice(1, 2))
    place = places_by_code(encoded, values)[body[:, 1]]
    if layout.scores and layout.columns[value].lower_is_better:
        place = reversed_places(place)
    entries = _Entries(ballot, place, who).keeping(np.lexsort((who, place, ballot)))
    entries = entries.keeping((entries.place != UNRANKED) & (entries.name != NOBODY))

    entries, overvoted = _without_overvotes(table, entries)
    table.note_overvotes(unscaled(int(weights[overvoted].sum()), scale))
    names = roster.names(table.notes)
    entries, repeating = _without_repeats(table, entries, len(weights), names)
    note_repeats(table.notes, unscaled(int(weights[repeating].sum()), scale))
    compared = not any(is_not_compared(encoded.texts[code].strip()) for code in values)
    marks = _marks(entries, len(names), weights, scale)
    return profile_of(marks, names, table.notes, "last" if compared else "ignore")


def _keep_one_contest(encoded: Encoded, at: int) -> None:
    table = encoded.table
    titles = encoded.parsed(tidy, slice(at, at + 1))
    contests = list(dict.fromkeys(titles.values()))
    options = table.options
    if options.contest is None and table.layout.contest:
        options = options.changed({"contest": table.layout.contest})
    chosen = contests[choose_contest(contests, options, table.notes)]
    wanted = encoded.lookup({code: title == chosen for code, title in titles.items()}, False, bool)
    encoded.kept &= wanted[encoded.codes[:, at]]


def _refuse_missing_ids(encoded: Encoded, keys: int) -> None:
    blank = np.array([not text.strip() for text in encoded.texts])[encoded.codes]
    for row in np.flatnonzero(encoded.kept & blank[:, 2 : 2 + keys].any(axis=1) & ~blank[:, 0])[:1]:
        raise InputError(
            "the row does not say which ballot it belongs to", line=encoded.table.line_of(int(row))
        )


def _weights(encoded: Encoded, ballot: NDArray[np.intp]) -> tuple[NDArray[Any], int]:
    """A ballot's weight stands on each of its rows."""
    by_row, scale = encoded.weights()
    weights = by_row[np.unique(ballot, return_index=True)[1]]
    for i in np.flatnonzero(weights[ballot] != by_row)[:1]:
        line = encoded.table.line_of(int(np.flatnonzero(encoded.kept)[i]))
        raise InputError("the rows of one ballot differ in weight", line=line)
    return weights, scale


def _without_overvotes(table: Table, entries: _Entries) -> tuple[_Entries, NDArray[np.intp]]:
    """Also gives the ballots that have one. Equal ranks tie, unless the user says otherwise."""
    overvote = entries.name == _OVERVOTE
    clash = entries.tied & (entries.name != np.roll(entries.name, 1))
    if table.options.overvote in ("end", "skip") and not table.layout.scores:
        rank = np.cumsum(~entries.tied)
        overvote |= np.isin(rank, rank[clash])
    elif clash.any() and not table.layout.scores and table.options.overvote is None:
        ballots = counted(len(np.unique(entries.ballot[clash])), "ballot")
        table.notes.notice(f"Candidates share a rank on {ballots}. They count as tied.")
    overvoted, first = np.unique(entries.ballot[overvote], return_index=True)
    if table.options.overvote == "skip" or not len(overvoted):
        return entries.keeping(~overvote), overvoted
    end = np.full(entries.ballot.max() + 1, UNRANKED)
    end[overvoted] = entries.place[overvote][first]
    return entries.keeping(entries.place < end[entries.ballot]), overvoted


def _without_repeats(
    table: Table, entries: _Entries, ballots: int, names: list[str]
) -> tuple[_Entries, NDArray[np.intp]]:
    """Also gives the ballots that repeat a name."""
    is_first = np.zeros(len(entries.name), bool)
    is_first[np.unique(entries.ballot << 16 | entries.name, return_index=True)[1]] = True
    repeats = np.bincount(entries.ballot[~is_first], minlength=ballots)
    again = np.bincount(entries.name[~is_first])
    table.notes.repeated_marks.update({names[i]: int(again[i]) for i in np.flatnonzero(again)})
    ties = np.bincount(entries.ballot[entries.tied], minlength=ballots)
    merged = int(((repeats > 1) & ((ties > 1) | table.layout.scores)).sum())
    key = " and ".join(map(table.sample.named, table.layout.having("ballot")))
    if merged > _MOST_MERGED * ballots:
        raise InputError(
            f"{key} does not tell the ballots apart: the same names recur under one value",
            line=table.header_line,
        )
    if merged:
        table.notes.doubt(
            "voters",
            f"Under {counted(merged, 'value')} of {key}, several names recur, as if two ballots"
            " shared it. They were counted as one, with each name's best place.",
        )
    return entries.keeping(is_first), np.flatnonzero(repeats)


def _marks(entries: _Entries, candidates: int, weights: NDArray[Any], scale: int) -> Marks:
    marks = (entries.name + entries.tied * TIED).astype(np.uint16)
    lengths = np.bincount(entries.ballot, minlength=len(weights))
    starts = np.concatenate([[0], np.cumsum(lengths)]).astype(np.int64)
    if len(weights) * lengths.max() > _MOST_PADDED:
        return Marks(candidates, marks, starts, weights, scale)
    rows = np.full((len(weights), max(1, lengths.max())), NOBODY, np.uint16)
    rows[entries.ballot, np.arange(len(marks)) - starts[entries.ballot]] = marks
    return Marks.from_rows(candidates, rows, weights, scale)
