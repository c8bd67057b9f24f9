"""Works out how a text file was saved."""

from __future__ import annotations

import codecs
import re
from itertools import islice
from typing import BinaryIO

from ..errors import InputError, option

MIXED = "utf-8 mixed with cp1252"
_MIXED_HANDLER = "stablevote-cp1252"

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LATIN = ["cp1252", "cp1250", "cp1254", "cp1257", "mac_roman", "cp850"]
_OTHER = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "cp950"]
# What other Latin code pages look like when taken for cp1252: a symbol inside a word.
_GARBLED = re.compile(r"[^\W\d_][\x80-\x9f¡-©¬¯-³¶¸¹¼-¿‚ƒ„†‡ˆ‰‹˜›]+[^\W\d_]|\ufffd")


def _as_cp1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_MIXED_HANDLER, _as_cp1252)


def codec(encoding: str) -> tuple[str, str]:
    """The codec and the error handler that read `encoding`."""
    if encoding == MIXED:
        return "utf-8-sig", _MIXED_HANDLER
    try:
        b"a".decode(encoding, "ignore")
    except (LookupError, ValueError):
        raise InputError(f"{option('encoding', encoding)} is not a known text encoding") from None
    return "utf-8-sig" if codecs.lookup(encoding).name == "utf-8" else encoding, "strict"


def first_bad_line(stream: BinaryIO, encoding: str) -> int | None:
    name, errors = codec(encoding)
    decoder = codecs.getincrementaldecoder(name)(errors)
    stream.seek(0)
    try:
        while chunk := stream.read(1 << 20):
            decoder.decode(chunk)
        decoder.decode(b"", final=True)
    except UnicodeError as error:
        end = stream.tell() - len(getattr(error, "object", b"")) + getattr(error, "start", 0)
        return line_at(stream, end)
    return None


def line_at(stream: BinaryIO, offset: int) -> int:
    """The number of the line that holds this byte."""
    stream.seek(0)
    chunks = (stream.read(min(1 << 20, offset - at)) for at in range(0, offset, 1 << 20))
    return 1 + sum(chunk.count(b"\n") for chunk in chunks)


def detect(stream: BinaryIO) -> tuple[str, bool]:
    """The encoding, and whether it is a guess."""
    start = stream.read(4096)
    for mark, name in _MARKS:
        if start.startswith(mark):
            return name, False
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > max(len(start) // 8, 4 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le", False
    if b"\0" in start:
        raise InputError("this is not a text file or a spreadsheet")
    if first_bad_line(stream, "utf-8") is None:
        return "utf-8", False
    stream.seek(0)
    lines = list(islice((line for line in stream if not line.isascii()), 2000))
    return _guess(lines), True


def _guess(lines: list[bytes]) -> str:
    sample = b"".join(lines)[: 1 << 18]
    runs = re.findall(rb"[\x80-\xff]+", sample)
    latin = 2 * sum(len(run) for run in runs if len(run) > 2) <= sum(map(len, runs))
    in_utf8 = sum("\ufffd" not in line.decode(errors="replace") for line in lines)
    text = sample.decode(errors="replace")
    stray = 2 * text.count("\ufffd") < sum(not letter.isascii() for letter in text)
    if (latin and (in_utf8 or stray)) or 4 * in_utf8 > len(lines):
        return MIXED
    # A few accented names are too little for statistics, and cp1252 is by far the most common.
    if latin and not _GARBLED.search(sample.decode("cp1252", "replace")):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_LATIN[1:] if latin else _OTHER + _LATIN).best()
    return best.encoding if best else "latin-1"
