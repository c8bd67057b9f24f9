"""The facts that make up an explanation, each able to say itself in plain words."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal

from ..election import Candidate
from ..wording import listed, number


def meets(other: Candidate, margin: float) -> str:
    """'beats Ben by 14'."""
    if margin == 0:
        return f"ties with {other}"
    return (
        f"beats {other} by {number(margin)}"
        if margin > 0
        else f"loses to {other} by {number(-margin)}"
    )


@dataclass(frozen=True)
class CriticalEdge:
    """`winner` wins once `removed` is left out. `margin` is theirs over `removed`."""

    winner: Candidate
    removed: Candidate
    margin: int | float
    decides: bool = False
    """Whether no critical edge is larger."""

    def __str__(self) -> str:
        joint = "but" if self.margin < 0 else "and"
        return (
            f"{self.winner} wins without {self.removed}, {joint}"
            f" {meets(self.removed, self.margin)}."
        )

    def to_dict(self) -> dict[str, Any]:
        return {
            "winner": str(self.winner),
            "removed": str(self.removed),
            "margin": self.margin,
            "decides": self.decides,
        }


@dataclass(frozen=True)
class Loss:
    """A winner's head-to-head loss, and the chain of victories, each as large, that cancels it."""

    winner: Candidate
    to: Candidate
    margin: int | float
    """The size of the loss: positive."""
    path: tuple[Candidate, ...] | None
    """From `winner` to `to`. None if there is none, which only Simple Stable Voting allows."""
    path_margins: tuple[int | float, ...] = ()

    def __str__(self) -> str:
        loss = f"{self.winner} {meets(self.to, -self.margin)}"
        if self.path is None:
            return (
                f"{loss}. No chain of victories cancels that, but this rule does not require one."
            )
        links = zip(pairwise(self.path), self.path_margins, strict=True)
        chain = listed((f"{a} {meets(b, margin)}" for (a, b), margin in links), 12)
        return (
            f"{loss}. But {chain}, so no link of that cycle is weaker than the loss, and"
            " it is set aside."
        )

    def to_dict(self) -> dict[str, Any]:
        return {
            "winner": str(self.winner),
            "to": str(self.to),
            "margin": self.margin,
            "path": self.path and [str(candidate) for candidate in self.path],
            "path_margins": list(self.path_margins),
        }


@dataclass(frozen=True)
class Reason:
    """Why a candidate does not win.

    - "defeated": `by` beats them by `margin`, and no cycle cancels that.
    - "outweighed": their best critical edge, `own`, is smaller than `deciding`.
    - "no_edge": they win no election with one candidate fewer.
    - "no_large_edge": they have no critical edge as large as `deciding`; some smaller ones were
      not worked out in time.
    - "ruled_out": they cannot win, though the election is undecided.
    """

    candidate: Candidate
    kind: Literal["defeated", "outweighed", "no_edge", "no_large_edge", "ruled_out"]
    by: Candidate | None = None
    margin: int | float | None = None
    own: CriticalEdge | None = None
    deciding: CriticalEdge | None = None

    def __str__(self) -> str:
        name = self.candidate
        if self.margin is not None:
            return f"{name} {meets(self.by, -self.margin)}, and no cycle cancels that defeat."
        first = f" A stronger claim comes first: {self.deciding}" if self.deciding else ""
        if self.own:
            return f"{self.own}{first}"
        if self.kind == "no_edge":
            return f"{name} would not win, whichever one other candidate were left out."
        if self.kind == "no_large_edge":
            return f"{name} has no claim as strong as the winner's. {self.deciding or ''}".strip()
        return f"{name} was ruled out before the count reached its limit."

    def to_dict(self) -> dict[str, Any]:
        return {
            "kind": self.kind,
            "by": None if self.by is None else str(self.by),
            "margin": self.margin,
            "own": self.own and self.own.to_dict(),
            "deciding": self.deciding and self.deciding.to_dict(),
            "text": str(self),
        }
