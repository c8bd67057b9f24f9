"""Finds a table's layout from a sample of it. Nothing here changes anything.

Each module proposes the layouts of one kind that the cells and the user's options allow, with a
fit. `weighing` picks the best, and turns the others into contests, doubts and rivals.
"""

from .saved import apply_saved, blank_layout
from .weighing import Detection, detect

__all__ = ["Detection", "apply_saved", "blank_layout", "detect"]
