"""The Condorcet Election Format, .cvotes."""

from __future__ import annotations

import re

from ..election import Profile
from ..election.values import Exact, check_size
from ..errors import InputError, quoted
from ..wording import listed
from .box import BallotBox
from .names import tidy
from .numbers import Numbers
from .source import Source, at_line

_PARAMETER = re.compile(r"#/([^:]*):([^#]*)")


def recognises(head: list[str]) -> bool:
    return any(_PARAMETER.match(line) for line in head)


def read(source: Source) -> Profile:
    notes = source.notes
    notes.layout = "Condorcet .cvotes"
    lines = list(source.distinct_lines())
    parameters = {
        tidy(found[1]).lower(): (line, found[2].strip())
        for line, text, _ in lines
        if (found := _PARAMETER.match(text))
    }
    implicit = _switch(parameters, "implicit ranking", default=True)
    weighted = _switch(parameters, "weight allowed", default=False)
    line, declared = parameters.get("candidates", (0, ""))
    index = {
        name: i
        for i, name in enumerate(dict.fromkeys(filter(None, map(tidy, declared.split(";")))))
    }
    with at_line(line):
        check_size(len(index))

    box, numbers = BallotBox(notes), Numbers(source.options.decimal)
    dropped: dict[str, None] = {}
    for line, text, times in lines:
        if text.startswith("#"):
            continue
        with at_line(line):
            ranking, factors = _vote(text, numbers)
            for name in (name for rank in ranking for name in rank if name not in index):
                if declared:
                    dropped[name] = None
                else:
                    check_size(len(index) + 1)
                    index[name] = len(index)
        if "^" in factors and not weighted:
            notes.notice(
                "Weights (^) are ignored, since the file does not say 'Weight Allowed: true'."
            )
        ranks = [[index[name] for name in rank if name in index] for rank in ranking]
        box.add(ranks, factors.get("*", 1) * times, factors.get("^", 1) if weighted else 1)
    if dropped:
        notes.notice(f"Not declared as candidates, and left out: {listed(dropped)}.")
    return box.close(list(index), "last" if implicit else "ignore")


def _switch(parameters: dict[str, tuple[int, str]], name: str, *, default: bool) -> bool:
    line, value = parameters.get(name, (0, str(default)))
    if value.lower() not in ("true", "false"):
        raise InputError(f"'{name}' must be true or false, not {quoted(value)}", line=line)
    return value.lower() == "true"


def _vote(text: str, numbers: Numbers) -> tuple[list[list[str]], dict[str, Exact]]:
    order, *rest = re.split(r"([*^])", text.partition("#")[0].rpartition("||")[2])
    factors = dict(zip(rest[::2], map(numbers.count, rest[1::2]), strict=True))
    if 2 * len(factors) != len(rest):
        raise InputError("a vote has at most one count (*) and one weight (^)")
    if order.strip().upper() == "/EMPTY_RANKING/":
        return [], factors
    ranking = [[tidy(name) for name in rank.split("=")] for rank in order.split(">")]
    if not all(all(rank) for rank in ranking):
        raise InputError(f"a name is missing in {quoted(text)}")
    return ranking, factors
