"""An experiment's statistics, with 95% intervals that allow for every undecided election."""

from __future__ import annotations

import csv
import io
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import astuple, dataclass, fields
from pathlib import Path
from typing import Any

from ..files import write_atomically
from .journal import FORMAT_VERSION
from .rows import RULES

Z = 1.959964

Row = Mapping[str, Any]


@dataclass(frozen=True)
class Estimate:
    """One measure in one cell of an experiment's grid: a row of `summary.csv`."""

    model: str
    candidates: int
    voters: int | None
    measure: str
    samples: int
    undecided: int
    """Elections for which this measure is unknown."""
    value: float | None
    """A share is taken over the other elections. None if too many are undecided."""
    low: float
    high: float | None
    """The interval holds however the undecided elections turn out. None if it has no top."""
    format_version: int = FORMAT_VERSION


def _maybe(field: str, test: Callable[[Any], bool]) -> Callable[[Row], bool | None]:
    return lambda row: None if row[field] is None else test(row[field])


def _undecided(rule: str) -> Callable[[Row], bool | None]:
    return lambda row: row[f"{rule}_winners"] is None


SHARES = {
    "condorcet_winner": _maybe("condorcet_winner", bool),
    "single_undefeated": _maybe("undefeated_size", lambda size: size == 1),
    **{
        f"{rule}_tie": _maybe(f"{rule}_winners", lambda winners: len(winners) > 1) for rule in RULES
    },
    "rules_differ": _maybe("differ", bool),
    **{f"{rule}_undecided": _undecided(rule) for rule in RULES},
}
QUANTILES = {"median": 0.5, "p90": 0.9}


def wilson(successes: int, trials: int) -> tuple[float, float]:
    middle = (successes + Z * Z / 2) / (trials + Z * Z)
    spread = Z * math.sqrt(successes * (1 - successes / trials) + Z * Z / 4) / (trials + Z * Z)
    return (middle - spread if successes else 0.0, middle + spread if successes < trials else 1.0)


def summarise(rows: Iterable[Row]) -> list[Estimate]:
    """The statistics of the rows of `experiment`, for each model and size."""
    cells: dict[tuple[str, int, int | None], list[Row]] = {}
    for row in rows:
        cells.setdefault((row["model"], row["candidates"], row["voters"]), []).append(row)
    return [estimate for cell, group in cells.items() for estimate in _estimates(cell, group)]


def _estimates(cell: tuple[str, int, int | None], rows: list[Row]) -> Iterator[Estimate]:
    size = len(rows)
    for measure, test in SHARES.items():
        answers = list(map(test, rows))
        yes, unknown = answers.count(True), answers.count(None)
        share = round(yes / (size - unknown), 6) if unknown < size else None
        low, high = wilson(yes, size)[0], wilson(yes + unknown, size)[1]
        yield Estimate(*cell, measure, size, unknown, share, round(low, 6), round(high, 6))
    for rule in RULES:
        # An undecided election needs more than it got, so it counts as needing the most of all.
        known = sorted(row[f"{rule}_steps"] for row in rows if row[f"{rule}_winners"] is not None)
        spent = sorted(row[f"{rule}_steps"] for row in rows)
        for name, q in QUANTILES.items():
            spread = Z * math.sqrt(size * q * (1 - q))
            at, below, above = (
                math.ceil(size * q) - 1,
                math.floor(size * q - spread) - 1,
                math.ceil(size * q + spread),
            )
            value, top = (known[i] if i < len(known) else None for i in (at, above))
            yield Estimate(
                *cell,
                f"{rule}_steps_{name}",
                size,
                size - len(known),
                value,
                spent[below] if below >= 0 else 0,
                top,
            )


def write_summary(estimates: Iterable[Estimate], path: Path) -> None:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(field.name for field in fields(Estimate))
    writer.writerows(map(astuple, estimates))
    write_atomically(path, text.getvalue())
