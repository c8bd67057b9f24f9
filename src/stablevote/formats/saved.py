"""A reading kept in a file, so that it can be applied to the next export of its kind."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ..errors import InputError, quoted
from ..files import StrPath, write_atomically

KIND = "stablevote layout"
VERSION = 1
_MAX_BYTES = 16 << 20  # a layout of 8,192 columns takes about a tenth


@dataclass(frozen=True)
class SavedLayout:
    options: Mapping[str, Any] = field(default_factory=dict, hash=False)
    """Reading options, as from `Options.to_dict`."""
    table: Mapping[str, Any] | None = field(default=None, hash=False)
    """The layout of a table. None for other formats."""

    def to_dict(self) -> dict[str, Any]:
        return {"kind": KIND, "version": VERSION, "options": self.options, "table": self.table}

    @classmethod
    def from_dict(cls, data: object) -> SavedLayout:
        if not isinstance(data, Mapping) or data.get("kind") != KIND:
            raise InputError("this is not a layout saved by stablevote inspect")
        if type(data.get("version")) is not int or data["version"] != VERSION:
            raise InputError(
                f"the layout has version {quoted(data.get('version'))}, and this release of"
                f" stablevote reads version {VERSION}"
            )
        options, table = data.get("options"), data.get("table")
        if not isinstance(options, Mapping) or "layout" in options:
            raise InputError("the layout's options are damaged")
        if not isinstance(table, Mapping | None):
            raise InputError("the layout's table is damaged")
        return cls(options, table)

    def save(self, path: StrPath) -> None:
        write_atomically(path, json.dumps(self.to_dict(), indent=2, ensure_ascii=False) + "\n")

    @classmethod
    def load(cls, path: StrPath) -> SavedLayout:
        name = os.fspath(path)
        try:
            with open(path, "rb") as file:
                return cls.from_dict(json.loads(file.read(_MAX_BYTES)))
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror}", name) from None
        except InputError as error:
            raise error.at(name) from None
        except (ValueError, RecursionError) as error:
            cause = "this is not a layout saved by stablevote inspect: it is not valid JSON"
            raise InputError(cause, name, getattr(error, "lineno", None)) from None
