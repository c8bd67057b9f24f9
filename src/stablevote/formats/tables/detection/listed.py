"""Proposes a whole ranking in each cell of one column."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress

from ....errors import InputError
from ...names import folded
from ...notes import Doubt
from .. import titles
from ..lists import BRACKETS, NUMBERED, SEPARATORS, is_numbered, ranking_in
from ..sample import Sample
from . import thresholds as limit
from .names import TICKS, Lists
from .proposal import Proposal, Request, on_rows

_LONGEST = 5000  # characters, on average; more is prose
_WORDS = {
    BRACKETS: "brackets",
    NUMBERED: "numbers",
    "\n": "line breaks",
    " ": "spaces",
    ",": "commas",
}
_INSIDE_NAMES = (",", " ", "\n")


def propose(request: Request) -> Iterator[Proposal]:
    if not request.allows("ranking") or request.options.transpose:
        return
    sample = request.sample
    columns = [c for c in request.among if request.chosen or not titles.is_record(sample.text(c))]
    for column in request.among[: limit.MOST_READ]:
        forced = request.told is not None and columns == [column]
        if sample.titles[column].code.endswith(("_GROUP", "_DO")) and not request.chosen:
            continue  # Qualtrics lists who was picked or shown, beside the columns that rank them
        if sample.holds_words(column) or request.told or _has_commas(sample, column):
            yield from _proposal(request, column, forced)


def _has_commas(sample: Sample, column: int) -> bool:
    """`1,2` passes for a number, but the column's other cells may not."""
    return any(cell.count(",") > 1 for cell in sample.cells(column))


def _holds(cell: str, separator: str) -> bool:
    if separator == BRACKETS:
        return cell[0] + cell[-1] in ("[]", "()")
    if separator == NUMBERED:
        return is_numbered(cell)
    return separator in cell[1:]


def _lists(cells: list[str], separator: str) -> Lists | None:
    split = {}
    for cell in set(cells):
        with suppress(InputError):
            split[cell] = [folded(name) for rank in ranking_in(cell, separator) for name in rank]
    rows = [split[cell] for cell in cells if cell in split]
    return Lists(rows) if len(rows) >= limit.MOST * len(cells) else None


def _proposal(request: Request, column: int, forced: bool) -> Iterator[Proposal]:
    sample = request.sample
    cells = sample.cells(column)
    if not forced and (not cells or sum(map(len, cells)) > _LONGEST * len(cells)):
        return
    # Microsoft Forms ends each name with a semicolon, and a name may hold anything else.
    is_form = (
        bool(cells)
        and all(cell.endswith(";") for cell in cells if ";" in cell)
        and any(";" in c for c in cells)
    )
    for separator in (";",) if is_form else SEPARATORS:
        holding = [cell for cell in cells if _holds(cell, separator)]
        if len(holding) <= (0 if request.told else limit.OFTEN * len(cells)):
            continue
        lists = _lists(cells, separator)
        if lists is None or (separator == NUMBERED and not _are_numbered(cells, lists)):
            continue
        sure = (is_form or separator == ">") and len(holding) > limit.MOST * len(cells)
        title = sample.text(column)
        is_aside = titles.is_record(title) or (titles.is_remark(title) and not title.endswith("?"))
        if is_aside and not (lists.disagree or sure or request.chosen):
            return
        if forced or _are_rankings(request, lists, separator, sure):
            yield _found(request, column, separator, lists)
            return
        if separator not in _INSIDE_NAMES:
            return
    if forced:
        yield _found(request, column, ";", Lists([]))


def _are_numbered(cells: list[str], lists: Lists) -> bool:
    """If the ballots agree on the order, the numbers may be those of a form's options."""
    return lists.disagree and all(map(is_numbered, cells))


def _are_rankings(request: Request, lists: Lists, separator: str, sure: bool) -> bool:
    """A remark may have a semicolon in it too, and a name a comma or a space."""
    if sure and (lists.recur or lists.ballots < limit.PLENTY):
        return True
    if not (lists.recur and lists.mostly_distinct):
        return False
    if separator not in _INSIDE_NAMES:
        return any(len(names) > 1 for names in lists.marked)
    if request.told:
        return lists.disagree
    # "2,1,3" may be candidates in order, or the ranks of candidates in order.
    numbers = sorted(int(name) for name in lists.mentions if re.fullmatch(r"\d{1,9}", name))
    could_be_ranks = len(numbers) == lists.names and numbers[-1] <= 2 * len(numbers)
    few_names = lists.names <= limit.MOST * lists.mentions.total()
    return few_names and lists.disagree and not lists.has_split_names and not could_be_ranks


def _found(request: Request, column: int, separator: str, lists: Lists) -> Proposal:
    sample = request.sample
    between = _WORDS.get(separator, repr(separator))
    reason = (
        f"The cells split on {between} into the same {lists.names} names, and"
        f" {on_rows(lists.distinct, lists.ballots, 'cells')} repeat none."
    )
    layout = request.layout(
        "ranking",
        {column: request.column(column, "ranking", "It holds lists of names.")},
        reason,
        separator=separator,
        contest=sample.text(column) if sample.heading.header_rows else "",
    )
    selects = {"format": "ranking", **request.choosing([column])}
    fit = limit.FIT_SHARED_NAMES if separator in _INSIDE_NAMES else limit.FIT_STRICT
    is_declared = separator == BRACKETS and titles.is_place(sample.text(column))
    if lists.disagree or separator == ">" or is_declared or (request.told and request.chosen):
        return Proposal(layout, fit, selects)
    if not lists.are_ticks:  # all agree, or it is one remark that many made
        is_whole = len({tuple(names) for names in lists.marked}) == 1 and lists.names > 2
        if is_whole or all(cell.endswith(";") for cell in sample.cells(column)):
            return Proposal(layout, fit if is_whole else limit.FIT_WEAK, selects)
    return Proposal(layout, limit.FIT_WEAK, selects, (Doubt("layout", TICKS, None, selects),))
