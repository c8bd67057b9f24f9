"""What a reader finds out beside the election: facts, assumptions and doubts."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ..election.values import Exact
from ..errors import Rival


@dataclass(frozen=True)
class Doubt:
    """A reason to think that the input may mean something else."""

    kind: str
    text: str
    """Whole sentences, without advice: that is added once the rival has been tried."""
    rival: Rival | None = None
    keep: Mapping[str, Any] = field(default_factory=dict)
    """The options that confirm the present reading."""
    plain: bool = False
    """Whether the rival is so likely that a count which depends on it must be refused."""


@dataclass(frozen=True)
class Column:
    """What a column of a table was taken for."""

    number: int
    """From 1."""
    title: str
    role: str
    detail: str = ""


@dataclass
class Notes:
    """A reader fills these in. They become a `Reading` and an `Inspection`."""

    format: str = ""
    layout: str = ""
    encoding: str | None = None
    columns_used: list[str] = field(default_factory=list)
    columns_left_out: list[str] = field(default_factory=list)
    ballots: Exact | None = None
    blank: Exact = 0
    cut_short: Exact = 0
    repeats: Exact = 0
    """Ballots on which a name is repeated."""
    repeated_marks: Counter[str] = field(default_factory=Counter)
    """For each name, how often it was marked again on a ballot that already had it."""
    notices: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    contest: str | None = None
    contests: list[str] = field(default_factory=list)
    """Every ranked contest in the input."""
    names_are_typed: bool = False
    """Whether names are spelt out on each ballot, where slips happen, and not listed once."""
    namesakes: set[str] = field(default_factory=set)
    """Names that were given a label because the file itself keeps their bearers apart."""

    reasons: list[str] = field(default_factory=list)
    """Why this layout was chosen."""
    columns: list[Column] = field(default_factory=list)
    roles: dict[str, str] = field(default_factory=dict)
    """The roles that a column can have in this layout, each with its meaning."""
    rows: list[list[str]] = field(default_factory=list)
    """The first rows of a table, of which `header_rows` are not ballots."""
    header_rows: int = 0
    reproduce: dict[str, Any] = field(default_factory=dict)
    """The options that select this reading with no guess."""
    rivals: list[Rival] = field(default_factory=list)
    """Readings that fit too badly to raise a doubt."""
    layout_data: dict[str, Any] | None = None
    """A table's layout, as it is saved."""

    def notice(self, text: str) -> None:
        if text not in self.notices:
            self.notices.append(text)

    def doubt(
        self,
        kind: str,
        text: str,
        rival: Rival | None = None,
        keep: Mapping[str, Any] | None = None,
        plain: bool = False,
    ) -> None:
        doubt = Doubt(kind, text, rival, keep or {}, plain)
        if doubt not in self.doubts:
            self.doubts.append(doubt)
