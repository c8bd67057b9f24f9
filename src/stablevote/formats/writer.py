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
from ..election.values import Exact
from ..errors import InputError, quoted
from ..files import StrPath, write_atomically
from ..wording import listed
from . import abif, blt, preflib
from .names import tidy, told_apart
from .numbers import decimal_text
from .source import Notes
from .tables import guarded

_PREFLIB = tuple(ending[1:] for ending in preflib.ENDINGS)
OUTPUT_FORMATS = ("preflib", *_PREFLIB, "abif", "blt", "csv", "margins")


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
        raise InputError(f"cannot write {quoted(kind)}; give --to {choices}", str(path))

    notes = Notes()
    names = _names(election, notes)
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
        lines = preflib.write(marks, names, narrowest if kind == "preflib" else kind, path.name)
    return lines, tuple(notes.notices)


def _names(election: Election, notes: Notes) -> list[str]:
    given = [str(candidate) for candidate in election.candidates]
    names = [tidy(re.sub("[\0\x1a]", " ", name)) or str(i) for i, name in enumerate(given, 1)]
    changed = [quoted(old) for old, new in zip(given, names, strict=True) if old != new]
    if changed:
        notes.notice(
            "A name cannot be empty or hold extra spaces or line breaks. Changed:"
            f" {listed(changed)}."
        )
    return told_apart(names, range(1, len(names) + 1), notes)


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
            " --unranked ignore."
        )
    ballots = [(weight, ranking) for weight, ranking in marks if weight]
    if not ballots:
        raise InputError("there are no ballots to write")
    factor = 1
    if marks.scale > 1 and (is_preflib or not all(decimal_text(weight) for weight, _ in ballots)):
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
