"""Picks a method, enforces limits and calls the native core."""

from .many import solve_many
from .options import Method, Solving
from .result import Interrupted, Progress, Result, Work
from .session import ProgressCallback, Session
from .sparsity import Sparsity

__all__ = [
    "Interrupted",
    "Method",
    "Progress",
    "ProgressCallback",
    "Result",
    "Session",
    "Solving",
    "Sparsity",
    "Work",
    "solve_many",
]
