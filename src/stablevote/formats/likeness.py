"""Finds names that could be two spellings of one. Only the text is looked at here."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Literal

Difference = Literal["form", "tag", "order", "slip", "part", "first name"]

DIFFERENCES: dict[Difference, str] = {
    "form": "differ only in case, accents or punctuation",
    "tag": "differ only by an id or a party",
    "order": "have the same words",
    "slip": "differ by one letter",
    "part": "look like a short and a long form of one name",
    "first name": "differ only by a shortened first name",
}

# More names than this that are all alike follow a scheme, and are not slips. A name in an ES&S
# file can have a different id in each of ten ranks.
_LARGEST_FAMILY = 12
_LARGEST_FAMILY_OF_SLIPS = 4
_SHORTEST_SLIP = 3  # letters; shorter words are labels, as in "Plan A" and "Plan B"
_LONGEST_SLIP = 60  # letters; the search is quadratic in the length of a name

_TAG = re.compile(
    r"\s*[(\[](\d+|[^\d()\[\]]+)[)\]]$"  # Ada (101) and Ada (Green), but not Model (7B)
    r"|\s*#\d+$|\s[-–]\s[A-Z]{1,4}$"  # Ada #101, Ada - DEM
    r"|^[A-Z]{3}\s(?=\S+\s)"  # DEM Oak, Ada
)
# A mark between digits is part of a number, and a mark such as the + of C++ is part of a name.
_PUNCTUATION = re.compile(r"(?<!\d)[\s.,'’`\"“”_\-–]+|[\s.,'’`\"“”_\-–]+(?!\d)")
# Pasted from a terminal, a web page or a chat.
_MARKUP = re.compile(
    r"\x1b\[[\d;]*m|</?(?:b|i|em|strong|span|p|br)>|&nbsp;|\*\*(?=[^*])|(?<=[^*])\*\*"
)
_ROMAN = re.compile(r"[ivx]+")
_PLAIN_LETTERS = str.maketrans("øłđðıħ", "olddih")


@dataclass(frozen=True)
class Likeness:
    a: int
    b: int
    difference: Difference


def alike(names: Sequence[str]) -> list[Likeness]:
    """Each pair once, under its smallest difference."""
    words = [words_of(name) for name in names]
    letters = ["".join(parts) for parts in words]
    untagged = ["".join(words_of(_without_tag(name))) for name in names]
    searches: dict[Difference, Iterable[tuple[int, int]]] = {
        "form": _sharing([key] for key in letters),
        "tag": _sharing([key] for key in untagged),
        "order": _sharing([" ".join(sorted(parts))] for parts in words),
        "slip": _slips(names, words, letters),
        "part": _short_forms(words),
        "first name": _short_first_names(words),
    }
    found: dict[tuple[int, int], Likeness] = {}
    for difference, pairs in searches.items():
        for a, b in pairs:
            found.setdefault((a, b), Likeness(a, b, difference))
    return list(found.values())


def words_of(name: str) -> list[str]:
    """Without case, accents or punctuation."""
    text = _MARKUP.sub("", name).casefold()
    if not text.isascii():
        split = unicodedata.normalize("NFKD", text.translate(_PLAIN_LETTERS))
        # Only Latin accents go: the marks of other scripts are vowels and tones.
        text = "".join(letter for letter in split if not "\u0300" <= letter <= "\u036f")
    return _PUNCTUATION.sub(" ", text).split()


def _without_tag(name: str) -> str:
    """Without an id or a party."""
    return _TAG.sub("", name) if len(name) <= 4 * _LONGEST_SLIP else name


def _sharing(
    keys: Iterable[Iterable[Hashable]], largest: int = _LARGEST_FAMILY
) -> Iterator[tuple[int, int]]:
    families: dict[Hashable, list[int]] = defaultdict(list)
    for i, own in enumerate(keys):
        for key in filter(None, own):
            families[key].append(i)
    for family in families.values():
        if 1 < len(family) <= largest:
            yield from combinations(family, 2)


def _slips(
    names: Sequence[str], words: list[list[str]], letters: list[str]
) -> Iterator[tuple[int, int]]:
    """Texts that are one slip apart become equal when each loses at most one letter."""

    def shortened(text: str) -> Iterable[str]:
        if not _SHORTEST_SLIP <= len(text) <= _LONGEST_SLIP:
            return ()
        cuts = (text[:i] + text[i + 1 :] for i, letter in enumerate(text) if letter.isalpha())
        return dict.fromkeys([text, *cuts])

    for a, b in _sharing(map(shortened, letters), _LARGEST_FAMILY_OF_SLIPS):
        differing = set(words[a]) ^ set(words[b])
        labels = any(len(word) < _SHORTEST_SLIP or _ROMAN.fullmatch(word) for word in differing)
        lettered = all(re.search(r"[a-z\d][A-Z]$", names[i]) for i in (a, b))  # OptionA, OptionB
        if not labels and not lettered and _one_slip_apart(letters[a], letters[b]):
            yield a, b


def _one_slip_apart(a: str, b: str) -> bool:
    """One letter is added, dropped or changed, or two neighbours change places."""
    while a and b and a[0] == b[0]:
        a, b = a[1:], b[1:]
    while a and b and a[-1] == b[-1]:
        a, b = a[:-1], b[:-1]
    return max(len(a), len(b)) == 1 or (len(a) == 2 and a == b[::-1])


def _short_forms(words: list[list[str]]) -> Iterator[tuple[int, int]]:
    """A first name or surname alone, or a name without its middle, that fits one other name."""
    longer: dict[tuple[str, ...], set[int]] = defaultdict(set)
    for i, parts in enumerate(words):
        if 2 <= len(parts) <= 4 and "".join(parts).isalpha():
            for form in ((parts[0],), (parts[-1],), (parts[0], parts[-1]), tuple(parts[:-1])):
                if len(form) < len(parts):
                    longer[form].add(i)
    for i, parts in enumerate(words):
        fits = longer.get(tuple(parts), ())
        if len(fits) == 1 and len("".join(parts)) > 1:
            (other,) = fits
            yield min(i, other), max(i, other)


def _short_first_names(words: list[list[str]]) -> Iterator[tuple[int, int]]:
    """Alex Oak and Alexander Oak."""

    def keys(parts: list[str]) -> list[tuple[str, ...]]:
        is_full_name = 2 <= len(parts) <= 4 and "".join(parts).isalpha()
        return [(parts[0][:_SHORTEST_SLIP], *parts[1:])] if is_full_name else []

    for a, b in _sharing(map(keys, words), _LARGEST_FAMILY_OF_SLIPS):
        shorter, longer = sorted((words[a][0], words[b][0]), key=len)
        # A single letter more is a slip, or a label, and has been weighed as one.
        if len(longer) > len(shorter) + 1 and longer.startswith(shorter):
            yield a, b
