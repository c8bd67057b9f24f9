"""An open file, and passes over its text."""

from __future__ import annotations

import io
import re
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from functools import cached_property
from itertools import islice
from pathlib import PurePath
from typing import BinaryIO, TextIO, TypeVar

from ..election.values import check_size
from ..errors import InputError, option
from . import encoding
from .notes import Notes
from .options import Decimal, Options, Overvote

__all__ = ["Decimal", "Notes", "Options", "Overvote", "Source", "at_line"]

T = TypeVar("T")

START_BYTES = 1 << 16
# Far above any real line: a ballot that ranks 8,192 names of 200 letters takes under half.
MAX_LINE_BYTES = 4 << 20


@contextmanager
def at_line(line: int | None) -> Iterator[None]:
    """Gives this line to any InputError that has none yet."""
    try:
        yield
    except InputError as error:
        raise error.at(line=line) from None


class _Unclosed(io.TextIOWrapper):
    """Leaves the file open for the next pass."""

    def close(self) -> None:
        pass


class Source:
    """`stream` must be seekable. Each pass over the text starts from the top."""

    def __init__(
        self,
        stream: BinaryIO,
        name: str,
        options: Options,
        tick: Callable[[float], None] = lambda share: None,
    ) -> None:
        self.stream = stream
        self.name = name
        self.ending = PurePath(name.lower().removesuffix(".gz")).suffix
        self.options = options
        self.notes = Notes()
        self.tick = tick
        """Takes the share of the file that is done, from a slow loop that reads no stream."""

    @cached_property
    def start(self) -> bytes:
        """The first bytes."""
        self.stream.seek(0)
        return self.stream.read(START_BYTES)

    @property
    def is_spreadsheet(self) -> bool:
        return self.start[:4] in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")

    @cached_property
    def _codec(self) -> tuple[str, str]:
        _refuse_long_lines(self.stream)
        self.stream.seek(0)
        given = self.options.encoding
        name, guessed = (given, False) if given else encoding.detect(self.stream)
        if (given or name != "utf-8") and (line := encoding.first_bad_line(self.stream, name)):
            raise InputError(
                f"the text is not valid {name}; give the right {option('encoding')}", line=line
            )
        if guessed:
            self.notes.notice(
                f"The text is not UTF-8 and was read as {name}. If names look wrong, give"
                f" {option('encoding')}."
            )
        self.notes.encoding = name
        return encoding.codec(name)

    def text(self) -> TextIO:
        name, errors = self._codec
        self.stream.seek(0)
        return _Unclosed(self.stream, name, errors)

    def lines(self) -> Iterator[tuple[int, str]]:
        """The lines that are not blank, trimmed, with their numbers."""
        for number, line in enumerate(self.text(), 1):
            if text := line.replace("\xa0", " ").strip().strip("\ufeff\x1a"):
                yield number, text

    def distinct_lines(self, after: int = 0) -> Iterator[tuple[int, str, int]]:
        """Each different line below line `after`: where it first stands, its text, how often."""
        first: dict[str, list[int]] = {}
        for number, text in self.lines():
            if number > after:
                first.setdefault(text, [number, 0])[1] += 1
            if not number % 65536:
                check_size(ballot_lines=number)
        return ((number, text, times) for text, (number, times) in self.ticking(first.items()))

    def ticking(self, items: Collection[T]) -> Iterator[T]:
        """Shows a pass over what is already in memory as progress."""
        for done, item in enumerate(items, 1):
            if not done % 4096:
                self.tick(done / len(items))
            yield item

    def line_of(self, name: str) -> int | None:
        """The first line that holds this name, other than as a part of a longer word."""
        whole = re.compile(rf"(?<!\w){re.escape(name)}(?!\w)")
        return next((number for number, text in self.lines() if whole.search(text)), None)

    @cached_property
    def head(self) -> list[str]:
        """The first lines that are not blank."""
        return [text for _, text in islice(self.lines(), 200)]


def _refuse_long_lines(stream: BinaryIO) -> None:
    """Every reader of text holds a line at a time, and some hold many copies of it."""
    stream.seek(0)
    start = 0  # of the line that has not ended yet
    while chunk := stream.read(1 << 20):
        last = chunk.rfind(b"\n")
        if last < 0:
            last = chunk.rfind(b"\r")
        if last >= 0:
            start = stream.tell() - len(chunk) + last + 1
        elif stream.tell() - start > MAX_LINE_BYTES:
            raise InputError(
                f"the line is over the limit of {MAX_LINE_BYTES >> 20} MiB",
                line=encoding.line_at(stream, start),
            )
