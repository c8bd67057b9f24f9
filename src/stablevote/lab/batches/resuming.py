"""The options of a batch as they are saved, and which of them a rerun may change."""

from __future__ import annotations

import math
import os
from collections.abc import Sequence
from typing import Any

from ...engine import Solving
from ...engine.resources import parse_size
from ...errors import option
from ...formats import Options
from ...wording import listed
from ..journal import START_AGAIN, Journal
from .inputs import normalised

_LIMITS = ("time_limit", "memory_limit")


def saved_form(
    paths: Sequence[str], solving: Solving, memory_limit: int | str | None, reading: Options
) -> dict[str, Any]:
    seconds = solving.time_limit
    return {
        "command": "batch",
        "paths": [[path, os.path.abspath(path)] for path in sorted(set(map(normalised, paths)))],
        "rule": solving.rule,
        "time_limit": None if seconds is None or math.isinf(seconds) else float(seconds),
        "memory_limit": None if memory_limit is None else parse_size(memory_limit),
        "method": solving.method,
        **reading.to_dict(),
    }


def reconciled(journal: Journal[str], wanted: dict[str, Any], *, retry: bool) -> dict[str, Any]:
    """The options to save for this run. Raises if its rows must not join those saved."""
    saved = journal.saved_options()
    if saved is None:
        return wanted
    if "program_version" not in saved:
        saved = _without_defaults(saved, wanted)
    journal.refuse_changes(saved, wanted, free=("paths", *_LIMITS))
    try:
        before = {str(path): str(place) for path, place in saved["paths"]}
        limits = {name: _bound(saved.get(name)) for name in _LIMITS}
    except (KeyError, TypeError, ValueError):
        raise journal.refusal("its saved options are damaged") from None
    for name, limit in limits.items():
        _check_limit(journal, name, limit, _bound(wanted[name]), retry)
    now = dict(wanted["paths"])
    _check_paths(journal, before, now)
    return wanted | {"paths": sorted((before | now).items())}


def _without_defaults(saved: dict[str, Any], wanted: dict[str, Any]) -> dict[str, Any]:
    """Release 1.0 saved every reading option, given or not."""
    given = {name: value for name, value in saved.items() if value is not False and value != []}
    if given.get("overvote") == "end" and "overvote" not in wanted:
        del given["overvote"]
    return given


def _bound(limit: float | None) -> float:
    return math.inf if limit is None else float(limit)


def _check_limit(journal: Journal[str], name: str, before: float, now: float, retry: bool) -> None:
    """One file holds one set of limits: an undecided row was given at least what is saved."""
    if now == before or (retry and now > before):
        return
    change = f"{option(name)} was {_limit_text(name, before)} and is now {_limit_text(name, now)}"
    if now > before:
        advice = f"add {option('retry', True)} to redo the undecided rows with the larger limit"
    else:
        advice = f"a limit may only grow, so give the earlier one, or {START_AGAIN}"
    raise journal.refusal(f"it holds a run with other options ({change})", advice)


def _limit_text(name: str, limit: float) -> str:
    if name == "time_limit":
        return f"{limit:g}"
    return "not given" if math.isinf(limit) else f"{limit:.0f}"


def _check_paths(journal: Journal[str], before: dict[str, str], now: dict[str, str]) -> None:
    """Paths may come and go, as those of a shell pattern do. Another collection is a slip."""
    shared = sorted(before.keys() & now.keys())
    if not shared:
        raise journal.refusal(f"it holds the rows of other paths ({listed(before, 3)})")
    for path in shared:
        # If the earlier place is gone, the files have moved, and their hashes tell the rest.
        places = before[path], now[path]
        if all(map(os.path.exists, places)) and not os.path.samefile(*places):
            raise journal.refusal(f"its {path} is {before[path]}, not {now[path]}")
