"""Doubts about records that hold a ballot in one field."""

from __future__ import annotations

import re
from collections import Counter
from itertools import combinations, pairwise
from typing import Any

from ...errors import Rival, quoted
from ...wording import counted
from .. import void
from ..tables import titles
from .lists import is_number
from .task import Task, all_of

_SERIAL_FIELD = re.compile(r"(?:^|[\W_])(?:id|ID)$|Id$|[Tt]ime|stamp")
_WORST_FIRST = re.compile(r"(?:worst|least|low\w*)[\W_]?(?:to|first)|ascending|reverse", re.I)
_FEWEST_DIFFERENT = 0.5  # of the values of a voter's id; with fewer, it is no id at all
_ENOUGH_TO_DISAGREE = 4  # different lists; so many rankings seldom agree on every pair
_LONGEST_COMPARED = 30  # names of one list


def doubt_weights(task: Task, sample: list[dict[str, Any]]) -> None:
    """Any field of positive numbers that differ, unless it numbers or dates the records."""
    for key in task.notes.columns_left_out:
        values: list[Any] = [record.get(key) for record in sample]
        if _SERIAL_FIELD.search(key) or not all(is_number(x) and x > 0 for x in values):
            continue
        if {later - earlier for earlier, later in pairwise(values)} not in (set(), {0}, {1}):
            task.notes.doubt(
                "weights",
                f"The field {quoted(key)} holds numbers, and was left out.",
                rival=Rival(f"{quoted(key)} as the weights", {"weights": key}),
                keep={"weights": "none"},
            )


def doubt_records(task: Task, fields: list[str]) -> None:
    """Voters who recur, and ballots that are marked as void. `fields` hold single values."""
    people = [key for key in fields if titles.is_person(key) or "mail" in key.lower()]
    statuses = [key for key in fields if void.is_status(key)]
    values: dict[str, Counter[str]] = {key: Counter() for key in (*people, *statuses)}
    if not values:
        return
    for record in all_of(task.records(list(values)), dict):
        for key, times in values.items():
            if record.get(key) not in (None, "", "anonymous"):
                times[str(record[key])] += 1
    for key in statuses:
        void.doubt_void(key, f"the field {quoted(key)}", values[key], task.notes)
    for key in people:
        repeated = [voter for voter, times in values[key].items() if times > 1]
        if repeated and len(values[key]) >= _FEWEST_DIFFERENT * values[key].total():
            task.notes.doubt(
                "voters",
                f"In the field {quoted(key)}, {counted(len(repeated), 'voter')} may have voted more"
                f" than once, such as {quoted(repeated[0])}. Every record was counted.",
            )
            return


def doubt_order(task: Task, field: str, lists: list[list[Any]]) -> None:
    """Lists of names may run from worst to best, or in no order of preference at all."""
    if _WORST_FIRST.search(field):
        text = f"The lists in {quoted(field)} were read best first, but its name says otherwise."
        task.notes.doubt("layout", text)
    if task.options.columns or not all(isinstance(x, str) for names in lists for x in names):
        return
    different = {tuple(names[:_LONGEST_COMPARED]) for names in lists if len(names) > 1}
    pairs = {pair for names in different for pair in combinations(names, 2)}
    if len(different) >= _ENOUGH_TO_DISAGREE and not any((b, a) in pairs for a, b in pairs):
        text = "The names stand in the same order on every ballot, so they may be no ranking."
        task.notes.doubt("layout", text, keep={"columns": [field]})
