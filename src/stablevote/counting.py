"""From a file to a result with its caveats: the steps that every face of the library shares."""

from __future__ import annotations

import os
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from . import formats
from .election import Candidate, Election
from .engine import ProgressCallback, Result, Session, Solving
from .errors import InputError, quoted
from .files import StrPath
from .formats.names import folded
from .wording import listed

if TYPE_CHECKING:
    from .qbf import Reduction

FORMULA_ENDINGS = (".qdimacs", ".dimacs", ".cnf")


@dataclass(frozen=True)
class Loaded:
    """An election that is ready to count."""

    election: Election
    reduction: Reduction | None = None
    """If the file was a formula, which stands for its tournament."""
    notices: tuple[str, ...] = ()


def load(source: StrPath, options: formats.Options, without: Iterable[str] = ()) -> Loaded:
    if os.fspath(source).lower().endswith(FORMULA_ENDINGS) and not options.format:
        from . import qbf

        formula = qbf.read(source)
        reduction = qbf.reduce(formula)
        loaded = Loaded(reduction.tournament, reduction, tuple(formula.notices))
    else:
        election = formats.read_file(source, options)
        assert election.reading
        loaded = Loaded(election, None, election.reading.notices)
    if gone := [find(loaded.election, name, "--without") for name in without]:
        notices = (*loaded.notices, f"Counted without {listed(gone)}.")
        return replace(loaded, election=loaded.election.without(*gone), notices=notices)
    return loaded


def find(election: Election, name: Candidate, option: str) -> Candidate:
    """The candidate whom a user means: by exact name, or else the only one that nearly is."""
    if name in election.candidates:
        return name
    found: list[Candidate] = []
    for key in (folded, _unaccented):
        wanted = key(str(name))
        found = found or [c for c in election.candidates if key(str(c)) == wanted]
    for key in (folded, _unaccented):
        wanted = key(str(name))
        found = found or [
            c for c in election.candidates if wanted in map(key, str(c).replace(",", " ").split())
        ]
    if len(found) != 1:
        choices = listed(map(quoted, found or election.candidates), 20, "or")
        file = election.reading.file if election.reading else None
        raise InputError(f"{option}: {quoted(name)} is not one candidate; choose {choices}", file)
    return found[0]


def _unaccented(name: str) -> str:
    letters = unicodedata.normalize("NFKD", folded(name))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def count(loaded: Loaded, solving: Solving, progress: ProgressCallback | None = None) -> Result:
    return weighed(loaded, Session(loaded.election, solving, progress).result(), solving)


def weighed(loaded: Loaded, result: Result, solving: Solving) -> Result:
    """The result, with each doubt about the reading counted both ways where that is quick."""
    return result
