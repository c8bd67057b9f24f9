"""Works out an explanation with the solver that found the winner, and so with its tables."""

from __future__ import annotations

import time
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ..election import Candidate
from ..election.tournament import order_of
from ..engine import Interrupted, Result, Session, Solving
from .model import Explanation
from .parts import CriticalEdge, Loss, Reason
from .paths import cancelling_path
from .ranking import Ranker
from .scores import Score, scores_of

# With no time limit, the parts of an explanation get this many times a second more than the
# winner took.
_FOR_SUB_ELECTIONS = 10
_FOR_RANKING = 5
# With a Condorcet winner, the one hard sub-election (without them) cannot matter.
_SECONDS_AFTER_CONDORCET = 0.5


def explain(session: Session, *, bounded: bool, ranked: bool = False) -> Explanation:
    """Unless the user `bounded` the time, sub-elections get a default allowance.

    Ctrl-C raises `Interrupted`, with the parts found so far.
    """
    try:
        explainer = _Explainer(session, session.result(), ranked)
    except Interrupted as stop:
        raise Interrupted(_Explainer(session, stop.partial, ranked).explanation(True)) from None
    try:
        explainer.advance(bounded)
        return explainer.explanation(False)
    except KeyboardInterrupt:
        raise Interrupted(explainer.explanation(True)) from None


def with_ranking(explanation: Explanation) -> Explanation:
    """Adds the ranking, if it lacks one. A place that takes too long is left undecided."""
    if explanation.ranking is not None:
        return explanation
    result = explanation.result
    seconds = _FOR_RANKING * (1 + result.work.seconds)
    ranker = Ranker(Session(explanation.tournament, Solving(result.rule, seconds)), result)
    try:
        if not explanation.interrupted:
            ranker.advance()
    except KeyboardInterrupt:
        raise Interrupted(replace(explanation, ranking=ranker.ranking())) from None
    return replace(explanation, ranking=ranker.ranking())


class _Explainer:
    """The sub-elections behind a result. What it has found outlives an interruption."""

    def __init__(self, session: Session, result: Result, ranked: bool) -> None:
        self.session, self.result = session, result
        self.tournament = session.tournament
        self.scores = scores_of(session.election)
        self.ranker = Ranker(session, result) if ranked else None
        self.winners = [self.tournament.index(winner) for winner in result.winners or ()]
        self.orders: dict[int, list[int]] = {winner: [] for winner in self.winners}
        everyone = session.everyone if len(session.everyone) > 1 else ()
        self.without: dict[int, list[int] | None] = dict.fromkeys(everyone)
        if len(result.smith_set) == 1:
            champion = self.tournament.index(result.smith_set[0])
            self.without |= {b: [champion] for b in everyone if b != champion}

    def advance(self, bounded: bool) -> None:
        session, unit = self.session, 1 + self.result.work.seconds
        if self.ranker:
            deadline = session.deadline
            self._allow(session.seconds_left() / 2 if bounded else _FOR_RANKING * unit)
            self.ranker.advance()
            session.deadline = deadline
        if not bounded:
            condorcet = len(self.result.smith_set) == 1
            self._allow(_SECONDS_AFTER_CONDORCET if condorcet else _FOR_SUB_ELECTIONS * unit)
        for winner in self.winners:
            seconds = session.seconds_left() / 2
            self.orders[winner] = session.elimination_order(winner, session.everyone, seconds)
        self._find_winners_without()

    def explanation(self, interrupted: bool) -> Explanation:
        names, named = self.tournament.candidates, self.session.named
        edges, blocked = self._edges()
        return Explanation(
            result=self.result,
            tournament=self.tournament,
            winners_without={
                names[b]: None if found is None else named(found)
                for b, found in self.without.items()
            },
            critical_edges=edges,
            blocked_edges=blocked,
            elimination_orders={names[w]: named(order) for w, order in self.orders.items()},
            losses=tuple(loss for winner in self.winners for loss in self._losses(winner)),
            reasons=self._reasons(edges),
            ranking=self.ranker.ranking() if self.ranker else None,
            interrupted=interrupted,
            scores=self.scores,
        )

    def _allow(self, seconds: float) -> None:
        self.session.deadline = time.monotonic() + seconds

    def _score(self, a: int, b: int) -> Score | None:
        return None if self.scores is None else self.scores.between(a, b)

    def _find_winners_without(self) -> None:
        session, found, everyone = self.session, self.without, list(self.session.everyone)
        # Short turns first, so that one hard sub-election does not use up the time of the rest.
        for turn in (0.05 * 4**i for i in range(16)):
            for b in [b for b in found if found[b] is None]:
                if session.seconds_left() > 0 or (len(everyone) <= 16 and turn < 0.1):
                    found[b] = session.winners(everyone[:b] + everyone[b + 1 :], turn)

    def _edges(self) -> tuple[tuple[CriticalEdge, ...], tuple[CriticalEdge, ...]]:
        w, result = order_of(self.tournament), self.result
        firsts = {(winner, order[0]) for winner, order in self.orders.items() if order}
        pairs = firsts | {(a, b) for b, found in self.without.items() for a in found or ()}
        undefeated = None if result.undefeated is None else set(result.undefeated)
        critical, blocked = [], []
        for a, b in sorted(pairs, key=lambda pair: (-w[pair], pair)):
            name = self.tournament.candidates[a]
            if result.rule == "ssv" or w[a, b] >= 0 or name in (undefeated or ()):
                critical.append((a, b))
            elif undefeated is not None:
                blocked.append((a, b))
        # An elimination order starts with a largest edge, and so does a list that lacks none.
        largest_known = bool(firsts) or (result.decided and None not in self.without.values())
        return (
            tuple(self._edge(*p, largest_known and w[p] == w[critical[0]]) for p in critical),
            tuple(self._edge(*p, False) for p in blocked),
        )

    def _edge(self, a: int, b: int, decides: bool) -> CriticalEdge:
        names, found = self.tournament.candidates, self.without[b]
        tied = None if found is None else len(found) > 1
        margin = self.tournament.margins.item(a, b)
        return CriticalEdge(names[a], names[b], margin, bool(decides), tied, self._score(a, b))

    def _losses(self, winner: int) -> Iterable[Loss]:
        tournament = self.tournament
        row, names = order_of(tournament)[winner], tournament.candidates
        margin = tournament.margins.item
        for b in sorted(np.flatnonzero(row < 0).tolist(), key=row.__getitem__):
            path = cancelling_path(tournament, winner, b)
            yield Loss(
                winner=names[winner],
                to=names[b],
                margin=margin(b, winner),
                path=self.session.named(path) if path else None,
                path_margins=tuple(margin(x, y) for x, y in pairwise(path or ())),
                score=self._score(winner, b),
            )

    def _reasons(self, edges: tuple[CriticalEdge, ...]) -> dict[Candidate, Reason]:
        """The strongest candidates first."""
        w, names = order_of(self.tournament), self.tournament.candidates
        worst = w.min(axis=1)
        defeaters = _defeaters(self.session, self.result)
        possible = set(self.result.possible_winners)
        best = {edge.winner: edge for edge in reversed(edges)}
        deciding = next((edge for edge in edges if edge.decides), None)
        settled = None not in self.without.values()

        def reason(a: int) -> Reason:
            name = names[a]
            if (by := defeaters.get(a)) is not None:
                return Reason(
                    name,
                    "defeated",
                    names[by],
                    self.tournament.margins.item(by, a),
                    score=self._score(a, by),
                    by_unbeaten=bool(worst[by] == 0),
                )
            if not self.result.decided:
                return Reason(name, "ruled_out")
            if name in best:
                return Reason(name, "outweighed", own=best[name], deciding=deciding)
            return Reason(name, "no_edge" if settled else "no_large_edge", deciding=deciding)

        order = np.argsort(-worst, kind="stable").tolist()
        return {names[a]: reason(a) for a in order if names[a] not in possible}


def _defeaters(session: Session, result: Result) -> dict[int, int]:
    """For each who loses by a defeat: a winner who defeats them, or else their worst defeat."""
    tournament = session.tournament
    w = order_of(tournament)
    smith = [tournament.index(candidate) for candidate in result.smith_set]
    leaders = [tournament.index(candidate) for candidate in result.possible_winners]
    # The Smith set defeats everyone outside it, and only its members matter to defeats within it.
    found = {a: leaders[int(w[a, leaders].argmin())] for a in set(session.everyone) - set(smith)}
    # Under SSV a defeat within it is no reason to lose.
    if result.rule == "sv" and result.undefeated is not None:
        members = np.array(smith)
        for a, row in zip(smith, session.defeats(smith), strict=True):
            if row.any():
                by = members[row]
                by = by[np.isin(by, leaders)] if np.isin(by, leaders).any() else by
                found[a] = int(by[w[a, by].argmin()])
    return found
