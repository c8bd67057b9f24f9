"""Random elections."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..election import Tournament
from ..election.marks import Marks
from ..errors import InputError, import_extra, quoted

# Each model's default parameter, and the largest that it takes.
_PARAMETERS: dict[str, tuple[float, float] | None] = {
    "uniform": None,
    "impartial": None,
    "mallows": (0.9, 1),
    "urn": (0.05, 1e9),
    "spatial": (3, 1000),
}
_ALIASES = {"ic": "impartial", "impartial-culture": "impartial", "euclidean": "spatial"}
_FROM_PREFSAMPLING = ("impartial", "mallows", "urn")
MODELS = tuple(_PARAMETERS)


@dataclass(frozen=True)
class Model:
    """`uniform` has distinct random margins and no voters. The rest draw a ranking for each voter.

    The parameter is the normalised dispersion for `mallows`, the contagion for `urn`, and the
    number of dimensions for `spatial`, where voters and candidates are uniform in a cube.
    """

    name: str
    parameter: float | None = None

    @classmethod
    def parse(cls, text: str) -> Model:
        """From `mallows` or `mallows:0.5`."""
        name, _, value = text.strip().lower().partition(":")
        name = _ALIASES.get(name, name)
        if name not in _PARAMETERS:
            raise InputError(f"there is no model {quoted(name)}; choose from {', '.join(MODELS)}")
        if name in _FROM_PREFSAMPLING:
            import_extra("prefsampling", "models", f"The {name} model")
        if (bounds := _PARAMETERS[name]) is None:
            if value:
                raise InputError(f"the {name} model takes no parameter")
            return cls(name)
        try:
            parameter = float(value or bounds[0])
        except ValueError:
            parameter = math.nan
        if not 0 <= parameter <= bounds[1] or (
            name == "spatial" and (parameter < 1 or parameter % 1)
        ):
            raise InputError(f"{quoted(value)} is not a valid parameter of the {name} model")
        return cls(name, parameter)

    def __str__(self) -> str:
        return self.name if self.parameter is None else f"{self.name}:{self.parameter:g}"

    @property
    def packages(self) -> tuple[str, ...]:
        """What must be installed to draw from it."""
        return ("prefsampling",) if self.name in _FROM_PREFSAMPLING else ()

    def sample(self, candidates: int, voters: int | None, seed: int) -> Tournament:
        names = [f"c{i}" for i in range(candidates)]
        if self.name == "uniform":
            rng = np.random.default_rng(seed)
            pairs = candidates * (candidates - 1) // 2
            upper = np.zeros((candidates, candidates), np.int64)
            upper[np.triu_indices(candidates, 1)] = (2 * rng.permutation(pairs) + 1) * rng.choice(
                (-1, 1), pairs
            )
            return Tournament(upper - upper.T, names)
        assert voters
        rankings = np.array(self.rankings(candidates, voters, seed), np.uint16)
        return Tournament(
            Marks.from_rows(candidates, rankings, np.ones(voters, np.int64)).margins("last"), names
        )

    def rankings(self, candidates: int, voters: int, seed: int) -> NDArray[np.int64]:
        """A row for each voter, best first."""
        if self.name == "spatial":
            points = np.random.default_rng(seed).random(
                (voters + candidates, int(self.parameter or 1))
            )
            return by_distance(points[:voters], points[voters:])
        ordinal = import_extra("prefsampling.ordinal", "models", f"The {self.name} model")
        if self.name == "impartial" or candidates == 1:
            drawn = ordinal.impartial(voters, candidates, seed=seed)
        elif self.name == "mallows":
            drawn = ordinal.norm_mallows(voters, candidates, self.parameter, seed=seed)
        else:
            drawn = ordinal.urn(voters, candidates, self.parameter, seed=seed)
        return np.array(drawn, np.int64)


def by_distance(voters: NDArray[np.float64], candidates: NDArray[np.float64]) -> NDArray[np.int64]:
    """Each voter's ranking by Euclidean distance, from rows of coordinates.

    prefsampling's `euclidean` will not do: it takes the number of dimensions as the order of the
    norm.
    """
    squares = np.stack([np.square(voters - place).sum(axis=1) for place in candidates], axis=1)
    return np.argsort(squares, axis=1, kind="stable")
