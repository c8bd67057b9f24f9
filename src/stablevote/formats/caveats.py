"""Counts an election both ways, to say whether a doubt about its reading matters."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence

from ..election import Candidate, Caveat, Election, Profile, Unranked
from ..election.profile import marks_of
from ..errors import InputError, Rival, option
from ..wording import listed
from .trying import Tried

QuickCount = Callable[[Election], Collection[Candidate] | None]
"""Gives the winners, or None if they are not found quickly."""


def weigh(
    election: Election,
    doubts: Iterable[Tried],
    winners: Collection[Candidate] | None,
    quick: QuickCount,
    without: Sequence[Candidate] = (),
) -> tuple[Caveat, ...]:
    """The caveats of a count that gave these winners, or that was undecided.

    `without` are the candidates who were struck off after reading. Raises `InputError` if a
    plain doubt changes the winner.
    """
    caveats = [_weighed(election, tried, winners, quick, without) for tried in doubts]
    if winners is not None and (unranked := _unranked(election, winners, quick)):
        caveats.append(unranked)
    return tuple(caveats)


def _weighed(
    election: Election,
    tried: Tried,
    winners: Collection[Candidate] | None,
    quick: QuickCount,
    without: Sequence[Candidate],
) -> Caveat:
    doubt, other = tried.doubt, tried.other
    if winners is None or other is None or doubt.rival is None:
        return tried.caveat()
    gone = [name for name in without if name in other.candidates]
    if len(gone) == len(other.candidates):
        return tried.caveat()
    others = quick(other.without(*gone) if gone else other)
    if others is None:
        return tried.caveat("The other reading was not decided quickly.")
    merge = doubt.rival.options.get("merge", {})
    if set(others) == {merge.get(name, name) for name in winners}:
        return tried.caveat("The winner is the same either way.", False)
    outcome = f"This changes the winner: {_win(winners)} as read, and {_win(others)} otherwise."
    caveat = tried.caveat(outcome, True)
    if not doubt.plain:
        return caveat
    rivals = [Rival(doubt.rival.text, doubt.rival.options, tried=True)]
    if doubt.keep:
        rivals.append(Rival("the present reading", doubt.keep, tried=True))
    file = election.reading.file if election.reading else None
    raise InputError(caveat.text, file, rivals=rivals)


def _win(winners: Collection[Candidate]) -> str:
    return f"{listed(winners)} {'tie' if len(winners) > 1 else 'wins'}"


def _unranked(
    election: Election, winners: Collection[Candidate], quick: QuickCount
) -> Caveat | None:
    """Most elections have unranked candidates, so this is said only where it matters."""
    if not isinstance(election, Profile) or marks_of(election).complete:
        return None
    other: Unranked = "ignore" if election.unranked == "last" else "last"
    others = quick(election.with_unranked(other))
    if not others or set(others) == set(winners):
        return None
    verb = "would tie" if len(others) > 1 else "would win"
    if other == "ignore":
        how = "as stablevoting.org and pref_voting count"
    else:
        how = "below all who are ranked"
    text = f"With {option('unranked', other)} ({how}), {listed(others)} {verb}."
    return Caveat("unranked", text, True)
