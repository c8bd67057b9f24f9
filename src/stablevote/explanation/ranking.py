"""A ranking of the whole field, by removing the winners in turn."""

from __future__ import annotations

import html
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..election import Candidate
from ..election.labels import labelled
from ..engine import Interrupted, Result, Session
from ..engine.result import STOPS, Limit, names
from ..errors import InputError
from ..rules import RULE_NAMES
from ..wording import counted, printable


@dataclass(frozen=True)
class Ranking:
    places: tuple[tuple[Candidate, ...], ...]
    """Best first. A place holds several candidates on a tie."""
    undecided: tuple[Candidate, ...]
    """Those left unplaced because a limit was reached."""
    result: Result
    """The election for first place."""
    split_cycle_tiers: tuple[tuple[Candidate, ...], ...] = ()
    """The undecided candidates in tiers, best first. These are not places under the rule.

    Defeats are those of Split Cycle among the undecided. Each candidate is in the highest tier
    that is below all who defeat them.
    """
    stopped_by: Limit | None = None
    """What left a place undecided: 'time', 'memory', 'steps' or 'interrupt'."""
    unmet_places: tuple[int, ...] = ()
    """In pairwise data, the indices of the places that are shared by a pair who never met."""

    def to_dict(self) -> dict[str, Any]:
        """The object that `stablevote rank --json` prints."""
        return self.result.to_dict() | {
            "ranking": [names(place) for place in self.places],
            "undecided": names(self.undecided),
            "ranking_stopped_by": self.stopped_by,
            "split_cycle_tiers": [names(tier) for tier in self.split_cycle_tiers],
        }

    def __str__(self) -> str:
        return "\n".join(map(printable, _lines(labelled(self, self.result.labels))))

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(str(self))}</pre>"


def numbered_places(ranking: Ranking) -> Iterator[tuple[int, tuple[Candidate, ...], str]]:
    """Each place's number, its candidates, and a remark if they are several."""
    position = 1
    for i, place in enumerate(ranking.places):
        remark = "tie" if len(place) > 1 else ""
        if i in ranking.unmet_places:
            remark = "not separated; " + ("they" if len(place) == 2 else "some") + " never met"
        yield position, place, remark
        position += len(place)


def undecided_from(ranking: Ranking) -> str:
    position = 1 + sum(map(len, ranking.places))
    return f"Undecided from place {position}: {STOPS[ranking.stopped_by]}."


def about_tiers(ranking: Ranking) -> str:
    return (
        f"These tiers are not places under {RULE_NAMES[ranking.result.rule]}. They come from Split"
        " Cycle, a quicker rule: nobody loses to anyone in their own tier or a lower one, unless"
        " that loss has the smallest margin in a cycle."
    )


def _lines(ranking: Ranking) -> Iterator[str]:
    yield f"Ranking under {RULE_NAMES[ranking.result.rule]}"
    for position, place, remark in numbered_places(ranking):
        line = f"{position:>4}. {' = '.join(map(str, place))}"
        yield f"{line} ({remark})" if remark else line
    if ranking.undecided:
        yield undecided_from(ranking)
    if ranking.split_cycle_tiers:
        yield ""
        yield f"Split Cycle tiers of the {counted(len(ranking.undecided), 'unplaced candidate')}"
        yield about_tiers(ranking)
        for i, tier in enumerate(ranking.split_cycle_tiers, 1):
            yield f"  Tier {i}: {', '.join(map(str, tier))}"


def rank(session: Session, top: int | None) -> Ranking:
    """Ctrl-C raises `Interrupted`, with the places found so far."""
    if top is not None and top < 1:
        raise InputError(f"top must be at least 1, not {top}")
    try:
        ranker = Ranker(session, session.result(), top)
    except Interrupted as stop:
        raise Interrupted(Ranker(session, stop.partial, top).ranking()) from None
    try:
        ranker.advance()
        return ranker.ranking()
    except KeyboardInterrupt:
        raise Interrupted(ranker.ranking()) from None


class Ranker:
    """The places after a known first place. What it has found outlives an interruption."""

    def __init__(self, session: Session, result: Result, top: int | None = None) -> None:
        self._session, self._result = session, result
        self._wanted = min(top or len(session.everyone), len(session.everyone))
        first = [session.tournament.index(winner) for winner in result.winners or ()]
        self._places = [first] if first else []
        # Unless `advance` finds another cause, it was not allowed to end.
        self._stopped_by: Limit = result.stopped_by or "interrupt"

    def advance(self) -> None:
        """Finds places until there are enough, or the session reaches a limit."""
        session, left = self._session, self._left()
        while self._places and len(session.everyone) - len(left) < self._wanted:
            found = session.winners(left)
            if found is None:
                other: Limit = "memory" if session.solving.step_limit is None else "steps"
                self._stopped_by = other if session.seconds_left() else "time"
                return
            self._places.append(found)
            for winner in found:
                left.remove(winner)

    def ranking(self) -> Ranking:
        session, left = self._session, self._left()
        missing = self._wanted - sum(map(len, self._places))
        if missing <= 0:
            left = []
        return Ranking(
            places=tuple(map(session.named, self._places)),
            undecided=session.named(left),
            result=self._result,
            split_cycle_tiers=tuple(map(session.named, _tiers(session, left, missing))),
            stopped_by=self._stopped_by if left else None,
            unmet_places=self._unmet_places(),
        )

    def _left(self) -> list[int]:
        placed = {candidate for place in self._places for candidate in place}
        return [candidate for candidate in self._session.everyone if candidate not in placed]

    def _unmet_places(self) -> tuple[int, ...]:
        battles = self._session.tournament.battles
        if battles is None:
            return ()
        unmet = ~battles.met()
        np.fill_diagonal(unmet, False)
        return tuple(i for i, p in enumerate(self._places) if unmet[np.ix_(p, p)].any())


def _tiers(session: Session, members: Sequence[int], wanted: int) -> Iterator[list[int]]:
    """Tiers until they hold `wanted` candidates.

    Defeats have no cycle, so someone is always free of them. They are found once: finding them
    again for each tier would take minutes on a few thousand candidates.
    """
    if not members:
        return
    defeated = session.defeats(members)
    defeaters = defeated.sum(axis=1)
    while wanted > 0:
        tier = np.flatnonzero(defeaters == 0)
        yield [members[i] for i in tier]
        wanted -= len(tier)
        defeaters -= defeated[:, tier].sum(axis=1)
        defeaters[tier] = -1
