"""The user's reading options, as one frozen value."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from numbers import Integral
from typing import Any, Literal, TypedDict, get_args

from ..election import Unranked
from ..election.values import check_unranked
from ..errors import InputError, as_flags, option, quoted
from ..files import StrPath
from ..wording import listed
from .names import folded
from .saved import SavedLayout

Overvote = Literal["end", "skip", "tie"]
Decimal = Literal["point", "comma"]

_LISTS = ("overvote_label", "blank_label", "candidates", "lower_is_better")
_ADDING_UP = ("overvote_label", "blank_label", "lower_is_better")


class ReadingKeywords(TypedDict, total=False):
    """The options as keywords, in every form that they may be given. `read` documents them."""

    format: str | None
    overvote: Overvote | None
    scores: bool
    transpose: bool
    columns: Sequence[str | int] | str | None
    sheet: str | None
    encoding: str | None
    decimal: Decimal | None
    weights: str | int | None
    merge: Mapping[str, str] | Sequence[str | tuple[str, str]] | str | None
    overvote_label: Sequence[str] | str | None
    blank_label: Sequence[str] | str | None
    candidates: Sequence[str] | str | None
    contest: str | None
    lower_is_better: Sequence[str | int] | str | None
    layout: SavedLayout | StrPath | None


@dataclass(frozen=True, kw_only=True)
class Options:
    """The options of `read`, which documents them. Each is stored in the form given here."""

    unranked: Unranked | None = None
    format: str | None = None
    overvote: Overvote | None = None
    scores: bool = False
    transpose: bool = False
    columns: Sequence[str | int] | str | None = None
    sheet: str | None = None
    encoding: str | None = None
    decimal: Decimal | None = None
    weights: str | int | None = None
    merge: tuple[tuple[str, str], ...] = ()
    overvote_label: tuple[str, ...] = ()
    blank_label: tuple[str, ...] = ()
    candidates: tuple[str, ...] = ()
    contest: str | None = None
    lower_is_better: tuple[str, ...] = ()
    layout: SavedLayout | None = None

    def __post_init__(self) -> None:
        if self.unranked is not None:
            check_unranked(self.unranked)
        _check_choice("overvote", self.overvote, get_args(Overvote))
        _check_choice("decimal", self.decimal, get_args(Decimal))
        for name in ("format", "sheet", "encoding", "contest"):
            _check_type(name, getattr(self, name), str | None, "text")
        for name in ("scores", "transpose"):
            if getattr(self, name) not in (True, False, None):
                raise InputError(f"{name} must be True or False, not {quoted(getattr(self, name))}")
        _check_type("weights", self.weights, str | int | None, "a column's title or number")
        stored: dict[str, object] = {name: _texts(name, getattr(self, name)) for name in _LISTS}
        stored["merge"] = _pairs(self.merge)
        stored["layout"] = _layout(self.layout)
        if not isinstance(self.columns, str):
            stored["columns"] = tuple(map(_column, _items("columns", self.columns))) or None
        for name, value in stored.items():
            object.__setattr__(self, name, value)

    @property
    def overvote_rule(self) -> Overvote:
        return self.overvote or "end"

    def is_blank(self, text: str) -> bool:
        """Whether the user named this text as the mark of a skipped rank."""
        return bool(self.blank_label) and folded(text) in map(folded, self.blank_label)

    def is_overvote(self, text: str) -> bool:
        """Whether the user named this text as the mark of an overvote."""
        return bool(self.overvote_label) and folded(text) in map(folded, self.overvote_label)

    def to_dict(self) -> dict[str, Any]:
        """The options that were given, as JSON values. `read` takes them as keywords."""
        given: dict[str, Any] = {}
        for field in fields(self):
            value = getattr(self, field.name)
            if value != field.default:
                given[field.name] = list(value) if isinstance(value, tuple) else value
        if self.merge:
            given["merge"] = dict(self.merge)
        if self.layout:
            given["layout"] = self.layout.to_dict()
        return given

    @classmethod
    def from_dict(cls, given: Mapping[str, Any]) -> Options:
        """From keywords, or from what `to_dict` gave."""
        known = {field.name for field in fields(cls)}
        for name in given:
            if name not in known:
                raise InputError(f"{quoted(name)} is not a reading option")
        return cls(**given)

    @classmethod
    def from_keywords(cls, keywords: ReadingKeywords, unranked: Unranked | None = None) -> Options:
        """An unknown keyword is a TypeError, as in any call."""
        given: dict[str, Any] = {"unranked": unranked, **keywords}
        return cls(**given)

    def to_flags(self) -> list[str]:
        """The arguments that give these options to a command, but for a saved layout."""
        return as_flags({name: v for name, v in self.to_dict().items() if name != "layout"})

    def changed(self, changes: Mapping[str, Any]) -> Options:
        """Labels, merges and lower-is-better columns add up, as repeated flags do."""
        given, new = self.to_dict(), Options.from_dict(changes)
        given.update(changes)
        given["merge"] = dict(self.merge + new.merge)
        for name in _ADDING_UP:
            given[name] = getattr(self, name) + getattr(new, name)
        return Options.from_dict(given)

    def with_saved(self) -> Options:
        """With the options of the saved layout, where these leave one open."""
        if self.layout is None:
            return self
        return Options.from_dict(self.layout.options).changed(self.to_dict())


def _check_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    if value is not None and value not in choices:
        allowed = listed(map(repr, choices), last="or")
        raise InputError(f"{name} must be {allowed}, not {quoted(value)}")


def _check_type(name: str, value: object, kind: Any, wanted: str) -> None:
    if not isinstance(value, kind):
        raise InputError(f"{option(name)} takes {wanted}, not {quoted(value)}")


def _items(name: str, given: Any) -> tuple[Any, ...]:
    if given is None:
        return ()
    if isinstance(given, str | int):
        return (given,)
    _check_type(name, given, Iterable, "text or a list")
    return tuple(given)


def _column(given: Any) -> str | int:
    _check_type("columns", given, str | Integral, "titles or numbers")
    return given if isinstance(given, str) else int(given)


def _texts(name: str, given: object) -> tuple[str, ...]:
    return tuple(dict.fromkeys(map(str, _items(name, given))))


def _pairs(given: object) -> tuple[tuple[str, str], ...]:
    pairs = []
    for item in given.items() if isinstance(given, Mapping) else _items("merge", given):
        pair = item.split("=", 1) if isinstance(item, str) else _items("merge", item)
        names = [str(name).strip() for name in pair]
        if len(names) != 2 or not all(names):
            raise InputError(f"{option('merge')} takes OLD=NEW, not {quoted(item)}")
        pairs.append((names[0], names[1]))
    return tuple(dict.fromkeys(pairs))


def _layout(given: object) -> SavedLayout | None:
    if given is None or isinstance(given, SavedLayout):
        return given
    if not isinstance(given, str | os.PathLike):
        return SavedLayout.from_dict(given)
    layout = SavedLayout.load(given)
    try:
        Options.from_dict(layout.options)
    except InputError as error:
        raise error.at(os.fspath(given)) from None
    return layout
