"""Defeat, Stable Voting and Simple Stable Voting. `w[a][b]` is the margin of a over b."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from functools import lru_cache
from itertools import groupby, permutations
from typing import Literal, TypeAlias

Rule: TypeAlias = Literal["sv", "ssv"]
Matrix: TypeAlias = Sequence[Sequence[float]]

RULE_NAMES = {"sv": "Stable Voting", "ssv": "Simple Stable Voting"}


def _reachable(w: Matrix, among: Collection[int], start: int, least: float) -> set[int]:
    reached, pending = {start}, [start]
    while pending:
        x = pending.pop()
        found = [y for y in among if y not in reached and w[x][y] >= least]
        reached.update(found)
        pending.extend(found)
    return reached


def defeats(w: Matrix, among: Collection[int], b: int, a: int) -> bool:
    """b defeats a if b beats a, and no path from a to b has all its margins as large as that."""
    return w[b][a] > 0 and b not in _reachable(w, among, a, w[b][a])


def undefeated(w: Matrix, among: Collection[int]) -> frozenset[int]:
    """The Split Cycle winners."""
    return frozenset(a for a in among if not any(defeats(w, among, b, a) for b in among))


def smith_set(w: Matrix, among: Collection[int]) -> frozenset[int]:
    """Those who reach everyone through wins and ties."""
    return frozenset(a for a in among if len(_reachable(w, among, a, 0)) == len(among))


class Definition:
    """The recursion of either rule. Its one economy is to remember sets it has solved.

    `on_visit` is called for each set, and may raise to stop. `remember` caps the sets kept.
    """

    lone_eligible_wins = True

    def __init__(
        self,
        w: Matrix,
        rule: Rule,
        on_visit: Callable[[], None] = lambda: None,
        remember: int | None = None,
    ) -> None:
        self.w = w
        self.rule = rule
        self._on_visit = on_visit
        self.winners = lru_cache(remember)(self._winners)

    def eligible(self, among: frozenset[int]) -> frozenset[int]:
        return undefeated(self.w, among) if self.rule == "sv" else among

    def _winners(self, among: frozenset[int]) -> frozenset[int]:
        """Those with a critical pair of the largest margin.

        (a, b) is critical if a is eligible and wins once b is removed.
        """
        self._on_visit()
        eligible = self.eligible(among)
        if len(among) == 1 or (len(eligible) == 1 and self.lone_eligible_wins):
            return eligible

        def margin(pair: tuple[int, ...]) -> float:
            return self.w[pair[0]][pair[1]]

        for _, pairs in groupby(sorted(permutations(among, 2), key=margin, reverse=True), margin):
            found = frozenset(
                a for a, b in pairs if a in eligible and a in self.winners(among - {b})
            )
            if found:
                return found
        return frozenset()
