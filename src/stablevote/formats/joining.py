"""Joins the elections of several files into one, if they are parts of one contest."""

from __future__ import annotations

import copy
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from ..election import Election, Profile, Tournament
from ..election.values import check_size
from ..errors import InputError, Rival
from ..wording import listed
from .adding import added_profiles, added_tournaments
from .box import note_repeats, repeats_notice
from .names import folded
from .notes import Notes
from .options import Options
from .parts import Part, check_copies, check_one_contest

__all__ = ["Part", "joined"]

_ID = re.compile(r"\s*\(\d+\)$")


def joined(parts: list[Part], options: Options) -> tuple[Election, Notes]:
    notes = _joined_notes(parts)
    _refuse_mixtures(parts, options)
    keys = _keys(parts)
    spellings: dict[str, dict[str, None]] = {}
    for part, own in zip(parts, keys, strict=True):
        for name, key in zip(part.names, own, strict=True):
            spellings.setdefault(key, {})[name] = None
    check_size(len(spellings))
    check_copies(parts, notes)
    if not options.candidates:
        check_one_contest(parts, keys, options, notes)
    # Of a name with its id and without, the shorter is kept.
    names = [min(spelt, key=lambda name: len(folded(name))) for spelt in spellings.values()]
    for spelt in spellings.values():
        if len(spelt) > 1:
            notes.notice(f"{listed(map(repr, spelt))} are counted as one candidate.")
    index = {key: c for c, key in enumerate(spellings)}
    numbered = [
        (part.election, [index[key] for key in own]) for part, own in zip(parts, keys, strict=True)
    ]
    profiles = [(one, numbers) for one, numbers in numbered if isinstance(one, Profile)]
    if profiles:
        return added_profiles(profiles, names, profiles[0][0].unranked), notes
    tournaments = [(one, numbers) for one, numbers in numbered if isinstance(one, Tournament)]
    return added_tournaments(tournaments, names), notes


def _keys(parts: list[Part]) -> list[list[str]]:
    """For each name of each part, a text that is equal for one candidate.

    The loosest rule is taken that keeps apart whom each file keeps apart.
    """
    rules: list[Callable[[str], str]] = [folded]
    if all(part.notes.format == "choices" for part in parts):
        rules.insert(0, lambda name: folded(_ID.sub("", name)))  # the ids of ES&S vary by file
    for rule in rules:
        keys = [list(map(rule, part.names)) for part in parts]
        if all(len(set(own)) == len(own) for own in keys):
            return keys
    return [part.names for part in parts]


def _refuse_mixtures(parts: list[Part], options: Options) -> None:
    first = parts[0]
    for part in parts[1:]:
        ours, theirs = first.election, part.election
        if type(ours) is not type(theirs):
            raise InputError(
                f"this is {part.notes.layout}, and cannot be added to {first.file}, which is"
                f" {first.notes.layout}",
                part.file,
            )
        if not options.unranked and getattr(ours, "unranked", None) != getattr(
            theirs, "unranked", None
        ):
            raise InputError(
                f"it differs from {first.file} on whether unranked candidates are compared",
                part.file,
                rivals=[
                    Rival("unranked candidates last", {"unranked": "last"}, tried=True),
                    Rival("no such comparison", {"unranked": "ignore"}, tried=True),
                ],
            )


def _joined_notes(parts: list[Part]) -> Notes:
    """The layout shown is the first file's. The numbers and the remarks are of all."""
    each = [part.notes for part in parts]
    notes = copy.deepcopy(each[0])
    notes.layout = listed(dict.fromkeys(own.layout for own in each))
    notes.columns_used = [*dict.fromkeys(title for own in each for title in own.columns_used)]
    notes.columns_left_out = [*dict.fromkeys(t for own in each for t in own.columns_left_out)]
    counts = [own.ballots for own in each if own.ballots is not None]
    notes.ballots = sum(counts) if len(counts) == len(each) else None
    notes.blank = sum(own.blank for own in each)
    notes.cut_short = sum(own.cut_short for own in each)
    notes.contest = next((own.contest for own in each if own.contest), None)
    notes.names_are_typed = any(own.names_are_typed for own in each)
    notes.repeated_marks = sum((own.repeated_marks for own in each), Counter())
    notes.namesakes = {name for own in each for name in own.namesakes}
    notes.reproduce = {
        name: value
        for name, value in notes.reproduce.items()
        if all(own.reproduce.get(name) == value for own in each)
    }
    if any(own.layout_data != notes.layout_data for own in each):
        notes.layout_data = None
    notes.notices, notes.doubts = [], []
    times = Counter(notice for own in each for notice in own.notices)
    note_repeats(notes, sum(own.repeats for own in each))
    said = {repeats_notice(own.repeats) for own in each}
    for part in parts:
        for notice in part.notes.notices:
            if notice not in said:
                said.add(notice)
                others = f" and {times[notice] - 1:,} more" if times[notice] > 1 else ""
                notes.notice(f"{part.file}{others}: {notice}")
        for doubt in part.notes.doubts:
            settled_alike = (d.kind == doubt.kind and d.rival == doubt.rival for d in notes.doubts)
            if not (doubt.rival and any(settled_alike)):
                notes.doubts.append(replace(doubt, text=f"{part.file}: {doubt.text}"))
    return notes
