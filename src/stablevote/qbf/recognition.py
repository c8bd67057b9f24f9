"""Tells a formula from an election, without parsing either.

A mistake one way is a clear error, but the other way it elects `C` or `D` from a ballot file or a
mistyped name. So whatever could be either is an election.
"""

from __future__ import annotations

import os
import re

from ..files import StrPath

ENDINGS = (".qdimacs", ".dimacs", ".cnf")
_HEAD_BYTES = 65536  # more than the comments that generators put before the header

_DIMACS_HEADER = r"\s*(?:c(?:[ \t][^\n]*)?\n\s*)*+p\s+q?cnf\s+\d+\s+\d+\s"
_QUANTIFIED = r"\s*(?:[∀∃]|(?:forall|exists)\s+\w[\w\s,']*[:.(∀∃])"
_ARROW = r"<?[-=]>|[→↔]"
_NOT_IN_A_FORMULA = r"[^\w\s'(),:.|&~!¬∧∨∀∃-]"
_CONNECTIVE = rf"[|&∧∨]|{_ARROW}|\s(?:or|and)\s"
_FILE_NAME = r"[/\\]|\.\w+$"
_SHORT_VARIABLE = r"[a-z]\d*'*"


def is_formula(source: StrPath, content: bytes | None = None) -> bool:
    """Whether `source` is a formula's file, or is itself a typed formula.

    With `content`, `source` only names it. Standard input and pipes are never read.
    """
    if os.fspath(source).lower().removesuffix(".gz").endswith(ENDINGS):
        return not os.path.isdir(source)
    if content is None:
        if not os.path.isfile(source):
            return is_typed(source)
        try:
            with open(source, "rb") as file:
                content = file.read(_HEAD_BYTES)
        except OSError:
            return False
    encoding = "utf-16" if content.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig"
    head = content[:_HEAD_BYTES].decode(encoding, "ignore")
    return _opens_a_formula(head.replace("\r", "\n").replace("\xa0", " "))


def is_typed(source: StrPath) -> bool:
    """Whether this is a formula in place of a path. `R&D` and `~/x.csv` are missing files."""
    if not isinstance(source, str) or os.path.lexists(source):
        return False
    if re.match(_QUANTIFIED, source, re.IGNORECASE) or source in ("true", "false", "()"):
        return True
    if re.search(_FILE_NAME, source):
        return False
    if re.search(rf"[|∧∨¬]|{_ARROW}", source):
        return True
    # Names of folders have brackets and ampersands too, but not between one-letter words.
    words = re.findall(r"[\w']+", re.sub(r"\b(?:and|or|not)\b", "&", source))
    if words and all(re.fullmatch(_SHORT_VARIABLE, word) for word in words):
        return bool(re.search(r"[&~!(]|\b(?:and|or|not)\b", source))
    return _opens_a_formula(source)


def could_be_typed(source: StrPath) -> bool:
    """The same, where an election is not expected, so that any connective is enough."""
    if not isinstance(source, str) or os.path.lexists(source):
        return False
    has_connective = re.search(rf"[~!:(]|{_CONNECTIVE}", source)
    return is_typed(source) or bool(has_connective and not re.search(_FILE_NAME, source))


def _opens_a_formula(head: str) -> bool:
    if re.match(_DIMACS_HEADER, head + "\n", re.IGNORECASE):
        return True
    text = re.sub(r"#.*", "", head).strip()
    if re.search(_NOT_IN_A_FORMULA, re.sub(_ARROW, " ", text)):
        return False
    if re.match(_QUANTIFIED, text, re.IGNORECASE):
        return True
    # With no prefix, it takes a first clause in brackets, joined to a second or standing alone.
    units = r"(?:[~!¬-]*\w[\w']*\s*[&∧]\s*)*+"
    clause = re.match(rf"{units}\(([^(),:.]*)\)\s*([&∧]|and\b|$)", text)
    return bool(clause and (clause[2] or re.search(_CONNECTIVE, clause[1])))
