"""A ranking of the whole field, by removing the winners in turn."""

from __future__ import annotations

import html
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ..election import Candidate
from ..engine import Result, Session
from ..engine.result import names
from ..errors import InputError
from ..rules import RULE_NAMES
from ..wording import listed, printable


@dataclass(frozen=True)
class Ranking:
    places: tuple[tuple[Candidate, ...], ...]
    """Best first. A place holds several candidates on a tie."""
    undecided: tuple[Candidate, ...]
    """Those left unplaced because a limit was reached."""
    result: Result
    """The election for first place."""

    def to_dict(self) -> dict[str, Any]:
        """The object that `stablevote rank --json` prints."""
        ranking = [names(place) for place in self.places]
        return self.result.to_dict() | {"ranking": ranking, "undecided": names(self.undecided)}

    def _lines(self) -> Iterator[str]:
        yield f"Ranking under {RULE_NAMES[self.result.rule]}"
        position = 1
        for place in self.places:
            yield f"{position:>4}. {' = '.join(map(str, place))}{' (tie)' * (len(place) > 1)}"
            position += len(place)
        if self.undecided:
            yield f"Undecided from place {position}: {listed(self.undecided, 20)}."

    def __str__(self) -> str:
        return "\n".join(map(printable, self._lines()))

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(str(self))}</pre>"


def rank(session: Session, top: int | None) -> Ranking:
    if top is not None and top < 1:
        raise InputError(f"top must be at least 1, not {top}")
    result, left = session.result(), list(session.everyone)
    size = len(left)
    found = [session.tournament.index(winner) for winner in result.winners or ()]
    places = []
    while found:
        places.append(session.named(found))
        for winner in found:
            left.remove(winner)
        if not left or size - len(left) >= (top or size):
            return Ranking(tuple(places), (), result)
        found = session.winners(left) or []
    return Ranking(tuple(places), session.named(left), result)
