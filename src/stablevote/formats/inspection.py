"""How an input is understood, without counting it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from itertools import islice
from typing import Any, Unpack

from ..election import Election, Profile, Reading, Unranked
from ..election.marks import OPENING
from ..election.profile import marks_of
from ..election.values import plain, unscaled
from ..errors import InputError, Rival, as_flags
from ..files import StrPath
from ..wording import printable
from .gathering import Inputs, gather
from .inspection_text import lines
from .members import ReadingProgress
from .notes import Column, Notes
from .options import Options, ReadingKeywords
from .reader import checked, trial_of
from .saved import SavedLayout
from .trying import QUICK_BYTES, Tried

JSON_VERSION = 1
# A table's saved layout says these itself, by title, which outlasts a change of order.
_IN_A_TABLE_LAYOUT = ("format", "columns", "scores", "transpose", "weights", "lower_is_better")

Number = int | float


@dataclass(frozen=True)
class CandidateCount:
    """On how many ballots a candidate is ranked, and ranked first, alone or tied.

    For battles, these are the battles fought and won. For margins, both are None.
    """

    name: str
    ranked: Number | None = None
    first: Number | None = None


@dataclass(frozen=True)
class ShownBallot:
    weight: Number
    ranking: tuple[tuple[str, ...], ...]


@dataclass(frozen=True, kw_only=True)
class Inspection:
    """What `inspect` found. `str()` gives it as text."""

    file: str
    election: Election | None = field(default=None, repr=False)
    """None if the input cannot be counted as it stands. `error` then says why."""
    error: InputError | None = None
    reasons: tuple[str, ...] = ()
    columns: tuple[Column, ...] = ()
    roles: Mapping[str, str] = field(default_factory=dict, repr=False)
    """The roles that a column can have in this layout, each with its meaning."""
    rows: tuple[tuple[str, ...], ...] = field(default=(), repr=False)
    """The first rows of a table, as they stand, of which `header_rows` are no ballots."""
    header_rows: int = 0
    first_ballots: tuple[ShownBallot, ...] = ()
    candidates: tuple[CandidateCount, ...] = ()
    contests: tuple[str, ...] = ()
    doubts: tuple[Tried, ...] = field(default=(), repr=False)
    rivals: tuple[Rival, ...] = ()
    """Other readings, each with the changes to the options that select it."""
    options: Mapping[str, Any] = field(default_factory=dict)
    """The keywords that reproduce this reading."""
    layout: SavedLayout | None = field(default=None, repr=False)
    """For a table that was refused, the best guess."""

    @property
    def reading(self) -> Reading | None:
        return self.election.reading if self.election else None

    def save(self, path: StrPath) -> None:
        """Keep the layout in a file, for the `layout` option to apply to other files."""
        if self.error or self.layout is None:
            raise self.error or InputError("there is no layout to save")
        self.layout.save(path)

    def to_dict(self) -> dict[str, Any]:
        """JSON values. docs/reading.md describes the fields."""
        table = {
            "columns": [asdict(column) for column in self.columns],
            "roles": dict(self.roles),
            "rows": [list(row) for row in self.rows],
            "header_rows": self.header_rows,
        }
        return {
            "version": JSON_VERSION,
            "file": self.file,
            "error": self.error and str(self.error),
            "reading": self.reading and self.reading.to_dict(),
            "unranked": self.election.unranked if isinstance(self.election, Profile) else None,
            "reasons": list(self.reasons),
            "table": table if self.columns or self.rows else None,
            "first_ballots": [
                {"weight": ballot.weight, "ranking": [list(rank) for rank in ballot.ranking]}
                for ballot in self.first_ballots
            ],
            "candidates": [asdict(candidate) for candidate in self.candidates],
            "contests": list(self.contests),
            "caveats": [_caveat_dict(tried) for tried in self.doubts],
            "rivals": [_rival_dict(rival) for rival in self.rivals],
            "options": dict(self.options),
            "flags": as_flags(self.options),
            "layout": self.layout and self.layout.to_dict(),
        }

    def __str__(self) -> str:
        return "\n".join(map(printable, lines(self.to_dict())))


def _caveat_dict(tried: Tried) -> dict[str, Any]:
    rival = tried.doubt.rival
    return asdict(tried.caveat()) | {
        "doubt": tried.doubt.text,
        "rival": rival and _rival_dict(rival),
        "keep": dict(tried.doubt.keep) or None,
    }


def _rival_dict(rival: Rival) -> dict[str, Any]:
    return {"text": rival.text, "options": dict(rival.options), "flags": as_flags(rival.options)}


def inspect(
    path: Inputs, unranked: Unranked | None = None, **options: Unpack[ReadingKeywords]
) -> Inspection:
    """Show how the input is understood, and count nothing. The arguments are those of `read`.

    Input that is refused but leaves something to choose from, such as a table or several contests,
    gives an inspection with an `error`. Other bad input raises `InputError`.
    """
    return inspect_with(path, Options.from_keywords(options, unranked))


def inspect_with(
    inputs: Inputs, options: Options, progress: ReadingProgress | None = None
) -> Inspection:
    given = options.with_saved()
    with gather(inputs, progress) as found:
        trial = trial_of(found, options)
        notes = trial.first.notes
        seen = Inspection(
            file=found.name,
            reasons=tuple(notes.reasons),
            columns=tuple(notes.columns),
            roles=notes.roles,
            rows=tuple(map(tuple, notes.rows)),
            header_rows=notes.header_rows,
            contests=tuple(notes.contests),
        )
        try:
            read = checked(trial, found.name, found.sha256)
        except InputError as error:
            if not error.rivals and not notes.rows:
                raise
            guess = _saved(given, notes) if notes.layout_data else None
            return replace(seen, error=error, rivals=error.rivals, layout=guess)
        lesser = trial.sound(notes.rivals) if found.meter.total <= QUICK_BYTES else []
    rivals = [tried.doubt.rival for tried in read.doubts if tried.doubt.rival]
    rivals += [rival for rival in lesser if rival.options not in [r.options for r in rivals]]
    return replace(
        seen,
        election=read.election,
        first_ballots=_first_ballots(read.election),
        candidates=_candidates(read.election),
        doubts=read.doubts,
        rivals=tuple(rivals),
        options=_reproducing(given, notes),
        layout=_saved(given, notes),
    )


def _reproducing(given: Options, notes: Notes) -> dict[str, Any]:
    return replace(given, layout=None).changed(notes.reproduce).to_dict()


def _saved(given: Options, notes: Notes) -> SavedLayout:
    if notes.layout_data is None:
        return SavedLayout(_reproducing(given, notes))
    own = _reproducing(given, notes).items()
    return SavedLayout({k: v for k, v in own if k not in _IN_A_TABLE_LAYOUT}, notes.layout_data)


def _first_ballots(election: Election) -> tuple[ShownBallot, ...]:
    if not isinstance(election, Profile):
        return ()
    marks, names = marks_of(election), [str(name) for name in election.candidates]
    return tuple(
        ShownBallot(plain(weight), tuple(tuple(names[c] for c in rank) for rank in ranking))
        for weight, ranking in islice(marks.opening or marks, OPENING)
    )


def _candidates(election: Election) -> tuple[CandidateCount, ...]:
    names = [str(name) for name in election.candidates]
    if isinstance(election, Profile):
        marks = marks_of(election)
        ranked, first = (
            [plain(unscaled(whole, marks.scale)) for whole in times.tolist()]
            for times in (marks.times_ranked(), marks.times_first())
        )
    elif election.battles:
        wins, draws = election.battles.wins, election.battles.draws
        ranked, first = (wins + wins.T + draws).sum(axis=1).tolist(), wins.sum(axis=1).tolist()
    else:
        return tuple(map(CandidateCount, names))
    return tuple(map(CandidateCount, names, ranked, first))
