"""The Scottish councils' ballots as CSV: BLT with commas, and with no zeros to end the lines.

The first row has the numbers of candidates and seats. Each ballot is a count and then candidates'
numbers. Rows of `Candidate 1`, a name and a party follow, and the ward's name is last.
"""

from __future__ import annotations

from ....election import Profile
from ....election.values import check_size
from ....errors import InputError, quoted
from ...box import BallotBox
from ...names import tidy, told_apart
from ...numbers import whole
from ...source import at_line
from ..markers import SCOTTISH_CANDIDATE
from ..table import Table


def read(table: Table) -> Profile:
    with at_line(table.header_line):
        size = whole(table.sample.text(0), "number of candidates")
        check_size(size)
    box = BallotBox(table.notes)
    names: dict[int, str] = {}
    line = table.header_line
    for line, row in table.numbered():
        cells = [cell for cell in map(tidy, row) if cell]
        with at_line(line):
            if len(row) > 1 and (found := SCOTTISH_CANDIDATE.fullmatch(tidy(row[0]))):
                names[_candidate(found[1], size)] = tidy(row[1]) or found[0]
            elif cells and not names:
                ranking = [[_candidate(cell, size)] for cell in cells[1:]]
                box.add(ranking, table.numbers.count(cells[0]))
            elif len(cells) > 1:
                raise InputError("only the ward's name may follow the candidates")
    if len(names) < size:
        raise InputError(f"the file names {len(names)} of its {size} candidates", line=line)
    ordered = [names[i] for i in range(size)]
    return box.close(told_apart(ordered, range(1, size + 1), table.notes))


def _candidate(cell: str, size: int) -> int:
    number = whole(cell.removesuffix(".0"), "candidate's number")
    if not 1 <= number <= size:
        raise InputError(f"unknown candidate {quoted(cell)}: there are {size}")
    return number - 1
