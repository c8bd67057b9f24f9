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
from .recognition import could_be_typed
from .typed import parse_typed


def load(source: StrPath, content: bytes | None = None) -> Formula:
    """Read a file, or a formula typed in its place. With `content`, `source` only names it."""
    if content is None and could_be_typed(source):
        try:
            return parse(str(source))
        except InputError as error:
            cause = f"{quoted(source)} is no file, and as a formula: {error.cause}"
            raise InputError(cause) from None
    with open_source(source, Options(), content) as opened:
        return _parse(list(opened.lines()))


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
    return parse_typed(lines)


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
