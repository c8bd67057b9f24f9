"""ABIF, the Aggregated Ballot Information Format."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ..election import Profile
from ..election.marks import Marks, Ranking, by_rank
from ..election.values import check_size
from ..errors import InputError, quoted
from ..wording import listed
from .box import BallotBox
from .names import tidy, told_apart
from .numbers import Numbers, decimal_text
from .source import Source, at_line

_TOKEN = r'\[[^\]]*\]|"[^"]*"|[^\[\]">=,/#:]++'
_DECLARATION = re.compile(rf"=\s*+({_TOKEN})\s*:\s*(?:\[(.*?)\]|\"(.*?)\"|([^#\[\"]*+))\s*(?:#.*)?")
_WHOLE_NAME = re.compile(rf"=\s*+({_TOKEN})\s*:\s*\[(.*)\]")
_ITEM = re.compile(rf"\s*+({_TOKEN})\s*+(?:/([^>=,#]*+))?([>=,]|#.*|$)")


def recognises(head: list[str]) -> bool:
    if any(_WHOLE_NAME.match(line) or re.fullmatch(r"\{\s*\".*\}", line) for line in head):
        return any(re.match(r"=|\d+\s*:", line) for line in head) and head[0][0] in "#={@0123456789"
    ballots = [line for line in head if not line.startswith("#")]
    return bool(ballots) and all(re.match(r"[\d.]+\s*:[^/>=,]*/\s*\d", line) for line in ballots)


def read(source: Source) -> Profile:
    notes = source.notes
    notes.layout = "ABIF"
    lines = [entry for entry in source.distinct_lines() if entry[1][0] not in "#{@"]
    names: dict[str, str] = {}
    for line, text, _ in lines:
        if text[0] == "=":
            with at_line(line):
                _declare(names, text)
    declared = len(names)
    index = {name: i for i, name in enumerate(names.values())} | {t: i for i, t in enumerate(names)}

    def find(token: str) -> int:
        if token not in index:
            check_size(len(names) + 1)
            index[token], names[token] = len(names), token
        return index[token]

    box, numbers = BallotBox(notes), Numbers(source.options.decimal)
    for line, text, times in lines:
        if text[0] != "=":
            with at_line(line):
                count, separator, order = text.partition(":")
                if not separator:
                    raise InputError(f"expected 'count: ranking', found {quoted(text)}")
                items = [(find(token), score, then) for token, score, then in _items(order.strip())]
                box.add(_ranking(items, numbers), numbers.count(count) * times)
    if 0 < declared < len(names):
        notes.notice(f"Counted, though not declared: {listed(list(names)[declared:])}.")
    return box.close(told_apart(list(names.values()), names, notes))


def _bare(token: str) -> str:
    name = tidy(token[1:-1] if token[0] in '["' else token)
    if not name:
        raise InputError("a name is missing")
    return name


def _declare(names: dict[str, str], text: str) -> None:
    found = _WHOLE_NAME.fullmatch(text) or _DECLARATION.fullmatch(text)
    if not found:
        raise InputError(f"expected '=token:[Full name]', found {quoted(text)}")
    token = _bare(found[1])
    if token in names:
        raise InputError(f"{quoted(token)} is declared twice")
    check_size(len(names) + 1)
    names[token] = tidy("".join(filter(None, found.groups()[1:]))) or token


def _items(order: str) -> Iterator[tuple[str, str, str]]:
    """Each candidate's token, score and the operator after it."""
    at = 0
    while at < len(order) and not order.startswith("#", at):
        if not (found := _ITEM.match(order, at)):
            raise InputError(f"the ranking is malformed at {quoted(order[at:])}")
        yield _bare(found[1]), found[2] or "", found[3]
        at = found.end()


def _ranking(items: list[tuple[int, str, str]], numbers: Numbers) -> Ranking:
    if any(operator == "," for _, _, operator in items):
        if not all(score for _, score, _ in items):
            raise InputError("',' gives no order: use '>' and '=', or scores as in 'A/5, B/2'")
        scored = sorted(((-numbers.read(score, "score"), c) for c, score, _ in items), reverse=True)
        return by_rank({candidate: rank for rank, candidate in scored})
    ranking: Ranking = [[]]
    for candidate, _, operator in items:
        ranking[-1].append(candidate)
        if operator == ">":
            ranking.append([])
    return ranking


def write(marks: Marks, names: list[str]) -> Iterator[str]:
    tokens = [f"c{i}" for i in range(1, len(names) + 1)]
    yield from (f"={token}:[{name}]\n" for token, name in zip(tokens, names, strict=True))
    for weight, ranking in marks:
        order = ">".join("=".join(tokens[c] for c in rank) for rank in ranking)
        yield f"{decimal_text(weight)}:{order}\n"
