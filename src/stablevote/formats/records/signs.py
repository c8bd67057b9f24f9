"""Tells each kind of record from the first bytes of its file."""

from __future__ import annotations

import json
import re

from ..bundle import Bundle, Member
from ..source import Source

_PROLOG = r"(?:<\?.*?\?>\s*+|<!--.*?-->\s*+)*+"
_ROOT = re.compile(rf"{_PROLOG}<(?:!DOCTYPE\s++)?(?:[\w.-]++:)?([\w.-]++)", re.DOTALL)
_JSON_START = re.compile(
    r'\{\s*+(?:\}|"(?:[^"\\\n]|\\.)*+"\s*+:)'
    r'|\[\s*+(?:[\]{]|\[\s*+[-\d"\[\]{n]|(?:"(?:[^"\\\n]|\\.)*+"|-?[\d.]++|null)\s*+[,\]])'
)
# No line of JSON starts as a comment, a declared name or a ballot of ABIF does.
_ABIF_LINE = re.compile(r"[\r\n][ \t]*+(?:[#=]|[\d.]++[ \t]*+:)")
# Typed text may put names in brackets: `[1] > [2]`.
_TYPED_LINE = re.compile(r"\[[^\[\]\n]*+\][ \t]*+[>=]")
_NIST_KEY = re.compile(r'"CVR"\s*:\s*\[|"CVRSnapshot"\s*:|"(?:CVR\.)?CastVoteRecordReport"')
_SESSIONS = re.compile(r'"Sessions"\s*:\s*\[')

_NIST_START = 1 << 16
"""The records may follow a long list of contests and candidates."""


def text_of(start: bytes) -> str:
    """The first bytes of JSON or XML, decoded well enough to recognise them."""
    return start.decode(json.detect_encoding(start), "replace").lstrip()


def xml_root(text: str) -> str | None:
    """The name of the outermost tag, without its prefix."""
    found = _ROOT.match(text)
    return found[1] if found else None


def is_parquet(source: Source) -> bool:
    return source.start.startswith(b"PAR1\x15") or (
        source.start.startswith(b"PAR1") and source.ending == ".parquet"
    )


def is_json(source: Source) -> bool:
    text = text_of(source.start)
    if source.ending in (".jsonl", ".ndjson") and text.startswith(("{", "[")):
        return True
    return bool(_JSON_START.match(text)) and not (
        _ABIF_LINE.search(text) or _TYPED_LINE.match(text)
    )


def is_bettervoting(source: Source) -> bool:
    text = text_of(source.start)
    return bool(re.match(r'\{\s*"(?:Election|Ballots)"\s*:', text)) and '"race_id"' in text


def is_dominion(member: Member) -> bool:
    name = member.basename.lower()
    if name.startswith("cvrexport") and name.endswith(".json"):
        return True
    text = _start_of(member, ".json")
    return text.startswith("{") and bool(_SESSIONS.search(text))


def is_hart(member: Member) -> bool:
    return xml_root(_start_of(member, ".xml")) == "Cvr"


def is_nist(member: Member) -> bool:
    text = _start_of(member, ".json", ".xml", size=_NIST_START)
    if text.startswith("{"):
        return bool(_NIST_KEY.search(text))
    return xml_root(text) == "CastVoteRecordReport"


def _start_of(member: Member, *endings: str, size: int = 4096) -> str:
    """Empty for files that plainly are something else, such as the images beside the records."""
    name = member.basename.lower()
    if "." in name and not name.endswith((*endings, ".txt")):
        return ""
    return text_of(member.start(size))


def has_dominion(bundle: Bundle) -> bool:
    return any(map(is_dominion, bundle.members))


def has_hart(bundle: Bundle) -> bool:
    return any(map(is_hart, bundle.members))


def has_nist(bundle: Bundle) -> bool:
    return any(map(is_nist, bundle.members))
