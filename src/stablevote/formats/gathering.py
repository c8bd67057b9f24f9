"""Finds the files in paths, folders and archives. Nothing is unpacked to disk."""

from __future__ import annotations

import io
import os
import stat
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import IO, cast

from ..errors import InputError, quoted
from ..files import StrPath
from ..wording import listed
from .members import (
    Member,
    Meter,
    ReadingProgress,
    most_unpacked,
    naming,
    unpacking,
    unpacks_too_far,
)

_ZIP_STARTS = (b"PK\x03\x04", b"PK\x05\x06")
_GZIP_START = b"\x1f\x8b"
# Workbooks and other office documents are zip files too, and each holds one of these.
_DOCUMENT_PARTS = {"[Content_Types].xml", "mimetype", "xl/workbook.xml", "Index/Document.iwa"}
_WORKBOOK_ENDINGS = (".xlsx", ".xlsm", ".xlsb", ".ods")
_MAX_NESTING = 2  # a county's zip may hold a zip for each day of counting
_MAX_INNER_ZIP = 256 << 20  # it has to be held in memory
_DEFLATE_OR_STORED = (0, 8)  # the other methods unpack without bound in a single step

Opener = Callable[[], IO[bytes]]


@dataclass(frozen=True)
class Content:
    """A file that is already in memory. `name` is used in messages, and for its ending."""

    name: str
    data: bytes = field(repr=False)


Input = StrPath | Content
Inputs = Input | Iterable[Input]


@dataclass
class Gathered:
    name: str
    meter: Meter
    members: list[Member] = field(default_factory=list)
    passed_over: list[str] = field(default_factory=list)
    """What is no file to read: a system's own files, links to folders, devices."""
    folder: str | None = None
    """Where a lone file on disk lies."""
    sha256: str | None = None
    """Of a lone archive, as it is stored."""


@contextmanager
def gather(inputs: Inputs, progress: ReadingProgress | None = None) -> Iterator[Gathered]:
    """Archives stay open inside."""
    given = as_list(inputs)
    if not given:
        raise InputError("no file was given")
    found = Gathered(listed(map(name_of, given), 3), Meter(progress))
    with ExitStack() as stack:
        finder = _Finder(found, stack, alone=len(given) == 1)
        for one in given:
            with naming(name_of(one)):
                finder.add(one)
        found.meter.total = sum(member.size for member in found.members)
        yield found


def as_list(inputs: Inputs) -> list[Input]:
    if isinstance(inputs, str | bytes | os.PathLike | Content) or not isinstance(inputs, Iterable):
        given = [inputs]
    else:
        given = list(inputs)
    for one in given:
        if not isinstance(one, str | bytes | os.PathLike | Content):
            raise TypeError(f"expected a path or Content, not {quoted(one)}")
    return given


def name_of(one: Input) -> str:
    if isinstance(one, Content):
        return "standard input" if one.name == "-" else one.name
    return "standard input" if one == "-" else os.fsdecode(one)


def file_member(path: str, meter: Meter) -> Member:
    return Member(path, os.path.getsize(path), partial(_open_file, path), meter)


def _open_file(path: str) -> IO[bytes]:
    return open(path, "rb")


class _Finder:
    def __init__(self, found: Gathered, stack: ExitStack, *, alone: bool) -> None:
        self._found = found
        self._stack = stack
        self._alone = alone
        self._room = 0  # how much more the outermost open archive may unpack to

    def add(self, one: Input) -> None:
        name = name_of(one)
        if isinstance(one, Content):
            self._add_bytes(name, one.data)
        elif one == "-":
            self._add_bytes(name, sys.stdin.buffer.read())
        elif stat.S_ISDIR((status := os.stat(one)).st_mode):
            self._add_folder(name)
        elif stat.S_ISREG(status.st_mode):
            self._found.folder = os.path.dirname(name) if self._alone else None
            self._add_named(name, status.st_size, partial(_open_file, name))
        else:  # a pipe can be read only once
            with open(one, "rb") as pipe:
                self._add_bytes(name, pipe.read())

    def _add_bytes(self, name: str, data: bytes) -> None:
        self._add_named(name, len(data), partial(io.BytesIO, data))

    def _add_named(self, name: str, size: int, opener: Opener) -> None:
        """A file that the user named is known by its content, not by its ending."""
        member = Member(name, size, opener, self._found.meter, named_by_user=True)
        with opener() as stream:
            start = stream.read(4)
        self._room = most_unpacked(size)
        if start.startswith(_GZIP_START):
            self._add_gzip(name, size, opener, named_by_user=True)
        elif start not in _ZIP_STARTS or not self._add_zip(name, opener, depth=1):
            self._found.members.append(member)
            return
        if self._alone:
            stored = Member(name, size, opener, Meter(None))
            with stored.open():
                pass
            self._found.sha256 = stored.sha256

    def _add_folder(self, folder: str) -> None:
        with os.scandir(folder) as listing:
            entries = sorted(listing, key=lambda entry: entry.name)
        for entry in entries:
            with naming(entry.path):
                if _is_systems_own(entry.name):
                    self._found.passed_over.append(entry.path)
                elif entry.is_dir(follow_symlinks=False):
                    self._add_folder(entry.path)
                elif entry.is_file():
                    self._add_from_folder(entry.path, entry.stat().st_size)
                else:
                    self._found.passed_over.append(entry.path)

    def _add_from_folder(self, path: str, size: int) -> None:
        opener = partial(_open_file, path)
        self._room = most_unpacked(size)
        if path.lower().endswith(".gz"):
            self._add_gzip(path, size, opener, named_by_user=False)
        elif not path.lower().endswith(".zip") or not self._add_zip(path, opener, depth=1):
            self._found.members.append(Member(path, size, opener, self._found.meter))

    def _add_gzip(self, name: str, size: int, opener: Opener, *, named_by_user: bool) -> None:
        with opener() as stream:
            stream.seek(max(size - 4, 0))
            claimed = int.from_bytes(stream.read(4), "little")  # modulo 4 GiB
        member = Member(
            name,
            max(min(claimed, self._room), size),
            partial(_open_gzip, opener),
            self._found.meter,
            packed=True,
            limit=self._room,
            named_by_user=named_by_user,
        )
        self._found.members.append(member)

    def _add_zip(self, name: str, opener: Opener, depth: int) -> bool:
        """False if this is a document, to be read as one file."""
        import zipfile

        if name.lower().endswith(_WORKBOOK_ENDINGS):
            return False
        with unpacking(name):
            archive = zipfile.ZipFile(self._stack.enter_context(opener()))
        if not _DOCUMENT_PARTS.isdisjoint(archive.namelist()):
            return False
        entries = [entry for entry in archive.infolist() if not entry.filename.endswith("/")]
        # The standard library stops at the size that an entry declares, so this is a true bound.
        self._room -= sum(entry.file_size for entry in entries)
        if self._room < 0:
            raise unpacks_too_far(name)
        for entry in sorted(entries, key=lambda entry: entry.filename):
            path = f"{name}/{entry.filename}"
            if any(map(_is_systems_own, entry.filename.split("/"))):
                self._found.passed_over.append(path)
            elif entry.flag_bits & 1:
                raise InputError("it is locked with a password; unpack the archive first", path)
            elif entry.compress_type not in _DEFLATE_OR_STORED:
                raise InputError("it is packed by a rare method; unpack the archive first", path)
            else:
                self._add_from_zip(path, entry.file_size, partial(archive.open, entry), depth)
        return True

    def _add_from_zip(self, path: str, size: int, opener: Opener, depth: int) -> None:
        member = Member(path, size, opener, self._found.meter, packed=True)
        if path.lower().endswith(".gz"):
            with unpacking(path):
                self._add_gzip(path, size, opener, named_by_user=False)
            self._found.members[-1].limit = self._found.members[-1].size
            self._room -= self._found.members[-1].size
            return
        if path.lower().endswith(".zip"):
            if depth == _MAX_NESTING or size > _MAX_INNER_ZIP:
                raise InputError("this archive is inside another; unpack the outer one", path)
            content = Member(path, size, opener, Meter(None), packed=True).read()
            if self._add_zip(path, partial(io.BytesIO, content), depth + 1):
                return
        self._found.members.append(member)


def _open_gzip(opener: Opener) -> IO[bytes]:
    import gzip

    stream = opener()
    unpacked = gzip.GzipFile(fileobj=stream)
    unpacked.myfileobj = stream  # type: ignore[assignment]  # so that both close together
    return cast(IO[bytes], unpacked)


def _is_systems_own(name: str) -> bool:
    """Hidden files, and those that file managers and open workbooks leave behind."""
    hidden = name.startswith((".", "~$")) and name not in (".", "..")
    return hidden or name.lower() in ("__macosx", "thumbs.db", "desktop.ini")
