"""Ballot files: one module per format, over one shared reader of text and one of tables."""

from .reader import FORMATS, read, read_file, read_rows, unreadable
from .source import Options
from .writer import OUTPUT_FORMATS, write

__all__ = [
    "FORMATS",
    "OUTPUT_FORMATS",
    "Options",
    "read",
    "read_file",
    "read_rows",
    "unreadable",
    "write",
]
