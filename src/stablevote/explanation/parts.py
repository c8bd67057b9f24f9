"""The facts that make up an explanation, each able to say itself in plain words."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, Literal

from ..election import Candidate
from ..wording import listed, number
from .scores import Score


def meets(other: Candidate, margin: float, score: Score | None = None) -> str:
    """'beats Ben by 6 (17 to 11)'."""
    if score and not score.met:
        return f"never met {other}"
    votes = f" ({score})" if score else ""
    if margin == 0:
        return f"ties with {other}{votes}"
    verb = "beats" if margin > 0 else "loses to"
    return f"{verb} {other} by {number(abs(margin))}{votes}"


@dataclass(frozen=True)
class CriticalEdge:
    """`winner` wins once `removed` is left out. `margin` is theirs over `removed`."""

    winner: Candidate
    removed: Candidate
    margin: int | float
    decides: bool = False
    """Whether no critical edge is larger."""
    tied: bool | None = field(default=False, compare=False)
    """Whether others also win once `removed` is left out. None if that was not worked out."""
    score: Score | None = field(default=None, compare=False)
    """The votes behind the margin, if there are any."""

    @property
    def premise(self) -> str:
        """'Ana wins without Cy', where that is the whole truth."""
        verb = {False: "wins", True: "ties for first", None: "wins or ties for first"}[self.tied]
        if self.tied and self.score and self.score.draws is not None:
            verb = "shares first place"  # in pairwise data, those who share it may never have met
        return f"{self.winner} {verb} without {self.removed}"

    def __str__(self) -> str:
        joint = "but" if self.margin < 0 else "and"
        return f"{self.premise}, {joint} {meets(self.removed, self.margin, self.score)}."

    def to_dict(self) -> dict[str, Any]:
        return {
            "winner": str(self.winner),
            "removed": str(self.removed),
            "margin": self.margin,
            "decides": self.decides,
            "tied": self.tied,
            "score": self.score and self.score.to_dict(),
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
    score: Score | None = field(default=None, compare=False)
    """As `winner` sees it."""

    def __str__(self) -> str:
        loss = f"{self.winner} {meets(self.to, -self.margin, self.score)}"
        if self.path is None:
            return f"{loss}. That is a defeat, but under this rule a defeated candidate can win."
        links = zip(pairwise(self.path), self.path_margins, strict=True)
        chain = listed((f"{a} {meets(b, margin)}" for (a, b), margin in links), 12)
        return (
            f"{loss}. But {chain}. No margin in that cycle is smaller than {number(self.margin)},"
            " so the loss is cancelled."
        )

    def to_dict(self) -> dict[str, Any]:
        return {
            "winner": str(self.winner),
            "to": str(self.to),
            "margin": self.margin,
            "path": self.path and [str(candidate) for candidate in self.path],
            "path_margins": list(self.path_margins),
            "score": self.score and self.score.to_dict(),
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
    score: Score | None = field(default=None, compare=False)
    """Against `by`, as `candidate` sees it."""
    by_unbeaten: bool = field(default=False, compare=False)
    """Whether nobody beats `by`, so that there is no cycle to speak of."""

    def __str__(self) -> str:
        name = self.candidate
        if self.margin is not None:
            loss = f"{name} {meets(self.by, -self.margin, self.score)}"
            if self.by_unbeaten:
                return f"{loss}, and nobody beats {self.by}."
            return f"{loss}, and no cycle cancels that defeat."
        if self.own and self.deciding:
            better = "smaller loss" if self.deciding.margin < 0 else "better head-to-head result"
            return (
                f"{self.own} {self.deciding.winner} does better: {self.deciding}"
                f" The {better} decides."
            )
        if self.own:
            return f"{self.own} A winner does better against the rival whom they win without."
        if self.kind == "no_edge":
            return f"{name} would not come first even with one rival left out, whichever it were."
        if self.kind == "no_large_edge":
            detail = f" {self.deciding}" if self.deciding else ""
            return (
                f"Wherever leaving out one rival would let {name} win, {name} does too badly"
                f" against that rival to match the winner.{detail}"
            )
        return f"{name} cannot win: the count showed that much before it stopped."

    def to_dict(self) -> dict[str, Any]:
        return {
            "kind": self.kind,
            "by": None if self.by is None else str(self.by),
            "margin": self.margin,
            "own": self.own and self.own.to_dict(),
            "deciding": self.deciding and self.deciding.to_dict(),
            "score": self.score and self.score.to_dict(),
            "text": str(self),
        }
