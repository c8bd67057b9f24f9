"""Decides which layout a table has, and hands it to that layout's reader."""

from __future__ import annotations

from collections import Counter

from ...election import Election
from ...errors import InputError
from ...wording import listed
from ..names import folded
from ..numbers import is_number
from . import choices, headers, matrix, pairs, ranks
from .escaping import unguarded
from .questions import Question, chosen_columns, find_questions, holds_ranks, several_questions
from .table import Table

LAYOUTS = {
    "ranks": "a column per candidate, holding ranks",
    "scores": "a column per candidate, holding scores",
    "choices": "a column per rank, holding names",
    "ranking": "a whole ranking in each cell",
    "ovals": "a 0/1 column per candidate and rank",
    "pairwise": "pairwise outcomes",
    "edges": "an edge list",
    "margins": "a margin matrix",
}
_BY_NAMES = {
    "choices": choices.read_choices,
    "ranking": choices.read_ranking_cells,
    "ovals": choices.read_ovals,
}


def _found(table: Table, layout: str, *columns: int | None) -> None:
    table.notes.format, table.notes.layout = layout, LAYOUTS[layout]
    if columns:
        table.record_columns(column for column in columns if column is not None)


def read_table(table: Table) -> Election:
    options = table.options
    told = table.notes.format if table.notes.format in LAYOUTS else None
    if options.scores and told not in (None, "ranks", "scores"):
        raise InputError(f"--scores does not go with --format {told}")
    told = "scores" if options.scores else told
    chosen = chosen_columns(table)
    if options.transpose:
        _found(table, told or "scores")
        return ranks.read_leaderboard(table, chosen, scores=told == "scores")
    if not told and not chosen:
        _refuse_bare_triples(table)
    if told == "margins" or (not told and not chosen and matrix.recognises(table)):
        _found(table, "margins")
        return matrix.read(table)

    among = chosen or table.used_columns()
    edges = pairs.edge_columns(table, among)
    outcomes = pairs.outcome_columns(table, among)
    if told == "edges" or (edges and not outcomes and not told):
        edges = edges or _by_position(table, among, (2, 3))
        _found(table, "edges", *edges)
        return pairs.read_edges(table, edges)
    count = _count_column(table, chosen)
    among = [column for column in among if column != count]
    if told == "pairwise" or (outcomes and not told):
        outcomes = outcomes or _by_position(table, among, (3,))
        _found(table, "pairwise", *outcomes, count)
        return pairs.read_outcomes(table, outcomes, count)

    question = _question(table, among, told, chosen is not None)
    if question and question.kind in _BY_NAMES:
        _found(table, question.kind, *question.columns, count)
        return _BY_NAMES[question.kind](table, question.columns, count)
    return _read_candidate_columns(table, question, among, count, scores=told == "scores")


def _refuse_bare_triples(table: Table) -> None:
    shapes = {tuple(map(is_number, row)) for row in (table.header, *table.sample)}
    if shapes == {(False, False, True)} and table.header[0]:
        raise InputError(
            "rows of two names and a number have no header; give --format edges if they are"
            " winner, loser and margin, or add the header 'Rank 1,Rank 2,Count'",
            line=table.header_line,
        )


def _by_position(table: Table, among: list[int], widths: tuple[int, ...]) -> list[int]:
    if len(among) not in widths:
        raise InputError(
            f"this layout has {listed(widths, last='or')} columns; name them with --columns",
            line=table.header_line,
        )
    if _first_row_is_data(table, among[:2]) or is_number(table.header[among[-1]]):
        table.drop_header()
    return among


def _count_column(table: Table, chosen: list[int] | None) -> int | None:
    def counts(column: int) -> bool:
        cells = table.cells(column)
        numbering = [str(i) for i in range(1, len(cells) + 1)]
        if table.header[column] == "#" and column == 0 and len(cells) > 1 and cells == numbering:
            return False
        return headers.is_count(table.header[column]) and (not cells or holds_ranks(table, column))

    found = [column for column in table.used_columns() if counts(column)]
    # Among candidates A, B, C and so on, N is one more of them.
    lettered = sum(len(title) == 1 and title.isalpha() for title in table.header)
    found = [column for column in found if table.header[column] not in "nN" or lettered == 1]
    if len(found) > 1:
        found = [column for column in found if column in (chosen or found)]
    if len(found) > 1:
        titles = listed(repr(table.header[column]) for column in found)
        raise InputError(
            f"{titles} all look like counts; keep one with --columns", line=table.header_line
        )
    return found[0] if found else None


def _question(table: Table, among: list[int], told: str | None, chosen: bool) -> Question | None:
    """None if the columns are simply candidates."""
    questions = find_questions(table, among)
    if told:
        kind = told if told in _BY_NAMES else "grid"
        questions = [question for question in questions if question.kind == kind]
    if len(questions) > 1:
        raise several_questions(table, questions)
    if questions and not (
        chosen
        and len(questions[0].columns) < len(among)
        and told != "ovals"
        and _all_alike(table, among)
    ):
        return questions[0]
    if told in ("ranks", "scores") or (not told and any(holds_ranks(table, c) for c in among)):
        return None

    # Names, under titles that say nothing of ranks.
    if told == "ovals" or (told == "ranking" and len(among) != 1):
        raise InputError(
            f"no columns fit --format {told}; choose with --columns", line=table.header_line
        )
    if not chosen and _first_row_is_data(table, among):
        table.drop_header()
        _refuse_labels(table)
        table.notes.notice("There is no header, so each row was read as names, best first.")
        return Question("choices", "", list(range(len(table.header))))
    if chosen or told:
        kept = [c for c in among if chosen or not headers.is_record(table.header[c])]
        if kept:
            return Question("ranking" if told == "ranking" else "choices", "", kept)
    return None


def _refuse_labels(table: Table) -> None:
    """Without a header, a column of voters' names or times would pass for candidates."""
    columns = [table.cells(column) for column in range(len(table.header))]
    times = Counter(folded(cell) for cells in columns for cell in cells)
    for i, cells in enumerate(columns, 1):
        if len(cells) > 2 and all(times[folded(cell)] == 1 for cell in cells):
            raise InputError(
                f"there is no header, and column {i} does not look like candidates;"
                " add a header such as 'Voter,Rank 1,Rank 2'",
                line=table.header_line,
            )


def _all_alike(table: Table, among: list[int]) -> bool:
    """Chosen columns that all hold ranks, or all names, make one question whatever their titles."""
    plain = not any(headers.is_record(table.header[column]) for column in among)
    return (
        plain and len({holds_ranks(table, column) for column in among if table.cells(column)}) == 1
    )


def _first_row_is_data(table: Table, among: list[int]) -> bool:
    below = {folded(row[column]) for row in table.sample for column in among}
    first = [folded(table.header[column]) for column in among if table.header[column]]
    return 2 * sum(name in below for name in first) >= max(len(first), 1)


def _read_candidate_columns(
    table: Table, grid: Question | None, among: list[int], count: int | None, *, scores: bool
) -> Election:
    if grid:
        columns = grid.columns
        titles = [table.header[column] for column in columns]
        names = [found[2] if (found := headers.GRID.fullmatch(t)) else t for t in titles]
    else:
        columns = (
            among if table.options.columns else ranks.candidate_columns(table, among, scores=scores)
        )
        names = [unguarded(table.title(column)) for column in columns]
    if not table.sample:
        raise InputError("there are no ballots below the first row", line=table.header_line)
    if not columns or (
        count is None and not any(any(row[c] for c in columns) for row in table.sample)
    ):
        raise InputError(
            "no ballots were recognised; name the layout with --format, or the columns with"
            " --columns",
            line=table.header_line,
        )
    _refuse_doubtful(table, columns, names, count)
    _found(table, "scores" if scores else "ranks", *columns, count)
    return ranks.read_columns(table, columns, count, names, scores=scores)


def _refuse_doubtful(table: Table, columns: list[int], names: list[str], count: int | None) -> None:
    """Tables that could be counted as ranks, but are most likely something else."""
    line, widest = table.header_line, max(map(len, table.raw_sample))
    if table.options.columns or table.options.format:
        return
    if (
        widest <= columns[-1]
        and len(set(map(len, table.raw_sample))) == 1
        and len(table.sample) > 1
    ):
        raise InputError(
            f"the header has {len(table.header)} cells but every row has {widest};"
            " put quotes around a name that holds a comma, or give --format ranks",
            line=line,
        )
    numbering = [str(i + 1) for i in range(len(names))]
    if count is None and sorted(names) == sorted(numbering):
        if names != numbering:
            raise InputError(
                "the first row looks like a ballot; add a header of names, or give --format ranks",
                line=line,
            )
        table.notes.notice("The first row was read as the candidates' names, not as a ballot.")
    if len(columns) == 1 and len(table.used_columns()) > 1 + (count is not None):
        raise InputError(
            f"only the column {names[0]!r} holds ranks; name the layout with --format"
            " (such as edges or choices), or the columns with --columns",
            line=line,
        )
