"""The errors that users are meant to see, and how a message names an option."""

from __future__ import annotations

import importlib
import shlex
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from types import ModuleType
from typing import Any, Literal

Spelling = Literal["keywords", "flags"]

_SPELLING: ContextVar[Spelling] = ContextVar("spelling", default="keywords")


@dataclass(frozen=True)
class Rival:
    """Another way to read the same input."""

    text: str
    """A noun phrase, such as "the cells as scores"."""
    options: Mapping[str, Any]
    """The changes to the reading options that select it."""
    tried: bool = False
    """Whether it is known to give a sound reading."""


class InputError(ValueError):
    """Input that cannot be counted. `file` and `line` say where, if known; `cause` says why.

    `rivals` are the readings that other options would give.
    """

    def __init__(
        self,
        cause: str,
        file: str | None = None,
        line: int | None = None,
        rivals: Iterable[Rival] = (),
    ) -> None:
        super().__init__(cause, file, line)
        self.cause = cause
        self.file = file
        self.line = line
        self.rivals = tuple(rivals)

    def at(self, file: str | None = None, line: int | None = None, prefix: str = "") -> InputError:
        """The same error, given a file or a line where it has none."""
        return InputError(prefix + self.cause, self.file or file, self.line or line, self.rivals)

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


@contextmanager
def spelling(style: Spelling) -> Iterator[None]:
    """Messages made inside name options in this style. Outside, they name Python keywords."""
    token = _SPELLING.set(style)
    try:
        yield
    finally:
        _SPELLING.reset(token)


def current_spelling() -> Spelling:
    return _SPELLING.get()


def option(name: str, value: object = None) -> str:
    """An option as its user would type it: `--weights Shares`, or `weights='Shares'`."""
    if value is not None:
        return spelled({name: value})
    return _flag(name) if _SPELLING.get() == "flags" else f"{name}="


def spelled(options: Mapping[str, Any]) -> str:
    """Several options as their user would type them."""
    if _SPELLING.get() == "keywords":
        return ", ".join(f"{name}={value!r}" for name, value in options.items())
    return shlex.join(as_flags(options))


def as_flags(options: Mapping[str, Any]) -> list[str]:
    """The arguments of a command. A list or a mapping repeats its flag."""
    arguments = []
    for name, value in options.items():
        if value is True:
            arguments.append(_flag(name))
        elif value is not None and value is not False:
            for text in _flag_values(value):
                arguments += [_flag(name), text]
    return arguments


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _flag_values(value: object) -> list[str]:
    if isinstance(value, Mapping):
        return [f"{old}={new}" for old, new in value.items()]
    return list(map(str, value)) if isinstance(value, list | tuple) else [str(value)]
