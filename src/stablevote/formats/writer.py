"""Writes an election in another format, and says what that format cannot hold."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

from ..election import Election, Profile, Tournament, realize
from ..election.marks import Marks, pack
from ..election.profile import marks_of, tournament_of
from ..election.values import Exact, plain
from ..errors import InputError, current_spelling, quoted
from ..files import StrPath, write_atomically
from ..wording import counted, listed
from . import abif, blt, preflib
from .names import tidy, told_apart
from .notes import Notes
from .numbers import decimal_text
from .tables import guarded

_PREFLIB = tuple(ending[1:] for ending in preflib.ENDINGS)
OUTPUT_FORMATS = ("preflib", *_PREFLIB, "abif", "blt", "csv", "margins")
_WRITABLE = {"abif": (abif.writable, "a ']'"), "blt": (blt.writable, "a double quote")}


def write(election: Election, path: StrPath, format: str | None = None) -> tuple[str, ...]:
    """Returns a sentence for each thing lost or changed."""
    lines, notices = render(election, Path(path), format)
    write_atomically(path, lines)
    return notices


def render(
    election: Election, path: Path, format: str | None
) -> tuple[Iterable[str], tuple[str, ...]]:
    ending = path.suffix.lower().removeprefix(".")
    kind = format or ("margins" if ending == "csv" and isinstance(election, Tournament) else ending)
    if kind == "preflib" and ending in _PREFLIB:
        kind = ending
    if kind not in OUTPUT_FORMATS:
        choices = listed(OUTPUT_FORMATS, 20, "or")
        name = "--to" if current_spelling() == "flags" else "format="
        raise InputError(f"cannot write {quoted(kind)}; give {name} {choices}", str(path))

    notes = Notes()
    names = _names(election, kind, notes)
    if kind == "margins":
        if isinstance(election, Profile):
            notes.notice("A margin matrix keeps the winner, but not the ballots.")
        return _matrix(tournament_of(election), names), tuple(notes.notices)
    profile = election if isinstance(election, Profile) else _realized(election, notes)
    try:
        marks = _fitted(profile, kind, notes)
    except InputError as error:
        raise InputError(error.cause, str(path)) from None
    if kind == "abif":
        lines = abif.write(marks, names)
    elif kind == "blt":
        lines = blt.write(marks, names, path.stem)
    elif kind == "csv":
        lines = _rank_table(marks, names)
    else:
        narrowest = ("to" if marks.has_ties else "so") + (
            "c" if (marks.lengths == len(names)).all() else "i"
        )
        data_type = narrowest if kind == "preflib" else kind
        lines = preflib.write(marks, names, data_type, path.name, _modification(election, kind))
    return lines, tuple(notes.notices)


def _names(election: Election, kind: str, notes: Notes) -> list[str]:
    labels = election.labels or {}
    given = [labels.get(candidate, str(candidate)) for candidate in election.candidates]
    names = [tidy(re.sub("[\0\x1a]", " ", name)) or str(i) for i, name in enumerate(given, 1)]
    changed = [quoted(old) for old, new in zip(given, names, strict=True) if old != new]
    if changed:
        notes.notice(
            "A name cannot be empty or hold extra spaces or line breaks. Changed:"
            f" {listed(changed)}."
        )
    if kind in _WRITABLE:
        writable, mark = _WRITABLE[kind]
        if changed := [f"{quoted(n)} to {quoted(writable(n))}" for n in names if writable(n) != n]:
            notes.notice(f"A name in .{kind} cannot hold {mark}. Changed: {listed(changed)}.")
        names = [writable(name) for name in names]
    if kind == "abif" and (risky := [quoted(name) for name in names if re.search("[:#]", name)]):
        notes.notice(
            "pref_voting rejects a name that holds ':', and abiftool cuts one at '#'. Kept as they"
            f" are: {listed(risky)}."
        )
    return told_apart(names, range(1, len(names) + 1), notes)


def _modification(election: Election, kind: str) -> str:
    """PrefLib's word for how the orders came about."""
    if isinstance(election, Tournament):
        return "synthetic"
    marks = marks_of(election)
    lengths = marks.lengths[marks.weights > 0]
    if kind == "soc":
        lengths = lengths[lengths > 0]  # blank ballots were left out, not padded
    padded = kind in ("soc", "toc") and (lengths < marks.candidates).any()
    return "imbued" if padded else "induced"


def _realized(tournament: Tournament, notes: Notes) -> Profile:
    realization = realize(tournament)
    notes.notice("The ballots are made up to give these margins; no voter cast them.")
    if realization.factor > 1:
        change = "doubled" if realization.factor == 2 else f"multiplied by {realization.factor}"
        notes.notice(
            f"The margins were {change}, since those of complete ballots are whole, and all even or"
            " all odd. The winner is the same."
        )
    return realization.profile


def _fitted(profile: Profile, kind: str, notes: Notes) -> Marks:
    """The ballots in a shape that the format allows, with the same margins where possible."""
    marks, everyone = marks_of(profile), set(range(len(profile.candidates)))
    is_preflib, complete = kind in ("preflib", *_PREFLIB), kind in ("soc", "toc")
    if profile.unranked == "ignore" and not marks.complete:
        if complete:
            raise InputError(
                f".{kind} ranks everyone, so it cannot hold 'not compared'; use .{kind[:2]}i"
            )
        notes.notice(
            "The format cannot say that unranked candidates are not compared. Read it with"
            " --unranked ignore, or in Python with unranked='ignore'."
        )
    ballots = [(weight, ranking) for weight, ranking in marks if weight]
    # A blank order is not valid PrefLib. A .toc can tie everyone instead.
    if is_preflib and kind != "toc" and (blank := marks.total(marks.lengths == 0)):
        ballots = [(weight, ranking) for weight, ranking in ballots if ranking]
        notes.notice(
            f"The format cannot hold blank ballots, so {counted(plain(blank), 'ballot')} went"
            " unwritten. The margins are the same."
        )
    if not ballots:
        raise InputError("there are no ballots to write")
    factor = 1
    if marks.scale > 1 and (kind != "csv" or not all(decimal_text(w) for w, _ in ballots)):
        factor = marks.scale
        notes.notice(
            f"The weights were multiplied by {factor} to make them whole. The winner is the same."
        )

    weights: dict[bytes, Exact] = {}
    for weight, ranking in ballots:
        if complete and (unranked := everyone.difference(*ranking)):
            notes.notice(
                f".{kind} ranks everyone, so unranked candidates were written as tied for last."
            )
            ranking.append(list(unranked))
        ballot = pack(ranking)
        weights[ballot] = weights.get(ballot, 0) + weight * factor
    fitted = Marks.from_packed(len(everyone), weights)
    if kind in ("soc", "soi") and fitted.has_ties:
        raise InputError(f".{kind} cannot hold the ties on these ballots; use .to{kind[2]}")
    return fitted


def _csv(header: list[str], rows: Iterable[Iterable[object]]) -> Iterator[str]:
    buffer = io.StringIO()
    # Quotes keep another delimiter in a name from being taken for the file's own.
    risky = any(mark in name for name in header for mark in ";|")
    writer = csv.writer(
        buffer, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC if risky else csv.QUOTE_MINIMAL
    )
    for row in chain([header], rows):
        writer.writerow(row)
        yield buffer.getvalue()
        buffer.seek(0)
        buffer.truncate()


def _matrix(tournament: Tournament, names: list[str]) -> Iterator[str]:
    labels = [guarded(name) for name in names]
    rows = ([label, *row.tolist()] for label, row in zip(labels, tournament.margins, strict=True))
    return _csv(["", *labels], rows)


def _rank_table(marks: Marks, names: list[str]) -> Iterator[str]:
    """The layout of stablevoting.org: a column per candidate, then the count."""

    def rows() -> Iterator[list[object]]:
        for weight, ranking in marks:
            places = {c: place for place, rank in enumerate(ranking, 1) for c in rank}
            yield [*(places.get(c, "") for c in range(len(names))), decimal_text(weight)]

    return _csv([*map(guarded, names), "#"], rows())
