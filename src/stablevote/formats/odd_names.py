"""The check for markers, numbers and titles that were taken for candidates."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable

from ..election import Election, Profile
from ..election.marks import Marks
from ..election.profile import marks_of
from ..errors import Rival, quoted
from ..wording import listed
from .likeness import words_of
from .notes import Notes

# A list of more candidates than this is seldom wrong, and holds odd names by chance. One of them
# that is on under one ballot in a hundred is some voter's write-in.
LONG_LIST = 30
RARE = 100
# A marker in any language fills several ranks of a ballot. Voters repeat their favourite too, but
# few of them do, and not all the same one.
MARKER_REPEATS = 2  # it is repeated once for every so many ballots that hold it
MARKER_LEAD = 4  # and so many times as often as all other names together

_BLANK = re.compile(
    r"abst(ain|ained|ains|ention|entions|encion|enuto)|(no|without) (vote|choice|preference"
    r"|selection|response|answer|opinion|ranking|mark|candidate)s?|not? (ranked|voted|applicable"
    r"|answered|selected)|did not (vote|rank|answer)|(left )?blank( vote| ballot)?|\(blank\)|empty"
    r"|skip(ped)?|under ?votes?|unranked|unmarked|exhausted|spoil(ed|t)|invalid|defective"
    r"|null|n/a|#n/a"
    r"|enthaltung|ungultig|keine angabe|(voto )?en blanco|vote blanc|blanco stem"
    r"|sin respuesta|sans reponse|select( one| an option)?|please select|[?*/#]*"
    r"|#(ref!|value!|name\?|div/0!|num!|null!)"
)
_OVERVOTE = re.compile(r"over ?vote[sd]?|multiple( marks| votes)?|duplicate")
# These can be initials or a real choice, so they raise a doubt but never a refusal.
_MAYBE_BLANK = {
    "none",
    "None",
    "NONE",
    "NA",
    "NaN",
    "nan",
    "UV",
    "undefined",
    "nil",
    "X",
    "x",
}
_MAYBE_OVERVOTE = {"OV"}
_PLACE_TITLE = re.compile(
    r"(.* )?((rank|ranking|preference|pref) ?#?\d+|(\d+(st|nd|rd|th)|first|second|third)"
    r" (choice|preference|rank))"
)
_TITLE = re.compile(
    r"(time|date) ?stamp|(grand )?total|(ballot|voter|respondent|response|record|row)( ?(id|name"
    r"|number|no))?|id|e ?mail( address)?|(candidate|full )?name|candidates?|precinct|count|votes"
    r"|weight|comments?|unnamed: ?\d+|(choice|column) ?\d+|rank|score|winner|loser|model [ab]"
    r"|(candidates|options|ballots) ?:.*|# \w.*"
)
_NUMBER = re.compile(r"[-+]?\d[\d.,]*|\d{1,4}[-/.]\d\d?[-/.]\d{1,4}([ T]\d\d?:\d\d.*)?")
_WRITE_IN = re.compile("write ?in|uwi|undeclared")
_LONGEST_ODD_NAME = 80  # letters; markers and titles are short


def check_odd_names(election: Election, names: list[str], notes: Notes) -> None:
    marks = marks_of(election) if isinstance(election, Profile) else None
    worth = _common(marks, names) if marks and is_long_list(names, notes) else names
    left = {name: " ".join(words_of(name)) for name in worth if len(name) <= _LONGEST_ODD_NAME}
    wordy = 2 * sum(map(_is_short_code, names)) <= len(names)

    def take(fits: Callable[[str, str], object]) -> list[str]:
        found = [name for name, key in left.items() if fits(name, key)]
        for name in found:
            del left[name]
        return found

    def doubt(found: list[str], what: str, label: str, reading: str, plain: bool = False) -> None:
        if found:
            notes.doubt(
                "marker",
                f"{each_is(found)} counted as a candidate, but may be {what}.",
                Rival(reading, {label: found}) if marks and len(found) < len(names) else None,
                {"candidates": names},
                plain=plain and notes.names_are_typed,
            )

    sure = take(lambda name, key: _OVERVOTE.fullmatch(key))
    maybe = take(lambda name, key: name in _MAYBE_OVERVOTE and wordy)
    doubt(sure + maybe, "the mark of an overvote", "overvote_label", "an overvote", not maybe)

    filler = _filler(marks, names, notes) if marks else None
    sure = take(lambda name, key: _BLANK.fullmatch(key))
    maybe = take(lambda name, key: name in _MAYBE_BLANK and wordy and notes.names_are_typed)
    maybe += take(lambda name, key: key == "xxx" and notes.names_are_typed)
    maybe += take(lambda name, key: name == "0" and marks and _is_zero_nobody(names, notes))
    maybe += take(lambda name, key: name == filler and not _WRITE_IN.search(key))
    doubt(sure + maybe, "the mark of a skipped rank", "blank_label", "a skipped rank", not maybe)

    # A few of these among other names are strays. Many of them are how the candidates are named.
    numbers = take(lambda name, key: _NUMBER.fullmatch(name))
    ids_are_names = (notes.layout_data or {}).get("origin") == "RCTab"  # for those without one
    if (
        2 * len(numbers) < len(names)
        and wordy
        and not (ids_are_names or is_long_list(names, notes))
    ):
        doubt(numbers, "a count, an id or a date", "blank_label", "a skipped rank")
    titles = take(lambda name, key: _PLACE_TITLE.fullmatch(key))
    others = take(lambda name, key: _TITLE.fullmatch(key))
    if 2 * len(others) < len(names) and not any(re.match("(?i)model [c-z]$", n) for n in names):
        titles += others
    doubt(titles, "the title of a column", "blank_label", "no candidate")


def is_long_list(names: list[str], notes: Notes) -> bool:
    return len(names) > LONG_LIST and not notes.names_are_typed


def _common(marks: Marks, names: list[str]) -> list[str]:
    total, times = int(marks.weights.sum()), marks.times_ranked().tolist()
    return [name for name, ranked in zip(names, times, strict=True) if RARE * ranked >= total]


def _filler(marks: Marks, names: list[str], notes: Notes) -> str | None:
    """The name that is repeated as only a marker would be."""
    for name, repeats in notes.repeated_marks.most_common(1):
        by_one_voter = repeats < max(len(names), 3)
        if name not in names or by_one_voter:
            return None
        ballots = marks.total(marks.ranking([names.index(name)]))
        others = notes.repeated_marks.total() - repeats
        if MARKER_REPEATS * repeats >= ballots and repeats >= MARKER_LEAD * others:
            return name
    return None


def _is_zero_nobody(names: list[str], notes: Notes) -> bool:
    """Among candidates' ids, 0 pads a ballot if it is repeated, or if the ids do not go on at 1."""
    are_ids = notes.names_are_typed and all(map(str.isdecimal, names))
    return are_ids and ("1" not in names or notes.repeated_marks["0"] > 1)


def _is_short_code(name: str) -> bool:
    return len(name) <= 3 and (name.isupper() or len(name) == 1 or not name.isalpha())


def each_is(names: Iterable[str]) -> str:
    shown = [quoted(name) for name in names]
    return f"{shown[0]} is" if len(shown) == 1 else f"Each of {listed(shown, 5)} is"
