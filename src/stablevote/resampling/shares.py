"""What resampling returns: each candidate's share of the samples, as data and as text."""

from __future__ import annotations

import html
import math
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..election import Candidate
from ..election.labels import labelled
from ..engine.result import Limit, Result, names, sources
from ..rules import RULE_NAMES, Rule
from ..version import __version__
from ..wording import counted, listed, printable
from .population import Unit

JSON_FORMAT_VERSION = 1


@dataclass(frozen=True, slots=True)
class Share:
    """How one candidate did in the samples."""

    candidate: Candidate
    wins: int
    """Samples won alone."""
    ties: int
    """Samples won together with others."""
    possible: int
    """Undecided samples that this candidate could still win."""
    share: float
    """`wins` over all samples, the tied and undecided ones included."""
    low: float
    high: float
    """Wilson's interval for `share`. `high` counts every `possible` sample as won."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Stability:
    """Who wins when the ballots or battles are drawn again, with replacement."""

    shares: tuple[Share, ...]
    """Every candidate, the most wins first."""
    samples: int
    """Those counted: all the `wins`, and `tied`, and `undecided`."""
    tied: int
    undecided: int
    result: Result = field(repr=False)
    """The count of the data itself."""
    unit: Unit
    size: int
    """The ballots or battles in each sample."""
    seed: int
    confidence: float
    requested: int
    """More than `samples` if the run was stopped."""
    step_limit: int | None
    stopped_by: Limit | None = None
    """'time' or 'interrupt', if the run was stopped."""
    size_note: str | None = field(default=None, repr=False)
    labels: Mapping[Candidate, str] | None = field(default=None, compare=False, repr=False)

    @property
    def rule(self) -> Rule:
        return self.result.rule

    @property
    def winners(self) -> tuple[Candidate, ...] | None:
        """Those of the data itself. None if that count was undecided."""
        return self.result.winners

    @property
    def complete(self) -> bool:
        """Whether every sample that was asked for was counted and decided."""
        return self.samples == self.requested and not self.undecided

    @property
    def notes(self) -> tuple[str, ...]:
        """The sentences that must go with the shares."""
        notes = [
            f"This treats the {self.unit} as a sample, such as a poll or a benchmark, and shows how"
            " often another like it would elect each candidate. It does not change the result.",
            f"The intervals ({100 * self.confidence:g}%) show only the error of drawing"
            f" {counted(self.samples, 'sample')}, and narrow with more.",
        ]
        if self.size_note:
            notes.append(self.size_note)
        if self.undecided:
            notes.append(
                "An undecided sample reached its limit of steps or memory; --step-limit allows more"
                " steps. Each interval's upper end counts those that the candidate could still win."
            )
        if self.stopped_by:
            cause = "reached its time limit" if self.stopped_by == "time" else "was interrupted"
            notes.append(
                f"The run {cause} after {self.samples:,} of {counted(self.requested, 'sample')}."
            )
        return tuple(notes)

    def to_dict(self) -> dict[str, Any]:
        """The object that `stablevote stability --json` prints."""
        reading = self.result.reading
        return {
            "format_version": JSON_FORMAT_VERSION,
            "program_version": __version__,
            "rule": self.rule,
            "winners": names(self.winners),
            "shares": [asdict(replace(row, candidate=str(row.candidate))) for row in self.shares],
            "samples": self.samples,
            "tied": self.tied,
            "undecided": self.undecided,
            "requested": self.requested,
            "stopped_by": self.stopped_by,
            "unit": self.unit,
            "size": self.size,
            "seed": self.seed,
            "confidence": self.confidence,
            "step_limit": self.step_limit,
            "notes": list(self.notes),
            "reading": self.result.to_dict()["reading"] if reading else None,
            "caveats": [asdict(caveat) for caveat in self.result.caveats],
        }

    def __str__(self) -> str:
        return "\n".join(map(printable, summary(self)))

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(str(self))}</pre>"


@dataclass(frozen=True, eq=False)
class Counts:
    """The samples so far. The arrays are by candidate, as the fields of `Share` are."""

    wins: NDArray[np.int64]
    ties: NDArray[np.int64]
    possible: NDArray[np.int64]
    samples: int = 0
    tied: int = 0
    undecided: int = 0

    @classmethod
    def none(cls, candidates: int) -> Counts:
        return cls(*np.zeros((3, candidates), np.int64))

    def adding(self, possible: NDArray[np.bool_], decided: NDArray[np.bool_]) -> Counts:
        """`possible` has a row for each new sample, which marks its winners if it is `decided`."""
        tied = decided & (possible.sum(axis=1) > 1)
        return Counts(
            self.wins + possible[decided & ~tied].sum(axis=0),
            self.ties + possible[tied].sum(axis=0),
            self.possible + possible[~decided].sum(axis=0),
            self.samples + len(decided),
            self.tied + int(tied.sum()),
            self.undecided + int((~decided).sum()),
        )


def shares_of(
    candidates: Sequence[Candidate], counts: Counts, confidence: float
) -> tuple[Share, ...]:
    rows = zip(
        candidates,
        counts.wins.tolist(),
        counts.ties.tolist(),
        counts.possible.tolist(),
        strict=True,
    )
    shares = [
        Share(
            candidate,
            wins,
            ties,
            possible,
            share=wins / max(counts.samples, 1),
            low=wilson(wins, counts.samples, confidence)[0],
            high=wilson(wins + possible, counts.samples, confidence)[1],
        )
        for candidate, wins, ties, possible in rows
    ]
    return tuple(sorted(shares, key=lambda row: (-row.wins, -row.ties, -row.possible)))


def wilson(successes: int, trials: int, confidence: float) -> tuple[float, float]:
    """Wilson's score interval, which keeps its width where a share is 0 or 1."""
    from statistics import NormalDist

    if not trials:
        return 0.0, 1.0
    z = -NormalDist().inv_cdf((1 - confidence) / 2)
    centre = (successes + z * z / 2) / (trials + z * z)
    reach = z * math.sqrt(successes * (trials - successes) / trials + z * z / 4) / (trials + z * z)
    return centre - reach if successes else 0.0, centre + reach if successes < trials else 1.0


def summary(stability: Stability) -> list[str]:
    stability = labelled(stability, stability.labels)
    draws = counted(stability.size, stability.unit.removesuffix("s"))
    return [
        _headline(stability),
        *(["", *_table(stability), ""] if stability.samples else []),
        f"Each sample draws {draws} with replacement; the seed is {stability.seed}.",
        *stability.notes,
        *sources(stability.result),
    ]


def _headline(stability: Stability) -> str:
    rule, winners = RULE_NAMES[stability.rule], stability.winners
    samples = counted(stability.samples, "sample")
    if stability.undecided:
        samples += f", {stability.undecided:,} of them undecided"
    if winners is None:
        return f"The data itself is undecided under {rule}. These are the wins in {samples}."
    if len(winners) > 1:
        return f"{listed(winners)} tie under {rule}. These are the wins in {samples}."
    if not stability.samples:
        return f"{winners[0]} wins under {rule}. No sample was counted."
    own = next(row for row in stability.shares if row.candidate == winners[0])
    least = "at least " if own.possible else ""
    return f"{winners[0]} wins under {rule}, and in {least}{_percent(own.share)} of {samples}."


def _table(stability: Stability) -> list[str]:
    """Columns for ties and undecided samples appear only where there are some."""
    shown = [row for row in stability.shares if row.wins or row.ties or row.possible]
    rows = [["Candidate", "Wins", "Share", f"{100 * stability.confidence:g}% interval"]]
    rows += [
        [
            printable(row.candidate),
            f"{row.wins:,}",
            _percent(row.share),
            f"{_percent(row.low)} to {_percent(row.high)}",
        ]
        for row in shown
    ]
    for title, total, cells in (
        ("In ties", stability.tied, [row.ties for row in shown]),
        ("Still possible", stability.undecided, [row.possible for row in shown]),
    ):
        if total:
            for line, cell in zip(rows, [title, *(f"{count:,}" for count in cells)], strict=True):
                line.append(cell)
    for title, total in (("(tied)", stability.tied), ("(undecided)", stability.undecided)):
        cells_used = [title, f"{total:,}", _percent(total / stability.samples)]
        rows.append(cells_used + [""] * (len(rows[0]) - len(cells_used)))
    lines = _aligned(rows)
    if rest := stability.shares[len(shown) :]:
        never = listed([row.candidate for row in rest])
        lines.append(f"Won no sample (0% to {_percent(rest[0].high)} each): {never}.")
    return lines


def _aligned(rows: list[list[str]]) -> list[str]:
    """The first column to the left, and the others to the right."""
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(
            [name + " " * (widths[0] - _width(name)), *map(str.rjust, cells, widths[1:])]
        ).rstrip()
        for name, *cells in rows
    ]


def _width(text: str) -> int:
    """In a terminal's cells."""
    spacing = (letter for letter in text if not unicodedata.combining(letter))
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in spacing)


def _percent(share: float) -> str:
    """Never rounds to all or nothing."""
    if 0 < share < 0.0005:
        return "<0.1%"
    return ">99.9%" if 0.9995 <= share < 1 else f"{100 * share:.1f}%"
