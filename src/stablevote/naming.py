"""Finds the candidate whom a user means by a name typed from memory."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator

from .election import Candidate, Election
from .errors import InputError, quoted
from .formats.names import folded
from .wording import listed

# Letters that have no decomposition, and what people type for them.
_PLAIN_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"})


def find(election: Election, name: Candidate, option: str) -> Candidate:
    """By exact name, or else by the closest kind of match, which must fit only one."""
    if name in election.candidates:
        return name
    found = next(filter(None, _matches(election, str(name))), [])
    if len(found) != 1:
        choices = listed(map(quoted, found or election.candidates), 20, "or")
        file = election.reading.file if election.reading else None
        raise InputError(f"{option}: {quoted(name)} is not one candidate; choose {choices}", file)
    return found[0]


def _matches(election: Election, name: str) -> Iterator[list[Candidate]]:
    """Ignoring case and spacing, then accents too; first whole names, then one word of each."""
    for key in (folded, _unaccented):
        yield [c for c in election.candidates if key(str(c)) == key(name)]
    for key in (folded, _unaccented):
        yield [
            c
            for c in election.candidates
            if key(name) in map(key, str(c).replace(",", " ").split())
        ]


def _unaccented(name: str) -> str:
    letters = unicodedata.normalize("NFKD", folded(name)).translate(_PLAIN_LETTERS)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
