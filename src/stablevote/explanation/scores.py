"""The votes or battles behind each margin."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from ..election import Election, Profile
from ..election.profile import marks_of
from ..election.values import plain, unscaled
from ..wording import counted, number


def rounded(value: float) -> str:
    """A number for a small space. Weights such as 1/3 would otherwise fill it with digits."""
    if isinstance(value, int) or value.is_integer():
        return number(value)
    return f"{value:,.5g}" if abs(value) < 1000 else f"{value:,.2f}"


@dataclass(frozen=True)
class Score:
    """One side's view of a pair: the ballots that prefer each, or the battles that each won."""

    won: int | float
    lost: int | float
    draws: int | float | None = None
    """None for ballots."""

    @property
    def met(self) -> bool:
        """False for a pair that pairwise data never compares. Its margin of zero is no tie."""
        return self.draws is None or bool(self.won or self.lost or self.draws)

    def reversed(self) -> Score:
        return Score(self.lost, self.won, self.draws)

    @property
    def brief(self) -> str:
        return f"{rounded(self.won)} to {rounded(self.lost)}"

    def __str__(self) -> str:
        return f"{self.brief}, with {counted(self.draws, 'draw')}" if self.draws else self.brief

    def to_dict(self) -> dict[str, Any]:
        return {"won": self.won, "lost": self.lost, "draws": self.draws, "met": self.met}


@dataclass(frozen=True, eq=False)
class Scores:
    """Every pair's score, in the order of the tournament's candidates."""

    wins: NDArray[Any]
    """Times `scale`."""
    draws: NDArray[Any] | None = None
    scale: int = 1

    def between(self, a: int, b: int) -> Score:
        won, lost = self.wins.item(a, b), self.wins.item(b, a)
        if self.draws is not None:
            return Score(_real(won), _real(lost), _real(self.draws.item(a, b)))
        return Score(plain(unscaled(won, self.scale)), plain(unscaled(lost, self.scale)))


def scores_of(election: Election) -> Scores | None:
    """None for an election that was given as margins alone."""
    if isinstance(election, Profile):
        marks = marks_of(election)
        return Scores(marks.votes(election.unranked), scale=marks.scale)
    battles = election.battles
    return None if battles is None else Scores(battles.wins, battles.draws)


def _real(count: Any) -> int | float:
    return int(count) if count == int(count) else float(count)
