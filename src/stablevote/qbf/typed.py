"""The typed form of a formula: `forall x exists y: (x | y) & (x -> ~y)`.

From the tightest, the connectives are `~`, `&`, `|` and the arrows. The result must be a
conjunction of clauses once negations are moved inward. Nothing is multiplied out, since the
clauses that the user wrote are the candidates of the tournament.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

from ..errors import InputError, quoted
from .formula import Formula, Quantifier

_SYNONYMS = {
    **dict.fromkeys(("~", "!", "-", "¬", "not"), "~"),
    **dict.fromkeys(("&", "&&", "∧", "and"), "&"),
    **dict.fromkeys(("|", "||", "∨", "or"), "|"),
    **dict.fromkeys(("->", "=>", "→"), "->"),
    **dict.fromkeys(("<->", "<=>", "↔"), "<->"),
    **dict.fromkeys(("forall", "∀"), "forall"),
    **dict.fromkeys(("exists", "∃"), "exists"),
    **dict.fromkeys((":", "."), ":"),
    **{word: word for word in ("true", "false", "(", ")", ",")},
}
_TOKEN = re.compile(r"\w+'*|&&|\|\||<?[-=]>|\S")
_DEEPEST = 50  # brackets within brackets; far below Python's limit on recursion


@dataclass(frozen=True)
class _Join:
    """A conjunction or a disjunction. With no parts, it is true or false."""

    conjunction: bool
    parts: tuple[_Join | int, ...]
    line: int


_Term = _Join | int


def parse_typed(lines: list[tuple[int, str]]) -> Formula:
    return _Parser(lines).formula()


def _negated(term: _Term) -> _Term:
    if isinstance(term, int):
        return -term
    return _Join(not term.conjunction, tuple(map(_negated, term.parts)), term.line)


def _clauses(term: _Term) -> Iterator[list[int]]:
    if isinstance(term, _Join) and term.conjunction:
        for part in term.parts:
            yield from _clauses(part)
    else:
        yield list(_literals(term))


def _literals(term: _Term) -> Iterator[int]:
    if isinstance(term, int):
        yield term
    elif term.conjunction:
        raise InputError(
            "the formula must be a conjunction of clauses; put brackets around each clause, as in"
            " (a | ~b) & (a & b -> c | d)",
            line=term.line,
        )
    else:
        for part in term.parts:
            yield from _literals(part)


class _Parser:
    def __init__(self, lines: list[tuple[int, str]]) -> None:
        tokens = [
            (line, _SYNONYMS.get(token.lower(), token))
            for line, text in lines
            for token in _TOKEN.findall(text.partition("#")[0])
        ]
        self._tokens = [(lines[-1][0], ""), *reversed(tokens)]
        self._numbers: dict[str, int] = {}
        self._depth = 0

    def formula(self) -> Formula:
        prefix = list(self._prefix())
        if not self._next:
            raise self._fault("a clause, or 'true'")
        body = self._implication()
        if self._next:
            raise self._fault("'&' or the end; the formula must be a conjunction of clauses")
        names = {number: name for name, number in self._numbers.items()}
        return Formula(prefix, _clauses(body), names=names)

    def _prefix(self) -> Iterator[tuple[Quantifier, int]]:
        while self._next in ("forall", "exists"):
            quantifier: Quantifier = "a" if self._tokens.pop()[1] == "forall" else "e"
            while True:
                if self._next in self._numbers:
                    raise self._fault("a variable that is not yet quantified")
                yield quantifier, self._variable()
                self._take(",")
                if not self._at_name():
                    break
            if not self._take(":") and self._next not in ("forall", "exists", "("):
                raise self._fault("':' after the quantifiers")

    def _implication(self) -> _Term:
        """`a -> b -> c` is `a -> (b -> c)`, so `~a | ~b | c`."""
        line, first = self._line, self._disjunction()
        if self._take("<->"):
            second = self._disjunction()
            if not isinstance(first, int) or not isinstance(second, int):
                raise InputError("'<->' joins two literals, as in (a <-> ~b) & (c)", line=line)
            ways = (_Join(False, (-first, second), line), _Join(False, (first, -second), line))
            return _Join(True, ways, line)
        sides = [first]
        while self._take("->"):
            sides.append(self._disjunction())
        *premises, conclusion = sides
        return _Join(False, (*map(_negated, premises), conclusion), line) if premises else first

    def _disjunction(self) -> _Term:
        line, parts = self._line, [self._conjunction()]
        while self._take("|"):
            parts.append(self._conjunction())
        return _Join(False, tuple(parts), line) if len(parts) > 1 else parts[0]

    def _conjunction(self) -> _Term:
        line, parts = self._line, [self._signed()]
        while self._take("&"):
            if not self._next:
                raise self._fault("a clause after the last '&'")
            parts.append(self._signed())
        return _Join(True, tuple(parts), line) if len(parts) > 1 else parts[0]

    def _signed(self) -> _Term:
        negative = False
        while self._take("~"):
            negative = not negative
        return _negated(self._atom()) if negative else self._atom()

    def _atom(self) -> _Term:
        line = self._line
        if self._next in ("true", "false"):
            return _Join(self._tokens.pop()[1] == "true", (), line)
        if not self._take("("):
            return self._variable()
        if self._take(")"):
            return _Join(False, (), line)
        self._depth += 1
        if self._depth > _DEEPEST:
            raise InputError(f"brackets are nested more than {_DEEPEST} deep", line=line)
        inner = self._implication()
        self._depth -= 1
        if not self._take(")"):
            raise self._fault("'|' or ')'")
        return inner

    def _variable(self) -> int:
        if self._next in ("forall", "exists"):
            raise self._fault("a variable; all quantifiers come first")
        if not self._at_name():
            raise self._fault("a variable")
        return self._numbers.setdefault(self._tokens.pop()[1], len(self._numbers) + 1)

    @property
    def _next(self) -> str:
        return self._tokens[-1][1]

    @property
    def _line(self) -> int:
        return self._tokens[-1][0]

    def _at_name(self) -> bool:
        return bool(re.match(r"\w", self._next)) and self._next not in _SYNONYMS

    def _take(self, token: str) -> bool:
        return self._next == token and bool(self._tokens.pop())

    def _fault(self, expected: str) -> InputError:
        found = quoted(self._next) if self._next else "the end"
        return InputError(f"found {found}, but expected {expected}", line=self._line)
