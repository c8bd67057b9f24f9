"""The rows of a batch as CSV, for a spreadsheet."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Literal

from ...errors import InputError
from ...files import write_atomically
from ..journal import FORMAT_VERSION, Row
from .inputs import saved_digest

_COLUMNS = (
    "file",
    "status",
    "winners",
    "possible_winners",
    "condorcet_winner",
    "candidates",
    "ballots",
    "rule",
    "stopped_by",
    "caveats",
    "caveat_changes_winner",
    "error",
    "sha256",
    "format_version",
)
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def status_of(row: Mapping[str, Any]) -> Literal["decided", "undecided", "error", "missing"]:
    if row.get("missing"):
        return "missing"
    if "error" in row:
        return "error"
    return "decided" if row["winners"] else "undecided"


def check_table_path(path: Path) -> None:
    """A folder of elections is full of CSV files, and a slip must not cost one."""
    if not path.parent.is_dir():
        raise InputError("its folder does not exist", str(path))
    if path.is_file():
        with path.open("rb") as stream:
            start = stream.read(64)
        if start and not start.removeprefix(b"\xef\xbb\xbf").startswith(b"file,status,winners,"):
            cause = "it exists, and is not the results of a batch; choose another name"
            raise InputError(cause, str(path))


def write_table(rows: Iterable[Row], path: Path) -> None:
    text = io.StringIO()
    writer = csv.DictWriter(text, _COLUMNS, lineterminator="\r\n")
    writer.writeheader()
    for row in rows:
        writer.writerow({column: _as_text(value) for column, value in _cells(row).items()})
    write_atomically(path, text.getvalue())


def _cells(row: Row) -> dict[str, object]:
    caveats = row.get("caveats") or ()
    changes = {caveat["changes_winner"] for caveat in caveats}
    answer = "yes" if True in changes else "unknown" if None in changes else "no"
    return {column: row.get(column) for column in _COLUMNS} | {
        "status": status_of(row),
        "winners": "; ".join(row.get("winners") or ()),
        "possible_winners": "; ".join(row.get("possible_winners") or ()),
        "candidates": len(row.get("candidates", ())) or None,
        "caveats": " ".join(caveat["text"] for caveat in caveats),
        "caveat_changes_winner": answer if caveats else None,
        "sha256": saved_digest(row),
        "format_version": FORMAT_VERSION,
    }


def _as_text(value: object) -> object:
    """An apostrophe keeps a spreadsheet from running a name as a formula."""
    if isinstance(value, str) and value.lstrip("' ").startswith(_FORMULA_STARTS):
        return f"'{value}"
    return value
