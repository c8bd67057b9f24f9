"""A layout: all that a reader needs to know to turn a table into ballots."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal, get_args

from ...errors import InputError, quoted
from .formats import LAYOUTS

Kind = Literal[
    "ranks",
    "choices",
    "ranking",
    "ovals",
    "long",
    "pairwise",
    "edges",
    "margins",
    "scottish",
    "votekit",
]
Role = Literal[
    "unused",
    "voter",
    "weight",
    "candidate",
    "overvote",
    "rank",
    "ranking",
    "oval",
    "ballot",
    "name",
    "value",
    "contest",
    "left",
    "right",
    "outcome",
    "left won",
    "right won",
    "draw",
    "winner",
    "loser",
    "margin",
]

ROLES: dict[Role, str] = {
    "unused": "left out",
    "voter": "identifies the voter",
    "weight": "how many times the row counts",
    "candidate": "a candidate",
    "overvote": "the rank at which the ballot has an overvote",
    "rank": "the name put in one rank",
    "ranking": "a whole ranking",
    "oval": "1 if a candidate has a rank",
    "ballot": "a ballot, or which ballot the row belongs to",
    "name": "the candidate's name",
    "value": "the candidate's rank or score",
    "contest": "which contest the row belongs to",
    "left": "one side",
    "right": "the other side",
    "outcome": "who won",
    "left won": "1 if the one side won",
    "right won": "1 if the other side won",
    "draw": "1 if neither side won",
    "winner": "the winner",
    "loser": "the loser",
    "margin": "the winner's margin",
}

_MANY = 10**9
_ASIDE: dict[Role, tuple[int, int]] = {"unused": (0, _MANY), "voter": (0, _MANY), "weight": (0, 1)}
# The least and the most columns that each kind of layout has in each role.
_NEEDS: dict[tuple[Kind, bool], dict[Role, tuple[int, int]]] = {
    ("ranks", False): {"candidate": (1, _MANY), "overvote": (0, 1), **_ASIDE},
    ("ranks", True): {"name": (1, 1), "ballot": (1, _MANY), "unused": (0, _MANY)},
    ("choices", False): {"rank": (1, _MANY), **_ASIDE},
    ("choices", True): {"ballot": (1, _MANY), "unused": (0, _MANY)},
    ("ranking", False): {"ranking": (1, 1), **_ASIDE},
    ("ovals", False): {"oval": (1, _MANY), **_ASIDE},
    ("long", False): {
        "ballot": (1, _MANY),
        "name": (1, 1),
        "value": (1, 1),
        "contest": (0, 1),
        **_ASIDE,
    },
    ("pairwise", False): {
        "left": (1, 1),
        "right": (1, 1),
        "outcome": (0, 1),
        "left won": (0, 1),
        "right won": (0, 1),
        "draw": (0, _MANY),
        **_ASIDE,
    },
    ("edges", False): {"winner": (1, 1), "loser": (1, 1), "margin": (0, 1), **_ASIDE},
    ("margins", False): {"candidate": (1, _MANY), "name": (0, 1), "unused": (0, _MANY)},
    ("scottish", False): {},
    ("votekit", False): {},
}


@dataclass(frozen=True)
class Column:
    title: str
    role: Role = "unused"
    name: str = ""
    """For a candidate or an oval: the candidate's name. By default, the title."""
    rank: int = 0
    """For a rank or an oval: which rank, from 1. By default, ranks run from left to right."""
    lower_is_better: bool = False
    """For a ballot among columns of scores: this one runs the other way."""
    reason: str = field(default="", compare=False)


@dataclass(frozen=True, kw_only=True)
class Layout:
    kind: Kind
    columns: tuple[Column, ...] = ()
    """Every column of the table, in order."""
    title_rows: int = 0
    """Rows above the header. Empty rows are never counted."""
    header_rows: int = 1
    transposed: bool = False
    """Each ballot is a column."""
    scores: bool = False
    """Higher numbers are better. Among pairwise outcomes: 1 is a win for the left, 0 a loss."""
    any_numbers: bool = False
    """Ranks need not lie between 1 and the number of candidates."""
    worded_ranks: bool = False
    """A rank is the one number in a label, whatever the words around it."""
    counts_in_header: bool = False
    """The title of each ballot's column says how many times it counts."""
    separator: str = ""
    """Between the names of a ranking in one cell. `[` stands for a list in brackets."""
    blank_labels: tuple[str, ...] = ()
    """Cells that rank nobody, beyond the usual ones."""
    overvote_labels: tuple[str, ...] = ()
    ids_in_names: bool = False
    """A number in brackets after a name is no part of it."""
    contest: str = ""
    origin: str = ""
    """The program that wrote the table, if that shows."""
    reasons: tuple[str, ...] = field(default=(), compare=False)

    @property
    def format(self) -> str:
        """A key of `LAYOUTS`."""
        return "scores" if self.kind == "ranks" and self.scores else self.kind

    @property
    def description(self) -> str:
        if not self.transposed:
            return LAYOUTS[self.format]
        if self.kind == "choices":
            return "a row per rank, holding names"
        return f"a row per candidate, holding {self.format}"

    @property
    def roles(self) -> tuple[Role, ...]:
        """The roles that a column can have in this kind of layout."""
        return tuple(_NEEDS.get((self.kind, self.transposed), ()))

    def having(self, *roles: Role) -> list[int]:
        """The positions of the columns in these roles."""
        return [i for i, column in enumerate(self.columns) if column.role in roles]

    @property
    def used(self) -> list[int]:
        """The positions of the columns that the count depends on."""
        return [
            i for i, column in enumerate(self.columns) if column.role not in ("unused", "voter")
        ]

    def in_rank_order(self) -> list[int]:
        """The columns in the role "rank", best first."""
        found = self.having("rank")
        numbered = all(self.columns[i].rank for i in found)
        return sorted(found, key=lambda i: self.columns[i].rank) if numbered else found

    def with_role(self, position: int, role: Role) -> Layout:
        """The same, but for the role of one column. Positions count from 0."""
        columns = list(self.columns)
        if columns[position].role != role:
            columns[position] = replace(columns[position], role=role, reason="You said so.")
        return replace(self, columns=tuple(columns))

    def check(self) -> None:
        """Raises `InputError` unless the roles make up this kind of layout."""
        needs = _NEEDS.get((self.kind, self.transposed))
        if needs is None:
            raise InputError(f"a layout of kind {self.kind!r} cannot be transposed")
        for column in self.columns:
            if column.role not in needs:
                raise InputError(
                    f"the column {quoted(column.title)} cannot have the role {column.role!r}"
                    f" in {self.description}"
                )
        for role, (least, most) in needs.items():
            found = len(self.having(role))
            if found < least:
                raise InputError(f"the layout needs a column with the role {role!r}")
            if found > most:
                raise InputError(f"the layout has {found} columns with the role {role!r}, not one")
        has_marks = bool(self.having("left won", "right won"))
        if self.kind == "pairwise" and bool(self.having("outcome")) == has_marks:
            raise InputError("the layout needs an 'outcome', or else 'left won' or 'right won'")

    def to_dict(self) -> dict[str, Any]:
        """Plain JSON data."""
        data = {k: list(v) if isinstance(v, tuple) else v for k, v in vars(self).items()}
        return data | {"columns": [dict(vars(column)) for column in self.columns]}

    @classmethod
    def from_dict(cls, data: object) -> Layout:
        """The reverse of `to_dict`. Fields that have a default may be left out."""
        given = _checked(data, cls(kind="ranks"), "the layout", "kind")
        given["kind"] = _one_of(given["kind"], get_args(Kind), "kind")
        given["columns"] = tuple(map(_column, given.get("columns", ())))
        for name in ("blank_labels", "overvote_labels", "reasons"):
            given[name] = tuple(given.get(name, ()))
            if not all(isinstance(text, str) for text in given[name]):
                raise InputError(f"in the layout, {name!r} must be a list of texts")
        return cls(**given)


def _column(data: object) -> Column:
    given = _checked(data, Column(""), "a column of the layout", "title")
    given["role"] = _one_of(given.get("role", "unused"), get_args(Role), "role")
    return Column(**given)


def _checked(data: object, model: Layout | Column, what: str, required: str) -> dict[str, Any]:
    """Each field must have the type that it has in `model`."""
    if not isinstance(data, Mapping) or required not in data:
        raise InputError(f"{what} must be an object with a {required!r}")
    known = {entry.name: type(getattr(model, entry.name)) for entry in fields(model)}
    for name, value in data.items():
        if name not in known:
            raise InputError(f"{what} has the unknown field {quoted(name)}")
        found = tuple if isinstance(value, list) else type(value)
        if found is not known[name] or (found is int and not 0 <= value < _MANY):
            raise InputError(f"in {what}, {name!r} cannot be {quoted(value)}")
    return dict(data)


def _one_of(value: str, allowed: tuple[str, ...], what: str) -> str:
    if value not in allowed:
        raise InputError(
            f"in the layout, {what} must be one of {', '.join(allowed)}, not {quoted(value)}"
        )
    return value
