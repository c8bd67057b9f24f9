"""The errors that users are meant to see."""

from __future__ import annotations

import importlib
from types import ModuleType


class InputError(ValueError):
    """Input that cannot be counted. `file` and `line` say where, if known; `cause` says why."""

    def __init__(self, cause: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, file, line)
        self.cause = cause
        self.file = file
        self.line = line

    def __str__(self) -> str:
        place = [self.file] if self.file else []
        if self.line is not None:
            place.append(f"line {self.line}")
        return f"{', '.join(place)}: {self.cause}" if place else self.cause


class MissingExtraError(ImportError):
    """A feature needs a package that the base install leaves out."""


def import_extra(module: str, extra: str, purpose: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"{purpose} needs {module.partition('.')[0]}. Install it with: "
            f'pip install "stablevote[{extra}]" (in a clone: pip install ".[{extra}]")'
        ) from error


def quoted(value: object) -> str:
    """A user's text, short enough for a message."""
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:56]}...{text[-1]}"
