"""Ballot files. Data flows one way: files, rows or records, layout, ballots, checks, reading."""

from .caveats import weigh
from .dispatch import FORMATS
from .gathering import Content, Inputs
from .inspection import Inspection, inspect, inspect_with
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
