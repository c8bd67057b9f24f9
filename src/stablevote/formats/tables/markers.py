"""What a cell is, taken alone: a marker, a number or a word."""

from __future__ import annotations

import re
from functools import lru_cache

from ..names import tidy
from ..numbers import Numbers

# Markers, in the form that `key` gives.
SKIPPED = frozenset(
    (
        "",
        "undervote",
        "$undervote",
        "under vote",
        "skipped",
        "skip",
        "blank",
        "unranked",
        "not ranked",
        "n a",
        "nan",
        "null",
    )
)
NOT_COMPARED = frozenset(("no opinion", "not compared"))
OVERVOTE = frozenset(("overvote", "$overvote", "over vote"))
# These could be names, so they mean "unranked" only where a number is expected.
NO_NUMBER = frozenset(
    ("na", "none", "\\n", "nc", "dq", "dsq", "dnf", "dns", "dnq", "dnp", "dnc", "ret", "wd")
)
NO_MARGIN = ("", "-", "–", "—", "x", "X")  # on the diagonal of a matrix
ELEKTO_NO_OPINION = "100000000"
SCOTTISH_CANDIDATE = re.compile(r"Candidate (\d{1,9})")

_OVALS = {
    **dict.fromkeys(("1", "1.0", "1,0", "true"), True),
    **dict.fromkeys(("", "0", "0.0", "0,0", "false"), False),
}
_MARKERS = SKIPPED | NOT_COMPARED | OVERVOTE
_LONGEST = 100  # no marker or number is longer, and long cells must not fill the caches
_DATE = re.compile(r"\d{1,4}([/.])\d{1,2}\1\d{1,4}")
_ERROR = re.compile(
    r"#(?:N/A|NAME\?|GETTING_DATA"
    r"|(?:REF|VALUE|DIV/0|NUM|NULL|SPILL|CALC|FIELD|BLOCKED|UNKNOWN|ERROR|UNSAVED)!)|Err:\d{3}"
)
_ONE_NUMBER = re.compile(r"\D{0,30}?(\d{1,3})\D{0,30}")
_SHARED_PLACE = re.compile(r"[T=]-?(\d{1,4})|(\d{1,4})[T=]")
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])")
_PUNCTUATION = re.compile(r"[-_.:/()–—]")


def key(text: str) -> str:
    """Lower-case words, so that `BallotID`, `ballot_id` and `Ballot ID` agree."""
    return " ".join(_PUNCTUATION.sub(" ", _CAMEL.sub(" ", tidy(text))).casefold().split())


def is_marker(cell: str) -> bool:
    return not cell.isdigit() and len(cell) <= _LONGEST and _is_marker(cell)


@lru_cache(4096)
def _is_marker(cell: str) -> bool:
    return cell == "NaN" or key(cell) in _MARKERS


def is_overvote(cell: str) -> bool:
    return is_marker(cell) and key(cell) in OVERVOTE


def is_not_compared(cell: str) -> bool:
    return is_marker(cell) and key(cell) in NOT_COMPARED


def is_no_number(cell: str) -> bool:
    return cell.casefold() in NO_NUMBER


def is_error(cell: str) -> bool:
    """What a spreadsheet shows in place of a value, such as `#REF!`."""
    return bool(_ERROR.fullmatch(cell))


def rough_number(cell: str) -> float | None:
    """A rank or a score, near enough for evidence. Readers take care over the decimal mark."""
    if len(cell) > _LONGEST:
        return None
    return float(cell) if cell.isascii() and cell.isdigit() else _rough_number(cell)


@lru_cache(4096)
def _rough_number(cell: str) -> float | None:
    if _DATE.fullmatch(cell):
        return None
    numbers = Numbers("point")
    value = numbers.rank(cell)
    if value is None:
        value = numbers.score(cell)
    return None if value is None else float(value)


def worded_rank(cell: str) -> int | None:
    """The one number in a label of any language, such as `Miejsce 2` or `第2希望`."""
    found = _ONE_NUMBER.fullmatch(cell)
    return int(found[1]) if found else None


def shared_place(cell: str) -> int | None:
    """A tie as results print it: `T2`, `=2` or `2=`."""
    found = _SHARED_PLACE.fullmatch(cell)
    return int(found[1] or found[2]) if found else None


def is_filled_oval(cell: str) -> bool | None:
    """None if the cell is no oval. Dominion may add how dark the mark is: `1 (97%)`.

    It may also write the cell as a formula, `="1"`, to keep spreadsheets from changing it.
    """
    mark = cell.removeprefix("=").strip('"').partition(" (")[0].casefold()
    return _OVALS.get(mark)
