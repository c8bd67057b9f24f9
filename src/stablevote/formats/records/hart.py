"""Hart Verity's XML: a file for each sheet of each ballot, with no list of candidates."""

from __future__ import annotations

import re
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from xml.etree.ElementTree import Element

from ...election import Profile
from ...errors import InputError, quoted
from ..bundle import Bundle
from ..names import folded, tidy
from ..numbers import ORDINAL, ordinal
from . import xmlstream
from .signs import is_hart
from .tally import OVERVOTED, WRITE_IN, Tally, doubt_repeats, note_left_out, pick

_RANK_IN_TITLE = re.compile(
    rf"\b(?:(\d{{1,2}}|{ORDINAL})(?:st|nd|rd|th)?\s(?:choice|preference|rank(?:ing)?)"
    r"|(?:choice|preference|rank)\s#?(\d{1,2}))\b(?:,?\s?\(?if any\)?)?",
    re.IGNORECASE,
)

Option = tuple[str, object]
"""The `Value` of a marked option, and its candidate's key."""


@dataclass
class _Race:
    """A contest; or, where a city makes each rank a contest, all those of one office."""

    title: str
    names: dict[object, str] = field(default_factory=dict)
    ballots: Counter[tuple[Option, ...]] = field(default_factory=Counter)
    places: set[int] = field(default_factory=set)
    """The ranks that are contests of their own."""

    def values(self) -> set[str]:
        return {value for ballot in self.ballots for value, _ in ballot}

    def is_ranked(self) -> bool:
        return len(self.places) > 1 or (not self.places and bool(self.values() - {"0", "1"}))


def read(bundle: Bundle) -> Profile:
    options, notes = bundle.options, bundle.notes
    notes.layout = "Hart Verity XML cast vote records"
    races: dict[str, _Race] = {}
    styles: dict[frozenset[str], frozenset[str]] = {}  # sheets share their sets of races
    sheets, ids = [], array("q")
    for member in filter(is_hart, bundle.members):
        with member.open() as stream:
            root = xmlstream.document(stream, options.encoding)
            space = root.tag.removesuffix("Cvr")
            style = _take_sheet(root, space, races)
        guid = root.findtext(f"{space}CvrGuid")
        sheets.append((member, styles.setdefault(style, style), guid and hash(guid)))

    ranked = {key: race.title for key, race in races.items() if race.is_ranked()}
    others = [race.title for key, race in races.items() if key not in ranked]
    chosen = pick(ranked, others, options, notes)
    for member, style, identity in sheets:
        # Without a serial number, two voters who vote alike give the same file.
        bundle.counted(member, int(chosen in style), may_repeat=not identity)
        if chosen in style:
            ids.append(identity or hash((member.basename, member.sha256)))
    note_left_out(notes, Counter({"sheet without this contest": len(sheets) - len(ids)}))
    doubt_repeats(notes, ids)

    race = races[chosen]
    in_bits = not race.places and all(set(value) <= {"0", "1"} for value in race.values())
    if race.places:
        notes.notice(f"Each of {len(race.places)} ranks is a contest of its own; they were joined.")
    elif not in_bits:
        notes.notice(
            "Each option's Value is a number, not a string of bits, and was taken as its rank."
        )
    tally = Tally(race.names, notes, options.overvote_rule)
    for ballot, times in race.ballots.items():
        tally.add(_marks(ballot, in_bits), times)
    return tally.close()


def _take_sheet(root: Element, space: str, races: dict[str, _Race]) -> frozenset[str]:
    """Adds the sheet's marks to its races, and returns their keys."""
    sheet: dict[str, list[Option]] = {}
    for contest in _grandchildren(root, f"{space}Contests"):
        title, place = _office_and_rank(contest.findtext(f"{space}Name") or "")
        key = (not place and contest.findtext(f"{space}Id")) or title
        if key not in races:
            races[key] = _Race(title or key)
        race = races[key]
        marked: list[Option] = []
        for option in _grandchildren(contest, f"{space}Options"):
            value = (option.findtext(f"{space}Value") or "").strip()
            if not (value.isascii() and value.isdecimal() and len(value) <= 1000):
                raise InputError(f"the Value {quoted(value)} in {quoted(title)} is not digits")
            # One candidate has another id in each rank's contest, and each write-in line has one.
            name = option.findtext(f"{space}Name")
            identity = name and not place and option.findtext(f"{space}Id")
            name = name or _written_in(option, space)
            candidate = identity or folded(name)
            race.names.setdefault(candidate, name)
            if not place:
                marked.append((value, candidate))
            elif int(value):
                marked.append((str(place), candidate))
        if place:
            race.places.add(place)
            if len(marked) < 2 and _is_overvoted(contest, space):
                marked.append((str(place), OVERVOTED))
        sheet.setdefault(key, []).extend(marked)
    for key, marked in sheet.items():
        races[key].ballots[tuple(map(_shared, marked))] += 1
    return frozenset(sheet)


@lru_cache(1 << 16)
def _shared(option: Option) -> Option:
    """Equal marks become one object, which keeps many different ballots small."""
    return option


def _grandchildren(element: Element, tag: str) -> Iterable[Element]:
    child = element.find(tag)
    return () if child is None else child


@lru_cache(1 << 12)
def _office_and_rank(title: str) -> tuple[str, int]:
    """`Ward 1 2nd choice (if any)` is rank 2 of `Ward 1`. Other titles have the rank 0."""
    title = tidy(title)
    if not (found := _RANK_IN_TITLE.search(title)):
        return title, 0
    office = f"{title[: found.start()]} {title[found.end() :]}".replace("( )", "")
    return tidy(office).strip(" -–:,") or "Choices", ordinal((found[1] or found[2]).lower())


def _written_in(option: Element, space: str) -> str:
    """Only a write-in that an official has resolved has a name to go by."""
    status = option.findtext(f"{space}WriteInData/{space}WriteInDataStatus")
    text = option.findtext(f"{space}WriteInData/{space}Text") or ""
    return (status == "Resolved" and tidy(text)) or WRITE_IN


def _is_overvoted(contest: Element, space: str) -> bool:
    return contest.findtext(f"{space}Overvoted") not in (None, "false", "0")


def _marks(ballot: tuple[Option, ...], in_bits: bool) -> Iterator[tuple[int, object]]:
    """In bits, `0100` is rank 2, and `0101` is ranks 2 and 4."""
    for value, candidate in ballot:
        if in_bits:
            yield from ((rank, candidate) for rank, bit in enumerate(value, 1) if bit == "1")
        elif int(value):
            yield int(value), candidate
