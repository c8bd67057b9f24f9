"""A leading apostrophe keeps a name as plain text, for a spreadsheet and for our own reader."""

from __future__ import annotations

from . import titles
from .markers import key

_RESERVED = {word for pair in titles.EDGE_ENDS for word in pair} | set(titles.OUTCOME)


def _needs_guard(name: str) -> bool:
    name = name.lstrip("'")
    return bool(
        name.startswith(("=", "+", "-", "@", "#", "VoteKit "))
        or name.lower().startswith("sep=")
        or "!!" in name
        or key(name) in _RESERVED
        or titles.is_count(name)
        or titles.is_record(name)
        or titles.is_perhaps_record(name)
        or titles.rank_title(name)
        or titles.GRID.fullmatch(name)
        or titles.CLEAR_BALLOT.fullmatch(name)
    )


def guarded(name: str) -> str:
    return f"'{name}" if _needs_guard(name) else name


def is_guarded(text: str) -> bool:
    return text.startswith("'") and _needs_guard(text)


def unguarded(text: str) -> str:
    return text[1:] if is_guarded(text) else text
