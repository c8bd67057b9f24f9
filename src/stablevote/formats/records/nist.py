"""NIST SP 1500-103, the common data format for cast vote records, in JSON and XML.

Both are read as the JSON's objects. A report names its contests and candidates after its records,
so the marks of all contests are kept by id until its end.
"""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from ...election import Profile
from ...errors import InputError, quoted
from ..bundle import Bundle, Member
from ..names import folded, tidy
from ..notes import Notes
from . import xmlstream
from .jsonstream import JsonStream
from .signs import is_nist, text_of
from .tally import OVERVOTED, WRITE_IN, Tally, note_left_out, pick

Node = dict[str, Any]

_TABULATOR = re.compile(r"RCTab|RCV.*Tabulator|Bright Spots", re.IGNORECASE)
_UNNAMED_WRITE_IN = re.compile(r"(?:write[- ]?in\W*\d*\W*)?", re.IGNORECASE)

_MOSTLY = 0.5
"""Adjudication changes few ballots. What changes over this share is a tabulator's doing."""


class _Mark(NamedTuple):
    rank: int | None
    selection: str | None
    """None for a write-in that has no selection."""
    counts: bool
    """False if it is not allocable, or awaits adjudication."""


Marks = tuple[_Mark, ...]


@dataclass
class _Report:
    """One file."""

    ballots: dict[str, Counter[tuple[Marks | None, Marks | None]]] = field(
        default_factory=lambda: defaultdict(Counter)
    )
    """For each contest: its marks in the current snapshot and in the original, if it is there."""
    records: int = 0
    contests: dict[str, Node] = field(default_factory=dict)
    candidates: dict[str, Node] = field(default_factory=dict)
    from_tabulator: bool = False
    _marks: dict[_Mark, _Mark] = field(default_factory=dict)

    def take(self, kind: str, node: Any) -> None:
        if not isinstance(node, dict):
            raise InputError(f"each {kind} must be an object with fields")
        if kind == "CVR":
            self.records += 1
            try:
                self._take_record(node)
            except InputError as error:
                raise InputError(f"record {self.records:,}: {error.cause}") from None
        elif kind == "Election":
            self.contests |= _by_id(node, "Contest")
            self.candidates |= _by_id(node, "Candidate")
        elif _TABULATOR.search(f"{_text(node, 'Application')} {_text(node, 'Manufacturer')}"):
            self.from_tabulator = True

    def _take_record(self, record: Node) -> None:
        snapshots = _nodes(record, "CVRSnapshot")
        wanted = _text(record, "CurrentSnapshotId")
        named = [snapshot for snapshot in snapshots if _text(snapshot, "@id") == wanted]
        if not named and len(snapshots) != 1:
            raise InputError(f"the current snapshot, {quoted(wanted)}, is missing")
        current = (named or snapshots)[0]
        original = next((s for s in snapshots if _text(s, "Type") == "original"), current)
        now = self._contests(current)
        then = now if original is current else self._contests(original)
        for contest in now | then:
            self.ballots[contest][now.get(contest), then.get(contest)] += 1

    def _contests(self, snapshot: Node) -> dict[str, Marks]:
        found: dict[str, Marks] = {}
        for contest in _nodes(snapshot, "CVRContest"):
            marks = (m for s in _nodes(contest, "CVRContestSelection") for m in _marks(s))
            key = _text(contest, "ContestId")
            found[key] = (*found.get(key, ()), *(self._marks.setdefault(m, m) for m in marks))
        return found

    def titles(self) -> dict[str, str]:
        ids = dict.fromkeys([*self.contests, *self.ballots])
        return {key: _text(self.contests.get(key, {}), "Name") or key for key in ids}

    def is_ranked(self, contest: str) -> bool:
        if _text(self.contests.get(contest, {}), "VoteVariation") in ("rcv", "borda"):
            return True
        versions = (marks for pair in self.ballots.get(contest, ()) for marks in pair if marks)
        return any((mark.rank or 0) > 1 for marks in versions for mark in marks)


def read(bundle: Bundle) -> Profile:
    options, notes = bundle.options, bundle.notes
    notes.layout = "NIST SP 1500-103 cast vote records"
    reports = [(m, _report(m, options.encoding)) for m in bundle.members if is_nist(m)]
    titles: dict[str, str] = {}
    for member, report in reports:
        for key, title in report.titles().items():
            if titles.setdefault(key, title) == key:
                titles[key] = title
            elif title not in (key, titles[key]):
                raise InputError(
                    f"the contest {quoted(key)} is {quoted(title)} here, but {quoted(titles[key])}"
                    " in an earlier file, so these are different elections",
                    member.name,
                )
    ranked = {k: t for k, t in titles.items() if any(r.is_ranked(k) for _, r in reports)}
    chosen = pick(ranked, [t for k, t in titles.items() if k not in ranked], options, notes)

    everyone: dict[str | None, str] = {}
    for _, report in reports:
        everyone |= _names(report, chosen)
    ballots: Counter[tuple[tuple[int, object], ...]] = Counter()
    left_out: Counter[str] = Counter()
    for member, report in reports:
        names = _names(report, chosen) or everyone
        found = _ballots(report, chosen, notes)
        try:
            for marks, times in found.items():
                counting = _counting(marks)
                left_out["mark not allocable or awaiting adjudication"] += times * (
                    len(marks) - len(counting)
                )
                ballots[tuple(_named(counting, names))] += times
        except InputError as error:
            raise InputError(error.cause, member.name) from None
        left_out["record without this contest"] += report.records - found.total()
        bundle.counted(member, found.total())
    note_left_out(notes, left_out)
    return _profile(ballots, everyone, bundle)


def _profile(
    ballots: Counter[tuple[tuple[int, object], ...]], listed: dict[str | None, str], bundle: Bundle
) -> Profile:
    # RCTab lists its marker for an overvote among the candidates.
    names = {name: name for name in listed.values() if folded(name) != "overvote"}
    names |= {name: name for marks in ballots for _, name in marks if isinstance(name, str)}
    tally = Tally(names, bundle.notes, bundle.options.overvote_rule)
    for marks, times in ballots.items():
        tally.add(marks, times)
    return tally.close()


def _report(member: Member, encoding: str | None) -> _Report:
    report, kinds = _Report(), ("CVR", "Election", "ReportingDevice")
    is_xml = text_of(member.start()).startswith("<")
    with member.open() as stream:
        if is_xml:
            for element in xmlstream.children(stream, encoding):
                if (kind := xmlstream.tag(element)) in kinds:
                    report.take(kind, _as_node(element))
            return report
        values = JsonStream(stream, encoding)
        for kind in values.keys():  # noqa: SIM118
            if kind not in kinds:
                values.skip()
                continue
            for batch in values.batches() if values.peek() == b"[" else [[values.value() or {}]]:
                for node in batch:
                    report.take(kind, node)
        values.finish()
    return report


def _as_node(element: Element, depth: int = 0) -> Node:
    """Every field is a list, since XML does not show which may repeat."""
    if depth > 20:
        raise InputError("the XML is nested too deeply")
    node: Node = {"@id": element.get("ObjectId")}
    for child in element:
        value = (
            _as_node(child, depth + 1) if len(child) or "ObjectId" in child.attrib else child.text
        )
        node.setdefault(xmlstream.tag(child), []).append(value)
    return node


def _all(node: Node, key: str) -> list[Any]:
    value = node.get(key)
    return value if isinstance(value, list) else [value]


def _nodes(node: Node, key: str) -> list[Node]:
    return [value for value in _all(node, key) if isinstance(value, dict)]


def _text(node: Node, key: str) -> str:
    value = node.get(key)
    if isinstance(value, list):
        value = value[0] if value else None
    if isinstance(value, dict):  # a name in several languages
        return _text(value, "Text") or _text(value, "Content")
    return "" if value is None else str(value).strip()


def _by_id(node: Node, key: str) -> dict[str, Node]:
    return {_text(child, "@id"): child for child in _nodes(node, key)}


def _marks(selection: Node) -> Iterator[_Mark]:
    """`unknown` is a mark: scanners leave it to the tabulator to say what is allocable."""
    identity = _text(selection, "ContestSelectionId") or None
    settled = "needs-adjudication" not in _all(selection, "Status")
    positions = _nodes(selection, "SelectionPosition")
    for position in positions or ([{}] if _text(selection, "Rank") else []):
        if _text(position, "HasIndication") == "no":
            continue
        rank = _text(position, "Rank") or _text(selection, "Rank")
        if rank and not (rank.isascii() and rank.isdecimal() and len(rank) < 10 and int(rank)):
            raise InputError(f"the rank {quoted(rank)} is not a whole number from 1")
        counts = settled and _text(position, "IsAllocable") != "no"
        yield _Mark(int(rank) if rank else None, identity, counts)


def _ballots(report: _Report, contest: str, notes: Notes) -> Counter[Marks]:
    """From the current snapshots, unless those are a runoff's last round, with most marks spent."""
    pairs = report.ballots.get(contest, Counter())
    longer = shrunk = 0
    for (current, original), times in pairs.items():
        if sum(mark.counts for mark in original or ()) > 1:
            longer += times
            if current != original and sum(mark.counts for mark in current or ()) <= 1:
                shrunk += times
    changed = any(current != original for current, original in pairs)
    from_original = changed and (report.from_tabulator or shrunk > _MOSTLY * longer)
    if from_original:
        notes.notice("The current snapshots are rounds of a runoff, so the originals were counted.")
    ballots: Counter[Marks] = Counter()
    for (current, original), times in pairs.items():
        if (marks := original if from_original else current) is not None:
            ballots[marks] += times
    marked = sum(times for marks, times in ballots.items() if len(marks) > 1)
    spent = sum(
        times for marks, times in ballots.items() if len(marks) > 1 >= len(_counting(marks))
    )
    if spent > _MOSTLY * marked:
        notes.doubt(
            "cells",
            "Most ballots have later ranks that are marked as not allocable, and those were left"
            " out. This may be one round of a runoff, not the ballots as cast.",
        )
    return ballots


def _counting(marks: Marks) -> list[_Mark]:
    """An overvote's marks are all void. They stay, so that the rule for overvotes can apply."""
    void = Counter(mark.rank for mark in marks if not mark.counts)
    valid = {mark.rank for mark in marks if mark.counts}
    return [m for m in marks if m.counts or (void[m.rank] > 1 and m.rank not in valid)]


def _names(report: _Report, contest: str) -> dict[str | None, str]:
    """Each selection's candidate. All unnamed write-ins are one, and namesakes get their ids."""
    names: dict[str | None, str] = {}
    owners: dict[str, list[str]] = {}
    for key, selection in _by_id(report.contests.get(contest, {}), "ContestSelection").items():
        ids = [i for text in _all(selection, "CandidateIds") for i in str(text or "").split()]
        whole = _text(selection, "CandidateIds")
        if whole in report.candidates and len(_all(selection, "CandidateIds")) == 1:
            ids = [whole]  # an id with a space in it, not a list of ids
        people = [report.candidates.get(i, {}) for i in ids]
        name = tidy(" / ".join(filter(None, (_text(person, "Name") for person in people))))
        if _text(selection, "IsWriteIn").lower() in ("true", "1") and _UNNAMED_WRITE_IN.fullmatch(
            name
        ):
            names[key] = WRITE_IN
            continue
        codes = (_text(code, "Value") for n in [*people, selection] for code in _nodes(n, "Code"))
        name = name or _text(selection, "Selection") or next(codes, "") or " / ".join(ids) or key
        if owners.setdefault(name, ids) != ids:
            name = f"{name} ({key})"
        names[key] = name
    return names


def _named(marks: list[_Mark], names: dict[str | None, str]) -> Iterator[tuple[int, object]]:
    for rank, selection, _ in marks:
        if rank is None:
            raise InputError("a mark in the ranked contest has no Rank")
        if selection is None:
            yield rank, WRITE_IN
        elif names and selection not in names:
            raise InputError(f"a ballot marks {quoted(selection)}, which the contest does not list")
        else:
            name = names.get(selection, selection)
            yield rank, OVERVOTED if folded(name) == "overvote" else name
