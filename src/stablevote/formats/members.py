"""One file of an input, wherever it lies: on disk, in memory or in an archive."""

from __future__ import annotations

import hashlib
import io
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO, Any, BinaryIO, cast

from ..errors import InputError

ReadingProgress = Callable[[str, float, float | None], None]
"""Takes what is being read, the bytes done, and the bytes in all."""

# Cast vote records in JSON pack to about a hundredth of their size. Deflate cannot do better
# than a thousandth, which takes a file that repeats a few bytes over and over.
MAX_UNPACKING_RATIO = 400
ALWAYS_UNPACKED = 64 << 20  # so little does no harm, however well it packs

_CHUNK = 1 << 20
_WORTH_A_BAR = 4 << 20  # smaller files are read before a bar would show


def most_unpacked(packed: int) -> int:
    return max(ALWAYS_UNPACKED, MAX_UNPACKING_RATIO * packed)


def unpacks_too_far(name: str | None = None) -> InputError:
    return InputError(
        f"it unpacks to over {ALWAYS_UNPACKED >> 20} MiB and over {MAX_UNPACKING_RATIO} times its"
        " size, which is the limit; if you trust it, unpack it yourself",
        name,
    )


def unreadable(error: OSError, name: str) -> InputError:
    return InputError(f"cannot be read: {error.strerror or error}", name)


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Whatever goes wrong with the file inside becomes an InputError that names it."""
    try:
        yield
    except InputError as error:
        raise error.at(name) from None
    except OSError as error:
        raise unreadable(error, name) from None


@contextmanager
def unpacking(name: str | None = None) -> Iterator[None]:
    """Turns the complaints of the standard library's unpackers into one of ours."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        if isinstance(error, OSError) and error.errno:
            raise
        # Each method of packing has its own class of error, in a module that we may never load.
        detail = "" if isinstance(error, EOFError | zlib.error) else f" ({error})"
        raise InputError(f"the archive is damaged or cut short{detail}", name) from None


class Meter:
    """How much of an input has been read."""

    def __init__(self, progress: ReadingProgress | None) -> None:
        self.progress = progress
        self.total = 0
        self._done = 0

    def reach(self, member: Member, position: int) -> None:
        if self.progress:
            position = min(position, member.size)
            self._done += position - member.position
            member.position = position
            self.progress(f"Reading {member.basename}", self._done, self.total)


class Member:
    """Reading it to the end records its hash."""

    def __init__(
        self,
        name: str,
        size: int,
        opener: Callable[[], IO[bytes]],
        meter: Meter,
        *,
        packed: bool = False,
        limit: int | None = None,
        named_by_user: bool = False,
    ) -> None:
        self.name = name
        """With the folder or archive that holds it. It is only shown, never opened."""
        self.basename = name.replace("\\", "/").rpartition("/")[2].removesuffix(".gz")
        self.size = size
        """Unpacked. For a gzip file this is only what the file claims."""
        self.packed = packed
        self.named_by_user = named_by_user
        self.sha256: str | None = None
        self.position = 0
        self._opener = opener
        self._meter = meter
        self.limit = limit

    def start(self, length: int = 4096) -> bytes:
        with naming(self.name), self._raw() as raw:
            return self.read_from(raw, length)

    def read(self) -> bytes:
        with self.open() as stream:
            return stream.read()

    @contextmanager
    def open(self) -> Iterator[BinaryIO]:
        """A stream that only goes forward."""
        with naming(self.name), self._raw() as raw:
            stream = _Forward(raw, self)
            yield cast(BinaryIO, stream)
            while self.sha256 is None:  # the hash is of the whole, however much was wanted
                stream.read(_CHUNK)

    @contextmanager
    def open_seekable(self) -> Iterator[BinaryIO]:
        """For readers that make several passes."""
        if self.size <= (ALWAYS_UNPACKED if self.packed else _WORTH_A_BAR):
            with self.open() as stream:
                content = stream.read(ALWAYS_UNPACKED + 1)
            if len(content) <= ALWAYS_UNPACKED:
                with naming(self.name):
                    yield self._watched(io.BytesIO(content))
                return
            del content
        with self.open():  # this pass finds the hash, and any damage or excess in an archive
            pass
        with naming(self.name), self._raw() as raw:
            yield self._watched(raw)

    def tick(self, share: float) -> None:
        self._meter.reach(self, int(share * self.size))

    def advance(self, position: int) -> None:
        if self.limit is not None and position > self.limit:
            raise unpacks_too_far()
        self._meter.reach(self, position)

    def read_from(self, raw: IO[bytes], size: int) -> bytes:
        if not self.packed:
            return raw.read(size)
        with unpacking():
            return raw.read(size)

    def _raw(self) -> IO[bytes]:
        if not self.packed:
            return self._opener()
        with unpacking():
            return self._opener()

    def _watched(self, stream: IO[bytes]) -> BinaryIO:
        if self._meter.progress is None or self.size <= _WORTH_A_BAR:
            return cast(BinaryIO, stream)
        return io.BufferedReader(_Watched(stream, self), _CHUNK)


class _Forward(io.BufferedIOBase):
    def __init__(self, raw: IO[bytes], member: Member) -> None:
        self._raw = raw
        self._member = member
        self._digest = hashlib.sha256() if member.sha256 is None else None
        self._position = 0

    def readable(self) -> bool:
        return True

    def read(self, size: int | None = -1) -> bytes:
        if size is None or size < 0:
            return b"".join(iter(lambda: self.read(16 * _CHUNK), b""))
        data = self._member.read_from(self._raw, size)
        self._position += len(data)
        if data:
            self._member.advance(self._position)
        if self._digest:
            self._digest.update(data)
            if size and not data:
                self._member.sha256 = self._digest.hexdigest()
        return data

    def read1(self, size: int = -1) -> bytes:
        return self.read(_CHUNK if size < 0 else size)


class _Watched(io.RawIOBase):
    """Shows each pass over a seekable stream as progress."""

    def __init__(self, stream: IO[bytes], member: Member) -> None:
        self._stream = stream
        self._member = member

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = 0) -> int:
        return self._stream.seek(offset, whence)

    def tell(self) -> int:
        return self._stream.tell()

    def readinto(self, buffer: Any) -> int:
        data = self._stream.read(len(buffer))
        buffer[: len(data)] = data
        self._member.advance(self._stream.tell())
        return len(data)
