"""JSON of any size, decoded a batch of records at a time.

msgspec does all the parsing, but needs whole values. So a long array is cut between two of its
items, and each piece is decoded as an array of its own.
"""

from __future__ import annotations

import codecs
import json
import re
from collections.abc import Iterator
from functools import cache
from typing import Any, Protocol

import msgspec

from ...errors import InputError, Rival
from ..encoding import codec, detect
from ..source import Source

CHUNK = 1 << 20
"""Large enough to hide the cost of a call, and small enough for a batch to stay in the cache."""
LARGEST_VALUE = 64 << 20
"""A record or manifest is held whole. Real ones stay under a few megabytes."""

_STRING = rb'"(?:[^"\\]++|\\.)*+"'
_NOT_SPACE = re.compile(rb"[^ \t\r\n]")
_TO_BRACKET = re.compile(rb'(?:[^"\[\]{}]++|%b)*+[\[\]{}]' % _STRING, re.DOTALL)
_TO_BRACKET_OR_COMMA = re.compile(rb'(?:[^"\[\]{},]++|%b)*+[\[\]{},]' % _STRING, re.DOTALL)
_KEY = re.compile(rb"(%b)\s*+:" % _STRING, re.DOTALL)
_OPENING = re.compile(rb"\{\s*+%b" % _STRING, re.DOTALL)
_LONGEST_KEY = 4096
_MOST_KEYS = 1000
"""Of an outermost object. Exports have about ten, and each costs a copy of the buffer."""


class Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


def encoding_of(source: Source) -> str:
    """JSON should be Unicode. A file that can be read twice may also be in a code page."""
    name, guessed = source.options.encoding, False
    if name is None:
        source.stream.seek(0)
        name, guessed = detect(source.stream)
    if guessed:
        source.text()  # which notes the guess
    return name


class Utf8:
    """A stream as UTF-8 with no byte-order mark."""

    def __init__(self, stream: Readable, encoding: str | None) -> None:
        self._stream, self._encoding = stream, encoding
        self._started = False
        self._recoder: codecs.IncrementalDecoder | None = None

    def read(self, size: int, /) -> bytes:
        data = self._stream.read(size)
        first, self._started = not self._started, True
        if first:
            self._encoding = self._encoding or json.detect_encoding(data)
            name, errors = codec(self._encoding)
            if (name, errors) != ("utf-8-sig", "strict"):
                self._recoder = codecs.getincrementaldecoder(name)(errors)
        if self._recoder:
            try:
                data = self._recoder.decode(data, final=not data).encode()
            except UnicodeError:
                raise _undecodable(self._encoding) from None
        return data.removeprefix(codecs.BOM_UTF8) if first else data


def _undecodable(encoding: str | None) -> InputError:
    western = Rival("the Western European code page", {"encoding": "cp1252"})
    return InputError(f"the text is not valid {encoding}", rivals=[western])


@cache
def _decoder(kind: Any) -> msgspec.json.Decoder[Any]:
    return msgspec.json.Decoder(kind)


def decode(data: bytes, kind: Any = Any, line: int | None = None, place: str = "") -> Any:
    """One whole value, which starts at `line`. `kind` is a type that msgspec checks it against."""
    try:
        try:
            return _decoder(kind).decode(data)
        except msgspec.DecodeError:
            # Python writes NaN into logs, and its parser says better where a fault lies.
            value = json.loads(data.decode())
            return value if kind is Any else msgspec.convert(value, kind)
    except json.JSONDecodeError as error:
        cause = f"the JSON is malformed: {error.msg}"
        raise InputError(cause, line=(line or 1) + error.lineno - 1) from None
    except msgspec.ValidationError as error:
        raise InputError(f"unexpected JSON{place}: {error}", line=line) from None
    except UnicodeError:
        raise _undecodable("UTF-8") from None
    except (RecursionError, ValueError):
        raise InputError(
            "the JSON is nested too deeply or holds a huge number", line=line
        ) from None


class JsonStream:
    """Each method takes the next value of the stream."""

    def __init__(self, stream: Readable, encoding: str | None = None) -> None:
        self._stream = Utf8(stream, encoding)
        self._buffer = b""
        self._line = 1

    def peek(self) -> bytes:
        """The next byte that is not space; empty at the end."""
        while not (found := _NOT_SPACE.search(self._buffer)):
            self._drop(len(self._buffer))
            if not self._fill():
                return b""
        self._drop(found.start())
        return self._buffer[:1]

    def finish(self) -> None:
        if self.peek():
            raise self._malformed("there is more after its end")

    def keys(self) -> Iterator[str]:
        """The keys of an object. The caller takes or skips each value before the next key."""
        self._expect(b"{")
        for _ in range(_MOST_KEYS):
            if self.peek() == b"}":
                self._drop(1)
                return
            while len(self._buffer) < _LONGEST_KEY and self._fill():
                pass
            if not (found := _KEY.match(self._buffer)):
                raise self._malformed("a key in double quotes is missing")
            key = decode(found[1], str, self._line)
            self._drop(found.end())
            yield key
            if self.peek() != b"}":
                self._expect(b",")
        raise InputError(f"this JSON object has over {_MOST_KEYS:,} keys; put ballots in an array")

    def value(self, kind: Any = Any) -> Any:
        """A value within an object or array, whole."""
        self.peek()
        while (end := next(self._item_ends(), None)) is None:
            self._need_more()
        value = decode(self._buffer[:end], kind, self._line)
        self._drop(end)
        return value

    def only_value(self, kind: Any = Any) -> Any:
        """All of a small file."""
        while self._fill():
            self._check_size()
        return decode(self._buffer, kind)

    def skip(self) -> None:
        if self.peek() == b"[":
            for _ in self.batches():
                pass
        else:
            self.value()

    def batches(self, kind: Any = Any) -> Iterator[list[Any]]:
        """The items of an array, many at a time."""
        self._expect(b"[")
        taken = 0
        while self.peek() != b"]":
            if len(self._buffer) < CHUNK:
                self._fill()
            batch = self._guessed_batch(kind) or self._scanned_batch(kind, taken)
            taken += len(batch)
            yield batch
        self._drop(1)

    def _guessed_batch(self, kind: Any) -> list[Any] | None:
        """Cuts before the last object that opens as the first does, or at the last ']'.

        A wrong guess leaves a bracket or a string open, so it cannot decode.
        """
        buffer = self._buffer
        if not (opening := _OPENING.match(buffer)):
            return None
        cuts = [buffer.rfind(b"]")] if len(buffer) < CHUNK else []
        if (start := buffer.rfind(opening[0])) > 0:
            comma = buffer.rfind(b",", 0, start)
            if comma > 0 and not buffer[comma + 1 : start].strip():
                cuts.append(comma)
        for cut in cuts:
            try:
                piece = b"".join((b"[", memoryview(buffer)[:cut], b"]"))
                batch: list[Any] = _decoder(_list_of(kind)).decode(piece)
            except (ValueError, RecursionError):
                continue
            self._drop_items(cut)
            return batch
        return None

    def _scanned_batch(self, kind: Any, taken: int) -> list[Any]:
        while not (cut := max(self._item_ends(), default=0)):
            if self._buffer[:1] in (b",", b"}"):
                raise self._malformed("a value is missing")
            self._need_more()
        place = f" after record {taken:,}" if taken else ""
        batch: list[Any] = decode(b"[%b]" % self._buffer[:cut], _list_of(kind), self._line, place)
        self._drop_items(cut)
        return batch

    def _item_ends(self) -> Iterator[int]:
        """Where the commas of this level stand in the buffer, and last its closing bracket."""
        buffer, at, depth = self._buffer, 0, 0
        while found := (_TO_BRACKET if depth else _TO_BRACKET_OR_COMMA).match(buffer, at):
            at = found.end()
            mark = buffer[at - 1]
            if mark in b"[{":
                depth += 1
            elif depth:
                depth -= 1
            else:
                yield at - 1
                if mark in b"]}":
                    return

    def _drop_items(self, cut: int) -> None:
        self._drop(cut + 1 if self._buffer[cut : cut + 1] == b"," else cut)

    def _expect(self, mark: bytes) -> None:
        if not (found := self.peek()):
            raise self._cut_off()
        if found != mark:
            raise self._malformed(f"{mark.decode()!r} is missing")
        self._drop(1)

    def _drop(self, size: int) -> None:
        if self._buffer.find(b"\n", 0, size) >= 0:  # far quicker than counting, on one long line
            self._line += self._buffer.count(b"\n", 0, size)
        self._buffer = self._buffer[size:]

    def _fill(self) -> bool:
        data = self._stream.read(max(CHUNK, len(self._buffer)))
        self._buffer += data
        return bool(data)

    def _check_size(self) -> None:
        if len(self._buffer) > LARGEST_VALUE:
            cause = f"one JSON value is over the limit of {LARGEST_VALUE >> 20} MiB"
            raise InputError(cause, line=self._line)

    def _need_more(self) -> None:
        self._check_size()
        if not self._fill():
            raise self._cut_off()

    def _cut_off(self) -> InputError:
        self._drop(len(self._buffer.rstrip()))
        return self._malformed("it ends too soon, and may be cut off")

    def _malformed(self, cause: str) -> InputError:
        return InputError(f"the JSON is malformed: {cause}", line=self._line)


def _list_of(kind: Any) -> Any:
    return Any if kind is Any else list[kind]


def json_lines(stream: Readable, encoding: str | None) -> Iterator[Any]:
    """The value on each line that is not blank."""
    utf8, rest, number = Utf8(stream, encoding), b"", 0
    while True:
        data = utf8.read(max(CHUNK, len(rest)))
        lines = (rest + data).splitlines(keepends=True)
        rest = lines.pop() if data and lines else b""
        for line in lines:
            number += 1
            if line.strip():
                yield decode(line.rstrip(), line=number)
        if not data:
            return
        if len(rest) > LARGEST_VALUE:
            cause = f"the line is over the limit of {LARGEST_VALUE >> 20} MiB"
            raise InputError(cause, line=number + 1)
