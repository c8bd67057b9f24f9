"""Applies the options that speak of names to a finished election, whatever its format."""

from __future__ import annotations

import csv
from collections.abc import Callable, Sequence

from ..election import Election, Profile, Tournament
from ..election.marks import NOBODY
from ..election.profile import from_marks, marks_of
from ..election.values import check_size, plain
from ..errors import InputError, Rival, option, quoted
from ..wording import listed
from .likeness import alike
from .names import folded, tidy
from .notes import Notes
from .options import Options

AMENDMENTS = {"merge", "blank_label", "overvote_label", "candidates", "unranked"}

Locate = Callable[[str], int | None]
"""Gives the first line that holds a name, if that is known."""


def amended(
    election: Election, options: Options, notes: Notes, locate: Locate = lambda name: None
) -> Election:
    if options.blank_label or options.overvote_label:
        election = _without_labels(election, options, notes)
    if options.merge:
        election = _merged(election, options, notes)
    if options.candidates:
        election = _with_candidates(election, options.candidates, notes, locate)
    if options.unranked and isinstance(election, Profile):
        election = election.with_unranked(options.unranked)
    return election


def _without_labels(election: Election, options: Options, notes: Notes) -> Election:
    names = [str(name) for name in election.candidates]
    overvotes = [c for c, name in enumerate(names) if options.is_overvote(name)]
    gone = {*overvotes, *(c for c, name in enumerate(names) if options.is_blank(name))}
    if not gone:
        return election
    if isinstance(election, Tournament):
        return election.without(*(election.candidates[c] for c in gone))
    marks = marks_of(election)
    if overvotes:
        overvoted = marks.total(marks.ranking(overvotes))
        if options.overvote == "skip":
            notes.notice(f"Ballots on which an overvote was passed over: {plain(overvoted)}.")
        else:
            notes.cut_short += overvoted
            marks = marks.cut_at(overvotes)
    labelled = from_marks(marks, election.candidates, election.unranked)
    return _renamed(labelled, [None if c in gone else name for c, name in enumerate(names)], notes)


def _merged(election: Election, options: Options, notes: Notes) -> Election:
    names = [str(name) for name in election.candidates]
    # Next year's export need not repeat this year's slips.
    saved = Options.from_dict(options.layout.options).merge if options.layout else ()
    pairs = [_split_to_fit(old, new, names) for old, new in options.merge]
    targets = [new for _, new in pairs]
    into: dict[str, str] = {}
    for pair, (old, new) in zip(options.merge, pairs, strict=True):
        found = _spelt(old, names)
        if found is None and old not in targets and pair not in saved:
            raise InputError(
                f"{option('merge')}: there is no candidate {quoted(old)}; the names are"
                f" {listed(map(quoted, names), 20)}"
            )
        source, target = found or old, _spelt(new, [n for n in names if n != found]) or tidy(new)
        if source != target and into.setdefault(source, target) != target:
            raise InputError(f"{option('merge')} gives {quoted(old)} two new names")
    final = [_follow(name, into) for name in names]
    changes = [f"{quoted(a)} as {quoted(b)}" for a, b in zip(names, final, strict=True) if a != b]
    if not changes:
        return election
    notes.notice(f"Counted {listed(changes)}.")
    return _renamed(election, final, notes)


def _split_to_fit(old: str, new: str, names: list[str]) -> tuple[str, str]:
    """OLD=NEW was split at its first '=', which may have been inside a name."""
    text = f"{old}={new}"
    splits = [(text[:i], text[i + 1 :]) for i, letter in enumerate(text) if letter == "="]
    return next((pair for pair in [(old, new), *splits] if _spelt(pair[0], names)), (old, new))


def _spelt(name: str, names: Sequence[str]) -> str | None:
    """The name as the election spells it."""
    if name in names:
        return name
    key = folded(name)
    found = [other for other in names if folded(other) == key]
    return found[0] if len(found) == 1 else None


def _follow(name: str, into: dict[str, str]) -> str:
    for _ in range(len(into) + 1):
        if name not in into:
            return name
        name = into[name]
    raise InputError(f"{option('merge')} goes round in a circle through {quoted(name)}")


def _renamed(
    election: Election, names: Sequence[str | None], notes: Notes, extra: Sequence[str] = ()
) -> Election:
    """Candidates who get one name become one, and those who get None are struck off."""
    kept = [*dict.fromkeys(name for name in names if name is not None), *extra]
    if not kept:
        raise InputError("no candidate would be left")
    check_size(len(kept))
    index = {name: c for c, name in enumerate(kept)}
    numbers = [NOBODY if name is None else index[name] for name in names]
    if isinstance(election, Tournament):
        from .adding import added_tournaments

        return added_tournaments([(election, numbers)], kept)
    marks = marks_of(election).renamed(numbers, len(kept))
    if None in names:
        notes.blank = marks.total(marks.lengths == 0)
    return from_marks(marks, kept, election.unranked)


def _with_candidates(
    election: Election, given: Sequence[str], notes: Notes, locate: Locate
) -> Election:
    names = [str(name) for name in election.candidates]
    declared = {folded(name): tidy(name) for name in declared_names(given, names)}
    unknown = [name for name in names if folded(name) not in declared]
    if unknown:
        others = f", nor {listed(map(quoted, unknown[1:]))}" if unknown[1:] else ""
        raise InputError(
            f"{quoted(unknown[0])} is not in {option('candidates')}{others}",
            line=locate(unknown[0]),
            rivals=_mends(unknown, list(declared.values())),
        )
    present = set(map(folded, names))
    absent = [name for key, name in declared.items() if key not in present]
    if not absent:
        return election
    notes.notice(f"In {option('candidates')} but not in the input: {listed(map(quoted, absent))}.")
    return _renamed(election, names, notes, absent)


def declared_names(given: Sequence[str], names: Sequence[str]) -> list[str]:
    """One text is a list, split at commas or semicolons except inside one of `names`."""
    known = set(map(folded, names))
    declared = []
    for text in given:
        parts = [text] if folded(text) in known else _listed_in(text, known)
        is_list = len(given) == 1 or any(folded(part) in known for part in parts)
        declared += parts if is_list else [text]
    return [name for name in declared if folded(name)]


def _listed_in(text: str, known: set[str]) -> list[str]:
    mark = ";" if ";" in text else ","
    parts = next(csv.reader([tidy(text)], delimiter=mark, skipinitialspace=True), [])
    names = []
    while parts:
        # "Oak, Ada, Jr." has three parts.
        fitting = (n for n in (3, 2) if folded(mark.join(parts[:n])) in known)
        length = next(fitting, 1)
        names.append(f"{mark} ".join(parts[:length]))
        del parts[:length]
    return names


def _mends(unknown: list[str], declared: list[str]) -> list[Rival]:
    """Unknown names that are spelt nearly like declared ones are merged with them."""
    names = [*unknown, *declared]
    merge = {
        names[pair.a]: names[pair.b] for pair in alike(names) if pair.a < len(unknown) <= pair.b
    }
    if len(merge) < len(unknown):
        return []
    return [Rival("the declared spelling", {"merge": merge})]
