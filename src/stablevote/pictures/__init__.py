"""Figures and the HTML page, which show an explanation."""

from .drawing import Drawing
from .page import Report

__all__ = ["Drawing", "Report"]
