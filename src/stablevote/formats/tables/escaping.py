"""A leading apostrophe keeps a name as plain text, for a spreadsheet and for our own reader."""

from __future__ import annotations

from . import headers

_RESERVED = {word for pair in headers.EDGE_ENDS for word in pair} | set(headers.OUTCOME)


def _needs_guard(name: str) -> bool:
    name = name.lstrip("'")
    return bool(
        name.startswith(("=", "+", "-", "@", "#"))
        or name.lower().startswith("sep=")
        or headers.key(name) in _RESERVED
        or headers.is_count(name)
        or headers.is_record(name)
        or headers.is_perhaps_record(name)
        or headers.rank_title(name)
        or headers.GRID.fullmatch(name)
        or headers.CLEAR_BALLOT.fullmatch(name)
    )


def guarded(name: str) -> str:
    return f"'{name}" if _needs_guard(name) else name


def is_guarded(text: str) -> bool:
    return text.startswith("'") and _needs_guard(text)


def unguarded(text: str) -> str:
    return text[1:] if is_guarded(text) else text
