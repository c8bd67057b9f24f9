"""Several names in one cell: a whole ranking, a tie or an overvote."""

from __future__ import annotations

import ast
import re

from ...errors import InputError, quoted
from ..names import folded, tidy
from ..typed import parse_ranking

BRACKETS = "["
NUMBERED = "1."
# In the order in which they are tried: a name is less likely to hold an earlier one.
SEPARATORS = (BRACKETS, NUMBERED, ">", "→", ";", "\n", "|", ",", " ")

_SET = re.compile(r"(?:frozenset\()?\{(.*)\}\)?|(?:frozen)?set\(\)")
_PLACE = re.compile(r"(?:^|[,;]?\s|[,;])(\d{1,4})[.):]\s")
_LONGEST_NUMBERED = 10_000  # characters
_NOBODY = "~"  # pads a ranking in VoteKit


def ranking_in(cell: str, separator: str) -> list[list[str]]:
    """The names by rank, best first."""
    if separator == BRACKETS:
        return _listed(cell)
    if separator == NUMBERED:
        return _numbered(cell)
    if separator == ">":
        return list(parse_ranking(tidy(cell).replace("->", ">")))
    return [[tidy(name)] for name in cell.split(separator) if folded(name)]


def is_numbered(cell: str) -> bool:
    """`1. Ana 2. Ben`. Numbers in any other order belong to the names."""
    before, *parts = _PLACE.split(cell[:_LONGEST_NUMBERED])
    places = list(map(int, parts[::2]))
    return not before and places == list(range(1, len(places) + 1))


def _numbered(cell: str) -> list[list[str]]:
    if len(cell) > _LONGEST_NUMBERED or not is_numbered(cell):
        raise InputError(f"{quoted(cell)} is not a list of names numbered from 1")
    return [[tidy(name)] for name in _PLACE.split(cell)[2::2] if folded(name)]


def _listed(cell: str) -> list[list[str]]:
    """A list as JSON or Python prints it. An inner list or set is a tie."""
    bare = re.sub(r"frozenset\((\{[^{}]*\})?\)", lambda found: found[1] or "[]", cell)
    try:
        node = ast.parse(bare, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        node = None
    if isinstance(node, ast.List | ast.Tuple):
        ranks = [getattr(rank, "elts", [rank]) for rank in node.elts]
        if all(isinstance(name, ast.Constant) for rank in ranks for name in rank):
            values = ([getattr(name, "value", None) for name in rank] for rank in ranks)
            names = ([str(v) for v in rank if v not in (None, "", _NOBODY)] for rank in values)
            return list(filter(None, names))
    if unquoted := re.fullmatch(r"\[([^\[\]{}]*)\]", cell):
        return ranking_in(unquoted[1], ",")
    raise InputError(f"{quoted(cell)} is not a list of names")


def tie_in(cell: str) -> list[str] | None:
    """The names in a set such as `{'A', 'B'}` or `{A, B}`, or None if the cell is no set."""
    found = _SET.fullmatch(cell)
    if not found:
        return None
    return [name for rank in _listed(f"[{found[1] or ''}]") for name in rank]
