"""Picks a method, enforces limits and calls the native core."""

from .many import solve_many
from .result import Progress, Result, Work
from .session import Method, ProgressCallback, Session

__all__ = ["Method", "Progress", "ProgressCallback", "Result", "Session", "Work", "solve_many"]
