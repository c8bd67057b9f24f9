"""Figures and the HTML page. They show an explanation, and solve nothing."""

from .drawing import Drawing
from .page import page

__all__ = ["Drawing", "page"]
