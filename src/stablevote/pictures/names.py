"""Candidates' names for small spaces. Different candidates never get the same text."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate

_ELLIPSIS = "…"
_LONGEST_CODE = 4
_LONGEST_NAME = 40  # a longer one is a phrase


def width(text: str) -> int:
    """In Latin letters. A Chinese character or an emoji takes two."""
    return len(text) if text.isascii() else sum(map(_letter_width, text))


def shortened(text: str, most: int) -> str:
    return text if width(text) <= most else _start(text, most - 1).rstrip() + _ELLIPSIS


def distinct(names: Sequence[str], most: int) -> list[str]:
    """Each name within `most` letters, with the part that sets it apart from its nearest twin."""
    in_order = sorted(range(len(names)), key=names.__getitem__)
    short = list(names)
    for position, i in enumerate(in_order):
        if width(names[i]) > most:
            # Whichever name shares most of its beginning is next to it in sorted order.
            near = [j for j in in_order[max(position - 1, 0) : position + 2] if j != i]
            shared = max((_shared(names[i], names[j]) for j in near), default=0)
            short[i] = _keeping(names[i], shared, most)
    return _numbered_where_equal(short, most)


def codes(names: Sequence[str]) -> list[str]:
    """Initials, or numbers if those would not tell everyone apart."""
    short = all(width(name) <= _LONGEST_CODE for name in names)
    found = list(names) if short else [_initials(name) for name in names]
    # The initials of a whole phrase remind nobody of it.
    if len(set(found)) < len(found) or any(width(name) > _LONGEST_NAME for name in names):
        return [f"#{i + 1}" for i in range(len(names))]
    return found


def for_sentences(names: Sequence[str]) -> list[str]:
    """Names that are whole phrases are cut and quoted, so that a sentence can be followed."""
    if all(width(name) <= _LONGEST_NAME for name in names):
        return list(names)
    return [f"“{name}”" for name in distinct(names, _LONGEST_NAME)]


def wrapped(text: str, most: int) -> list[str]:
    """Lines of at most `most` letters, broken between words where that is possible."""
    lines = []
    while width(text) > most:
        line = _start(text, most)
        gap = max(text.rfind(" ", 0, len(line) + 1), line.rfind(_ELLIPSIS) + 1, line.rfind("-") + 1)
        end = gap if gap > len(line) // 3 else len(line)
        lines.append(text[:end].rstrip())
        text = text[end:].lstrip()
    return [*lines, text] if text or not lines else lines


def _letter_width(letter: str) -> int:
    if unicodedata.combining(letter):
        return 0
    return 2 if unicodedata.east_asian_width(letter) in "WF" else 1


def _shared(a: str, b: str) -> int:
    """The length of their common beginning."""
    differing = (i for i, (x, y) in enumerate(zip(a, b, strict=False)) if x != y)
    return next(differing, min(len(a), len(b)))


def _start(text: str, most: int) -> str:
    return text[: sum(total <= most for total in accumulate(map(_letter_width, text)))]


def _keeping(name: str, shared: int, most: int) -> str:
    """A short form that shows the letter after the first `shared`, and a little more."""
    if width(name[: shared + 3]) < most:
        return shortened(name, most)
    head = _start(name, most // 3)
    if " " in head and not name[len(head)].isspace():
        head = head.rpartition(" ")[0]
    head = head.rstrip()
    room = most - width(head) - 1
    words = [word.start() for word in re.finditer(r"[^\W_]+", name)]
    # From the word before the one in which the names part, or else from that word itself.
    starts = [start for start in words if len(head) < start <= shared][-2:]
    showing = (start for start in starts if width(name[start : shared + room // 3]) < room)
    start = next(showing, max(shared - room // 4, len(head)))
    return head + _ELLIPSIS + shortened(name[start:], room)


def _numbered_where_equal(texts: list[str], most: int) -> list[str]:
    counts = Counter(texts)
    if len(counts) == len(texts):
        return texts

    def numbered(i: int) -> str:
        mark = f" #{i + 1}"
        return shortened(texts[i], most - len(mark)) + mark

    found = [numbered(i) if counts[text] > 1 else text for i, text in enumerate(texts)]
    return found if len(set(found)) == len(found) else [numbered(i) for i in range(len(texts))]


def _initials(name: str) -> str:
    words: list[str] = re.findall(r"[^\W_]+", name) or ["?"]
    if words[-1].isdecimal():
        return (words[0][0] if len(words) > 1 else "") + words[-1][-3:]
    return _start(words[0], 3) if len(words) == 1 else (words[0][0] + words[-1][0]).upper()
