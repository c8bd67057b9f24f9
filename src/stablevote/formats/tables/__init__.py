"""Tables: CSV, TSV and spreadsheets, in each layout that people use."""

from .escaping import guarded
from .layout import LAYOUTS, Layout
from .opening import is_delimited, read, read_rows

__all__ = ["LAYOUTS", "Layout", "guarded", "is_delimited", "read", "read_rows"]
