"""BLT, the format of OpenSTV, OpaVote and Scottish council elections."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator

from ..election import Profile
from ..election.marks import Marks, Ranking
from ..election.values import Exact, check_size
from ..errors import InputError, quoted
from ..wording import listed
from .box import BallotBox
from .names import tidy, told_apart
from .numbers import Numbers, decimal_text, whole
from .source import Source, at_line

_STRING = re.compile(r'"((?:[^"]|"")*+)"')


def _uncommented(text: str) -> str:
    found = re.match(r'(?:[^"#]|"[^"]*+"|")*+', text)
    assert found
    return found[0].strip()


def recognises(head: list[str]) -> bool:
    lines = [line for line in map(_uncommented, head) if line]
    opens = len(lines) > 1 and re.fullmatch(r"[1-9]\d*\s+\d+", lines[0])
    return bool(opens) and any(re.search(r"(^|\s)0$", line) for line in lines[1:])


def read(source: Source) -> Profile:
    source.notes.layout = "BLT"
    lines = ((line, bare) for line, text in source.lines() if (bare := _uncommented(text)))
    line, text = next(lines, (1, ""))
    with at_line(line):
        if len(text.split()) != 2:
            raise InputError(f"expected the numbers of candidates and seats, found {quoted(text)}")
        check_size(size := whole(text.split()[0], "number of candidates"))

    tokens = {str(i + 1): i for i in range(size)}
    withdrawn: set[int] = set()
    first_lines: dict[str, int] = {}
    times: Counter[str] = Counter()
    for line, text in lines:
        if text == "0":
            break
        if text[0] == "[" or all(re.fullmatch(r"-\d+", word) for word in text.split()):
            with at_line(line):
                _apply_option(text, tokens, withdrawn)
        else:
            ballot = re.sub(r"^\([^)]*\)\s*", "", text)
            first_lines.setdefault(ballot, line)
            times[ballot] += 1
    else:
        raise InputError("the file ends before the line '0' that closes the ballots", line=line)

    names = _names([text for _, text in lines], size, line)
    place = {c: i for i, c in enumerate(sorted(set(range(size)) - withdrawn))}
    box, numbers = BallotBox(source.notes), Numbers(source.options.decimal)
    for text, line in first_lines.items():
        with at_line(line):
            weight, ranking = _ballot(text, tokens, numbers)
            box.add(
                [[place[c] for c in rank if c in place] for rank in ranking], weight * times[text]
            )
    if withdrawn:
        source.notes.notice(
            f"Withdrawn, and left out: {listed(names[c] for c in sorted(withdrawn))}."
        )
    return box.close(told_apart([names[c] for c in place], [c + 1 for c in place], source.notes))


def _candidate(token: str, tokens: dict[str, int]) -> int:
    if token not in tokens:
        raise InputError(f"unknown candidate {quoted(token)}")
    return tokens[token]


def _apply_option(text: str, tokens: dict[str, int], withdrawn: set[int]) -> None:
    """Withdrawals, and the bracketed options of the Droop counter."""
    if text[0] != "[":
        withdrawn.update(_candidate(word[1:], tokens) for word in text.split())
    for option in re.findall(r"\[([^\[\]]*)\]", text):
        name, *values = option.split() or [""]
        if name == "nick":
            tokens.update(zip(values, sorted(set(tokens.values())), strict=False))
        elif name == "withdrawn":
            withdrawn.update(_candidate(value, tokens) for value in values)


def _ballot(text: str, tokens: dict[str, int], numbers: Numbers) -> tuple[Exact, Ranking]:
    words = "=".join(part.strip() for part in text.split("=")).split()
    if len(words) < 2 or words[-1] != "0":
        raise InputError(f"a ballot is a weight, the ranking and a final 0; found {quoted(text)}")
    ranks = [word.split("=") for word in words[1:-1] if word != "-"]
    return numbers.count(words[0]), [[_candidate(t, tokens) for t in rank] for rank in ranks]


def _names(lines: list[str], size: int, after: int) -> list[str]:
    """One a line, quoted or not; or all quoted, several to a line. The title follows."""
    by_line = [
        [name.replace('""', '"') for name in _STRING.findall(text)] if text[0] == '"' else [text]
        for text in lines
    ]
    flat = [name for found in by_line for name in found]
    names = flat if len(flat) <= size + 1 or len(lines) < size else [" ".join(f) for f in by_line]
    if len(names) < size or not all(by_line[:size]):
        raise InputError(
            f"expected {size} names, each in a pair of quotes, below this line", line=after
        )
    return [tidy(name) or str(i) for i, name in enumerate(names[:size], 1)]


def write(marks: Marks, names: list[str], title: str) -> Iterator[str]:
    yield f"{len(names)} 1\n"
    for weight, ranking in marks:
        ranks = ["=".join(str(c + 1) for c in rank) for rank in ranking]
        yield " ".join([str(decimal_text(weight)), *ranks, "0\n"])
    yield "0\n"
    yield from ('"{}"\n'.format(name.replace('"', '""')) for name in [*names, tidy(title)])
