"""What the fields of records hold."""

from __future__ import annotations

import re
from collections import Counter
from functools import lru_cache
from typing import Any, Literal

from ...election.values import check_size
from ..tables.markers import is_marker
from ..tables.markers import key as words
from .lists import is_name, is_number, is_ranking

Shape = Literal["value", "list", "object", "other"]

SCORE_FIELD = re.compile(r"scor|rating|star|point|grade", re.IGNORECASE)
SIDES_FIELDS = ("models", "players", "teams")

_LONGEST_CELL = 300
"""Longer text is a prompt or a comment: no name, number or outcome."""
# In an entry such as {"candidate": "Ana", "rank": 1}. Names go before ids.
_THINGS = ("candidate", "option", "model", "choice", "item")
_NAME_FIELDS = (
    *(f"{thing} name" for thing in _THINGS),
    "candidate",
    "name",
    *_THINGS[1:],
    *(f"{thing} id" for thing in _THINGS),
    "id",
)
_NUMBER_FIELD = re.compile(r"(?:overall |final )?(?:rank|ranking|score|rating|position|preference)")


def shapes_of(sample: list[dict[str, Any]]) -> dict[str, Shape]:
    found: dict[str, Counter[Shape]] = {}
    for record in sample:
        for key, value in record.items():
            if key not in found:
                check_size(len(found) + 1)
                found[key] = Counter()
            if value is not None and value != [] and value != {}:
                found[key][_shape(value)] += 1
    return {key: _common_shape(shapes) for key, shapes in found.items()}


def _common_shape(shapes: Counter[Shape]) -> Shape:
    """A field of rankings stays one despite a faulty value, so that the fault is reported."""
    if shapes.keys() <= {"value"}:
        return "value"
    commonest = shapes.most_common(1)[0][0]
    return "other" if commonest == "value" else commonest


def _shape(value: Any) -> Shape:
    if isinstance(value, str):
        is_long_ranking = value.count(" > ") > _LONGEST_CELL // 30 and "\n" not in value
        return "value" if len(value) <= _LONGEST_CELL or is_long_ranking else "other"
    if not isinstance(value, list | dict):
        return "other" if isinstance(value, bytes) else "value"
    if is_ranking(value):
        return "list"
    return "other" if numbers_by_name(value) is None else "object"


def _is_numeral(value: object) -> bool:
    """A number, perhaps in quotes, or nothing."""
    return value in (None, "") or is_number(value) or (isinstance(value, str) and value.isdecimal())


def numbers_by_name(value: Any) -> dict[str, Any] | None:
    """From `{"Ana": 1}`, `{"1": "Ana"}` or `[{"candidate": "Ana", "rank": 1}]`."""
    if isinstance(value, dict):
        return value if all(map(_is_numeral, value.values())) else _from_ranks(value)
    if not isinstance(value, list) or not all(isinstance(entry, dict) for entry in value):
        return None
    numbers = {}
    for entry in value:
        name_key, number_key = _entry_keys(tuple(entry))
        if name_key is None or number_key is None:
            return None
        if not is_name(name := entry[name_key]) or str(name) in numbers:
            return None
        numbers[str(name)] = entry[number_key]
    return numbers


@lru_cache(64)
def _entry_keys(keys: tuple[str, ...]) -> tuple[str | None, str | None]:
    """The key of an entry's name, and that of its only rank or score."""
    by_words = {words(key): key for key in keys}
    name = next((by_words[field] for field in _NAME_FIELDS if field in by_words), None)
    numbers = [key for field, key in by_words.items() if _NUMBER_FIELD.fullmatch(field)]
    return name, numbers[0] if len(numbers) == 1 else None


def _from_ranks(names: dict[str, Any]) -> dict[str, int] | None:
    """Ranks may start at 0. A repeated name keeps its best."""
    if not all(re.fullmatch(r"\d{1,4}", str(rank)) for rank in names):
        return None
    ranked = [names[rank] for rank in sorted(names, key=int) if names[rank] not in (None, "")]
    if not all(isinstance(name, str) and is_name(name) and not is_marker(name) for name in ranked):
        return None
    return {name: rank for rank, name in enumerate(dict.fromkeys(ranked), 1)}


def with_plain_sides(record: Any) -> Any:
    """A battle whose sides are two names in one field, or objects with a name, as flat fields."""
    if not isinstance(record, dict):
        return record
    flat = {}
    for key, value in record.items():
        if key in SIDES_FIELDS and isinstance(value, list) and len(value) == 2:
            thing = key.removesuffix("s")
            flat[f"{thing}_a"], flat[f"{thing}_b"] = map(_name_in, value)
        elif is_two_sides(value):
            flat |= {f"{key}_{side.lower()}": name for side, name in value.items()}
        else:
            flat[key] = _name_in(value)
    return flat


def is_two_sides(value: Any) -> bool:
    """As in `{"A": "Ana", "B": "Ben"}`."""
    return (
        isinstance(value, dict)
        and sorted(str(side).lower() for side in value) == ["a", "b"]
        and all(isinstance(name, str) for name in value.values())
    )


def _name_in(side: Any) -> Any:
    return side.get("name", side.get("model", side)) if isinstance(side, dict) else side
