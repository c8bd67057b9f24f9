"""Looks at a finished election for signs that it was misread, whatever its format."""

from __future__ import annotations

import re
from collections import Counter

import numpy as np

from ..election import Election, Profile
from ..election.marks import TIED, Marks
from ..election.profile import marks_of
from ..errors import InputError, Rival, option, quoted
from ..wording import counted, listed
from . import patterns
from .likeness import DIFFERENCES, Likeness, alike
from .names import folded
from .notes import Notes
from .odd_names import check_odd_names, each_is, is_long_list
from .presence import Presence, presence_in

# Two spellings of one name share a ballot only when a voter repeats a choice.
SELDOM = 10  # they share at most one in this many of the rarer one's ballots
# Ana and Ann are often two people. That they never meet counts only if they had the chance.
CHANCES_FOR_A_SLIP = 0.5  # ballots that they would be expected to share
CHANCES_FOR_A_SHORT_FORM = 0.7
CHANCES_IN_A_LONG_LIST = 3.0  # it holds many names that are alike by chance
LONG_NAME = 8  # letters; two names this long are hardly ever one letter apart by chance

# Labels of ballots, read as names, put a name on each ballot that no other ballot has.
FEWEST_BALLOTS = 5  # below this it happens by chance
FEWEST_BALLOTS_IF_FIRST = 3  # but hardly in first place, before names that recur
FEWEST_BALLOTS_TO_REFUSE = 10
NEARLY_ALL = 0.9
CROWD = 1000  # names; a count of this many that hardly ever meet is slow, and means nothing

_MOST_SHOWN = 5


def check(election: Election, notes: Notes) -> None:
    """Adds doubts to `notes`. Raises `InputError` if the names cannot be candidates at all."""
    names = [str(name) for name in election.candidates]
    presence = presence_in(election)
    if isinstance(election, Profile):
        _check_crowd(marks_of(election), names, notes)
        _check_whole_ballots(marks_of(election), names, notes)
        patterns.check_numbers_attached(names, presence)
        patterns.check_brackets(names, notes)
        patterns.check_single_marks(marks_of(election), names, notes)
        patterns.check_groups(marks_of(election), names, notes)
    # Where every ballot ranks everyone, no two names can be one.
    if not (isinstance(election, Profile) and marks_of(election).complete):
        _check_spellings(names, presence, notes)
        _check_compounds(names, presence, notes)
    check_odd_names(election, names, notes)


def _check_crowd(marks: Marks, names: list[str], notes: Notes) -> None:
    """About as many names as ballots."""
    ballots = marks.total(marks.lengths > 0)
    if ballots < FEWEST_BALLOTS_IF_FIRST or len(names) < NEARLY_ALL * min(ballots, 10**9):
        return
    times = marks.times_ranked()
    alone = np.asarray((times > 0) & (times <= marks.scale), bool)
    own = marks.ranking(np.flatnonzero(alone).tolist())
    if marks.total(own) < NEARLY_ALL * ballots:
        return
    examples = listed((quoted(names[c]) for c in np.flatnonzero(alone)[:2]), last="and")
    facts = (
        f"{alone.sum():,} of the {len(names):,} names, such as {examples}, are each on only one of"
        f" the {counted(int(ballots), 'ballot')}"
    )
    leading = alone[marks.marks[marks.starts[:-1][own]] % TIED].sum() >= NEARLY_ALL * ballots
    crowd = len(names) >= CROWD and alone.mean() >= NEARLY_ALL
    if ballots >= FEWEST_BALLOTS_TO_REFUSE and (crowd or (leading and notes.names_are_typed)):
        raise InputError(
            f"{facts}, so they look like voters or labels, not candidates. If they are"
            f" candidates, list them with {option('candidates')}"
        )
    if ballots < FEWEST_BALLOTS and not (leading and notes.names_are_typed and not alone.all()):
        return
    if notes.names_are_typed or leading:
        text = f"{facts}. They may be voters or labels, not candidates."
        notes.doubt("names", text, keep={"candidates": names})


def _check_whole_ballots(marks: Marks, names: list[str], notes: Notes) -> None:
    """Rankings that were not split, so that each became one name."""
    if not notes.names_are_typed or marks.lengths.max() > 1:
        return
    # Where candidates are letters, a ranking is written as one word: ABC.
    words = [
        tuple(re.findall(r"\w" if name.isupper() and name.isalpha() else r"\w+", name))
        for name in names
    ]
    orders = Counter(frozenset(parts) for parts in set(words) if len(parts) > 1)
    reordered = [
        name for name, parts in zip(names, words, strict=True) if orders[frozenset(parts)] > 1
    ]
    if 2 * len(reordered) > len(names):
        raise InputError(
            f"each ballot holds one name, and names such as {listed(map(quoted, reordered[:2]))}"
            " look like whole rankings; put '>' between the candidates. If they are names, list"
            f" them with {option('candidates')}"
        )


def _check_spellings(names: list[str], presence: Presence, notes: Notes) -> None:
    """One doubt for the plain cases and one for the rest: merges may matter only together."""
    suspects = [pair for pair in alike(names) if _is_suspect(pair, names, presence, notes)]
    plain = [pair for pair in suspects if _is_plain(pair, names, notes)]
    for pairs in (plain, [pair for pair in suspects if not _is_plain(pair, names, notes)]):
        if not pairs:
            continue
        facts = [
            f"{quoted(names[pair.a])} and {quoted(names[pair.b])} {DIFFERENCES[pair.difference]}"
            for pair in pairs[:_MOST_SHOWN]
        ]
        if len(pairs) > _MOST_SHOWN:
            facts.append(f"{counted(len(pairs) - _MOST_SHOWN, 'more pair')} are as alike")
        never = not any(presence.together(pair.a, pair.b) for pair in pairs)
        notes.doubt(
            "names",
            f"{'; '.join(facts)}. They {'never' if never else 'seldom'} appear together, but"
            " are counted as different candidates.",
            Rival(
                "one candidate" if len(pairs) == 1 else "one candidate each",
                {"merge": _merges(pairs, names, presence)},
            ),
            {"candidates": names},
            plain=pairs is plain,
        )


def _is_suspect(pair: Likeness, names: list[str], presence: Presence, notes: Notes) -> bool:
    a, b = pair.a, pair.b
    rarer = min(presence.of(a), presence.of(b))
    if not rarer or SELDOM * presence.together(a, b) > rarer:
        return False
    if names[a] in notes.namesakes or names[b] in notes.namesakes:
        return False
    chances = presence.expected_together(a, b)
    if is_long_list(names, notes):
        return chances >= CHANCES_IN_A_LONG_LIST
    if pair.difference == "part":
        return chances >= CHANCES_FOR_A_SHORT_FORM
    is_short = min(len(names[a]), len(names[b])) < LONG_NAME
    # Models are named in families, and in a log of battles many pairs never meet.
    in_doubt = pair.difference != "form" and not presence.on_ballots
    if in_doubt or (pair.difference == "slip" and is_short):
        return chances >= CHANCES_FOR_A_SLIP
    return True


def _is_plain(pair: Likeness, names: list[str], notes: Notes) -> bool:
    """Ada (101) and Ada (DEM) are Ada. Pizza (vegan) is no Pizza, nor Dune (1984) Dune (2021)."""
    if not notes.names_are_typed or pair.difference not in ("form", "tag"):
        return False
    bare, tagged = sorted((names[pair.a], names[pair.b]), key=len)
    tag = tagged.replace(bare, "")
    return pair.difference == "form" or (bare in tagged and tag == tag.upper())


def _merges(pairs: list[Likeness], names: list[str], presence: Presence) -> dict[str, str]:
    """Each spelling goes to the most common one that it is linked to."""
    family = {c: {c} for pair in pairs for c in (pair.a, pair.b)}
    for pair in pairs:
        joined = family[pair.a] | family[pair.b]
        family.update(dict.fromkeys(joined, joined))
    weight = {c: (presence.of(c), -c) for c in family}
    main = {c: max(spellings, key=weight.__getitem__) for c, spellings in family.items()}
    return {names[c]: names[main[c]] for c in family if main[c] != c}


def _check_compounds(names: list[str], presence: Presence, notes: Notes) -> None:
    """Names made of other names: an overvote, or a ranking that lost its separator."""
    index = {folded(name): c for c, name in enumerate(names)}
    seen: set[str] = set()

    def joined_by(joiner: str) -> list[str]:
        found = []
        for c, name in enumerate(names):
            parts = [index.get(folded(part), c) for part in re.split(joiner, name)]
            if name in seen or c in parts or len(set(parts)) < 2 or not presence.of(c):
                continue
            # A candidate "Tea and Cake" is ranked beside "Tea" and "Cake". A slip is not,
            # nor is it more common than its parts, as a full name is.
            is_usual = all(presence.of(c) > presence.of(part) for part in parts)
            if 2 * presence.together(c, *parts) <= presence.of(c) and not (
                is_usual and " " in name
            ):
                found.append(name)
        seen.update(found)
        return found

    def doubt(found: list[str], *, overvote: bool, plain: bool = False) -> None:
        if found:
            notes.doubt(
                "names",
                f"{each_is(found)} made of other candidates' names, but counted as a candidate.",
                Rival("an overvote", {"overvote_label": found}) if overvote else None,
                {"candidates": names},
                plain=plain,
            )

    on_ballots = presence.on_ballots
    doubt(joined_by("[/|]"), overvote=on_ballots, plain=notes.names_are_typed)
    # A long list of songs or firms may well hold "Love", "War" and "Love and War".
    if not is_long_list(names, notes):
        doubt(joined_by(r"[;,&+]| and | or "), overvote=on_ballots)
        doubt(joined_by(r"\s*[ =>]\s*"), overvote=False)
