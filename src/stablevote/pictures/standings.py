"""The report's lists and tables of candidates: the ranking, the bars and the head-to-head table."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from ..election import Candidate
from ..election.tournament import order_of
from ..engine.result import by_strength
from ..explanation import Explanation, Ranking, Score
from ..explanation.facts import deciding_edges, records, worst_loss
from ..explanation.ranking import numbered_places
from ..explanation.scores import rounded
from ..explanation.summary import still_possible
from ..wording import printable
from .names import distinct

# The table has a column for everyone up to this size, and beyond it for the leaders.
_SQUARE_UP_TO = 64
_LEADERS = 12
_MOST_CELLS = 50_000  # a browser takes seconds over more
_ROW_LETTERS, _COLUMN_LETTERS = 40, 26

Outcome = Literal["win", "loss", "tie", "unmet", "self"]


class Standing(NamedTuple):
    name: Candidate
    place: int | None
    """None where the count did not place them."""
    remark: str
    record: str


class Cell(NamedTuple):
    outcome: Outcome
    text: str
    margin: str = ""
    """Where the text is the votes."""


class Bar(NamedTuple):
    rival: Candidate
    cell: Cell
    own: float
    """The parts of the bar for each side, in per cent."""
    theirs: float


class Head(NamedTuple):
    short: str
    name: Candidate
    leads: bool


@dataclass(frozen=True)
class Table:
    columns: list[Head]
    rows: list[tuple[Head, list[Cell]]]


def placed(explanation: Explanation, ranking: Ranking) -> list[Standing]:
    every = records(explanation.tournament)
    return [
        Standing(candidate, position, remark, str(every[candidate]))
        for position, place, remark in numbered_places(ranking)
        for candidate in place
    ]


def contenders(explanation: Explanation) -> list[Standing]:
    """Those who can still win an undecided election."""
    tournament, every = explanation.tournament, records(explanation.tournament)
    found = []
    for candidate in still_possible(explanation.result):
        record = str(every[candidate])
        if (rival := worst_loss(tournament, candidate)) is not None:
            record += f"; worst loss by {rounded(tournament.margin(rival, candidate))}"
        found.append(Standing(candidate, None, "", record))
    return found


def bars(explanation: Explanation, winner: Candidate) -> list[Bar]:
    """One for each rival, the closest first."""
    tournament = explanation.tournament
    own = tournament.index(winner)
    row, margins = order_of(tournament)[own], tournament.margins[own].tolist()
    longest = max(map(abs, margins)) or 1

    def bar(rival: int) -> Bar:
        margin, score = margins[rival], _score(explanation, own, rival)
        sides = (score.won, score.lost) if score else (max(margin, 0), max(-margin, 0))
        whole = (sum(sides) or 1) if score else longest
        shares = (round(100 * (side / whole), 2) for side in sides)
        return Bar(tournament.candidates[rival], _cell(margin, score), *shares)

    return [bar(rival) for rival in row.argsort(kind="stable").tolist() if rival != own]


def head_to_head(explanation: Explanation, ranking: Ranking) -> Table:
    tournament, result = explanation.tournament, explanation.result
    order = list(dict.fromkeys(_in_order(explanation, ranking)))
    columns = order
    if len(order) > _SQUARE_UP_TO:
        named = {*result.possible_winners, *(e.removed for e in deciding_edges(explanation))}
        wanted = [
            index
            for position, index in enumerate(order)
            if position < _LEADERS or tournament.candidates[index] in named
        ]
        columns = wanted[: _MOST_CELLS // len(order)]
    leaders = set(result.possible_winners)

    def heads(letters: int) -> list[Head]:
        short = distinct([printable(name) for name in tournament.candidates], letters)
        return [Head(s, c, c in leaders) for s, c in zip(short, tournament.candidates, strict=True)]

    def cell(a: int, b: int) -> Cell:
        if a == b:
            return Cell("self", "")
        return _cell(tournament.margins.item(a, b), _score(explanation, a, b))

    across, down = heads(_COLUMN_LETTERS), heads(_ROW_LETTERS)
    return Table(
        [across[b] for b in columns], [(down[a], [cell(a, b) for b in columns]) for a in order]
    )


def _in_order(explanation: Explanation, ranking: Ranking) -> Iterator[int]:
    """Everyone, best first, and some more than once."""
    tournament = explanation.tournament
    for place in (*ranking.places, still_possible(explanation.result)):
        yield from map(tournament.index, place)
    for tier in ranking.split_cycle_tiers:
        yield from by_strength(tournament, [tournament.index(candidate) for candidate in tier])
    yield from range(len(tournament.candidates))


def _score(explanation: Explanation, a: int, b: int) -> Score | None:
    return None if explanation.scores is None else explanation.scores.between(a, b)


def _cell(margin: float, score: Score | None) -> Cell:
    if score and not score.met:
        return Cell("unmet", "never met")
    if margin == 0:
        return Cell("tie", score.brief, "tie") if score else Cell("tie", "0")
    outcome: Outcome = "win" if margin > 0 else "loss"
    signed = f"{'+' if margin > 0 else '−'}{rounded(abs(margin))}"
    return Cell(outcome, score.brief, signed) if score else Cell(outcome, signed)
