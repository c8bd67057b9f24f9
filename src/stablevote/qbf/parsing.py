"""Formulas as text: QDIMACS, DIMACS, and a form that is easy to type."""

from __future__ import annotations

import re
from collections.abc import Iterable

from ..errors import InputError, quoted
from ..files import StrPath, write_atomically
from ..formats import Options
from ..formats.numbers import whole
from ..formats.reader import open_source
from ..formats.source import at_line
from .formula import Formula, Quantifier

_SYNONYMS = {
    **dict.fromkeys(("~", "!", "-", "¬", "not"), "~"),
    **dict.fromkeys(("&", "&&", "∧", "and"), "&"),
    **dict.fromkeys(("|", "||", "∨", "or"), "|"),
    **dict.fromkeys(("forall", "∀"), "forall"),
    **dict.fromkeys(("exists", "∃"), "exists"),
    **dict.fromkeys((":", "."), ":"),
    **{word: word for word in ("true", "false", "(", ")", ",")},
}


def read(path: StrPath) -> Formula:
    """Read a file in any of the three forms. `"-"` is standard input."""
    with open_source(path, Options()) as source:
        return _parse(list(source.lines()))


def parse(text: str) -> Formula:
    """Parse QDIMACS, DIMACS, or a formula such as `forall x exists y: (x | y) & (~x | ~y)`."""
    return _parse(
        [(i, line.strip()) for i, line in enumerate(text.splitlines(), 1) if line.strip()]
    )


def write(formula: Formula, path: StrPath) -> None:
    """Save as QDIMACS, or as plain DIMACS if the name ends in .dimacs or .cnf."""
    lines = formula.to_qdimacs().splitlines(keepends=True)
    if str(path).lower().endswith((".dimacs", ".cnf")):
        if any(quantifier == "a" for quantifier, _ in formula.prefix):
            raise InputError("DIMACS cannot hold a universal variable; use .qdimacs", str(path))
        lines = [line for line in lines if not line.startswith("e")]
    write_atomically(path, lines)


def _parse(lines: list[tuple[int, str]]) -> Formula:
    if not lines:
        raise InputError("the formula is empty", line=1)
    if any(
        re.match(r"p\s+q?cnf\b|(?:[ea]\s|-?\d)[-\d\s]*$", text, re.IGNORECASE) for _, text in lines
    ):
        return _qdimacs(lines)
    return _Typed(lines).formula()


def _qdimacs(lines: Iterable[tuple[int, str]]) -> Formula:
    header = None
    prefix: dict[int, Quantifier] = {}
    clauses: list[list[int]] = [[]]
    notices = []
    for line, text in lines:
        first, *rest = words = text.lower().split()
        if first.startswith("c"):
            continue
        if first == "%":  # SATLIB's end mark, followed by a stray 0
            break
        with at_line(line):
            started = clauses != [[]]
            if first == "p":
                if header or prefix or started or len(rest) != 3:
                    raise InputError(
                        "expected one line 'p cnf VARIABLES CLAUSES', before the formula"
                    )
                header = whole(rest[1], "number of variables"), whole(rest[2], "number of clauses")
            elif first in ("e", "a"):
                if started or rest[-1:] != ["0"]:
                    raise InputError("a quantifier line comes before the clauses, and ends in 0")
                for variable in (whole(word, "variable") for word in rest[:-1]):
                    if variable in prefix or not variable:
                        raise InputError(f"variable {variable} is quantified twice, or is 0")
                    prefix[variable] = "e" if first == "e" else "a"
            else:
                for word in words:
                    if variable := whole(word.removeprefix("-"), "literal"):
                        clauses[-1].append(-variable if word[0] == "-" else variable)
                    else:
                        clauses.append([])
    if clauses[-1]:
        notices.append("The last clause does not end in 0. The file may be cut off.")
    else:
        clauses.pop()
    largest = max([*prefix, *(abs(x) for clause in clauses for x in clause)], default=0)
    if header is None:
        notices.append("There is no 'p cnf' header.")
    elif header[0] < largest or header[1] != len(clauses):
        notices.append(
            f"The header declares {header[0]} variables and {header[1]} clauses,"
            f" but the file has variables up to {largest} and {len(clauses)} clauses."
        )
    elif header[0] > largest:
        notices.append(f"The header declares {header[0]} variables, but none is above {largest}.")
    return Formula([(q, v) for v, q in prefix.items()], clauses, notices=notices, header=header)


class _Typed:
    def __init__(self, lines: list[tuple[int, str]]) -> None:
        tokens = [
            (line, _SYNONYMS.get(token.lower(), token))
            for line, text in lines
            for token in re.findall(r"\w+'*|&&|\|\||\S", text.partition("#")[0])
        ]
        self._tokens = [(lines[-1][0], ""), *reversed(tokens)]
        self._numbers: dict[str, int] = {}

    def formula(self) -> Formula:
        prefix: list[tuple[Quantifier, int]] = []
        while self._next in ("forall", "exists"):
            quantifier: Quantifier = "a" if self._tokens.pop()[1] == "forall" else "e"
            while True:
                if self._next in self._numbers:
                    raise self._fault("a variable that is not yet quantified")
                prefix.append((quantifier, self._variable()))
                self._take(",")
                if not self._at_name():
                    break
            if not self._take(":") and self._next not in ("forall", "exists", "("):
                raise self._fault("':' after the quantifiers")
        clauses: list[list[int]] = []
        if not self._next:
            raise self._fault("a clause, or 'true'")
        while self._next and (not clauses or self._take("&")) and not self._take("true"):
            clauses.append(self._clause(first=not clauses))
            if self._next == "&" and not self._tokens[-2][1]:
                raise self._fault("a clause after the last '&', or nothing")
        if self._next:
            raise self._fault("'&' or the end; the formula must be a conjunction of clauses")
        return Formula(prefix, clauses, names={i: name for name, i in self._numbers.items()})

    def _clause(self, *, first: bool) -> list[int]:
        bracketed = self._take("(")
        if (bracketed and self._take(")")) or (not bracketed and self._take("false")):
            return []
        literals = [self._literal()]
        while (bracketed or first) and self._take("|"):
            literals.append(self._literal())
        if bracketed and not self._take(")"):
            raise self._fault("'|' or ')'; the formula must be a conjunction of clauses")
        if not bracketed and len(literals) > 1 and self._next:
            raise self._fault("the end; put brackets around each clause")
        return literals

    def _literal(self) -> int:
        sign = 1
        while self._take("~"):
            sign = -sign
        return sign * self._variable()

    def _variable(self) -> int:
        if not self._at_name():
            raise self._fault("a variable")
        return self._numbers.setdefault(self._tokens.pop()[1], len(self._numbers) + 1)

    @property
    def _next(self) -> str:
        return self._tokens[-1][1]

    def _at_name(self) -> bool:
        return bool(re.match(r"\w", self._next)) and self._next not in _SYNONYMS

    def _take(self, token: str) -> bool:
        return self._next == token and bool(self._tokens.pop())

    def _fault(self, expected: str) -> InputError:
        found = quoted(self._next) if self._next else "the end"
        return InputError(f"found {found}, but expected {expected}", line=self._tokens[-1][0])
