"""What the server spends at most. docs/web.md states these."""

from __future__ import annotations

from dataclasses import dataclass

MIB = 1 << 20


@dataclass(frozen=True, kw_only=True)
class Limits:
    upload_bytes: int = 256 * MIB
    """Of one request. A city's cast vote record, zipped, is smaller."""
    files: int = 10_000
    upload_seconds: float = 60
    """So that a client which stalls does not keep its place."""
    default_seconds: float = 60
    """For a count whose request names no time limit."""
    most_seconds: float = 600
    reading_seconds: float = 120
    """Allowed beyond the time limit, which is the solver's alone. Then the worker is killed."""
    stopping_seconds: float = 5
    """For a stopped worker to say what it knows."""
    solver_bytes: int = 1024 * MIB
    worker_bytes: int = 4096 * MIB
    workers: int = 6
    waiting: int = 24
    waiting_seconds: float = 15
