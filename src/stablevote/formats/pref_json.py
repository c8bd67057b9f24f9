"""The JSON that pref_voting writes."""

from __future__ import annotations

import json
from typing import Any

from ..election import Profile
from ..election.marks import by_rank
from ..election.values import candidate_tuple, exact
from ..errors import InputError, quoted
from .box import BallotBox
from .names import tidy, told_apart
from .numbers import Numbers
from .source import Source


def read(source: Source) -> Profile:
    source.notes.layout = "pref_voting JSON"
    source.notes.reproduce["format"] = "json"
    try:
        data = json.load(source.text())
    except json.JSONDecodeError as error:
        raise InputError(f"the JSON is malformed: {error.msg}", line=error.lineno) from None
    except (RecursionError, ValueError):
        raise InputError("the JSON is nested too deeply or holds a huge number") from None

    keys = [str(key) for key in candidate_tuple(map(str, _field(data, "candidates", list)))]
    index = {key: i for i, key in enumerate(keys)}
    box = BallotBox(source.notes)
    for position, entry in enumerate(_field(data, "rankings", list), 1):
        try:
            ranks = _field(entry, "ranking", dict)
            for key in ranks.keys() - index.keys():
                raise InputError(f"unknown candidate {quoted(key)}")
            ranking = by_rank(
                {index[key]: exact(rank) for key, rank in ranks.items() if rank is not None}
            )
            box.add(ranking, Numbers().count(str(entry.get("count", 1))))
        except InputError as error:
            raise InputError(f"ranking {position}: {error.cause}") from None
    shown = _field(data, "cmap", dict) if data.get("cmap") else {}
    names = [tidy(str(shown.get(key, key))) or key for key in keys]
    return box.close(told_apart(names, keys, source.notes))


def _field(data: Any, name: str, kind: type) -> Any:
    if not isinstance(data, dict) or not isinstance(data.get(name), kind):
        raise InputError(
            f'expected an object with {"a list" if kind is list else "an object"} "{name}"'
        )
    return data[name]
