"""Tables that could be counted as ranks, but are most likely something else."""

from __future__ import annotations

from ....election.values import check_size
from ....errors import InputError, Rival, quoted
from ...numbers import is_number
from ...source import at_line
from .names import vocabularies
from .proposal import Proposal, Request


def refuse_bare_triples(request: Request) -> None:
    sample = request.sample
    if request.told or request.chosen or sample.width != 3 or request.options.weights is not None:
        return
    rows = sample.top.rows[sample.heading.title_rows :]
    if {tuple(map(is_number, row)) for row in rows} == {(False, False, True)} and rows[0][0]:
        raise InputError(
            "rows of two names and a number have no header",
            line=sample.header_line,
            rivals=[
                Rival("them as winner, loser and margin", {"format": "edges"}),
                Rival("them as two ranks and a count", {"format": "choices", "weights": 3}),
            ],
        )


def nothing_fits(request: Request) -> InputError:
    sample = request.sample
    if not sample.rows:
        return InputError("there are no ballots below the first row", line=sample.header_line)
    with at_line(sample.header_line):
        check_size(sum(map(sample.holds_numbers, request.among)))
    if request.told:
        return InputError(f"no columns fit the format {request.told}", line=sample.header_line)
    words = [column for column in request.among if sample.holds_words(column)]
    rivals = [
        Rival(
            f"{sample.named(c)} as whole rankings", {"format": "ranking", **request.choosing([c])}
        )
        for c in words[:20]
        if sum("," in cell for cell in sample.cells(c)) > len(sample.rows) / 2
        and all(cell.replace(",", "").replace(" ", "").isdecimal() for cell in sample.cells(c))
    ]
    if words[:2] == list(request.among[:2]) and vocabularies(sample, words[:2]):
        if len(request.among) == 2:
            rivals.append(Rival("each row as names, best first", {"format": "choices"}))
        elif len(request.among) == 3 and len(words) == 2:
            rivals.append(Rival("each row as winner, loser and count", {"format": "edges"}))
    return InputError(
        "no ballots were recognised: no columns hold rankings, as numbers or as names",
        line=sample.header_line,
        rivals=rivals,
    )


def checked_columns(request: Request, proposal: Proposal) -> tuple[str, ...]:
    """Raises `InputError` if a column per candidate is too doubtful. Gives any notices."""
    sample, layout = request.sample, proposal.layout
    if layout.kind != "ranks" or layout.transposed:
        return ()
    columns, line = layout.having("candidate"), sample.header_line
    if not sample.rows or (
        request.weight is None and not any(any(sample.columns[c]) for c in columns)
    ):
        raise nothing_fits(request)
    if request.chosen or request.options.format:
        return ()
    as_ranks = [Rival("the table as it stands", {"format": "ranks"})]
    for column in request.among[1:]:
        if not sample.text(column) and sample.holds_numbers(column) and columns[0] < column:
            raise InputError(
                f"column {column + 1} has no name",
                line=line,
                rivals=[Rival("the others", request.choosing(columns))],
            )
    names = [layout.columns[column].name for column in columns]
    widest = max(sample.lengths)
    missing = [name for name, column in zip(names, columns, strict=True) if column >= widest]
    is_short = missing and len(set(sample.lengths)) == 1 and len(sample.rows) > 1
    if is_short and not all(name.endswith("(write-in)") for name in missing):
        raise InputError(
            f"the header has {sample.width} cells but every row has {widest};"
            " put quotes around a name that holds a comma",
            line=line,
            rivals=as_ranks,
        )
    if len(columns) == 1 and len(sample.present) > 1 + (request.weight is not None):
        rivals = nothing_fits(request).rivals
        raise InputError(
            f"only the column {quoted(names[0])} holds numbers, and no columns hold rankings",
            line=line,
            rivals=rivals,
        )
    numbering = [str(i + 1) for i in range(len(names))]
    if request.weight is None and set(names) <= set(numbering):
        if names != numbering:
            raise InputError(
                "the first row looks like a ballot; add a header of names",
                line=line,
                rivals=as_ranks,
            )
        return ("The first row was read as the candidates' names, not as a ballot.",)
    return ()
