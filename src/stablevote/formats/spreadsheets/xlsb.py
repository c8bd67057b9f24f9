"""Surveys a binary Excel workbook: a zip of parts, each a run of records ([MS-XLSB] 2.1.4)."""

from __future__ import annotations

import struct
from array import array
from collections.abc import Iterator

from ...errors import InputError
from .package import Package
from .survey import BYTES_PER_CELL, ERROR_CODES, MAX_ROW_BYTES, Budget, Merge, Survey

_ROW, _SHARED_CELL, _SHARED_STRING, _SHEET, _MERGE = 0, 7, 19, 156, 176
_VALUES = range(2, 12)
_ERRORS = (3, 11)
_LONGEST_HEADER = 6


class Workbook:
    def __init__(self, package: Package, part: str, budget: Budget) -> None:
        self._package = package
        self._budget = budget
        package.check_small("styles.bin", "workbook.bin", ".rels")
        links = package.links(part)
        self._parts = {}
        for kind, body in self._records(part):
            if kind == _SHEET:
                link, rest = _string(body[8:])
                self._parts[_string(rest)[0]] = links.get(link, "")
        self._string_sizes = array("I")
        if strings := package.find("sharedstrings.bin"):
            for kind, body in self._records(strings):
                if kind == _SHARED_STRING:
                    self._string_sizes.append(len(body))
                    budget.spend(strings=1)

    def survey(self, name: str) -> Survey:
        survey = Survey()
        row = copied = 0
        for kind, body in self._records(self._parts[name]):
            if kind in _VALUES:
                column = int.from_bytes(body[:4], "little")
                survey.values += 1
                if row >= survey.height or column >= survey.width:
                    survey.reach(row + 1, column + 1)
                if kind == _SHARED_CELL:
                    copied += self._string_sizes[int.from_bytes(body[8:12], "little")]
                elif kind in _ERRORS:
                    survey.faults[row, column] = ERROR_CODES.get(body[8], "#ERROR!")
            elif kind == _ROW:
                row = int.from_bytes(body[:4], "little")
            elif kind == _MERGE:
                top, bottom, left, right = struct.unpack_from("<4I", body)
                survey.merges.append(Merge(top, left, bottom + 1, right + 1))
        self._budget.spend(size=copied - BYTES_PER_CELL * survey.values)
        self._budget.admit(name, survey)
        return survey

    def _records(self, part: str) -> Iterator[tuple[int, bytes]]:
        with self._package.open(part) as stream:
            data, at, records = b"", 0, 0
            while True:
                if len(data) - at < _LONGEST_HEADER:
                    self._budget.spend(size=at, cells=records)
                    data, at, records = data[at:] + stream.read(1 << 20), 0, 0
                    if not data:
                        return
                kind, size = data[at], data[at + 1]
                if kind < 0x80 and size < 0x80:
                    at += 2
                else:
                    kind, at = _number(data, at)
                    size, at = _number(data, at)
                if size > MAX_ROW_BYTES:
                    raise InputError(
                        f"a cell of the workbook is over the limit of {MAX_ROW_BYTES >> 20} MiB"
                    )
                if at + size > len(data):
                    data += stream.read(at + size - len(data))
                yield kind, data[at : at + size]
                at += size
                records += 1


def _number(data: bytes, at: int) -> tuple[int, int]:
    """Seven bits to a byte, lowest first; the high bit says that another byte follows."""
    value = 0
    for shift in (0, 7, 14, 21):
        value |= (data[at] & 0x7F) << shift
        at += 1
        if data[at - 1] < 0x80:
            break
    return value, at


def _string(data: bytes) -> tuple[str, bytes]:
    length = int.from_bytes(data[:4], "little", signed=True)
    end = 4 + 2 * max(length, 0)
    return data[4:end].decode("utf-16-le"), data[end:]
