"""Tables: CSV, TSV and spreadsheets, in each layout that people use."""

from .escaping import guarded
from .layouts import LAYOUTS
from .opening import is_delimited, read, read_rows

__all__ = ["LAYOUTS", "guarded", "is_delimited", "read", "read_rows"]
