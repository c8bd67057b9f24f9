"""Ballot files. Data flows one way: files, rows or records, layout, ballots, checks, reading."""

from importlib import import_module
from typing import TYPE_CHECKING

from .caveats import weigh
from .dispatch import FORMATS
from .gathering import Content, Inputs
from .members import ReadingProgress, unreadable
from .options import Options, ReadingKeywords
from .reader import (
    Checked,
    check_in_memory,
    read,
    read_checked,
    read_file,
    read_in_memory,
    read_rows,
)
from .saved import SavedLayout
from .trying import Tried

if TYPE_CHECKING:
    from .inspection import Inspection, inspect, inspect_with
    from .writer import OUTPUT_FORMATS, write

__all__ = [
    "FORMATS",
    "OUTPUT_FORMATS",
    "Checked",
    "Content",
    "Inputs",
    "Inspection",
    "Options",
    "ReadingKeywords",
    "ReadingProgress",
    "SavedLayout",
    "Tried",
    "check_in_memory",
    "inspect",
    "inspect_with",
    "read",
    "read_checked",
    "read_file",
    "read_in_memory",
    "read_rows",
    "unreadable",
    "weigh",
    "write",
]

# A count needs none of these, so it does not wait for them to be imported.
_ON_FIRST_USE = {
    "Inspection": ".inspection",
    "inspect": ".inspection",
    "inspect_with": ".inspection",
    "OUTPUT_FORMATS": ".writer",
    "write": ".writer",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _ON_FIRST_USE:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_ON_FIRST_USE[name], __name__), name)
