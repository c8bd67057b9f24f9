"""Workbooks: xlsx, xlsb, ods and xls.

calamine reads the values. It holds each sheet as a full rectangle, aborts the process if that does
not fit in memory, and gives error cells as blanks. So each kind of workbook is first surveyed, for
its size and for the cells that calamine would hide.
"""

from .opening import is_workbook, sheets
from .sheet import Sheet

__all__ = ["Sheet", "is_workbook", "sheets"]
