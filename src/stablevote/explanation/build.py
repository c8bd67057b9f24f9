"""Works out an explanation with the solver that found the winner, and so with its tables."""

from __future__ import annotations

import time
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from ..election import Candidate
from ..election.tournament import order_of
from ..engine import Result, Session
from .model import Explanation
from .parts import CriticalEdge, Loss, Reason
from .paths import cancelling_path


def explain(session: Session, *, bounded: bool) -> Explanation:
    """Unless the user `bounded` the time, sub-elections get a default allowance."""
    result, tournament = session.result(), session.tournament
    if not bounded:
        # With a Condorcet winner, the one hard sub-election (without them) cannot matter.
        allowance = 10 * (1 + result.work.seconds) if len(result.smith_set) > 1 else 0.5
        session.deadline = time.monotonic() + allowance
    winners = [tournament.index(winner) for winner in result.winners or ()]
    orders = {
        winner: session.elimination_order(winner, session.everyone, session.seconds_left() / 2)
        for winner in winners
    }
    without = _winners_without(session, result)
    edges, blocked = _edges(session, result, without, orders)
    names = tournament.candidates
    return Explanation(
        result=result,
        tournament=tournament,
        winners_without={
            names[b]: None if found is None else session.named(found)
            for b, found in without.items()
        },
        critical_edges=edges,
        blocked_edges=blocked,
        elimination_orders={names[w]: session.named(o) for w, o in orders.items()},
        losses=tuple(loss for winner in winners for loss in _losses(session, winner)),
        reasons=_reasons(session, result, edges, without),
    )


def _winners_without(session: Session, result: Result) -> dict[int, list[int] | None]:
    everyone = list(session.everyone)
    found: dict[int, list[int] | None] = dict.fromkeys(everyone if len(everyone) > 1 else ())
    if len(result.smith_set) == 1:
        champion = session.tournament.index(result.smith_set[0])
        found |= {b: [champion] for b in everyone if b != champion}
    # Short turns first, so that one hard sub-election does not use up the time of the rest.
    for turn in (0.05 * 4**i for i in range(16)):
        for b in [b for b in found if found[b] is None]:
            if session.seconds_left() > 0 or (len(everyone) <= 16 and turn < 0.1):
                found[b] = session.winners(everyone[:b] + everyone[b + 1 :], turn)
    return found


def _edges(
    session: Session,
    result: Result,
    without: dict[int, list[int] | None],
    orders: dict[int, list[int]],
) -> tuple[tuple[CriticalEdge, ...], tuple[CriticalEdge, ...]]:
    tournament = session.tournament
    w, names = order_of(tournament), tournament.candidates
    firsts = {(winner, order[0]) for winner, order in orders.items() if order}
    pairs = firsts | {(a, b) for b, found in without.items() for a in found or ()}
    deciding = {w[pair] for pair in firsts}
    undefeated = None if result.undefeated is None else set(result.undefeated)
    critical, blocked = [], []
    for a, b in sorted(pairs, key=lambda pair: (-w[pair], pair)):
        margin = tournament.margins.item(a, b)
        if (
            result.rule == "ssv"
            or margin >= 0
            or (undefeated is not None and names[a] in undefeated)
        ):
            critical.append(CriticalEdge(names[a], names[b], margin, w[a, b] in deciding))
        elif undefeated is not None:
            blocked.append(CriticalEdge(names[a], names[b], margin))
    return tuple(critical), tuple(blocked)


def _losses(session: Session, winner: int) -> Iterable[Loss]:
    tournament = session.tournament
    row, names, margin = (
        order_of(tournament)[winner],
        tournament.candidates,
        tournament.margins.item,
    )
    for b in sorted(np.flatnonzero(row < 0).tolist(), key=row.__getitem__):
        path = cancelling_path(tournament, winner, b)
        links = tuple(margin(x, y) for x, y in pairwise(path or ()))
        yield Loss(
            names[winner], names[b], margin(b, winner), session.named(path) if path else None, links
        )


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


def _reasons(
    session: Session,
    result: Result,
    edges: tuple[CriticalEdge, ...],
    without: dict[int, list[int] | None],
) -> dict[Candidate, Reason]:
    """The strongest candidates first."""
    tournament = session.tournament
    w, names = order_of(tournament), tournament.candidates
    defeaters = _defeaters(session, result)
    possible = set(result.possible_winners)
    best = {edge.winner: edge for edge in reversed(edges)}
    deciding = next((edge for edge in edges if edge.decides), None)
    settled = None not in without.values()

    def reason(a: int) -> Reason:
        name = names[a]
        if a in defeaters:
            return Reason(
                name, "defeated", names[defeaters[a]], tournament.margins.item(defeaters[a], a)
            )
        if not result.decided:
            return Reason(name, "ruled_out")
        if name in best:
            return Reason(name, "outweighed", own=best[name], deciding=deciding)
        return Reason(name, "no_edge" if settled else "no_large_edge", deciding=deciding)

    order = np.argsort(-w.min(axis=1), kind="stable").tolist()
    return {names[a]: reason(a) for a in order if names[a] not in possible}
