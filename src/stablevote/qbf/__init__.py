"""The paper's reduction, from quantified Boolean formulas to tournaments and back."""

from .check import Finding, check
from .decide import Decision, solve
from .formula import Formula, random_formula
from .parsing import parse, read, write
from .reduction import Reduction, reduce

__all__ = [
    "Decision",
    "Finding",
    "Formula",
    "Reduction",
    "check",
    "parse",
    "random_formula",
    "read",
    "reduce",
    "solve",
    "write",
]
