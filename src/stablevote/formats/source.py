"""An open file: its text, the user's options, and the notes taken while reading it."""

from __future__ import annotations

import hashlib
import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from pathlib import PurePath
from typing import BinaryIO, Literal, TextIO

from ..election import Unranked
from ..election.values import Exact, check_size, check_unranked
from ..errors import InputError, quoted
from . import encoding

Overvote = Literal["end", "skip", "tie"]
Decimal = Literal["point", "comma"]


@dataclass(frozen=True, kw_only=True)
class Options:
    """The options of `read`, which documents them."""

    unranked: Unranked | None = None
    format: str | None = None
    overvote: Overvote = "end"
    scores: bool = False
    transpose: bool = False
    columns: Sequence[str | int] | str | None = None
    sheet: str | None = None
    encoding: str | None = None
    decimal: Decimal | None = None

    def __post_init__(self) -> None:
        if self.unranked is not None:
            check_unranked(self.unranked)
        if self.overvote not in ("end", "skip", "tie"):
            raise InputError(
                f"overvote must be 'end', 'skip' or 'tie', not {quoted(self.overvote)}"
            )
        if self.decimal not in (None, "point", "comma"):
            raise InputError(f"decimal must be 'point' or 'comma', not {quoted(self.decimal)}")


@dataclass
class Notes:
    """What a format's reader found, beyond the election. It becomes a `Reading`."""

    format: str = ""
    layout: str = ""
    encoding: str | None = None
    columns_used: list[str] = field(default_factory=list)
    columns_left_out: list[str] = field(default_factory=list)
    ballots: Exact | None = None
    blank: Exact = 0
    cut_short: Exact = 0
    notices: list[str] = field(default_factory=list)

    def notice(self, text: str) -> None:
        if text not in self.notices:
            self.notices.append(text)


@contextmanager
def at_line(line: int | None) -> Iterator[None]:
    """Gives this line to any InputError that has none yet."""
    try:
        yield
    except InputError as error:
        raise InputError(error.cause, error.file, error.line or line) from None


class _Unclosed(io.TextIOWrapper):
    """Leaves the file open for the next pass."""

    def close(self) -> None:
        pass


class Source:
    """`stream` must be seekable. Each pass over the text starts from the top."""

    def __init__(self, stream: BinaryIO, name: str, options: Options) -> None:
        self.stream = stream
        self.name = name
        self.ending = PurePath(name).suffix.lower()
        self.options = options
        self.notes = Notes()

    def sha256(self) -> str:
        self.stream.seek(0)
        digest = hashlib.sha256()
        while chunk := self.stream.read(1 << 20):
            digest.update(chunk)
        return digest.hexdigest()

    @cached_property
    def is_spreadsheet(self) -> bool:
        self.stream.seek(0)
        return self.stream.read(4) in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")

    @cached_property
    def _codec(self) -> tuple[str, str]:
        self.stream.seek(0)
        given = self.options.encoding
        name, guessed = (given, False) if given else encoding.detect(self.stream)
        if (given or name != "utf-8") and (line := encoding.first_bad_line(self.stream, name)):
            raise InputError(f"the text is not valid {name}; give the right --encoding", line=line)
        if guessed:
            self.notes.notice(
                f"The text is not UTF-8 and was read as {name}. If names look wrong, give"
                " --encoding."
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
        return ((number, text, times) for text, (number, times) in first.items())

    @cached_property
    def head(self) -> list[str]:
        """The first lines that are not blank."""
        return [text for _, text in islice(self.lines(), 200)]
