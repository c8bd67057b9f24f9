"""A results file that a killed run can take up again.

Each row is one line of JSON, appended as it arrives; a later row replaces an earlier one with the
same key. `NAME.run.json` beside it holds the options, so that rows from different runs never mix.
"""

from __future__ import annotations

import fcntl
import json
import os
import tempfile
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO, Generic, TypeVar

from ..errors import InputError, option
from ..files import write_atomically
from ..version import __version__

FORMAT_VERSION = 1
START_AGAIN = "choose another output, or delete this one to start again"

Row = dict[str, Any]
Key = TypeVar("Key", bound=Hashable)
Advance = Callable[[int, int], object]
"""Takes the number of rows done, and of all rows."""


def options_path(path: Path) -> Path:
    return path.with_name(f"{path.name}.run.json")


class Journal(Generic[Key]):
    """With no path, the rows are kept in a nameless file for as long as the run lasts.

    `key_of` raises KeyError, TypeError or ValueError for what is not a row of this kind of run.
    """

    def __init__(self, path: Path | None, key_of: Callable[[Row], Key]) -> None:
        self.path, self._key_of = path, key_of
        self._stream = _opened(path)
        self._spans: dict[Key, tuple[int, int]] = {}  # where each row starts, and its length
        self._end = 0
        self._due: set[Key] = set()
        self._rank: Callable[[Key], Any] | None = None

    def __contains__(self, key: Key) -> bool:
        """Whether this row is there and is not to be redone."""
        return key in self._spans and key not in self._due

    def __len__(self) -> int:
        return len(self._spans) - len(self._due)

    def __getitem__(self, key: Key) -> Row:
        row: Row = json.loads(self._line(key))
        return row

    def get(self, key: Key) -> Row | None:
        """The row as saved, even if it is to be redone."""
        return self[key] if key in self._spans else None

    def __iter__(self) -> Iterator[Key]:
        return iter(list(self._spans))

    def saved_options(self) -> dict[str, Any] | None:
        """The options of the run that made the rows, or None if there are none yet."""
        if self.path is None or not os.fstat(self._stream.fileno()).st_size:
            return None
        try:
            saved = dict(json.loads(options_path(self.path).read_bytes()))
        except (OSError, ValueError, TypeError):
            cause = f"it exists, and {options_path(self.path).name} does not say which run made it"
            raise self.refusal(cause) from None
        if saved.pop("format_version", None) != FORMAT_VERSION:
            raise self.refusal("it was saved in a form that this version of stablevote cannot read")
        return saved

    def refusal(self, cause: str, advice: str = START_AGAIN) -> InputError:
        return InputError(f"{cause}; {advice}", str(self.path))

    def refuse_changes(
        self, saved: Mapping[str, Any] | None, wanted: Mapping[str, Any], free: Collection[str] = ()
    ) -> None:
        """Only the options in `free` may differ. One that a side lacks counts as not given."""
        if saved is None:
            return
        wanted = json.loads(json.dumps(wanted))
        if saved.get("command") != wanted["command"]:
            raise self.refusal(f"it holds the rows of {saved.get('command')}")
        changes = [
            f"{option(name)} was {_shown(saved.get(name))} and is now {_shown(wanted.get(name))}"
            for name in {**saved, **wanted}
            if name not in (*free, "program_version") and saved.get(name) != wanted.get(name)
        ]
        if changes:
            raise self.refusal(f"it holds a run with other options ({'; '.join(changes)})")

    def load(self) -> None:
        self._spans.clear()
        self._end = 0
        self._stream.seek(0)
        for number, line in enumerate(self._stream, 1):
            if not line.endswith(b"\n"):  # cut off by a kill: its job runs again
                self._stream.truncate(self._end)
                break
            try:
                if line.strip():
                    self._spans[self._key_of(json.loads(line))] = self._end, len(line)
            except (ValueError, KeyError, TypeError):
                cause = "this is not a row of this run; delete the line to have it redone"
                raise InputError(cause, str(self.path), number) from None
            self._end += len(line)

    def begin(self, options: Mapping[str, Any], rank: Callable[[Key], Any]) -> None:
        """Saves the options. On closing, the rows will be sorted by `rank`."""
        if self.path is not None:
            saved = {"format_version": FORMAT_VERSION, "program_version": __version__, **options}
            write_atomically(options_path(self.path), json.dumps(saved, indent=1) + "\n")
        self._rank = rank

    def redo(self, key: Key) -> None:
        """The row stays in the file until another replaces it."""
        self._due.add(key)

    def append(self, rows: Iterable[Row]) -> None:
        for row in rows:
            line = json.dumps(row).encode() + b"\n"
            try:
                written = 0
                while written < len(line):  # past the buffer, which would fail again on closing
                    written += os.write(self._stream.fileno(), line[written:])
            except OSError as error:
                name = str(self.path or tempfile.gettempdir())
                raise OSError(error.errno, error.strerror, name) from None
            key = self._key_of(row)
            self._spans[key] = self._end, len(line)
            self._end += len(line)
            self._due.discard(key)

    def in_order(
        self, keys: Iterable[Key], total: int, work: Iterator[list[Row]], advance: Advance | None
    ) -> Iterator[Row]:
        """Yields the row of each key, saving what `work` delivers until that row is there."""
        if advance:
            advance(len(self), total)
        for key in keys:
            while key not in self:
                self.append(next(work))
                if advance:
                    advance(len(self), total)
            yield self[key]

    def keep_only(self, keys: Iterable[Key]) -> None:
        assert self.path is not None
        write_atomically(self.path, (self._line(key).decode() for key in keys))
        replaced, self._stream = self._stream, _opened(self.path)
        replaced.close()
        self.load()

    def tidy(self) -> None:
        """Sorts the rows and drops replaced ones, so the file is the same however the run went."""
        if self.path is None or self._rank is None:
            return
        keys = sorted(self._spans, key=self._rank)
        spans = [self._spans[key] for key in keys]
        if spans != sorted(spans) or sum(length for _, length in spans) != self._end:
            write_atomically(self.path, (self._line(key).decode() for key in keys))

    def close(self) -> None:
        self._stream.close()

    def _line(self, key: Key) -> bytes:
        start, length = self._spans[key]
        return os.pread(self._stream.fileno(), length, start)


@contextmanager
def open_journal(path: Path | None, key_of: Callable[[Row], Key]) -> Iterator[Journal[Key]]:
    journal = Journal(path, key_of)
    try:
        yield journal
    except BaseException:
        with suppress(OSError):  # the first error is the one to report
            journal.tidy()
        raise
    else:
        journal.tidy()
    finally:
        journal.close()


def _opened(path: Path | None) -> BinaryIO:
    if path is None:
        return tempfile.TemporaryFile()
    if path.exists() and not path.is_file():
        raise InputError("the output must be a plain file, so that a run can resume", str(path))
    stream = path.open("a+b")
    try:
        fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
        if not os.path.samestat(os.fstat(stream.fileno()), path.stat()):
            raise BlockingIOError  # it was replaced between our opening and locking it
    except BlockingIOError:
        stream.close()
        raise InputError("another run is writing to this file", str(path)) from None
    return stream


def _shown(value: object) -> str:
    text = "not given" if value is None else json.dumps(value)
    return text if len(text) <= 80 else f"{text[:77]}..."
