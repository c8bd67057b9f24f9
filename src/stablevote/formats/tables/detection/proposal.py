"""What detection is asked, and what it answers."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypedDict, Unpack

from ....errors import Rival
from ...notes import Doubt
from ...options import Options
from ..layout import Column, Kind, Layout, Role
from ..sample import Sample
from ..selection import as_option


class Settings(TypedDict, total=False):
    """The fields of a `Layout` that a proposal chooses. The sample's heading gives the rest."""

    transposed: bool
    scores: bool
    any_numbers: bool
    worded_ranks: bool
    counts_in_header: bool
    separator: str
    blank_labels: tuple[str, ...]
    ids_in_names: bool
    contest: str


@dataclass(frozen=True)
class Request:
    """A sample, and the user's constraints on its layout."""

    sample: Sample
    options: Options
    told: str | None
    """The format that the user named."""
    among: Sequence[int]
    """The columns that may hold ballots, in the user's order if the user chose them."""
    weight: int | None = None
    marks: int | None = None
    """A column that is titled as a count, but counts the marks on its row."""

    @property
    def chosen(self) -> bool:
        return bool(self.options.columns)

    def allows(self, *formats: str) -> bool:
        return self.told is None or self.told in formats

    def column(
        self,
        position: int,
        role: Role,
        reason: str,
        *,
        name: str = "",
        rank: int = 0,
        lower_is_better: bool = False,
    ) -> Column:
        return Column(self.sample.text(position), role, name, rank, lower_is_better, reason)

    def layout(
        self, kind: Kind, used: Mapping[int, Column], reason: str, **fields: Unpack[Settings]
    ) -> Layout:
        """The columns that are not in `used` are left out, but for the weights."""
        heading = self.sample.heading
        columns = [used.get(i) or Column(title.text) for i, title in enumerate(heading.titles)]
        if self.weight is not None and not fields.get("transposed"):
            why = "You said so." if self.options.weights else "Its title says so."
            columns[self.weight] = self.column(self.weight, "weight", why)
        return Layout(
            kind=kind,
            columns=tuple(columns),
            title_rows=heading.title_rows,
            header_rows=heading.header_rows,
            origin=heading.origin,
            reasons=(reason,),
            **fields,
        )

    def choosing(self, columns: Sequence[int]) -> dict[str, Any]:
        return {"columns": as_option(self.sample, columns)}


@dataclass(frozen=True)
class Proposal:
    layout: Layout
    fit: float
    selects: Mapping[str, Any]
    """The options that make this the only proposal."""
    doubts: tuple[Doubt, ...] = ()
    notices: tuple[str, ...] = ()
    whole_table: bool = False
    """Whether it leaves no room for another contest in other columns."""

    @property
    def claims(self) -> set[int]:
        return set(self.layout.used) - set(self.layout.having("weight"))

    def excludes(self, other: Proposal) -> bool:
        return self.whole_table or other.whole_table or bool(self.claims & other.claims)

    def as_rival(self) -> Rival:
        text = self.layout.description
        if self.layout.contest:
            text = f"the contest {self.layout.contest!r}"
        elif not self.whole_table:
            text += f", from {self.layout.columns[min(self.claims)].title[:60]!r}"
        return Rival(text, self.selects)

    def doubting(self, *doubts: Doubt) -> Proposal:
        return replace(self, doubts=self.doubts + doubts)


def share(count: float, total: float) -> float:
    return count / total if total else 0.0


def on_rows(count: int, total: int, what: str = "rows") -> str:
    """For a reason: "all 7 rows", or "6 of 7 rows"."""
    return f"all {total:,} {what}" if count == total else f"{count:,} of {total:,} {what}"
