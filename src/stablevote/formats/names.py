"""Candidates' names: tidying, merging spellings, and telling namesakes apart."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence

from ..election.values import check_size
from ..errors import InputError, quoted
from ..wording import listed
from .notes import Notes

MAX_NAME = 10_000  # letters; a motion may be a paragraph long

_INVISIBLE = re.compile("[\u200b\u2060\ufeff]")


def tidy(text: str) -> str:
    """Without stray spaces, and with accents in one form."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return " ".join(text.split())


def folded(text: str) -> str:
    """Equal for names that differ only in case or spacing."""
    plain = text if text.isascii() else unicodedata.normalize("NFKC", text).replace("’", "'")
    return tidy(plain).casefold().replace(" ", "")


class Roster:
    """Candidates in order of first mention. The first spelling of a name is the one kept."""

    def __init__(self) -> None:
        self._spellings: list[dict[str, None]] = []
        self._by_key: dict[str, int] = {}
        self._by_text: dict[str, int] = {}

    def index(self, text: str) -> int:
        if text not in self._by_text:
            if len(text) > MAX_NAME:
                raise InputError(
                    f"the name {quoted(text)} is over the limit of {MAX_NAME:,} letters"
                )
            index = self._by_text[text] = self._by_key.setdefault(folded(text), len(self._by_key))
            if index == len(self._spellings):
                check_size(index + 1)
                self._spellings.append({})
            self._spellings[index][tidy(text)] = None
        return self._by_text[text]

    def names(self, notes: Notes) -> list[str]:
        for spellings in self._spellings:
            if len(spellings) > 1:
                notes.notice(f"{listed(map(repr, spellings))} are counted as one candidate.")
        notes.names_are_typed = True
        return [next(iter(spellings)) for spellings in self._spellings]


def told_apart(names: Sequence[str], labels: Iterable[object], notes: Notes) -> list[str]:
    """For candidates whom the file itself keeps apart: a shared name gets a label."""
    shared = {name: None for name, times in Counter(names).items() if times > 1}
    if shared:
        notes.notice(f"Different candidates share a name, and are numbered: {listed(shared)}.")
    taken, distinct = set(names), []
    for name, label in zip(names, labels, strict=True):
        if name in shared:
            while name in taken:
                name = f"{name} ({label})"
            taken.add(name)
            notes.namesakes.add(name)
        distinct.append(name)
    return distinct
