"""What both kinds of worker share: where jobs run, what they need, and how they are called."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass, field
from numbers import Integral
from typing import TYPE_CHECKING, Generic, TypeAlias, TypeVar

from ...engine.resources import parse_size
from ...errors import InputError, Spelling, current_spelling, option, quoted, spelling

if TYPE_CHECKING:
    from distributed import Client

Job = TypeVar("Job")
Outcome = TypeVar("Outcome")

Task: TypeAlias = Callable[[Job, int], Outcome]
"""A function of a job and the bytes that it may use. Workers import it by name."""

Scheduler: TypeAlias = "Client | str | os.PathLike[str]"

# A worker may die by chance, or of another job. So a job gets a second try, alone on its worker.
# More tries would only cost more workers, and a cluster does not always replace them.
TRIES = 2


@dataclass(frozen=True)
class Placement:
    """Where jobs run."""

    workers: int | None = None
    scheduler: Scheduler | None = None
    memory_limit: int | str | None = None
    """For all workers together."""

    def __post_init__(self) -> None:
        if self.workers is not None:
            check_whole(self.workers, "workers")
        if self.memory_limit is not None:
            parse_size(self.memory_limit)


@dataclass(frozen=True)
class Needs:
    """What a worker must have, besides this version of stablevote."""

    packages: tuple[str, ...] = ()
    """Each in the version that is installed here."""
    memory: int = 1
    """Bytes for each job."""
    memory_option: str = "memory_limit"
    """The option that set `memory`, for messages."""

    def shortfall(self, memory: int) -> str:
        return (
            f"{memory / 2**20:,.0f} MiB for each job, but this {option(self.memory_option)} needs"
            f" {self.memory / 2**20:,.0f} MiB"
        )


@dataclass(frozen=True)
class Call(Generic[Job, Outcome]):
    """A job as it travels. Its messages name options as the caller spells them."""

    task: Task[Job, Outcome]
    job: Job
    memory: int
    spelling: Spelling = field(default_factory=current_spelling)

    def __call__(self) -> Outcome:
        with spelling(self.spelling):
            return self.task(self.job, self.memory)


def check_whole(value: object, keyword: str, least: int = 1) -> int:
    if not isinstance(value, Integral) or int(value) < least:
        cause = f"{option(keyword)} takes a whole number from {least} up, not {quoted(value)}"
        raise InputError(cause)
    return int(value)
