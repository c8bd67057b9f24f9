"""Drop-in replacements for pref_voting's `stable_voting` and `simple_stable_voting`.

They take the same arguments, give the same results, and are `VotingMethod` objects.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from importlib import import_module
from typing import Any

from .election import Tournament
from .engine import Session, Solving
from .errors import import_extra
from .rules import Definition, Rule

__all__ = ["simple_stable_voting", "stable_voting"]

_methods = import_extra("pref_voting.voting_method", "pref-voting", "stablevote.pref_voting")

Strength = Callable[[Any, Any], float] | None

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


def _winners(
    edata: Any,
    curr_cands: Sequence[Any] | None,
    strength: Strength,
    rule: Rule,
    algorithm: str,
    favor_weak: bool,
) -> list[Any]:
    if algorithm not in (_SV_ALGORITHMS if rule == "sv" else _SSV_ALGORITHMS):
        raise ValueError("Invalid algorithm specified.")
    candidates = list(edata.candidates if curr_cands is None else curr_cands)
    # Another strength function may disagree with the majorities, which this check follows.
    if strength and "condorcet_check" in algorithm:
        champion = edata.condorcet_winner(curr_cands=candidates)
        if champion is not None:
            return [champion]
    measure = strength or edata.margin
    w = [[0 if a == b else measure(a, b) for b in candidates] for a in candidates]
    pairs = [(i, j) for i in range(len(w)) for j in range(i)]
    skew = all(w[i][j] == -w[j][i] for i, j in pairs)
    # Without zero margins, a weak Condorcet winner is a Condorcet winner.
    if skew and not (favor_weak and (strength or any(w[i][j] == 0 for i, j in pairs))):
        found = Session(Tournament(w), Solving(rule)).result().possible_winners
        return sorted(candidate for i, candidate in enumerate(candidates) if i in found)
    variant = _Variant(edata, candidates, w, rule, strength, favor_weak)
    variant.lone_eligible_wins = "early_termination" in algorithm
    return sorted(candidates[i] for i in variant.winners(frozenset(range(len(w)))))


def _stable_voting(
    edata: Any,
    curr_cands: Sequence[Any] | None = None,
    strength_function: Strength = None,
    algorithm: str = "with_condorcet_check_and_early_termination",
    favor_weak_condorcet_winners: bool = False,
) -> list[Any]:
    """The Stable Voting winners, sorted."""
    return _winners(
        edata, curr_cands, strength_function, "sv", algorithm, favor_weak_condorcet_winners
    )


def _simple_stable_voting(
    edata: Any,
    curr_cands: Sequence[Any] | None = None,
    strength_function: Strength = None,
    algorithm: str = "basic",
) -> list[Any]:
    """The Simple Stable Voting winners, sorted."""
    return _winners(edata, curr_cands, strength_function, "ssv", algorithm, False)


_kinds = import_module("pref_voting.voting_method_properties").ElectionTypes
_INPUTS = [getattr(_kinds, kind) for kind in ("PROFILE", "PROFILE_WITH_TIES", "MARGIN_GRAPH")]
stable_voting = _methods.VotingMethod(_stable_voting, "Stable Voting", _INPUTS)
simple_stable_voting = _methods.VotingMethod(_simple_stable_voting, "Simple Stable Voting", _INPUTS)
