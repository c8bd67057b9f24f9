"""What a count returns."""

from __future__ import annotations

import html
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from ..election import Candidate, Reading, Unranked
from ..rules import RULE_NAMES, Rule
from ..version import __version__
from ..wording import counted, listed, number, printable

JSON_FORMAT_VERSION = 1


@dataclass(frozen=True, slots=True)
class Progress:
    """A report from work under way."""

    method: Literal["search", "sweep"]
    subsets: int
    """Visited by the search, or done by the sweep."""
    total: int | None
    """The subsets that the sweep will do. None for the search."""
    possible: int
    """The number of candidates who can still win."""


@dataclass(frozen=True, slots=True)
class Work:
    """The effort behind a result."""

    visited: int
    """Subsets opened by the search."""
    swept: int
    """Subsets done by sweeps."""
    steps: int
    """Both in one unit that does not depend on the machine; roughly 10 ns each."""
    seconds: float = field(compare=False)


@dataclass(frozen=True, slots=True, kw_only=True)
class Result:
    """The outcome of an election. Candidates are always in input order."""

    winners: tuple[Candidate, ...] | None
    """Several only on a true tie. None if a limit was reached first."""
    possible_winners: tuple[Candidate, ...]
    """Those not ruled out. Always holds every winner."""
    condorcet_winner: Candidate | None
    smith_set: tuple[Candidate, ...]
    undefeated: tuple[Candidate, ...] | None
    """The Split Cycle winners. None only if the time limit came before even this."""
    rule: Rule
    method: str
    """'condorcet', 'viable', 'search', 'sweep' or 'reference'."""
    work: Work
    candidates: tuple[Candidate, ...] = field(repr=False)
    ballots: int | float | None = field(repr=False)
    """None for an election given as margins."""
    unranked: Unranked | None = field(repr=False)
    reading: Reading | None = field(repr=False)

    @property
    def decided(self) -> bool:
        return self.winners is not None

    def to_dict(self) -> dict[str, Any]:
        """The object that `stablevote winner --json` prints."""
        champion = self.condorcet_winner
        return {
            "format_version": JSON_FORMAT_VERSION,
            "program_version": __version__,
            "rule": self.rule,
            "winners": names(self.winners),
            "possible_winners": names(self.possible_winners),
            "condorcet_winner": None if champion is None else str(champion),
            "smith_set": names(self.smith_set),
            "undefeated": names(self.undefeated),
            "candidates": names(self.candidates),
            "ballots": self.ballots,
            "unranked": self.unranked,
            "method": self.method,
            "work": {name: getattr(self.work, name) for name in ("visited", "swept", "steps")},
            "reading": self.reading and asdict(self.reading),
        }

    def __str__(self) -> str:
        return "\n".join(map(printable, summary(self)))

    def _repr_html_(self) -> str:
        first, *rest = (html.escape(printable(line)) for line in summary(self))
        return f"<p><strong>{first}</strong><br>{'<br>'.join(rest)}</p>"


def names(candidates: Iterable[Candidate] | None) -> list[str] | None:
    return None if candidates is None else [str(candidate) for candidate in candidates]


def summary(result: Result) -> list[str]:
    return [headline(result), *grounds(result), *sources(result)]


def headline(result: Result) -> str:
    rule = RULE_NAMES[result.rule]
    if result.winners is None:
        return f"Undecided under {rule}: the count reached its time or memory limit."
    if len(result.winners) > 1:
        return f"Tie under {rule}: {listed(result.winners, len(result.winners))}"
    return f"Winner under {rule}: {result.winners[0]}"


def grounds(result: Result) -> list[str]:
    if len(result.candidates) == 1:
        return ["There is no other candidate."]
    if len(result.smith_set) == 1:
        return [f"{result.smith_set[0]} is the Condorcet winner, beating everyone head to head."]
    lines = [
        f"No Condorcet winner: head-to-head results tie or cycle among {listed(result.smith_set)}."
    ]
    if result.undefeated is not None:
        lines.append(
            f"Undefeated once each cycle loses its weakest link: {listed(result.undefeated)}."
        )
    if result.winners is None:
        lines.append(f"Still possible: {listed(result.possible_winners, 20)}.")
    return lines


def sources(result: Result) -> list[str]:
    """What was counted, and how it was read."""
    reading = result.reading
    size = counted(len(result.candidates), "candidate")
    if result.ballots is not None:
        size = f"{counted(result.ballots, 'ballot')}, {size}"
    if result.unranked == "last":
        size += "; unranked candidates count last"
    elif result.unranked == "ignore":
        size += "; unranked candidates are ignored, not compared"
    if reading is None:
        return [f"{size}."]
    layout = f"Read as {reading.layout}"
    if reading.counted is not None:
        layout += (
            f": {number(reading.counted)} counted, {number(reading.blank)} blank,"
            f" {number(reading.cut_short)} cut short"
        )
    lines = [f"{size}.", f"{layout}."]
    if reading.columns_used:
        lines.append(f"Columns used: {listed(reading.columns_used, 12)}.")
    if reading.columns_left_out:
        lines.append(f"Columns left out: {listed(reading.columns_left_out, 40)}.")
    return lines
