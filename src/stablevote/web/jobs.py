"""What the server asks of a worker, and what it hears back."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from .limits import Limits

Task: TypeAlias = Literal["inspect", "count", "report", "certificate"]

Event: TypeAlias = dict[str, Any]
"""One line of a streamed answer. The last has the "event" "done" or "error"."""


@dataclass(frozen=True, kw_only=True)
class Job:
    task: Task
    files: tuple[tuple[str, bytes], ...] = field(repr=False)
    reading: Mapping[str, Any]
    """Keywords of `stablevote.read`, not yet checked, but known to name no path."""
    rule: Literal["sv", "ssv"]
    without: tuple[str, ...]
    title: str | None
    seconds: float
    limits: Limits

    @property
    def most_seconds(self) -> float:
        """A report counts once to name the winner soon, and again to explain."""
        counts = 2 if self.task == "report" else 1
        return counts * self.seconds + self.limits.reading_seconds


class Refusal(Exception):
    """A request that gets no answer, with the HTTP status and a sentence that says why."""

    def __init__(self, status: int, message: str) -> None:
        super().__init__(message)
        self.status = status

    def event(self) -> Event:
        return {"event": "error", "status": self.status, "error": str(self)}
