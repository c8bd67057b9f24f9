"""Whether several files are parts of one contest."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import dataclass

from ..election import Election, Profile, Tournament
from ..election.profile import marks_of
from ..election.values import Exact
from ..errors import InputError, Rival, quoted
from ..wording import listed
from .likeness import words_of
from .names import folded
from .notes import Notes
from .options import Options

# Files of different contests share a few names at most, such as "Write-in".
LEAST_SHARED = 0.5  # of a file's marks must be for candidates of the other files
# A candidate who is on this share of one file's ballots would be on one of so many in another.
COMMON = 0.25
ENOUGH_BALLOTS = 30
# Two small precincts may vote exactly alike, but not in this many different ways.
FEWEST_COPIED = 3
KINDS_IN_A_COPY = 8

_WRITE_IN = re.compile(r"(undeclared|unresolved)?write-?ins?|uwi")
_FILLERS = {"the", "of", "to", "for", "and", "in"}


@dataclass(frozen=True)
class Part:
    """One file, read alone."""

    file: str
    election: Election
    notes: Notes

    @property
    def names(self) -> list[str]:
        return [str(name) for name in self.election.candidates]


def check_one_contest(
    parts: list[Part], keys: list[list[str]], options: Options, notes: Notes
) -> None:
    """Refuses, or adds a doubt. `keys` has a text for each name, equal for one candidate."""
    _check_titles(parts, notes)
    fields = [_Field.of(part, own, options) for part, own in zip(parts, keys, strict=True)]
    fields.sort(key=lambda field: (-len(field.shares), -field.ballots))
    main, *others = fields
    _refuse_strangers(main, others)
    for other in others:
        ours, theirs = main.missed_in(other), other.missed_in(main)
        if not ours and not theirs:
            continue
        has, lacks = (main, other) if ours else (other, main)
        facts = (
            f"{has.part.file} has {listed(map(quoted, ours or theirs))} and {lacks.part.file}"
            " does not"
        )
        if ours and theirs and not notes.names_are_typed:
            raise InputError(f"{facts}, so they are different contests; count them apart")
        notes.doubt("contest", f"{facts}, so they may be different contests.")
        return


def check_copies(parts: list[Part], notes: Notes) -> None:
    """One export may come both as CSV and as a workbook, which no hash shows."""
    alike: dict[object, list[tuple[str, Profile]]] = {}
    for part in parts:
        if isinstance(part.election, Profile) and (part.notes.ballots or 0) >= FEWEST_COPIED:
            times = marks_of(part.election).times_ranked().tolist()
            outline = frozenset(zip(part.names, times, strict=True))
            alike.setdefault((part.notes.ballots, outline), []).append((part.file, part.election))
    for group in (group for group in alike.values() if len(group) > 1):
        first: dict[object, str] = {}
        for file, profile in group:
            ballots: dict[object, Exact] = defaultdict(int)
            for weight, ranking in profile.ballots():
                ballots[tuple(map(frozenset, ranking))] += weight
            earlier = first.setdefault(frozenset(ballots.items()), file)
            if earlier != file and len(ballots) >= KINDS_IN_A_COPY:
                cause = f"it has the same ballots as {earlier}, so they would count twice"
                raise InputError(cause, file)
            if earlier != file and len(ballots) > 1:
                text = f"{file} has the same ballots as {earlier}. If it is a copy, remove it."
                notes.doubt("files", text)
                return


def _check_titles(parts: list[Part], notes: Notes) -> None:
    """The files of one election may word its title differently."""
    files: dict[str, str] = {}
    for part in parts:
        if part.notes.contest:
            files.setdefault(part.notes.contest, part.file)
    first, *others = files or [""]
    for title in others:
        ours, theirs = _words(first), _words(title)
        only_ours, only_theirs = _unmatched(ours, theirs), _unmatched(theirs, ours)
        if not only_ours or not only_theirs:
            continue
        numbered = all(re.search(r"\d", "".join(own)) for own in (only_ours, only_theirs))
        facts = f"holds the contest {quoted(title)}, and {files[first]} holds {quoted(first)}"
        if numbered or only_ours == ours:
            rivals = [Rival(one, {"contest": one}) for one in files]
            raise InputError(
                f"it {facts}, and these are different contests", files[title], rivals=rivals
            )
        notes.doubt("contest", f"{files[title]} {facts}. They are counted as one contest.")


def _words(title: str) -> set[str]:
    return set(re.findall(r"\w+", " ".join(words_of(title)))) - _FILLERS


def _unmatched(words: set[str], others: set[str]) -> set[str]:
    """A word matches its own abbreviation, and 2 matches 2nd."""

    def match(a: str, b: str) -> bool:
        same_number = re.findall(r"\d+", a) == re.findall(r"\d+", b)
        return same_number and (a.startswith(b) or b.startswith(a))

    return {word for word in words if not any(match(word, other) for other in others)}


@dataclass(frozen=True)
class _Field:
    """The real candidates of one file, by key."""

    part: Part
    shares: dict[str, float]
    """Of the ballots that rank each."""
    names: dict[str, str]

    @classmethod
    def of(cls, part: Part, keys: list[str], options: Options) -> _Field:
        times, total = [1] * len(keys), 1
        if isinstance(part.election, Profile):
            marks = marks_of(part.election)
            times, total = marks.times_ranked().tolist(), int(marks.weights.sum()) or 1
        merged = {folded(old): folded(new) for old, new in options.merge}
        field = cls(part, {}, {})
        for name, own, ranked in zip(part.names, keys, times, strict=True):
            key = merged.get(folded(name), own)
            if not (_WRITE_IN.fullmatch(key) or options.is_blank(key) or options.is_overvote(key)):
                field.shares[key] = field.shares.get(key, 0) + ranked / total
                field.names[key] = name
        return field

    @property
    def ballots(self) -> int:
        return int(self.part.notes.ballots or 0)

    @property
    def is_open(self) -> bool:
        """In a log of battles, models come and go."""
        return isinstance(self.part.election, Tournament) and bool(self.part.election.battles)

    def fits(self, known: set[str]) -> bool:
        shared = sum(share for key, share in self.shares.items() if key in known)
        return shared > 0 if self.is_open else shared >= LEAST_SHARED * sum(self.shares.values())

    def missed_in(self, other: _Field) -> list[str]:
        """The candidates whose absence from the other file cannot be chance."""
        few = min(self.ballots, other.ballots) < ENOUGH_BALLOTS
        if self.is_open or (few and other.part.notes.names_are_typed):
            return []
        absent = (key for key in self.shares if key not in other.shares)
        return [self.names[key] for key in absent if self.shares[key] >= COMMON]


def _refuse_strangers(main: _Field, others: list[_Field]) -> None:
    known, waiting = set(main.shares), others
    while waiting:
        fitting = [field.fits(known) for field in waiting]
        if not any(fitting):
            stranger = waiting[0].part
            raise InputError(
                f"its candidates ({listed(stranger.names, 4)}) are not those of {main.part.file}"
                f" ({listed(main.part.names, 4)}); count different contests apart",
                stranger.file,
            )
        for field, fits in zip(waiting, fitting, strict=True):
            known.update(field.shares if fits else ())
        waiting = [field for field, fits in zip(waiting, fitting, strict=True) if not fits]
