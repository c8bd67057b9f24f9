"""What VoteKit's `to_csv` writes.

A few lines of settings map each candidate to a short label. Below a row of `=` stands a table, in
which columns of `&` part the scores, the ranks and the weight. A profile has scores, ranks or both.
The older layout has only the line `Candidates`, a row of names, and a table with no `&`.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from ....election import Profile
from ....election.marks import Ranking, by_rank
from ....election.values import candidate_tuple
from ....errors import InputError, quoted
from ...box import BallotBox
from ...names import tidy
from ...source import at_line
from ..coding import Row
from ..lists import tie_in
from ..table import Table

_CANDIDATE = re.compile(r"\((.*?)(?::(?:str|int))?:([^:]*)\)", re.DOTALL)


def read(table: Table) -> Profile:
    rows = table.numbered()
    is_older = table.sample.text(0) == "Candidates"
    names, labels = _plain_names(table, rows) if is_older else _candidates(table, rows)
    line, header = next(rows, (table.header_line, []))
    header = list(map(tidy, header))
    if "Weight" not in header:
        raise InputError("a VoteKit profile needs a header with 'Weight' here", line=line)
    weight = header.index("Weight")
    ranks = [i for i, title in enumerate(header) if re.fullmatch(r"Ranking[_ ]\d+", title)]
    scores = {labels[title]: i for i, title in enumerate(header[:weight]) if title in labels}
    by_scores = table.options.scores or not ranks
    if by_scores and not scores:
        missing = "scores" if ranks else "ranks or scores"
        raise InputError(f"this VoteKit profile has no {missing}", line=line)
    if by_scores:
        table.notes.notice("VoteKit leaves out scores of 0, so a missing score counts as 0.")
    elif scores:
        table.notes.notice("The profile has both ranks and scores. The ranks were counted.")

    box = BallotBox(table.notes)
    for line, row in rows:
        with at_line(line):
            if len(row) <= weight or not (is_older or row[weight - 1] == "&"):
                raise InputError("the row's weight is not where the header has it")
            if by_scores:
                ranking = _by_scores(table, row, scores, len(names))
            else:
                ranking = [_rank(row[i].strip(), labels) for i in ranks]
            box.add(ranking, table.numbers.count(row[weight]))
    return box.close(names)


def _plain_names(table: Table, rows: Iterator[tuple[int, Row]]) -> tuple[list[str], dict[str, int]]:
    """As `_candidates`, where each name is its own label."""
    line, row = next(rows, (table.header_line, []))
    names = list(filter(None, map(tidy, row)))
    with at_line(line):
        candidate_tuple(names)
    return names, {name: i for i, name in enumerate(names)}


def _candidates(table: Table, rows: Iterator[tuple[int, Row]]) -> tuple[list[str], dict[str, int]]:
    """The names, and the position of each label. Reads up to the row of `=`."""
    declared: list[re.Match[str]] = []
    for line, row in rows:
        if row[0].strip() == "=":
            with at_line(line):
                names = [tidy(found[1]) for found in declared]
                candidate_tuple(names)
            return names, {found[2].strip(): i for i, found in enumerate(declared)}
        declared += filter(None, map(_CANDIDATE.fullmatch, row))
    raise InputError("the VoteKit profile ends before its ballots", line=table.header_line)


def _rank(cell: str, labels: dict[str, int]) -> list[int]:
    tied = tie_in(cell) if cell else []
    if tied is None:
        raise InputError(f"{quoted(cell)} is not a set of candidates, such as {{'A'}}")
    for label in tied:
        if label not in labels:
            raise InputError(f"unknown candidate {quoted(label)}")
    return [labels[label] for label in tied]


def _by_scores(table: Table, row: Row, columns: dict[int, int], size: int) -> Ranking:
    given = {c: table.numbers.read(row[i], "score") for c, i in columns.items() if row[i].strip()}
    return by_rank({c: -given.get(c, 0) for c in range(size)}) if given else []
