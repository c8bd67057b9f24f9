"""The parts of a zipped workbook."""

from __future__ import annotations

import posixpath
from typing import IO
from xml.etree import ElementTree
from zipfile import ZipFile

from ...errors import InputError, quoted
from .survey import FREE_BYTES


class Package:
    """Names are matched as spreadsheet programs match them: in any case, with either slash."""

    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._parts = {_key(part.filename): part for part in archive.infolist()}

    def __contains__(self, name: str) -> bool:
        return _key(name) in self._parts

    def find(self, basename: str) -> str | None:
        found = (name for name in self._parts if posixpath.basename(name) == basename)
        return min(found, key=len, default=None)

    def open(self, name: str) -> IO[bytes]:
        return self._archive.open(self._parts[_key(name)])

    def read(self, name: str) -> bytes:
        """A part that holds no cells, and so should be small."""
        with self.open(name) as stream:
            data = stream.read(FREE_BYTES + 1)
        if len(data) > FREE_BYTES:
            raise InputError(
                f"the workbook's part {quoted(name)} unpacks to more than the limit of"
                f" {FREE_BYTES >> 20} MiB"
            )
        return data

    def check_small(self, *basenames: str) -> None:
        for name in filter(None, map(self.find, basenames)):
            self.read(name)

    def links(self, name: str) -> dict[str, str]:
        """The parts to which this one refers, by the ids that it uses for them."""
        folder, basename = posixpath.split(name)
        links = ElementTree.fromstring(self.read(posixpath.join(folder, f"_rels/{basename}.rels")))
        targets = {}
        for link in links:
            target = link.get("Target", "")
            beside = posixpath.normpath(posixpath.join(folder, target))
            targets[link.get("Id", "")] = beside if beside in self else target
        return targets


def _key(name: str) -> str:
    return name.replace("\\", "/").lstrip("/").lower()
