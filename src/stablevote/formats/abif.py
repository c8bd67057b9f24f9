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
from .numbers import Numbers
from .source import Source, at_line

_TOKEN = r'\[[^\]]*\]|"[^"]*"|[^\[\]">=,/#:]++'
_DECLARATION = re.compile(
    rf"=?\s*+({_TOKEN})\s*:\s*(?:\[(.*?)\]|\"(.*?)\"|([^#\[\"]*+))\s*(?:#.*)?"
)
_NAME_FIRST = re.compile(r"\[([^\]]*)\]\s*:\s*([^\s\[\]\">=,/#:]++)\s*(?:#.*)?")
_BRACKETED = re.compile(rf"=?\s*+(?:{_TOKEN})\s*:\s*\[.*\]")
_METADATA = re.compile(r"\{\s*[\"']?\w[^:]*+:.*\}\s*(?:#.*)?|@\w[^:]*+:.*")
_BALLOT = re.compile(r"[+-]?[\d.,]++\s*:\s*+(.*)")
_ITEM = re.compile(rf"\s*+({_TOKEN})\s*+(?:/([^>=,#]*+))?([>=,]|#.*|$)")


def recognises(head: list[str]) -> bool:
    """Without metadata, declared names or scores, ABIF is typed text."""
    lines = [line for line in head if line[0] != "#"]
    orders = [found[1] for line in lines if (found := _BALLOT.match(line))]
    others = [line for line in lines if not _BALLOT.match(line)]
    if not others:
        filled = [order for order in orders if order and order[0] != "#"]
        return bool(filled) and all(re.search(r"/\s*\d+\s*(?:[>=,#.]|$)", o) for o in filled)
    if not orders and not any(line[0] == "=" for line in others):
        return False
    return _is_preamble(others[0])


def _is_preamble(line: str) -> bool:
    if line[0] == "=":
        return bool(_DECLARATION.fullmatch(line))
    return bool(_METADATA.fullmatch(line)) or _declares(line)


def _declares(line: str) -> bool:
    """Early drafts of the format declare names without the '='."""
    if line[0] == "=":
        return True
    return not _BALLOT.match(line) and bool(_BRACKETED.match(line) or _NAME_FIRST.fullmatch(line))


def read(source: Source) -> Profile:
    notes = source.notes
    notes.layout = "ABIF"
    lines = [entry for entry in source.distinct_lines() if entry[1][0] not in "#{@"]
    names: dict[str, str] = {}
    for line, text, _ in lines:
        if _declares(text):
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
        if not _declares(text):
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
    if found := _NAME_FIRST.fullmatch(text):
        token, name = found[2], found[1]
    elif found := _DECLARATION.fullmatch(text):
        token, name = _bare(found[1]), "".join(filter(None, found.groups()[1:]))
    else:
        raise InputError(f"expected '=token:[Full name]', found {quoted(text)}")
    if token in names:
        raise InputError(f"{quoted(token)} is declared twice")
    check_size(len(names) + 1)
    names[token] = tidy(name) or token


def _items(order: str) -> Iterator[tuple[str, str, str]]:
    """Each candidate's token, score and the operator after it."""
    at = 0
    while at < len(order) and not order.startswith("#", at):
        if not (found := _ITEM.match(order, at)):
            raise InputError(f"the ranking is malformed at {quoted(order[at:])}")
        yield _bare(found[1]), found[2] or "", found[3]
        at = found.end()


def _ranking(items: list[tuple[int, str, str]], numbers: Numbers) -> Ranking:
    """Commas leave the order to the scores. Where there are none to go by, a comma ties."""
    operators = {operator for _, _, operator in items}
    scored = sum(bool(score) for _, score, _ in items)
    if "," in operators and (scored == len(items) or (scored and ">" not in operators)):
        # A missing score is 0, as in abiftool. A repeated name keeps its best score.
        ranks = [(-numbers.read(score or "0", "score"), c) for c, score, _ in items]
        return by_rank({candidate: rank for rank, candidate in sorted(ranks, reverse=True)})
    if "," in operators and not operators & {">", "="}:
        raise InputError("',' gives no order: use '>' and '=', or scores as in 'A/5, B/2'")
    ranking: Ranking = [[]]
    for candidate, _, operator in items:
        ranking[-1].append(candidate)
        if operator == ">":
            ranking.append([])
    return ranking


def writable(name: str) -> str:
    """A ']' would end the name, and the format has no way to escape it."""
    return name.replace("[", "(").replace("]", ")") if "]" in name else name


def write(marks: Marks, names: list[str]) -> Iterator[str]:
    """The weights must be whole, and the names `writable`."""
    tokens = [f"c{i}" for i in range(1, len(names) + 1)]
    yield from (f"={token}:[{name}]\n" for token, name in zip(tokens, names, strict=True))
    for weight, ranking in marks:
        order = ">".join("=".join(tokens[c] for c in rank) for rank in ranking)
        yield f"{weight}:{order}\n"
