from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

_Report: TypeAlias = Callable[[int, int, int], object] | None

class Solver:
    def __init__(
        self,
        margins: NDArray[np.int32],
        simple: bool,
        method: int,
        memory: int,
        threads: int,
        steps: int | None,
        eager: bool = False,
        range_bound: bool = True,
    ) -> None: ...
    def solve(
        self, seconds: float, report: _Report
    ) -> tuple[bool, list[int], list[int], list[int] | None, str, int, int, int]: ...
    def winners(
        self, members: Sequence[int], seconds: float, report: _Report
    ) -> list[int] | None: ...
    def elimination_order(
        self, winner: int, members: Sequence[int], seconds: float, report: _Report
    ) -> list[int]: ...
    def defeats(self, members: Sequence[int], found: NDArray[np.bool_], /) -> None: ...
    def counters(self) -> dict[str, int]: ...

class CellCoder:
    def __init__(self, delimiter: str, width: int, columns: Sequence[int], /) -> None: ...
    def feed(self, text: str, /) -> bytes | None: ...
    def texts(self) -> list[str]: ...
    @property
    def finished(self) -> bool: ...
    @property
    def last_line(self) -> str: ...

def to_margins(cells: NDArray[Any], margins: NDArray[np.int32]) -> bool: ...
def solve_many(
    margins: NDArray[Any], simple: bool, memory: int, threads: int, winners: NDArray[np.bool_]
) -> None: ...
def solve_samples(
    marks: NDArray[np.uint16],
    starts: NDArray[np.int64],
    unranked_last: bool,
    counts: NDArray[np.int64],
    simple: bool,
    steps: int | None,
    memory: int,
    threads: int,
    seconds: float,
    report: Callable[..., object] | None,
    outcomes: NDArray[np.uint8],
    possible: NDArray[np.bool_],
) -> None: ...
def tally(
    marks: NDArray[np.uint16],
    starts: NDArray[np.int64],
    weights: NDArray[np.int64],
    support: NDArray[np.int64],
    ranked: NDArray[np.int64],
    /,
) -> None: ...
def sweep_every_set(
    margins: NDArray[np.int32],
    simple: bool,
    kernel: str,
    tiles: bool,
    slab_candidates: int,
    keys: int,
    threads: int,
    winners: NDArray[np.uint64],
) -> None: ...
def available_kernels() -> list[str]: ...
def chosen_kernel() -> str: ...
