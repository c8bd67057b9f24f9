"""What samples are drawn from: the distinct ballots of an election, or its battles."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..election import Battles, Election, Profile
from ..election.marks import Marks
from ..election.profile import marks_of
from ..election.values import as_integers, exact, plain
from ..errors import InputError
from ..wording import number

Unit: TypeAlias = Literal["ballots", "battles"]

# Counts are drawn in floating point, which loses accuracy far above any electorate.
MAX_SIZE = 10**12


@dataclass(frozen=True, eq=False)
class Population:
    unit: Unit
    marks: NDArray[np.uint16]
    starts: NDArray[np.int64]
    unranked_last: bool
    chances: NDArray[np.float64]
    """Of drawing each distinct ballot. None is zero."""
    size: int
    """The draws in one sample."""
    note: str | None
    """What the user must know about `size`."""


def can_resample(election: Election) -> bool:
    """Whether there are ballots or battles behind the margins."""
    return isinstance(election, Profile) or election.battles is not None


def population_of(election: Election, size: int | None) -> Population:
    """`size` defaults to the total weight."""
    file = election.reading.file if election.reading else None
    unit: Unit
    if isinstance(election, Profile):
        unit, ballots, unranked_last = "ballots", marks_of(election), election.unranked == "last"
    elif election.battles is not None:
        unit, ballots, unranked_last = "battles", _as_ballots(election.battles), False
    else:
        raise InputError(
            "there is nothing to resample: these are bare margins, which do not say how many voters"
            " stand behind them. Give the ballots, or the battles with a row for each",
            file,
        )
    cast = ballots.weights > 0
    if not cast.any():
        raise InputError(f"there are no {unit} to resample", file)
    try:
        size, note = _sample_size(ballots, unit, size)
    except InputError as error:
        raise InputError(error.cause, file) from None
    weights = ballots.weights[cast]
    return Population(
        unit,
        ballots.marks[np.repeat(cast, ballots.lengths)],
        np.concatenate([[0], np.cumsum(ballots.lengths[cast])]).astype(np.int64),
        unranked_last,
        np.asarray(weights / weights.sum(), np.float64),
        size,
        note,
    )


def _as_ballots(battles: Battles) -> Marks:
    """A battle is a ballot that compares only two. All draws are one blank ballot."""
    pairs = np.argwhere(battles.wins > 0)
    wins = battles.wins[battles.wins > 0].tolist()
    draws = battles.draws[np.triu(battles.draws > 0, 1)].tolist()
    weights, scale = as_integers([*map(exact, wins), sum(map(exact, draws))])
    starts = np.append(2 * np.arange(len(pairs) + 1), 2 * len(pairs)).astype(np.int64)
    return Marks(len(battles.wins), pairs.astype(np.uint16).ravel(), starts, weights, scale)


def _sample_size(ballots: Marks, unit: Unit, asked: int | None) -> tuple[int, str | None]:
    total = ballots.total()
    if asked is not None:
        note = "The samples have the size that was asked for, which is not that of the data."
        return asked, None if asked == total else note
    mend = "say how many to draw with --size (in Python, size=)"
    if total > MAX_SIZE:
        raise InputError(f"the weights add up to more {unit} than can be drawn; {mend}")
    if ballots.scale == 1 or not (ballots.weights.astype(object) % ballots.scale).any():
        return int(total), None
    shown = number(round(plain(total), 6))
    # Survey weights average about 1. Far smaller ones are shares of an unknown number of voters.
    if round(total) < max(2, np.count_nonzero(ballots.weights) / 2):
        raise InputError(f"the weights add up to {shown}, so they are not counts of {unit}; {mend}")
    return round(total), (
        f"Some weights are fractional. They add up to {shown}, which is taken as the number of"
        f" {unit}, each drawn in proportion to its weight. If they are percentages or uneven survey"
        " weights, give the effective sample size with --size."
    )
