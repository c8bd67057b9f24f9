"""How much of a pairwise data set is missing, and which gaps matter."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..election import Candidate
from ..election.battles import Battles

# More pairs than this are a new study, not a list to work through.
MOST_SUGGESTED = 100


@dataclass(frozen=True, slots=True)
class Sparsity:
    """The gaps in pairwise data. A pair that never met has a margin of zero, but is no tie."""

    pairs: int
    never_met: int
    worth_collecting: tuple[tuple[Candidate, Candidate], ...]
    """Up to 100 pairs of contenders who never met, the strongest first."""

    def to_dict(self) -> dict[str, Any]:
        return {
            "pairs": self.pairs,
            "never_met": self.never_met,
            "worth_collecting": [[str(a), str(b)] for a, b in self.worth_collecting],
        }


def sparsity_of(
    battles: Battles, names: Sequence[Candidate], contenders: Sequence[int]
) -> Sparsity:
    """`contenders` are indices, the strongest first."""
    missing = np.triu(~battles.met(), 1)
    among = (missing | missing.T)[np.ix_(contenders, contenders)]
    first, second = np.nonzero(np.triu(among, 1))
    best = np.argsort(first + second, kind="stable")[:MOST_SUGGESTED]
    return Sparsity(
        pairs=len(names) * (len(names) - 1) // 2,
        never_met=int(missing.sum()),
        worth_collecting=tuple(
            (names[contenders[first[i]]], names[contenders[second[i]]]) for i in best
        ),
    )
