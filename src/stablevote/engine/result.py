"""What a count returns."""

from __future__ import annotations

import html
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from ..election import Candidate, Caveat, Election, Profile, Reading, Tournament, Unranked
from ..election.labels import Labels, labelled
from ..election.profile import tournament_of
from ..election.tournament import order_of
from ..rules import RULE_NAMES, Rule
from ..version import __version__
from ..wording import counted, listed, number, printable
from .sparsity import Sparsity, sparsity_of

JSON_FORMAT_VERSION = 1

Limit: TypeAlias = Literal["time", "memory", "steps", "interrupt"]

STOPS: dict[Limit | None, str] = {
    "time": "the count reached its time limit",
    "memory": "the count reached its memory limit",
    "steps": "the count reached its step limit",
    "interrupt": "the count was interrupted",
    None: "the count reached a limit",
}


class Interrupted(KeyboardInterrupt):
    """Ctrl-C. `partial` is what the call would have returned at a time limit."""

    def __init__(self, partial: Any) -> None:
        super().__init__()
        self.partial = partial

    def __reduce__(self) -> tuple[type[Interrupted], tuple[Any]]:
        return type(self), (self.partial,)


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
    seconds: float = 0.0
    """Since the count began."""
    candidates: tuple[Candidate, ...] = ()
    """Those who can still win, in input order."""
    share: float | None = None
    """The part of the whole count that is done, from 0 to 1. None where that is not known."""


@dataclass(frozen=True, slots=True)
class Work:
    """The effort behind a result."""

    visited: int
    """Subsets opened by the search."""
    swept: int
    """Subsets done by sweeps."""
    steps: int
    """Both in one unit that does not depend on the machine; roughly 15 ns each."""
    seconds: float = field(compare=False)


@dataclass(frozen=True, slots=True, kw_only=True)
class Result:
    """The outcome of an election. Candidates are in input order, but for `strongest_first`."""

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
    stopped_by: Limit | None = None
    """What left it undecided: 'time', 'memory', 'steps' or 'interrupt'."""
    strongest_first: tuple[Candidate, ...] = field(default=(), repr=False)
    """`possible_winners` by their worst loss, the smallest first. This is not a ranking."""
    caveats: tuple[Caveat, ...] = field(default=(), repr=False)
    """Doubts about the reading. `stablevote.count` also finds whether each changes the winner."""
    sparsity: Sparsity | None = field(default=None, repr=False)
    """Only for pairwise data."""
    labels: Labels | None = field(default=None, repr=False, compare=False)
    """Names to print in place of the candidates' values."""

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
            "reading": self.reading and self.reading.to_dict(),
            "stopped_by": self.stopped_by,
            "strongest_first": names(self.strongest_first),
            "caveats": [asdict(caveat) for caveat in self.caveats],
            "sparsity": self.sparsity and self.sparsity.to_dict(),
        }

    def __str__(self) -> str:
        return "\n".join(map(printable, summary(self)))

    def _repr_html_(self) -> str:
        first, *rest = (html.escape(printable(line)) for line in summary(self))
        return f"<p><strong>{first}</strong><br>{'<br>'.join(rest)}</p>"


class Findings(NamedTuple):
    """What a solver knows, as candidates' indices in ascending order."""

    possible: Sequence[int]
    smith: Sequence[int]
    undefeated: Sequence[int] | None
    stopped_by: Limit | None
    """None if `possible` are the winners."""


def result_of(election: Election, rule: Rule, found: Findings, method: str, work: Work) -> Result:
    tournament, reading = tournament_of(election), election.reading
    profile = election if isinstance(election, Profile) else None
    candidates, decided = tournament.candidates, found.stopped_by is None

    def named(members: Iterable[int]) -> tuple[Candidate, ...]:
        return tuple(map(candidates.__getitem__, members))

    possible = named(found.possible)
    sparsity = None
    if tournament.battles is not None:
        # Once it is decided, new data could most easily elect one of the undefeated.
        rivals = (found.undefeated or ()) if decided else ()
        contenders = by_strength(tournament, sorted({*found.possible, *rivals}))
        sparsity = sparsity_of(tournament.battles, candidates, contenders)
    return Result(
        winners=possible if decided else None,
        possible_winners=possible,
        condorcet_winner=possible[0] if len(found.smith) == 1 else None,
        smith_set=named(found.smith),
        undefeated=None if found.undefeated is None else named(found.undefeated),
        rule=rule,
        method=method,
        work=work,
        candidates=candidates,
        ballots=reading.ballots if reading else profile.voters if profile else None,
        unranked=profile.unranked if profile else None,
        reading=reading,
        stopped_by=found.stopped_by,
        strongest_first=named(by_strength(tournament, found.possible)),
        caveats=reading.caveats if reading else (),
        sparsity=sparsity,
        labels=election.labels,
    )


def by_strength(tournament: Tournament, members: Sequence[int]) -> Sequence[int]:
    """By worst loss, the smallest first, and then by the most victories."""
    if len(members) == 1:
        return members
    rows = order_of(tournament)[members]
    return [members[i] for i in np.lexsort((-(rows > 0).sum(axis=1), -rows.min(axis=1)))]


def names(candidates: Iterable[Candidate] | None) -> list[str] | None:
    return None if candidates is None else [str(candidate) for candidate in candidates]


def summary(result: Result) -> list[str]:
    result = labelled(result, result.labels)
    return [headline(result), *grounds(result), *gaps(result), *sources(result)]


def headline(result: Result) -> str:
    rule = RULE_NAMES[result.rule]
    if result.winners is None:
        return f"Undecided under {rule}: {STOPS[result.stopped_by]}."
    if len(result.winners) > 1:
        return f"Tie under {rule}: {listed(result.winners, len(result.winners))}"
    return f"Winner under {rule}: {result.winners[0]}"


def grounds(result: Result) -> list[str]:
    if len(result.candidates) == 1:
        return ["There is no other candidate."]
    if len(result.smith_set) == 1:
        return [f"{result.smith_set[0]} is the Condorcet winner, beating everyone head to head."]
    among = listed(result.smith_set)
    if result.sparsity and result.sparsity.never_met:
        lines = [f"No Condorcet winner: none of {among} has met and beaten all the rest."]
    else:
        lines = [f"No Condorcet winner: head-to-head results tie or cycle among {among}."]
    if result.undefeated is not None:
        lines.append(
            f"Undefeated once each cycle loses its weakest link: {listed(result.undefeated)}."
        )
    if result.winners is None:
        possible = result.strongest_first or result.possible_winners
        lines.append(f"Still possible, strongest first: {listed(possible, 20)}.")
    return lines


def gaps(result: Result) -> list[str]:
    """How sparse pairwise data is, and what to collect next."""
    sparsity = result.sparsity
    if sparsity is None or not sparsity.never_met:
        return []
    share = 100 * sparsity.never_met / sparsity.pairs
    lines = [
        f"{sparsity.never_met:,} of {counted(sparsity.pairs, 'pair')} ({share:.3g}%) never met."
        " Neither of such a pair beats the other in the count."
    ]
    if wanted := [f"{a} against {b}" for a, b in sparsity.worth_collecting]:
        lines.append(f"Most worth collecting, between contenders: {'; '.join(wanted[:5])}.")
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
