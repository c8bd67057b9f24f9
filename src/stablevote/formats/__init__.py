"""Ballot files: one module per format, over one shared reader of text and one of tables."""

from .gathering import Content
from .options import Options, ReadingKeywords
from .reader import FORMATS, read, read_file, read_rows, unreadable
from .writer import OUTPUT_FORMATS, write

__all__ = [
    "FORMATS",
    "OUTPUT_FORMATS",
    "Content",
    "Options",
    "ReadingKeywords",
    "read",
    "read_file",
    "read_rows",
    "unreadable",
    "write",
]
