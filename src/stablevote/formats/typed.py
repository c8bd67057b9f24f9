"""Typed text: one ballot a line, such as `3: A > B = C`."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice, pairwise

from ..election import Profile
from ..election.values import MAX_CANDIDATES
from ..errors import InputError, quoted
from .box import BallotBox
from .names import Roster, folded
from .notes import Notes
from .numbers import Numbers, is_number
from .source import Source, at_line

COUNTED = re.compile(r"([+-]?\d[\d.,]{0,40})\s*(?:(?:vote(?:rs?|s)?\s*)?:|[*×]|x\s)\s*(.*)")
_QUOTED = r'"([^"]*)"|\[([^\]]*)\]|“([^”]*)”'
_WORD = re.compile(r'(?:"[^"]*"|\[[^\[\]]*\]|“[^“”]*”|\S)+')
_ARROW = re.compile("->|=>|[→≻]")
_COMMENT = re.compile(r"\s#(?:\s|$)")
_MOST_MARKS = 2 * MAX_CANDIDATES  # on one ballot; that leaves room to repeat every name
# With fewer different ballots than this, two candidates may always be neighbours by chance.
_ENOUGH_TO_SEE_PAIRS = 5
# What a list may put before or after every ballot: a bullet, a count or a closing mark.
_FRAMES = (re.compile(r"^(?:[-*•]\s|\d+[,;])\s*"), re.compile(r"(?:[\s,;]\d+|[,;.])$"))
_MOST_SOUGHT = 20  # names that are looked for in the whole text
_ENOUGH_TO_SEE_NUMBERING = 6  # lines; the counts of fewer may well be 1, 2, 3


def recognises(head: list[str]) -> bool:
    """The first line may be a title. A table's header is neither counted nor holds a '>'."""
    lines = _with_plain_signs([line for line in head if not line.startswith("#")])
    if not lines:
        return False
    first = lines[0]
    if COUNTED.match(first) or ">" in first:
        return True
    delimiters = [mark for mark in ",;\t" if mark in first]
    rest = lines[1:]
    if any(2 * sum(mark in line for line in rest) > len(rest) for mark in delimiters):
        return False
    if any(">" in line for line in rest) or (rest and all(map(COUNTED.match, rest))):
        return True
    is_delimited = any(mark in line for line in lines for mark in ",;\t|")
    is_matrix = all(map(is_number, first.split()))
    return not is_delimited and not is_matrix and _are_spaced(lines)


def _with_plain_signs(orders: list[str]) -> list[str]:
    """Arrows, and the signs of papers on voting, become '>' and '=' if no line has a '>' itself."""
    if any(">" in order.replace("->", "").replace("=>", "") for order in orders):
        return orders
    if not any(map(_ARROW.search, orders)):
        return orders
    sign = re.compile(rf"{_QUOTED}|(?P<then>{_ARROW.pattern})|(?P<tie>[~∼])")
    return [
        sign.sub(lambda found: ">" if found["then"] else "=" if found["tie"] else found[0], order)
        for order in orders
    ]


def _words(order: str) -> list[str]:
    """Split at spaces, but not inside quotes or round an '='."""
    tight = " ".join(order.split()).replace(" =", "=").replace("= ", "=")
    return [word[0] for word in islice(_WORD.finditer(tight), _MOST_MARKS + 1)]


def _are_spaced(orders: list[str]) -> bool:
    """Whether spaces part names: the words recur, and in different places, as no name's do."""
    lines = [_words(order) for order in dict.fromkeys(orders) if order]
    numeric = [all(map(is_number, words)) for words in lines]
    if any(numeric) and not all(numeric):  # names above numbers are a table
        return False
    counts_first = not any(numeric) and all(is_number(words[0]) for words in lines)
    lines = [words[1:] for words in lines] if counts_first else lines
    times = Counter(word for words in lines for word in set("=".join(words).split("=")))
    if 2 * sum(count > 1 for count in times.values()) <= len(times):
        return False
    pairs = {pair for words in lines for pair in pairwise(words)}
    leaders = {words[0] for words in lines}
    return any(after in leaders or (after, before) in pairs for before, after in pairs)


def parse_ranking(text: str, then: str = ">") -> Iterator[list[str]]:
    """Names by rank. `then` separates ranks and `=` ties; quotes or brackets protect both."""
    piece = re.compile(rf"\s*+(?:(?:{_QUOTED})\s*+|([^={then}]*+))([={then}]|$)")
    rank: list[str] = []
    at = marks = 0
    while at < len(text):
        marks += 1
        if marks > _MOST_MARKS:
            raise InputError(f"the ballot is over the limit of {_MOST_MARKS:,} names")
        found = piece.match(text, at)
        assert found
        name = next(group for group in found.groups() if group is not None)
        if not folded(name):
            raise InputError(f"a name is missing in {quoted(text)}")
        if found[4] and (found[4][0] in '"“' and found[4].count(found[4][0]) == 1):
            raise InputError(f"a quote is not closed in {quoted(text)}")
        if found[4] and "<" in name:
            raise InputError(
                f"write {quoted(text)} best first with '>', or put a name with '<' in quotes"
            )
        rank.append(name)
        at = found.end()
        if found[5] != "=" or at == len(text):
            yield rank
            rank = []


def read(source: Source) -> Profile:
    notes = source.notes
    notes.layout = "typed ballots"
    lines = [entry for entry in source.distinct_lines() if not _is_empty(entry[1])]
    if _has_title(lines):
        line, title, _ = lines.pop(0)
        notes.notice(
            f"Line {line}, {quoted(title)}, was taken as a title. To count it, put '1:' before it."
        )
    orders = [found[2] if (found := COUNTED.match(text)) else text for _, text, _ in lines]
    orders = _with_plain_signs([_COMMENT.split(order, maxsplit=1)[0].strip() for order in orders])
    then = ">"
    if not any(">" in order for order in orders):
        then = next((mark for mark in ";," if any(mark in order for order in orders)), ">")
        if then != ">":
            notes.notice(f"No line has a '>', so '{then}' was taken to separate ranks, best first.")
        elif _are_spaced(orders):
            notes.notice("No line has a '>', so spaces were taken to separate ranks, best first.")
            if not source.options.candidates:
                _check_spaced(orders, lines[0][0], notes)
            orders = [">".join(_words(order)) for order in orders]

    roster, box, numbers = Roster(), BallotBox(notes), Numbers(source.options.decimal)
    for (line, text, times), order in zip(source.ticking(lines), orders, strict=True):
        with at_line(line):
            count = numbers.count(found[1]) if (found := COUNTED.match(text)) else 1
            ranks = parse_ranking(order, then)
            box.add([list(map(roster.index, rank)) for rank in ranks], count * times)
    names = roster.names(notes)
    _refuse_slips(names, lines)
    if not source.options.candidates:
        _refuse_frames(names, orders, lines[0][0] if lines else 1)
    _doubt_numbering([text for _, text, _ in lines], notes)
    return box.close(names)


def _is_empty(line: str) -> bool:
    """A comment, or an empty row as a spreadsheet saves it."""
    return line.startswith("#") or not line.strip(",; \t")


def _check_spaced(orders: list[str], line: int, notes: Notes) -> None:
    """Spaces also stand after a count, and inside names."""
    lines = [words for words in map(_words, orders) if words]
    if all(is_number(words[0]) for words in lines) and not all(map(is_number, lines[0])):
        raise InputError(
            "each line starts with a number; if it is a count, put ':' after it, as in"
            " '3: A B C', and otherwise remove it",
            line=line,
        )
    times = Counter(word for words in lines for word in words)
    for word in times:
        if not word.strip("-–—/\\<:~*+&"):
            raise InputError(f"write '>' between the ranks, not {quoted(word)}", line=line)
    if all(re.fullmatch(r"[x×*]\d+|\(\d+\)", words[-1]) for words in lines) and not all(
        re.fullmatch(r"x\d+", word) for word in times
    ):
        raise InputError("each line ends in a count; write it first, as in '3: A B C'", line=line)
    pairs = Counter(pair for words in lines for pair in pairwise(words))
    glued = [(a, b) for (a, b), together in pairs.items() if together == times[a] == times[b] > 1]
    if not glued:
        return
    first, second = max(glued, key=pairs.__getitem__)
    facts = f"{quoted(first)} is always followed by {quoted(second)}"
    advice = "put '>' between the candidates, or quotes round a name with a space"
    if len({word for pair in glued for word in pair}) == len(times):
        raise InputError(f"{facts}, and the other words go together too; {advice}", line=line)
    if pairs[first, second] >= _ENOUGH_TO_SEE_PAIRS:
        notes.doubt("names", f"{facts}, but they are counted as two. If they are one, {advice}.")


def _has_title(lines: list[tuple[int, str, int]]) -> bool:
    """A first line that looks unlike the ballots, and names nobody on them."""
    if len(lines) < 2 or lines[0][2] > 1:
        return False
    first, rest = lines[0][1], [text for _, text, _ in lines[1:]]
    if COUNTED.match(first) or re.search("[>=]", first):
        return False
    if not any(">" in text or COUNTED.match(text) for text in rest):
        return False
    key = folded(first)
    return not any(key == folded(part) for text in rest for part in re.split(r'[>=:"\[\]]', text))


def _refuse_slips(names: list[str], lines: list[tuple[int, str, int]]) -> None:
    """`A, B` or `3 A` among lines of `A > B` is a slip, not a new candidate."""
    known = set(map(folded, names))
    for name in names:
        parts = re.split("[,;]", folded(name))
        bare = re.sub(r"^\d+[.)]?\s|^[^:]*:|\s?[*^×]\s?[\d.]+$", "", name)
        if len(parts) > 1 and known.issuperset(parts):
            cause = "lists several candidates; put '>' or '=' between them"
        elif bare != name and folded(bare) in known:
            cause = (
                f"is {quoted(bare.strip())} with a count or a label; write a count as in '3: A > B'"
            )
        else:
            continue
        plain = (n for n, text, _ in lines if folded(name) in folded(re.sub(_QUOTED, "", text)))
        if line := next(plain, None):
            raise InputError(
                f"{quoted(name)} {cause}. If it is a name, put it in quotes", line=line
            )


def _refuse_frames(names: list[str], orders: list[str], line: int) -> None:
    """What stands at one end of every line would become part of the first or the last name."""
    known = set(map(folded, names))
    for frame in _FRAMES:
        if not all(map(frame.search, orders)):
            continue
        framed = {name: bare for name in names if (bare := frame.sub("", name)) != name}
        doubled = [name for name, bare in framed.items() if folded(bare) in known]
        # A sequel, such as "Cars 2", also stands away from the end of a line.
        inside = "\n".join(frame.sub("", order) for order in orders)
        is_sequel = any(name in inside for name in doubled[:_MOST_SOUGHT])
        if len(doubled) > 1 and 2 * len(doubled) > len(framed) and not is_sequel:
            raise InputError(
                f"{quoted(doubled[0])} is {quoted(framed[doubled[0]])} with a count or a mark, as"
                " on every line; write only a count and the names, as in '3: A > B'",
                line=line,
            )


def _doubt_numbering(lines: list[str], notes: Notes) -> None:
    if len(lines) < _ENOUGH_TO_SEE_NUMBERING:
        return
    counts = (found and found[1] for found in map(COUNTED.match, lines))
    if all(count == str(number) for number, count in enumerate(counts, 1)):
        notes.doubt(
            "weights",
            f"The numbers before the ballots were read as counts, but run from 1 to {len(lines):,}."
            " If they only number the lines, remove them.",
        )
