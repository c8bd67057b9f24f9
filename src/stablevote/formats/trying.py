"""Tries the other readings of an input, so that no option is suggested untried."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..election import Caveat, Election, FileRead
from ..election.profile import tournament_of
from ..election.tournament import order_of
from ..errors import InputError, Rival, option, spelled
from ..wording import listed
from .amending import AMENDMENTS, amended
from .notes import Doubt, Notes
from .options import Options

# Reading this much again takes well under a second, or a few for a workbook.
QUICK_BYTES = 8 << 20
_MOST_TRIED = 8  # rivals of one error
_LONGEST_ADVICE = 400  # letters
_MOST_LISTED = 60  # a whole state's ballot has about as many contests


@dataclass(frozen=True)
class Attempt:
    """What one set of options makes of the input: an election, or else an error."""

    notes: Notes
    election: Election | None = None
    error: InputError | None = None
    files: tuple[FileRead, ...] = ()

    def strange_names(self) -> bool:
        """Whether the checks doubt that the names are candidates, and know no way to mend it."""
        return any(d.kind in ("names", "marker") and not d.rival for d in self.notes.doubts)


@dataclass(frozen=True)
class Tried:
    """A doubt, with the election that its rival gives."""

    doubt: Doubt
    """It has no rival any more if that could not be read."""
    other: Election | None = None
    """None if there is no rival, or if it was too large to try."""

    def caveat(self, outcome: str = "", changes_winner: bool | None = None) -> Caveat:
        text = " ".join(filter(None, (self.doubt.text, outcome, self.advice())))
        return Caveat(self.doubt.kind, text, changes_winner)

    def advice(self) -> str:
        rival, keep = self.doubt.rival, self.doubt.keep
        if "candidates" in keep:  # spelt out, the list would drown the rest
            keeping = f"list the names with {option('candidates')} to keep this reading"
        else:
            keeping = f"give {spelled(keep)} to keep this reading" if keep else ""
        if rival is None:
            return f"{keeping[0].upper()}{keeping[1:]}." if keeping else ""
        untried = " (not tried, as the input is large)" if self.other is None else ""
        typed = spelled(rival.options)
        if len(typed) > _LONGEST_ADVICE:
            typed = f"{listed(map(option, rival.options))}, as inspect lists in full,"
        other = f"Give {typed} for {rival.text}{untried}"
        return f"{other}, or {keeping}." if keeping else f"{other}."


class Trial:
    """Reads one input again and again."""

    def __init__(self, attempt: Callable[[Options], Attempt], options: Options, size: int) -> None:
        self._attempt = attempt
        self._options = options
        self._quick = size <= QUICK_BYTES
        self.first = attempt(options)

    def doubts(self) -> tuple[Tried, ...]:
        """Without those whose rival gives the same margins, since they cannot matter."""
        assert self.first.election
        tried = [self._tried(doubt, self.first.election) for doubt in self.first.notes.doubts]
        return tuple(one for one in tried if not _same(one.other, self.first.election))

    def _tried(self, doubt: Doubt, election: Election) -> Tried:
        if doubt.rival is None:
            return Tried(doubt)
        changes = doubt.rival.options
        # A table's reader looks at labels too, so only a new reading shows all that they do.
        if set(changes) <= ({"merge"} if self._quick else AMENDMENTS):
            options = Options(**changes, overvote=self._options.overvote)
            try:
                return Tried(doubt, amended(election, options, Notes()))
            except InputError:
                return Tried(replace(doubt, rival=None))
        if not self._quick and not doubt.plain:
            return Tried(doubt)
        attempt = self._again(changes)
        if not self._is_sound(attempt):
            return Tried(replace(doubt, rival=None))
        return Tried(doubt, attempt.election)

    def refusal(self) -> InputError:
        """The error, with the options that mend it."""
        error = self.first.error
        assert error
        rivals = self.sound(error.rivals)
        cause = f"{error.cause}; {offer(rivals)}" if rivals else error.cause
        return InputError(cause, error.file, error.line, rivals)

    def sound(self, rivals: Iterable[Rival], *, deeper: bool = True) -> list[Rival]:
        """Those that read well. One that only leads to a second choice is joined with each."""
        found, attempts = [], 0
        for rival in rivals:
            if rival.tried:
                found.append(rival)
            elif attempts < _MOST_TRIED:
                attempts += 1
                attempt = self._again(rival.options)
                if self._is_sound(attempt):
                    found.append(replace(rival, tried=True))
                elif attempt.error and deeper:
                    seconds = attempt.error.rivals
                    both = [
                        _both(rival, s) for s in seconds if not s.options.keys() & rival.options
                    ]
                    found += self.sound(both, deeper=False)
        return found

    def _again(self, changes: Mapping[str, Any]) -> Attempt:
        return self._attempt(self._options.changed(changes))

    def _is_sound(self, attempt: Attempt) -> bool:
        if attempt.election is None or attempt.notes.blank == attempt.notes.ballots:
            return False
        if any(d.plain and d.kind in ("orientation", "column") for d in attempt.notes.doubts):
            return False
        return self.first.strange_names() or not attempt.strange_names()


def offer(rivals: list[Rival]) -> str:
    """The rivals as a choice for the user."""
    names = {name for rival in rivals for name in rival.options}
    if len(names) == 1 and all([rival.text] == [*rival.options.values()] for rival in rivals):
        choices = listed((repr(rival.text) for rival in rivals), _MOST_LISTED, "or")
        return f"with {option(names.pop())}, choose {choices}"
    ways = [f"{spelled(rival.options)} for {rival.text}" for rival in rivals]
    return f"give {', or '.join(ways)}"


def _both(first: Rival, second: Rival) -> Rival:
    return Rival(
        f"{first.text} and {second.text}", {**first.options, **second.options}, second.tried
    )


def _same(other: Election | None, election: Election) -> bool:
    if other is None or other.candidates != election.candidates:
        return False
    return np.array_equal(order_of(tournament_of(other)), order_of(tournament_of(election)))
