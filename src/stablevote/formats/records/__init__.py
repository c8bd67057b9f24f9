"""Ballots kept as records: cast vote records, exports and logs in JSON, XML and Parquet.

Recognising a file needs no parser, so each reader is imported only when its format turns up.
"""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from typing import Any

from ...election import Election
from . import signs


def _reader(module: str) -> Callable[[Any], Election]:
    def read(source: Any) -> Election:
        election: Election = import_module(f"{__name__}.{module}").read(source)
        return election

    return read


FILE_FORMATS = {
    "parquet": (signs.is_parquet, _reader("parquet")),
    "bettervoting": (signs.is_bettervoting, _reader("bettervoting")),
    "json": (signs.is_json, _reader("plain_json")),
}
"""Formats that hold an election in one file."""

BUNDLE_FORMATS = {
    "dominion": (signs.has_dominion, _reader("dominion")),
    "hart": (signs.has_hart, _reader("hart")),
    "nist": (signs.has_nist, _reader("nist")),
}
"""Formats whose files must be read together, since no one of them shows all contests."""

__all__ = ["BUNDLE_FORMATS", "FILE_FORMATS"]
