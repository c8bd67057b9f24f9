"""The rows that the lab yields and saves. They are plain dictionaries, ready for a data frame."""

from typing import Any, NotRequired, Required, TypedDict

from ..rules import Rule

RULES: tuple[Rule, Rule] = ("sv", "ssv")


class BatchRow(TypedDict, total=False):
    """One file: either `error`, or the fields of `Result.to_dict`."""

    file: Required[str]
    format_version: Required[int]
    error: str
    missing: bool
    """The file is gone. The rest of the row is what was found while it was there."""
    sha256: str
    """Of the file, unless `reading` holds the same."""
    previous: dict[str, Any]
    """The row that an earlier release saved for the same file, if its winners were not these."""
    program_version: str
    rule: Rule
    winners: list[str] | None
    """None if undecided."""
    possible_winners: list[str]
    stopped_by: str | None
    caveats: list[dict[str, Any]]
    condorcet_winner: str | None
    smith_set: list[str]
    undefeated: list[str] | None
    candidates: list[str]
    ballots: float | None
    unranked: str | None
    method: str
    work: dict[str, int]
    reading: dict[str, Any] | None


class ExperimentRow(TypedDict):
    """One random election under both rules. None means undecided, except in `voters` and `file`."""

    format_version: int
    program_version: NotRequired[str]
    model: str
    candidates: int
    voters: int | None
    sample: int
    condorcet_winner: bool
    smith_size: int
    undefeated_size: int | None
    differ: bool | None
    file: str | None
    """Where the election is saved within the output, if the rules differ on it."""
    sv_winners: list[str] | None
    sv_method: str
    sv_steps: int
    ssv_winners: list[str] | None
    ssv_method: str
    ssv_steps: int


class OrderRow(TypedDict):
    """One order of the edge groups. If it is wrong, the last three fields show how."""

    format_version: int
    index: int
    order: list[int]
    correct: bool | None
    formula: str | None
    rule: Rule | None
    winner: str | None
