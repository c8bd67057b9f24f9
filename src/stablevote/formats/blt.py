"""BLT, in the dialects of OpenSTV, OpaVote, Droop, SecurePoll and Scottish councils."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain

from ..election import Profile
from ..election.marks import Marks, Ranking
from ..election.values import Exact, check_size
from ..errors import InputError, quoted
from ..wording import listed
from .names import tidy, told_apart
from .notes import Notes
from .numbers import Numbers, whole
from .overvotes import OvervoteBox
from .source import Source, at_line

Line = tuple[int, str]

_STRING = re.compile(r'"((?:[^"]|"")*+)"')
_STRINGS = re.compile(rf"(?:{_STRING.pattern}[\s,]*+)++")
_STRING_OR_COMMENT = re.compile(r'"[^"]*+"|#|/\*')
_COMMENT_MARK = re.compile(r"/\*|\*/")
_NAME_IN_COMMENT = re.compile(r"#\s*ALTERNATIVE NAME (\d{1,9})\s*:(.*)", re.IGNORECASE)
_WORD = re.compile(r'\[[^\[\]]*+\]?|\([^()]*+\)|".*|[^\s=]++(?:\s*+=\s*+[^\s=]++)*+|\S')
_ID = re.compile(r"\([^)]*+\)\s*+")
_TITULAR = re.compile(r"(?i)\b(?:(?:19|20)\d\d|elections?|vote|ballots?|poll)\b")
_ID_MARK = "()"  # stands for any ballot id, so that equal ballots are parsed once

_LONGEST_OPTION = 10_000
"""An option over several lines that passes this many characters has lost its bracket."""
_AFTER_NAMES = 3
"""Droop allows this many strings after the names: a title, a source and a comment."""
_REPEATS_OF_A_WEIGHT = 0.25
"""Voters seldom repeat their first choice. A number that recurs in this share is a weight."""


def recognises(head: list[str]) -> bool:
    lines = [text for _, text in _uncommented(enumerate(head))]
    if len(lines) > 1 and re.fullmatch(r"[1-9]\d*\s+\d+", lines[0]):
        return any(re.search(r'(^|\s)0($|\s+")', line) for line in lines[1:])
    return bool(re.match(r'[1-9]\d*\s+\d+\s[^",;]*?\s0\s+0\s+"', " ".join(lines)))


def read(source: Source) -> Profile:
    notes = source.notes
    notes.layout = "BLT"
    size, lines = _header(_uncommented(source.lines()))
    body = _Body()
    after = body.take(lines)
    names = _names_in_comments(source, size) if _too_few(after, size) else None
    names = names or _names(after, size, body.last_line, notes)

    tokens, withdrawn = _candidates(body.options, size)
    place = {c: i for i, c in enumerate(sorted(set(range(size)) - withdrawn))}
    weighted = _has_weights(body.times, tokens, notes)
    if body.wrapped:
        notes.notice(
            "Lines with no final 0 were joined to the next. The first is line"
            f" {min(body.wrapped.values())}."
        )
    box = OvervoteBox(notes, source.options.overvote or "tie")
    numbers = Numbers(source.options.decimal)
    for text, line in body.first_lines.items():
        with at_line(line):
            weight, ranking = _ballot(text, tokens, numbers if weighted else None)
        if text in body.wrapped and _repeats(ranking):
            raise _unfinished(text, body.wrapped[text])
        box.add(
            [[place[c] for c in rank if c in place] for rank in ranking], weight * body.times[text]
        )
    if withdrawn:
        notes.notice(f"Withdrawn, and left out: {listed(names[c] for c in sorted(withdrawn))}.")
    return box.close(told_apart([names[c] for c in place], [c + 1 for c in place], notes))


def _uncommented(lines: Iterable[Line]) -> Iterator[Line]:
    """Without `# comments` and `/* comments */`. The second kind may nest and span lines."""
    depth = 0
    for line, text in lines:
        if not depth and "#" not in text and "/*" not in text:
            yield line, text
            continue
        kept, at = [], 0
        while found := (_COMMENT_MARK if depth else _STRING_OR_COMMENT).search(text, at):
            if not depth:
                kept.append(text[at : found.start()])
            at = len(text) if found[0] == "#" else found.end()
            if found[0][0] == '"':
                kept.append(found[0])
            elif found[0] != "#":
                depth += 1 if found[0] == "/*" else -1
                kept.append(" ")
        if not depth:
            kept.append(text[at:])
        if bare := "".join(kept).strip():
            yield line, bare


def _header(lines: Iterator[Line]) -> tuple[int, Iterator[Line]]:
    """The number of candidates, and all that follows the number of seats."""
    line, text = next(lines, (1, ""))
    if text.isdecimal():
        text += " " + next(lines, (line, ""))[1]
    words = text.split(maxsplit=2)
    with at_line(line):
        if len(words) < 2 or not words[1].isdecimal():
            raise InputError(f"expected the numbers of candidates and seats, found {quoted(text)}")
        check_size(size := whole(words[0], "number of candidates"))
    return size, chain([(line, rest) for rest in words[2:]], lines)


class _Body:
    """The options and ballots. Most files give each a line, but Droop allows any line breaks."""

    def __init__(self) -> None:
        self.options: list[Line] = []
        self.times: Counter[str] = Counter()
        self.first_lines: dict[str, int] = {}
        self.wrapped: dict[str, int] = {}
        """Ballots that run over several lines, and where they start."""
        self.last_line = 1
        self._open: list[str] = []
        self._open_line = 0

    def take(self, lines: Iterator[Line]) -> list[Line]:
        """Reads up to the 0 that closes the ballots, and returns the lines after it."""
        for line, text in lines:
            self.last_line = line
            if not self._open and (ballot := _whole_ballot(text)):
                self._count(ballot, line)
                continue
            if self.options and _is_open(self.options[-1][1]):
                line, start = self.options.pop()
                text = f"{start} {text}"
                if len(start) > _LONGEST_OPTION:
                    raise InputError("the option that starts here has no closing ']'", line=line)
            for word in _WORD.finditer(text):
                if self._closes(word[0], line):
                    rest = text[word.end() :].strip()
                    return [(line, rest), *lines] if rest else list(lines)
        if self.wrapped:
            raise _unfinished(*next(iter(self.wrapped.items())))
        raise InputError(
            "the file ends before the line '0' that closes the ballots", line=self.last_line
        )

    def _closes(self, word: str, line: int) -> bool:
        if not self._open:
            if word == "0":
                return True
            if word[0] == "[" or re.fullmatch(r"-\d+", word):
                self.options.append((line, word))
                return False
            self._open_line = line
        if word[0] == '"':
            if self.wrapped:
                raise _unfinished(*next(iter(self.wrapped.items())))
            raise InputError("the names begin before the '0' that closes the ballots", line=line)
        self._open.append(_ID_MARK if word[0] == "(" and not self._open else word)
        if word == "0":
            ballot = " ".join(self._open)
            self._open.clear()
            self._count(ballot, self._open_line)
            if line != self._open_line:
                self.wrapped.setdefault(ballot, self._open_line)
        return False

    def _count(self, ballot: str, line: int) -> None:
        self.first_lines.setdefault(ballot, line)
        self.times[ballot] += 1


def _is_open(option: str) -> bool:
    return option[0] == "[" and option[-1] != "]"


def _whole_ballot(text: str) -> str | None:
    """The line with its id masked, if it holds just one ballot."""
    if found := _ID.match(text):
        text = f"{_ID_MARK} {text[found.end() :]}"
    words = text.split()
    if len(words) < 2 or words[-1] != "0" or "0" in words[1:-1] or text[0] in "[-" or '"' in text:
        return None
    return text


def _unfinished(text: str, line: int) -> InputError:
    return InputError(
        f"a ballot is a weight, the ranking and a final 0; these lines run on as {quoted(text)}",
        line=line,
    )


def _repeats(ranking: Ranking) -> bool:
    marks = [candidate for rank in ranking for candidate in rank]
    return len(set(marks)) < len(marks)


def _candidates(options: list[Line], size: int) -> tuple[dict[str, int], set[int]]:
    """Who each token stands for, and who has withdrawn."""
    tokens = {str(i + 1): i for i in range(size)}
    withdrawn: set[int] = set()
    for line, option in options:
        name, *values = option.strip("[]").split() or [""]
        with at_line(line):
            if option[0] == "-":
                withdrawn.add(_candidate(option[1:], tokens))
            elif name == "nick":
                tokens.update(zip(values, range(size), strict=False))
            elif name == "withdrawn":
                withdrawn.update(_candidate(value, tokens) for value in values)
    return tokens, withdrawn


def _candidate(token: str, tokens: dict[str, int]) -> int:
    if token not in tokens:
        raise InputError(f"unknown candidate {quoted(token)}")
    return tokens[token]


def _words(ballot: str) -> list[str]:
    """Without the id and the final 0."""
    parts = ballot.removeprefix(_ID_MARK).split("=")
    return "=".join(part.strip() for part in parts).split()[:-1]


def _has_weights(times: Counter[str], tokens: dict[str, int], notes: Notes) -> bool:
    """After an id, OpenSTV writes a weight of 1, and Droop goes straight to the first choice."""
    if not times or not all(ballot.startswith(_ID_MARK) for ballot in times):
        return True
    firsts: set[str] = set()
    repeated = 0
    for ballot, count in times.items():
        first, *rest = _words(ballot) or [""]
        firsts.add(first)
        if any(first in word.split("=") for word in rest):
            repeated += count
    if firsts == {"1"} and not repeated:
        notes.doubt(
            "weights",
            "The 1 after each ballot's id was taken as its weight, as OpenSTV writes it, so nobody"
            " ranks candidate 1. In a file from Droop, it is everyone's first choice.",
        )
    if firsts == {"1"} or any(t not in tokens for f in firsts - {"", "-"} for t in f.split("=")):
        return True
    if repeated > _REPEATS_OF_A_WEIGHT * times.total():
        return True
    notes.notice("Ballots with ids were read as Droop writes them, without a weight.")
    return False


def _ballot(text: str, tokens: dict[str, int], weights: Numbers | None) -> tuple[Exact, Ranking]:
    words = _words(text)
    if weights and not words:
        raise InputError("a ballot is a weight, the ranking and a final 0; the weight is missing")
    weight = weights.count(words.pop(0)) if weights else 1
    ranks = [word.split("=") for word in words if word != "-"]
    return weight, [[_candidate(token, tokens) for token in rank] for rank in ranks]


def _too_few(lines: list[Line], size: int) -> bool:
    """Whether the lines cannot hold all names and a title."""
    return sum(map(len, _strings(lines))) <= size


def _names_in_comments(source: Source, size: int) -> list[str] | None:
    matches = (_NAME_IN_COMMENT.match(text) for _, text in source.lines())
    given = {int(found[1]): tidy(found[2]) for found in matches if found}
    if given.keys() != set(range(1, size + 1)):
        return None
    return [" ".join(_in_line(name)) if name else str(i) for i, name in sorted(given.items())]


def _in_line(text: str) -> list[str]:
    if text[0] != '"':
        return [text]
    if not _STRINGS.fullmatch(text) and (text[-1] == '"' or text.count('"') == 1):
        # Quotes within the name, or a name that SecurePoll cut off before its closing quote.
        return [text[1:].removesuffix('"')]
    return [name.replace('""', '"') for name in _STRING.findall(text)] or [text[1:]]


def _strings(lines: list[Line]) -> list[list[str]]:
    """The strings of each line. A string that a later line closes is one string."""
    texts: list[str] = []
    for _, text in lines:
        if texts and texts[-1].count('"') % 2 and text.count('"') % 2 and text[0] != '"':
            texts[-1] += f" {text}"
        else:
            texts.append(text)
    return [_in_line(text) for text in texts]


def _names(lines: list[Line], size: int, after: int, notes: Notes) -> list[str]:
    """One a line, perhaps with a party in a second string; or several to a line."""
    by_line = _strings(lines)
    if len(lines) == len(by_line) and _starts_with_title([text for _, text in lines], size, notes):
        by_line = by_line[1:]
    names = [name for found in by_line for name in found]
    if len(names) < size:
        raise InputError(
            f"expected {size} names, each in a pair of quotes, below this line", line=after
        )
    shared_lines = sum(len(found) > 1 for found in by_line[:size])
    if shared_lines and len(by_line) >= size and len(names) > size + 1:
        if 2 * shared_lines > size or len(names) > size + _AFTER_NAMES:
            names = [" ".join(found) for found in by_line]
        else:
            notes.notice(
                f"The first {size} strings were taken as the names, and the rest as the title and"
                f" its source: {listed(map(quoted, names[size:]))}."
            )
    return [tidy(name) or str(i) for i, name in enumerate(names[:size], 1)]


def _starts_with_title(texts: list[str], size: int, notes: Notes) -> bool:
    """The title belongs after the names. If it stands first, it is often written unlike them."""
    if len(texts) != size + 1 or size < 2:
        return False
    first, *rest = strings = [_in_line(text) for text in texts]
    if len(first) > 1 or len(set(map(len, rest))) > 1:
        return False  # several names share a line, or the last line is the odd one
    title, last = quoted(first[0]), quoted(" ".join(rest[-1]))
    quotes = [text[0] == '"' for text in texts]
    # Some writers quote only what holds a space, which says nothing of the title.
    by_need = quotes == [" " in found[0] for found in strings]
    is_quoted_otherwise = set(quotes[1:]) == {not quotes[0]}
    if len(rest[0]) > 1 or (is_quoted_otherwise and not by_need):
        notes.notice(f"{title} is written unlike the names after it, and was taken as the title.")
        return True
    tagged = [found[0].endswith(")") for found in strings]
    titular = [bool(_TITULAR.search(found[0])) for found in strings]
    if (all(tagged[1:]) and not tagged[0]) or (titular[0] and not any(titular[1:])):
        notes.doubt(
            "names",
            f"{title} was counted as the first candidate, and {last} taken as the title. If the"
            " title stands first, every name is one place off: move it below the names.",
        )
    return False


def writable(name: str) -> str:
    """No way to escape a quote is common to the programs that read BLT."""
    return name.replace('"', "'")


def write(marks: Marks, names: list[str], title: str) -> Iterator[str]:
    """The weights must be whole, and the names `writable`."""
    yield f"{len(names)} 1\n"
    for weight, ranking in marks:
        ranks = ["=".join(str(c + 1) for c in rank) for rank in ranking]
        yield " ".join([str(weight), *ranks, "0\n"])
    yield "0\n"
    yield from (f'"{name}"\n' for name in [*names, writable(tidy(title)) or "Election"])
