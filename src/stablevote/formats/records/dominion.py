"""Dominion's JSON export: manifests of contests and candidates, beside files of sessions.

The rules for which marks count are those of RCTab. Only the fields named here are decoded.
"""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Generic, TypeVar

from msgspec import Raw, Struct
from msgspec.json import Decoder

from ...election import Profile
from ...errors import InputError, quoted
from ..bundle import Bundle, Member
from .jsonstream import JsonStream
from .signs import is_dominion
from .tally import Tally, doubt_repeats, note_left_out, pick

Id = int | str
Entry = TypeVar("Entry")

_INVALID_CONTEST = 7
"""The outstack condition of a contest in which this voter had no vote."""
_MOST_PENDING = 50_000
"""Different ballots wait as decoded marks until there are this many; packed, they are smaller."""


class _Manifest(Struct, Generic[Entry], rename={"entries": "List"}):
    entries: list[Entry]


class _ListedContest(Struct, rename="pascal"):
    id: Id
    description: str
    num_of_ranks: int | None = None
    disabled: int | bool = False


class _ListedCandidate(Struct, rename="pascal"):
    id: Id
    description: str
    contest_id: Id
    disabled: int | bool = False


class _Mark(Struct, rename="pascal", frozen=True, gc=False):
    # IsVote is no guide: older exports set it only on the mark that counts in the first round.
    candidate_id: Id
    rank: int
    is_ambiguous: bool = False


class _Contest(Struct, rename="pascal", gc=False):
    id: Id
    marks: Raw = Raw(b"[]")
    outstack_condition_ids: Raw = Raw(b"[]")


class _Card(Struct, rename="pascal", gc=False):
    contests: tuple[_Contest, ...] = ()


class _Version(Struct, rename="pascal", gc=False):
    """Older exports have no cards, and list the contests here."""

    is_current: bool | None = None
    cards: tuple[_Card, ...] | None = None
    contests: tuple[_Contest, ...] = ()


class _Session(Struct, rename="pascal", gc=False):
    original: _Version
    modified: _Version | None = None
    tabulator_id: Id | None = None
    batch_id: Id | None = None
    record_id: Id | None = None
    counting_group_id: Id | None = None


# A redacted list is a string.
_MARKS = Decoder(tuple[_Mark, ...] | str | None)
_CONDITIONS = Decoder(list[int] | str | None)


def read(bundle: Bundle) -> Profile:
    options, notes = bundle.options, bundle.notes
    notes.layout = "Dominion JSON cast vote records"
    exports = [member for member in bundle.members if is_dominion(member)]
    contests = _manifest(bundle, "ContestManifest.json", _ListedContest)
    candidates = _manifest(bundle, "CandidateManifest.json", _ListedCandidate)
    contests = [contest for contest in contests if not contest.disabled]
    ranked = {c.id: c.description for c in contests if c.num_of_ranks not in (0, 1)}
    chosen = pick(ranked, [c.description for c in contests if c.id not in ranked], options, notes)

    standing = [c for c in candidates if c.contest_id == chosen]
    names = {c.id: c.description for c in standing if not c.disabled}
    count = _Count(chosen, Tally(names, notes, options.overvote_rule))
    count.disabled = {c.id for c in standing if c.disabled}
    elections: dict[object, Member] = {}
    for member in exports:
        with member.open() as stream:
            before = count.ballots
            for sessions in _sessions(JsonStream(stream, options.encoding), member, elections):
                count.take(sessions)
        bundle.counted(member, count.ballots - before)
    if not count.ballots:
        raise InputError(f"no ballot holds the contest {quoted(ranked[chosen])}")
    note_left_out(notes, count.flush())
    doubt_repeats(notes, count.ids)
    return count.tally.close()


def _manifest(bundle: Bundle, name: str, kind: type[Entry]) -> list[Entry]:
    """An export in several parts may repeat its manifests, which must then agree."""
    members = [member for member in bundle.members if member.basename.lower() == name.lower()]
    if not members and (neighbour := bundle.beside(name)):
        members = [neighbour]
    if not members:
        raise InputError(
            f"a Dominion export needs its {name}, which has the names; give the whole folder or zip"
        )
    versions = []
    for member in members:
        with member.open() as stream:
            whole = JsonStream(stream, bundle.options.encoding).only_value(_Manifest[kind])  # type: ignore[valid-type]
        bundle.used(member, "manifest")
        versions.append(whole.entries)
        if versions[-1] != versions[0]:
            raise InputError(
                f"{members[0].name} and {member.name} differ, so these are different exports"
            )
    entries: list[Entry] = versions[0]
    return entries


def _sessions(
    stream: JsonStream, member: Member, elections: dict[object, Member]
) -> Iterator[list[_Session]]:
    found = False
    for key in stream.keys():  # noqa: SIM118
        if key == "Sessions":
            found = True
            yield from stream.batches(_Session)
        elif key == "ElectionId":
            elections.setdefault(stream.value(Id | None), member)
            if len(elections) > 1:
                (first, other), (second, _) = elections.items()
                raise InputError(
                    f"this is the election {quoted(second)}, but {other.name} is {quoted(first)}"
                )
        else:
            stream.skip()
    stream.finish()
    if not found:
        raise InputError('a Dominion export has a list of "Sessions", and this has none')


class _Count:
    """One contest's ballots, from any number of sessions."""

    def __init__(self, contest: Id, tally: Tally) -> None:
        self.tally = tally
        self.disabled: set[Id] = set()
        self.ballots = 0
        self.ids = array("q")
        self._contest = contest
        self._pending: Counter[tuple[_Mark, ...]] = Counter()
        self._left_out: Counter[str] = Counter()

    def take(self, sessions: Iterable[_Session]) -> None:
        wanted = self._contest
        for session in sessions:
            version = _current(session)
            if version is None:
                self._left_out["record no longer current, with no adjudicated version"] += 1
                continue
            cards = version.cards or (version,)
            found = [contest for card in cards for contest in card.contests if contest.id == wanted]
            for contest in found:
                self._add(contest)
            if not found:
                self._left_out["record without this contest"] += 1
            elif isinstance(session.record_id, int):  # an anonymised export has "X"
                place = (session.tabulator_id, session.batch_id, session.counting_group_id)
                self.ids.append(hash((place, session.record_id)))
        if len(self._pending) > _MOST_PENDING:
            self.flush()

    def _add(self, contest: _Contest) -> None:
        try:
            conditions = _CONDITIONS.decode(contest.outstack_condition_ids)
            marks = _MARKS.decode(contest.marks)
        except ValueError as error:
            raise InputError(f"unexpected JSON in a contest's marks: {error}") from None
        if isinstance(conditions, list) and _INVALID_CONTEST in conditions:
            self._left_out["record on which this contest is marked invalid"] += 1
            return
        if isinstance(marks, str):
            self._left_out["ballot with redacted marks"] += 1
            return
        self._pending[marks or ()] += 1
        self.ballots += 1

    def flush(self) -> Counter[str]:
        """Counts the waiting ballots. Returns how much was left out so far, and why."""
        for marks, times in self._pending.items():
            kept = []
            for mark in marks:
                if mark.is_ambiguous:
                    self._left_out["mark that the scanner found ambiguous"] += times
                elif mark.candidate_id in self.disabled:
                    self._left_out["mark for a disabled candidate"] += times
                elif mark.rank < 1:
                    raise InputError(f"a mark has the rank {mark.rank}, but ranks start at 1")
                else:
                    kept.append((mark.rank, mark.candidate_id))
            self.tally.add(kept, times)
        self._pending.clear()
        return self._left_out


def _current(session: _Session) -> _Version | None:
    """The ballot as adjudicated, if it was; otherwise as scanned."""
    original, modified = session.original, session.modified
    if original.is_current:
        return original
    if modified is not None and (modified.is_current is not False or original.is_current is False):
        return modified
    return None if original.is_current is False else original
