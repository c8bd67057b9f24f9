"""What the user asks of the solver."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from ..errors import InputError, quoted
from ..rules import RULE_NAMES, Rule
from .resources import check_seconds

Method: TypeAlias = Literal["auto", "search", "sweep", "reference"]

METHODS = get_args(Method)


def check_rule(rule: object) -> None:
    if rule not in RULE_NAMES:
        raise InputError(f"the rule must be 'sv' or 'ssv', not {quoted(rule)}")


@dataclass(frozen=True, slots=True)
class Solving:
    """The options of `stablevote.solve`, which documents them."""

    rule: Rule = "sv"
    time_limit: float | None = None
    memory_limit: int | str | None = None
    threads: int | None = None
    method: Method = "auto"
    step_limit: int | None = None
    """A limit in counted work, which gives the same result on any machine."""

    def __post_init__(self) -> None:
        check_seconds(self.time_limit)
        check_rule(self.rule)
        if self.method not in METHODS:
            raise InputError(
                f"the method must be one of {', '.join(METHODS)}, not {quoted(self.method)}"
            )
