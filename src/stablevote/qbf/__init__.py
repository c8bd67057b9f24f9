"""The paper's reduction, from quantified Boolean formulas to tournaments and back.

Each name is imported on first use: every count asks `recognition` whether its input is a formula,
and must not pay for the rest.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .checking import Finding, check
    from .decide import Decision, solve
    from .formula import Formula, random_formula, random_formulas
    from .parsing import load, parse, read, write
    from .reduction import Reduction, reduce

__all__ = [
    "Decision",
    "Finding",
    "Formula",
    "Reduction",
    "check",
    "load",
    "parse",
    "random_formula",
    "random_formulas",
    "read",
    "reduce",
    "solve",
    "write",
]

_HOMES = {
    "checking": ("Finding", "check"),
    "decide": ("Decision", "solve"),
    "formula": ("Formula", "random_formula", "random_formulas"),
    "parsing": ("load", "parse", "read", "write"),
    "reduction": ("Reduction", "reduce"),
}


def _load(name: str) -> object:
    for home, names in _HOMES.items():
        if name in names:
            return globals().setdefault(name, getattr(import_module(f".{home}", __name__), name))
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__


if not TYPE_CHECKING:  # so that a type checker still reports a misspelt name
    __getattr__ = _load
