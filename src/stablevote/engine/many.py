"""Many elections of one size, solved in native code."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _native
from ..election.conversion import comparable, exact_array
from ..election.values import check_size
from ..errors import InputError
from ..rules import Rule
from .options import check_rule
from .resources import table_memory, thread_count


def solve_many(
    margins: ArrayLike,
    rule: Rule = "sv",
    *,
    threads: int | None = None,
    memory_limit: int | str | None = None,
) -> NDArray[np.bool_]:
    """Solve k elections of n candidates, given as an array of shape (k, n, n), on all cores.

    Returns a Boolean array of shape (k, n) that marks the winners. There is no time limit, since
    the array could not say "undecided"; Ctrl-C stops the work. Margins are compared exactly, as
    `solve` compares them.
    """
    check_rule(rule)
    array = exact_array(margins, "the margin matrices differ in shape")
    if array.ndim != 3 or array.shape[1] != array.shape[2] or array.shape[1] == 0:
        raise InputError(f"the margins must have shape (k, n, n), not {array.shape}")
    check_size(array.shape[1])
    winners = np.zeros(array.shape[:2], bool)
    memory, count = table_memory(memory_limit), thread_count(threads)
    try:
        _native.solve_many(comparable(array), rule == "ssv", memory, count, winners)
    except ValueError as error:
        raise InputError(str(error)) from None
    return winners
