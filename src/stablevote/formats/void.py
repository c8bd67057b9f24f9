"""Ballots that the file itself marks as not to be counted. Leaving them out is the user's call."""

from __future__ import annotations

import re
from collections.abc import Mapping

from ..errors import quoted
from ..wording import counted
from .notes import Notes
from .tables.markers import key

_VOID = (
    r"invalid|not valid|spoil(?:ed|t)|void(?:ed)?|rejected|deleted|superseded|revoked|cancell?ed"
    r"|informal|spam|ungültig|nul[o]?"
)
_STATUS_TITLE = re.compile(r"(?:ballot |vote |response )?(?:status|state|validity)|response type")
_VOID_STATUS = re.compile(rf"{_VOID}|(?:survey )?(?:preview|test)|duplicate")
_VOID_TITLE = re.compile(rf"(?:is )?(?:{_VOID})")
_VALID_TITLE = re.compile(r"(?:is )?(?:valid|counted|eligible|gültig)")
_LONGEST = 40  # of such a title or cell


def is_status(title: str) -> bool:
    """Whether the cells under this title may say that a ballot does not count."""
    patterns = (_STATUS_TITLE, _VOID_TITLE, _VALID_TITLE)
    return len(title) < _LONGEST and any(pattern.fullmatch(key(title)) for pattern in patterns)


def doubt_void(title: str, where: str, cells: Mapping[str, int], notes: Notes) -> None:
    """`cells` says how often each value stands under the title. `where` names it in a sentence."""
    void = [cell for cell in cells if _is_void(key(title), key(cell[:_LONGEST]))]
    if void:
        ballots = counted(sum(cells[cell] for cell in void), "ballot")
        notes.doubt(
            "void",
            f"On {ballots}, {where} says {quoted(void[0])}, but every ballot was counted. Remove"
            " any that should not count.",
        )


def _is_void(title: str, cell: str) -> bool:
    if _VALID_TITLE.fullmatch(title):
        return cell in ("false", "no", "0")
    if _VOID_TITLE.fullmatch(title):
        return cell in ("true", "yes", "1")
    return bool(_VOID_STATUS.fullmatch(cell))
