"""A results file that a killed run can take up again.

Each row is one line of JSON, appended as it arrives. `NAME.run.json` beside it holds the options,
so that rows from different runs never mix.
"""

from __future__ import annotations

import fcntl
import json
import os
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from ..errors import InputError
from ..files import write_atomically

FORMAT_VERSION = 1

Row = dict[str, Any]
KeyOf = Callable[[Row], Hashable]


def options_path(path: Path) -> Path:
    return path.with_name(f"{path.name}.run.json")


class Journal:
    def __init__(self, path: Path, stream: BinaryIO, key_of: KeyOf) -> None:
        self._path, self._stream, self._key_of = path, stream, key_of
        self._offsets: dict[Hashable, int] = {}

    def __contains__(self, key: Hashable) -> bool:
        return key in self._offsets

    def load(self) -> None:
        self._stream.seek(0)
        end = 0
        for number, line in enumerate(self._stream, 1):
            if not line.endswith(b"\n"):  # cut off by a kill: its job runs again
                break
            try:
                self._offsets[self._key_of(json.loads(line))] = end
            except (ValueError, KeyError, TypeError):
                raise InputError(
                    "this is not a row of this run; delete the line to have it redone",
                    str(self._path),
                    number,
                ) from None
            end += len(line)
        self._stream.truncate(end)

    def append(self, rows: Iterable[Row]) -> None:
        self._stream.seek(0, os.SEEK_END)
        for row in rows:
            self._offsets[self._key_of(row)] = self._stream.tell()
            self._stream.write(json.dumps(row).encode() + b"\n")
        self._stream.flush()

    def finish(self, order: Iterable[Hashable]) -> None:
        """Sorts the rows, so that the file does not depend on which worker was quicker."""
        offsets = [self._offsets[key] for key in dict.fromkeys([*order, *self._offsets])]
        if offsets != sorted(offsets):
            write_atomically(self._path, map(self._line_at, offsets))

    def _line_at(self, offset: int) -> str:
        self._stream.seek(offset)
        return self._stream.readline().decode()


@contextmanager
def open_journal(path: Path, options: Mapping[str, Any], key_of: KeyOf) -> Iterator[Journal]:
    wanted = json.loads(json.dumps({"format_version": FORMAT_VERSION, **options}))
    with path.open("a+b") as stream:
        try:
            fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError("another run is writing to this file", str(path)) from None
        journal = Journal(path, stream, key_of)
        if stream.seek(0, os.SEEK_END):
            _check_options(path, wanted)
            journal.load()
        else:
            write_atomically(options_path(path), json.dumps(wanted, indent=1) + "\n")
        yield journal


def read_rows(path: Path) -> Iterator[Row]:
    with path.open("rb") as stream:
        yield from map(json.loads, stream)


def _check_options(path: Path, wanted: dict[str, Any]) -> None:
    advice = "choose another output, or delete this one to start again"
    try:
        saved = dict(json.loads(options_path(path).read_bytes()))
    except (OSError, ValueError, TypeError):
        cause = f"it exists, and {options_path(path).name} does not say which run made it; {advice}"
        raise InputError(cause, str(path)) from None
    # An option that one side lacks counts as not given.
    changes = [
        f"{name} was {json.dumps(saved.get(name))[:80]} and is now"
        f" {json.dumps(wanted.get(name))[:80]}"
        for name in {**saved, **wanted}
        if saved.get(name) != wanted.get(name)
    ]
    if changes:
        raise InputError(
            f"it holds a run with other options ({'; '.join(changes)}); {advice}", str(path)
        )
