"""Fits a layout from one table to another, such as next year's export, by the columns' titles."""

from __future__ import annotations

from collections import defaultdict, deque
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ....errors import InputError, quoted
from ....wording import listed
from ...names import folded
from ...notes import Doubt
from ...options import Options
from ..heading import heading_at
from ..layout import Column, Layout, Role
from ..sample import Sample
from ..selection import as_option, one_as_option, select
from . import asides
from . import thresholds as limit
from .proposal import Request
from .weighing import Detection, detect

# A table may have more or fewer of these from year to year.
_OPEN_ROLES: tuple[Role, ...] = ("candidate", "oval", "rank")


def apply_saved(sample: Sample, saved: Layout, options: Options) -> Detection:
    saved.check()
    sample = _under_best_heading(sample, saved, options)
    heading = sample.heading
    layout = replace(
        saved,
        title_rows=heading.title_rows,
        header_rows=heading.header_rows,
        reasons=("The layout was given.",),
    )
    if not saved.columns:
        return Detection(sample, layout, limit.FIT_STRICT, {"format": layout.format})
    places = _places(sample, saved)
    columns = [Column(title.text, reason="The layout does not know it.") for title in sample.titles]
    for column, place in zip(saved.columns, places, strict=True):
        if place is not None:
            columns[place] = replace(column, title=sample.text(place), reason="The layout says so.")
    layout = replace(layout, columns=tuple(columns))
    new = [c for c in sample.present if c not in set(places)]
    layout, added = _with_newcomers(sample, layout, new, options)
    doubts = _missing(sample, saved, places, len(added))
    notices = (
        [f"The layout does not know {listed(added)}, counted like the others."] if added else []
    )
    layout = _overridden(sample, layout, options)
    request = Request(sample, options, layout.format, sample.present)
    doubts += asides.doubt_weights(request, layout, [c for c in places if c is not None])
    selects = _selects(sample, layout)
    return Detection(sample, layout, limit.FIT_STRICT, selects, tuple(notices), tuple(doubts))


def _selects(sample: Sample, layout: Layout) -> dict[str, Any]:
    """The options that come nearest to this layout. It may say more than options can."""
    order: dict[str, tuple[Role, ...]] = {
        "long": ("ballot", "name", "value"),
        "edges": ("winner", "loser", "margin"),
        "pairwise": ("left", "right", "outcome", "left won", "right won", "draw"),
    }
    roles = order.get(layout.kind, ("name", "ballot", "candidate", "ranking", "oval"))
    columns = layout.in_rank_order() or [c for role in roles for c in layout.having(role)]
    lower = [c for c, column in enumerate(layout.columns) if column.lower_is_better]
    selects = {
        "format": layout.format,
        "transpose": layout.transposed,
        "scores": layout.scores and layout.kind != "ranks",
        "columns": [] if layout.kind == "margins" else as_option(sample, columns),
        "weights": next((one_as_option(sample, c) for c in layout.having("weight")), None),
        "blank_label": list(layout.blank_labels),
        "overvote_label": list(layout.overvote_labels),
        "lower_is_better": [str(one_as_option(sample, column)) for column in lower],
    }
    return {name: value for name, value in selects.items() if value}


def blank_layout(sample: Sample) -> Layout:
    """For a table that was refused: a start, in which the user can give each column its role."""
    numbers = sum(map(sample.holds_numbers, sample.present[: limit.MOST_SEARCHED]))
    return Layout(
        kind="ranks" if numbers > 1 else "choices",
        columns=tuple(Column(title.text) for title in sample.titles),
        title_rows=sample.heading.title_rows,
        header_rows=sample.heading.header_rows,
    )


def _under_best_heading(found: Sample, saved: Layout, options: Options) -> Sample:
    """The layout's own rows of titles, unless the heading that was found matches more columns."""
    top = found.top
    if not saved.header_rows:
        return found.without_header()
    given = Sample(top, heading_at(top.rows, saved.title_rows, saved.header_rows), options)
    return min(given, found, key=lambda sample: _places(sample, saved).count(None))


def _places(sample: Sample, saved: Layout) -> list[int | None]:
    """Where each saved column stands now. Columns of one title keep their order."""
    waiting: dict[str, deque[int]] = defaultdict(deque)
    for i, title in enumerate(sample.titles):
        waiting[folded(title.text)].append(i)
    queues = (waiting[folded(column.title)] for column in saved.columns)
    return [queue.popleft() if queue else None for queue in queues]


def _open_roles(layout: Layout) -> tuple[Role, ...]:
    return ("ballot",) if layout.transposed else _OPEN_ROLES


def _with_newcomers(
    sample: Sample, layout: Layout, new: list[int], options: Options
) -> tuple[Layout, list[str]]:
    """A new candidate or rank must not be left out just because the layout is older."""
    roles = _open_roles(layout)
    known = layout.having(*roles)
    if not new or not set(roles) & set(layout.roles):
        return layout, []
    hints = {"transpose": layout.transposed, "scores": layout.scores, "weights": "none"}
    tries = [hints, {**hints, "contest": layout.contest}] if layout.contest else [hints]
    for given in reversed(tries):
        with suppress(InputError):
            found = detect(
                sample, Options.from_dict({**given, "decimal": options.decimal}), None
            ).layout
            same_question = set(known) & set(found.used) or (
                not known and layout.contest and "contest" in given
            )
            if found.kind == layout.kind and same_question and len(found.columns) == sample.width:
                added = [c for c in new if found.columns[c].role in roles]
                columns = [
                    found.columns[c] if c in added else column
                    for c, column in enumerate(layout.columns)
                ]
                return replace(layout, columns=tuple(columns)), [
                    quoted(sample.title(c)) for c in added
                ]
    strays = [c for c in new if layout.kind == "ranks" and sample.holds_numbers(c)]
    if strays and known:
        raise InputError(
            f"the layout does not know {sample.named(strays[0])}, which holds numbers",
            line=sample.header_line,
        )
    return layout, []


def _missing(sample: Sample, saved: Layout, places: list[int | None], added: int) -> list[Doubt]:
    """Raises `InputError` unless the table is still one of the layout's kind."""
    lost = [saved.columns[i] for i in saved.used if places[i] is None]
    if not lost:
        return []
    roles = _open_roles(saved)
    titles = listed(quoted(column.title) for column in lost)
    expected = len(saved.having(*roles))
    remaining = expected - len(lost) + added
    # A question shows that the table is of the same kind, and so do newcomers in the gaps.
    is_same_kind = added > 0 or any(
        title.question == saved.contest != "" for title in sample.titles
    )
    is_open = all(column.role in roles for column in lost)
    if not (is_open and is_same_kind and remaining >= max(2, limit.MOST * expected)):
        cause = f"the layout does not fit: there is no column {titles}"
        raise InputError(cause, line=sample.header_line)
    return [Doubt("column", f"The layout has columns that this table lacks: {titles}.")]


def _overridden(sample: Sample, layout: Layout, options: Options) -> Layout:
    """The user's options go before the layout."""
    if options.weights is not None and not layout.transposed:
        for column in layout.having("weight"):
            layout = layout.with_role(column, "unused")
        if (weights := asides.named_weights(sample, options.weights)) is not None:
            layout = layout.with_role(weights, "weight")
    if options.scores:
        layout = replace(layout, scores=True)
    lower = select(sample, options.lower_is_better, "lower_is_better")
    columns = [
        replace(c, lower_is_better=True) if i in lower else c for i, c in enumerate(layout.columns)
    ]
    return replace(layout, columns=tuple(columns))
