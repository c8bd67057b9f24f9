"""The files of a batch, and whether a saved row still describes its file."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

from ...errors import InputError
from ...qbf.recognition import is_typed
from ..journal import Row


def normalised(path: str) -> str:
    return path if is_typed(path) else os.path.normpath(path)


def find_files(paths: Sequence[str], own: Collection[Path]) -> list[str]:
    """Folders are walked in order of name. Hidden files and our own outputs are passed over."""
    found: list[str] = []
    for path in map(normalised, paths):
        if os.path.isdir(path):
            found += map(os.path.normpath, _walk(path))
        elif is_present(path):
            found.append(path)
        elif os.path.exists(path):
            raise InputError("this is neither a file nor a folder", path)
        else:
            raise InputError("there is no such file or folder", path)
    ours = set(map(os.path.realpath, own))
    return [file for file in dict.fromkeys(found) if os.path.realpath(file) not in ours]


def _walk(top: str) -> Iterator[str]:
    """What cannot be read is listed too, so that it gets a row with its error."""
    closed: list[OSError] = []
    for folder, folders, names in os.walk(top, onerror=closed.append):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        for name in sorted(names):
            file = os.path.join(folder, name)
            if not name.startswith(".") and (os.path.isfile(file) or not os.path.exists(file)):
                yield file
    yield from (error.filename for error in closed)


def is_present(file: str) -> bool:
    return os.path.isfile(file) or is_typed(file)


def digest(file: str, content: bytes | None = None) -> str | None:
    """The SHA-256 of a file or typed formula, or None if it cannot be read."""
    if content is not None:
        return hashlib.sha256(content).hexdigest()
    if is_typed(file):
        return hashlib.sha256(os.fsencode(file)).hexdigest()
    try:
        with open(file, "rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:
        return None


def saved_digest(row: Row) -> str | None:
    found: str | None = row.get("sha256") or (row.get("reading") or {}).get("sha256")
    return found


def is_unchanged(row: Row) -> bool:
    """By content, since a copy or a checkout changes a file's time and an edit may keep it."""
    now = digest(row["file"])
    if now is None or now != saved_digest(row):
        return False
    # A reader may also have used files that lie beside this one, such as a list of candidates.
    # The members of an archive are listed too, but their names are not paths.
    others = (row.get("reading") or {}).get("files") or ()
    return all(
        digest(other["name"]) == other["sha256"]
        for other in others
        if other["name"] != row["file"] and other["sha256"] and not _is_member(other["name"], row)
    )


def _is_member(name: str, row: Row) -> bool:
    return name.startswith(row["file"]) and not os.path.isfile(name)
