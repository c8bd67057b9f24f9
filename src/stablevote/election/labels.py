"""Names to print for candidates who are known by other values, as with pref_voting's `cmap`.

Results keep the values. Whatever prints one first makes a twin that holds the names.
"""

from __future__ import annotations

import copy
import dataclasses
import typing
from collections.abc import Mapping
from functools import cache
from types import UnionType
from typing import Any, TypeVar

from .profile import Profile
from .tournament import Tournament
from .values import Candidate

Labels = Mapping[Candidate, str]

Value = TypeVar("Value")


def labelled(value: Value, labels: Labels | None) -> Value:
    """A twin of an election, or of a dataclass such as `Result`, with names for its candidates.

    A field's annotation tells a candidate from other numbers, such as a margin.
    """
    if not labels:
        return value
    twin: Value = _relabelled(value, type(value), labels)
    return twin


def _relabelled(value: Any, annotation: Any, labels: Labels) -> Any:
    if value is None:
        return None
    if typing.get_origin(annotation) in (typing.Union, UnionType):
        annotation = next(kind for kind in typing.get_args(annotation) if kind is not type(None))
    if annotation is Candidate:
        return labels.get(value, value)
    if isinstance(value, Profile | Tournament):
        return _election(value, labels)
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return _dataclass(value, labels)
    inner = [kind for kind in typing.get_args(annotation) if kind is not Ellipsis]
    if isinstance(value, Mapping) and len(inner) == 2:
        return {
            _relabelled(key, inner[0], labels): _relabelled(item, inner[1], labels)
            for key, item in value.items()
        }
    if isinstance(value, tuple | list | frozenset) and inner:
        kinds = inner * len(value) if len(inner) == 1 else inner
        pairs = zip(value, kinds, strict=True)
        return type(value)(_relabelled(item, kind, labels) for item, kind in pairs)
    return value


def _dataclass(value: Any, labels: Labels) -> Any:
    annotations = _annotations(value.__class__)
    changes = {
        field.name: _relabelled(getattr(value, field.name), annotations[field.name], labels)
        for field in dataclasses.fields(value)
        if field.init
    }
    if "labels" in changes:
        changes["labels"] = None
    return dataclasses.replace(value, **changes)


@cache
def _annotations(kind: type) -> dict[str, Any]:
    return typing.get_type_hints(kind)


def _election(election: Any, labels: Labels) -> Any:
    twin = copy.copy(election)
    twin._candidates = tuple(labels.get(c, c) for c in election.candidates)
    twin.labels = None
    # These caches are keyed by the old candidates.
    vars(twin).pop("_indices", None)
    if isinstance(twin, Profile):
        twin._tournament = None
    return twin
