"""Drop-in replacements for pref_voting's Stable Voting and Simple Stable Voting functions.

They take the same arguments and give the same results. `stable_voting` and `simple_stable_voting`
are `VotingMethod` objects.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from importlib import import_module
from typing import Any, cast

from .election import Tournament
from .engine import Session, Solving
from .errors import import_extra
from .rules import Definition, Rule

__all__ = [
    "simple_stable_voting",
    "simple_stable_voting_with_explanation",
    "stable_voting",
    "stable_voting_with_explanation",
]

_methods = import_extra("pref_voting.voting_method", "pref-voting", "stablevote.pref_voting")

Strength = Callable[[Any, Any], float] | None
Orders = dict[Any, list[Any]]

_SSV_ALGORITHMS = ("basic", "with_condorcet_check")
_SV_ALGORITHMS = (
    *_SSV_ALGORITHMS,
    "with_early_termination",
    "with_condorcet_check_and_early_termination",
)


class _Variant(Definition):
    """For options that define another rule, to which the engine's shortcuts do not apply."""

    def __init__(
        self,
        edata: Any,
        candidates: list[Any],
        w: list[list[float]],
        rule: Rule,
        strength: Strength,
        favor_weak: bool,
    ) -> None:
        super().__init__(w, rule)
        self._edata, self._candidates = edata, candidates
        self._strength, self._favor_weak = strength, favor_weak

    def eligible(self, among: frozenset[int]) -> frozenset[int]:
        if self.rule == "ssv":
            return among
        from pref_voting.margin_based_methods import split_cycle

        present = [self._candidates[i] for i in sorted(among)]
        found = self._favor_weak and self._edata.weak_condorcet_winner(curr_cands=present)
        found = found or split_cycle(
            self._edata, curr_cands=present, strength_function=self._strength
        )
        return frozenset(i for i in among if self._candidates[i] in found)


class _Engine:
    """Answers the same two questions as a `_Variant`, with the solver."""

    def __init__(self, w: list[list[float]], rule: Rule) -> None:
        self._session = Session(Tournament(w), Solving(rule))

    def winners(self, among: frozenset[int]) -> frozenset[int]:
        if len(among) == len(self._session.everyone):
            return frozenset(cast("tuple[int, ...]", self._session.result().possible_winners))
        found = self._session.winners(sorted(among))
        if found is None:
            raise MemoryError("a sub-election does not fit in the free memory")
        return frozenset(found)

    def eligible(self, among: frozenset[int]) -> frozenset[int]:
        members = sorted(among)
        defeats = self._session.defeats(members)
        return frozenset(member for i, member in enumerate(members) if not defeats[i].any())


class _Count:
    """One call's arguments, and the solver that suits them."""

    def __init__(
        self,
        edata: Any,
        curr_cands: Sequence[Any] | None,
        strength: Strength,
        rule: Rule,
        algorithm: str,
        favor_weak: bool = False,
    ) -> None:
        if algorithm not in (_SV_ALGORITHMS if rule == "sv" else _SSV_ALGORITHMS):
            raise ValueError("Invalid algorithm specified.")
        self._edata, self._strength, self._favor_weak = edata, strength, favor_weak
        self._rule = rule
        self._checks_condorcet = "condorcet_check" in algorithm
        self._ends_early = "early_termination" in algorithm
        self._candidates = list(edata.candidates if curr_cands is None else curr_cands)
        self._everyone = frozenset(range(len(self._candidates)))

    @cached_property
    def _w(self) -> list[list[float]]:
        measure, candidates = self._strength or self._edata.margin, self._candidates
        return [[0 if a == b else measure(a, b) for b in candidates] for a in candidates]

    @cached_property
    def _solver(self) -> _Engine | _Variant:
        w, strength, favor_weak = self._w, self._strength, self._favor_weak
        pairs = [(i, j) for i in range(len(w)) for j in range(i)]
        skew = all(w[i][j] == -w[j][i] for i, j in pairs)
        # Without zero margins, a weak Condorcet winner is a Condorcet winner.
        if skew and not (favor_weak and (strength or any(w[i][j] == 0 for i, j in pairs))):
            return _Engine(w, self._rule)
        variant = _Variant(self._edata, self._candidates, w, self._rule, strength, favor_weak)
        variant.lone_eligible_wins = self._ends_early
        return variant

    def _champion(self) -> Any:
        if not self._checks_condorcet:
            return None
        return self._edata.condorcet_winner(curr_cands=self._candidates)

    def winners(self) -> list[Any]:
        # Another strength function may disagree with the majorities, which this check follows.
        if self._strength and (champion := self._champion()) is not None:
            return [champion]
        return sorted(self._candidates[i] for i in self._solver.winners(self._everyone))

    def explained(self) -> tuple[list[Any], Orders]:
        if (champion := self._champion()) is not None:
            return [champion], {champion: []}
        winners = sorted(self._solver.winners(self._everyone))
        orders = {self._candidates[winner]: self._order(winner) for winner in winners}
        return sorted(orders), orders

    def _order(self, winner: int) -> list[Any]:
        """Among equal margins, the earliest candidate goes first, as in pref_voting."""
        among, order = self._everyone, []
        rivals = sorted(among - {winner}, key=lambda rival: (-self._w[winner][rival], rival))
        while rivals and not (self._ends_early and len(self._solver.eligible(among)) == 1):
            removed = next(b for b in rivals if winner in self._solver.winners(among - {b}))
            rivals.remove(removed)
            among -= {removed}
            order.append(self._candidates[removed])
        return order


def _stable_voting(
    edata: Any,
    curr_cands: Sequence[Any] | None = None,
    strength_function: Strength = None,
    algorithm: str = "with_condorcet_check_and_early_termination",
    favor_weak_condorcet_winners: bool = False,
) -> list[Any]:
    """The Stable Voting winners, sorted."""
    return _Count(
        edata, curr_cands, strength_function, "sv", algorithm, favor_weak_condorcet_winners
    ).winners()


def _simple_stable_voting(
    edata: Any,
    curr_cands: Sequence[Any] | None = None,
    strength_function: Strength = None,
    algorithm: str = "basic",
) -> list[Any]:
    """The Simple Stable Voting winners, sorted."""
    return _Count(edata, curr_cands, strength_function, "ssv", algorithm).winners()


def stable_voting_with_explanation(
    edata: Any,
    curr_cands: Sequence[Any] | None = None,
    strength_function: Strength = None,
    algorithm: str = "basic",
) -> tuple[list[Any], Orders]:
    """The Stable Voting winners, sorted, and an elimination order for each."""
    return _Count(edata, curr_cands, strength_function, "sv", algorithm).explained()


def simple_stable_voting_with_explanation(
    edata: Any,
    curr_cands: Sequence[Any] | None = None,
    strength_function: Strength = None,
    algorithm: str = "basic",
) -> tuple[list[Any], Orders]:
    """The Simple Stable Voting winners, sorted, and an elimination order for each."""
    return _Count(edata, curr_cands, strength_function, "ssv", algorithm).explained()


_kinds = import_module("pref_voting.voting_method_properties").ElectionTypes
_INPUTS = [getattr(_kinds, kind) for kind in ("PROFILE", "PROFILE_WITH_TIES", "MARGIN_GRAPH")]
stable_voting = _methods.VotingMethod(_stable_voting, "Stable Voting", _INPUTS)
simple_stable_voting = _methods.VotingMethod(_simple_stable_voting, "Simple Stable Voting", _INPUTS)
