"""What the readers of cast vote records share: picking a contest, and counting its marks."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import groupby
from operator import itemgetter
from typing import Any, TypeVar

import numpy as np

from ...election import Profile
from ...election.values import check_size
from ...errors import InputError, Rival, option, quoted
from ...wording import counted, listed
from ..contests import choose_contest, matching
from ..names import tidy, told_apart
from ..notes import Notes
from ..options import Options, Overvote
from ..overvotes import OVERVOTE, OvervoteBox

WRITE_IN = "Write-in"
"""The name for write-ins that the file leaves unnamed."""

_TABLE_OPTIONS = ("scores", "transpose", "columns", "weights", "lower_is_better")

Key = TypeVar("Key", bound=Hashable)


class _Overvoted:
    pass


OVERVOTED = _Overvoted()
"""Stands for the candidate of a mark that says only that its rank was overvoted."""


def refuse_table_options(options: Options, notes: Notes) -> None:
    for name in _TABLE_OPTIONS:
        if getattr(options, name):
            raise InputError(f"{option(name)} is for tables; this is {notes.format}")


def pick(ranked: Mapping[Key, str], others: Iterable[str], options: Options, notes: Notes) -> Key:
    """The contest to count. `ranked` maps ids to titles, and `others` has the remaining titles."""
    refuse_table_options(options, notes)
    others = [tidy(title) for title in others]
    if not ranked:
        found = f"; the contests are {listed(map(quoted, dict.fromkeys(others)))}" if others else ""
        raise InputError(f"no contest in these records is ranked{found}")
    keys = list(ranked)
    titles = told_apart([tidy(title) for title in ranked.values()], keys, Notes())
    wanted = options.contest
    if wanted is not None and not matching(titles, wanted):
        by_id = dict(zip(map(str, keys), titles, strict=True))
        if wanted in by_id:
            options = options.changed({"contest": by_id[wanted]})
        elif unranked := matching(others, wanted):
            raise InputError(
                f"{quoted(others[unranked[0]])} is not a ranked contest",
                rivals=[Rival(title, {"contest": title}, tried=True) for title in titles],
            )
    chosen = keys[choose_contest(titles, options, notes)]
    if others and len(keys) == 1:
        notes.notice(f"Left out: {counted(len(others), 'contest')} without ranks.")
    return chosen


class Tally:
    """Ballots as marks, each a rank and a candidate's id. Lower ranks are better."""

    def __init__(self, names: Mapping[Any, str], notes: Notes, rule: Overvote) -> None:
        check_size(len(names))
        self._notes = notes
        self._names = {key: tidy(name) or str(key) for key, name in names.items()}
        self._index = {key: i for i, key in enumerate(names)} | {OVERVOTED: OVERVOTE}
        self._box = OvervoteBox(notes, rule)

    def add(self, marks: Iterable[tuple[Any, Any]], count: int) -> None:
        try:
            indexed = sorted([(rank, self._index[candidate]) for rank, candidate in marks])
        except KeyError as error:
            raise InputError(
                f"a ballot marks {quoted(error.args[0])}, which is not a candidate in this contest"
            ) from None
        order = list(dict(indexed).values())
        if len(set(order)) == len(indexed) and OVERVOTE not in order:
            self._box.add_strict(order, count)
        else:
            ranks = groupby(indexed, itemgetter(0))
            self._box.add([[candidate for _, candidate in rank] for _, rank in ranks], count)

    def close(self) -> Profile:
        return self._box.close(told_apart(list(self._names.values()), self._names, self._notes))


def note_left_out(notes: Notes, reasons: Counter[str]) -> None:
    """A reason starts with a singular noun, as "sheet without this contest" does."""
    for reason, count in reasons.items():
        if count:
            noun, _, rest = reason.partition(" ")
            notes.notice(f"Left out: {counted(count, noun)} {rest}.")


def doubt_repeats(notes: Notes, hashes: Sequence[int]) -> None:
    """`hashes` has the hash of each counted ballot's id."""
    if repeats := len(hashes) - len(np.unique(np.asarray(hashes))):
        notes.doubt(
            "voters",
            f"The id of an earlier ballot recurs on {counted(repeats, 'ballot')}, and all were"
            " counted. The files may overlap.",
        )
