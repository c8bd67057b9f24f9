from collections.abc import Callable, Sequence
from enum import Enum
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

_Report: TypeAlias = Callable[[int, int], object] | None

class Rule(Enum):
    sv = 0
    ssv = 1

class Method(Enum):
    auto = 0
    search = 1
    sweep = 2

class Means(Enum):
    condorcet = 0
    viable = 1
    search = 2
    sweep = 3

class Limit(Enum):
    none = 0
    time = 1
    memory = 2
    steps = 3
    interrupt = 4

class Claim(Enum):
    only = 0
    some = 1

class Inference(Enum):
    leaf = 0
    guard = 1
    grow = 2
    split = 3

class Answer:
    decided: bool
    possible: list[int]
    smith: list[int]
    undefeated: list[int] | None
    means: Means

class Step:
    rule: Inference
    claim: Claim
    members: bytes
    zone: bytes
    winners: bytes
    pivot: int
    uses: list[int]

class Proof:
    winners: list[int]
    steps: list[Step]
    conclusion: list[int]

class Solver:
    stopped_by: Limit
    steps: int
    visited: int
    swept: int
    def __init__(
        self,
        margins: NDArray[np.int32],
        rule: Rule,
        method: Method,
        memory: int,
        threads: int,
        steps: int | None,
        eager: bool = False,
    ) -> None: ...
    def solve(self, seconds: float, report: _Report) -> Answer: ...
    def answer(self) -> Answer: ...
    def winners(
        self, members: Sequence[int], seconds: float, report: _Report
    ) -> list[int] | None: ...
    def elimination_order(
        self, winner: int, members: Sequence[int], seconds: float, report: _Report
    ) -> list[int]: ...
    def defeats(self, members: Sequence[int], found: NDArray[np.bool_], /) -> None: ...
    def proof(self, most_steps: int, seconds: float, report: _Report) -> Proof | None: ...
    def events(self) -> dict[str, int]: ...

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
