"""What Qualtrics' codes and titles say of its columns."""

from __future__ import annotations

import re

from .. import titles
from ..markers import key
from ..sample import Sample

# Free text, timings, the order in which the choices were shown, and the state of the response.
_ASIDE = re.compile(
    r".* (?:text|do(?: .*)?|(?:first|last) click|page submit|click count)|status|progress|finished"
)


def is_aside(sample: Sample, column: int) -> bool:
    """Whether the column is one that Qualtrics adds beside the answers."""
    return bool(_ASIDE.fullmatch(key(sample.titles[column].code)))


def is_place(sample: Sample, column: int) -> bool:
    """Whether the column is a rank, in a run such as `1st choice`, `2nd choice`.

    An export of numeric values has the code of a candidate there, and not a rank.
    """
    rank = titles.ordinal_rank(sample.label(column))
    beside = (c for c in (column - 1, column + 1) if 0 <= c < sample.width)
    return rank is not None and any(
        titles.ordinal_rank(sample.label(c)) == rank + c - column for c in beside
    )
