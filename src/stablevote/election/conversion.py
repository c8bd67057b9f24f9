"""From a user's margins to arrays that the native core compares exactly.

The rules read only the order and signs of margins, so rounding two close ones makes a false tie.
`Tournament` and `solve_many` both convert here, and compare numbers as Python does.
"""

from __future__ import annotations

from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from .values import Exact, exact

_FLOAT_SAFE = np.float64(2**53)  # every smaller integer is a float


def exact_array(margins: Any, ragged: str) -> NDArray[Any]:
    """The same numbers: int64 or float64 where those hold them all, else Python's own.

    The array may be `margins` itself. `ragged` is the error for lists of unequal length.
    """
    try:
        array = np.asarray(margins)
    except ValueError:
        raise InputError(ragged) from None
    kind = array.dtype.kind
    if kind not in "iufO":
        raise InputError(f"margins must be real numbers, not {array.dtype}")
    if kind == "i" or (kind == "u" and array.max(initial=0) < 2**63):
        return np.asarray(array, np.int64, order="C")
    if kind == "f":
        # NumPy makes floats of a list that mixes kinds of number, and so rounds large integers.
        if not isinstance(margins, np.ndarray) and np.abs(array).max(initial=0) >= _FLOAT_SAFE:
            array = np.array(_as_objects(margins), object)
        elif array.itemsize <= 8 or _fits_float64(array):
            return np.asarray(array, np.float64, order="C")
    numbers = [_python_number(cell) for cell in array.flat]
    return np.array(numbers, object).reshape(array.shape)


def comparable(array: NDArray[Any]) -> NDArray[Any]:
    """An `exact_array` as int64 or float64, with its order and signs, and skew if it was."""
    if array.dtype != object:
        return array
    sizes, ranks = np.unique(np.abs(array), return_inverse=True)
    ranks = ranks.reshape(array.shape).astype(np.int64) + int(0 not in sizes[:1])
    return np.where(array < 0, -ranks, ranks)


def _fits_float64(array: NDArray[np.floating[Any]]) -> bool:
    with np.errstate(over="ignore", under="ignore"):
        return np.array_equal(array, array.astype(np.float64), equal_nan=True)


def _as_objects(margins: Any) -> Any:
    """A data frame would round its integer columns to match its float ones, unless told not to."""
    if isinstance(margins, list | tuple):
        return [_as_objects(part) for part in margins]
    if hasattr(margins, "columns") and hasattr(margins, "astype"):
        return margins.astype(object)
    return margins


def _python_number(cell: object) -> Exact | float:
    """NumPy's scalars round when they are compared with large integers; Python's never do."""
    number = exact(cell)  # refuses whatever is not a finite number
    if isinstance(cell, float):
        return float(cell)
    if isinstance(cell, np.floating | Decimal):
        return Fraction(*cell.as_integer_ratio())
    return number


def for_display(array: NDArray[Any]) -> NDArray[Any]:
    """An `exact_array` as integers and floats. Only fractions are rounded."""
    if array.dtype != object:
        return array
    numbers = [int(cell) if cell == int(cell) else _nearest(cell) for cell in array.flat]
    shown = np.array(numbers, object).reshape(array.shape)
    if any(isinstance(number, float) for number in numbers):
        with suppress(OverflowError):
            if ((floats := shown.astype(float)) == shown).all():
                return floats
    return shown


def _nearest(number: Fraction | float) -> int | float:
    try:
        return float(number)
    except OverflowError:
        return round(number)
