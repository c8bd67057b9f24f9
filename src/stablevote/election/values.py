"""Candidates and numbers, and the limits on both."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, quoted

Candidate: TypeAlias = Hashable
Unranked: TypeAlias = Literal["last", "ignore"]
Exact: TypeAlias = int | Fraction

MAX_CANDIDATES = 8192
MAX_BALLOT_LINES = 100_000_000  # a line with a count is one line
INT64_SAFE = 2**62


def check_size(candidates: int = 0, ballot_lines: int = 0) -> None:
    if candidates > MAX_CANDIDATES:
        raise InputError(f"{candidates:,} candidates are over the limit of {MAX_CANDIDATES:,}")
    if ballot_lines > MAX_BALLOT_LINES:
        raise InputError(f"{ballot_lines:,} ballots are over the limit of {MAX_BALLOT_LINES:,}")


def check_unranked(unranked: object) -> Unranked:
    if unranked == "last":
        return "last"
    if unranked == "ignore":
        return "ignore"
    raise InputError(f"unranked must be 'last' or 'ignore', not {quoted(unranked)}")


def candidate_tuple(candidates: Iterable[Candidate]) -> tuple[Candidate, ...]:
    if isinstance(candidates, Sequence):
        check_size(len(candidates))
    names = tuple(c.item() if isinstance(c, np.generic) else c for c in candidates)
    check_size(len(names))
    if not names:
        raise InputError("there are no candidates")
    if len(set(names)) < len(names):
        raise InputError(f"two candidates are named {quoted(Counter(names).most_common(1)[0][0])}")
    return names


def indices_without(candidates: Sequence[Candidate], gone: Sequence[Candidate]) -> list[int]:
    for candidate in gone:
        if candidate not in candidates:
            raise InputError(f"there is no candidate {quoted(candidate)}")
    kept = [i for i, candidate in enumerate(candidates) if candidate not in gone]
    if not kept:
        raise InputError("no candidate would be left")
    return kept


def exact(value: object) -> Exact:
    """A float stands for the decimal that it prints as, so 0.1 + 0.2 ties with 0.3.

    A whole float stands for itself: a large one prints rounded, and would not tie with its integer.
    """
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Fraction):
        return int(value) if value.denominator == 1 else value
    if not isinstance(value, Real | Decimal) or not _is_finite(value):
        raise InputError(f"{quoted(value)} is not a finite number")
    if isinstance(value, float | np.floating) and value.is_integer():
        return value.as_integer_ratio()[0]
    return exact(Fraction(str(value)))


def _is_finite(value: Real | Decimal) -> bool:
    return bool(np.isfinite(value)) if isinstance(value, np.floating) else math.isfinite(value)


def as_integers(values: Sequence[Exact]) -> tuple[NDArray[Any], int]:
    """The values times their common denominator, and that denominator."""
    scale = math.lcm(*{value.denominator for value in values})
    whole = [int(value * scale) for value in values]
    return np.array(whole, np.int64 if sum(map(abs, whole)) < INT64_SAFE else object), scale


def unscaled(whole: int, scale: int) -> Exact:
    return whole if scale == 1 else exact(Fraction(whole, scale))


def plain(value: Exact) -> int | float:
    return int(value) if value.denominator == 1 else float(value)
