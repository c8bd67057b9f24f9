"""Tells the kinds of workbook apart, and reads the sheets that are wanted."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Protocol
from zipfile import BadZipFile, ZipFile

from ...errors import InputError, option, quoted
from . import ods, xlsb, xlsx
from .package import Package
from .sheet import Sheet, build
from .survey import Budget, Tick

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# A compound file names its streams in UTF-16. Excel 5 calls its own "Book".
_EXCEL_STREAMS = [f"{name}\0".encode("utf-16-le") for name in ("Workbook", "WORKBOOK", "Book")]
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_PASSWORD = "the workbook has a password; save a copy without one"


class _Workbook(Protocol):
    visible: dict[str, bool]

    def sheet(self, name: str) -> Sheet: ...


def is_workbook(stream: IO[bytes]) -> bool:
    """Word documents and plain archives start with the same bytes as workbooks do."""
    stream.seek(0)
    start = stream.read(4)
    if start == _COMPOUND:
        data = stream.read()
        return any(name in data for name in (*_EXCEL_STREAMS, _ENCRYPTED))
    if start != _ZIP:
        return False
    try:
        package = Package(ZipFile(stream))
        if "mimetype" in package:
            with package.open("mimetype") as kind:
                return b"opendocument.spreadsheet" in kind.read(100)
    except (BadZipFile, NotImplementedError, RuntimeError, ValueError):
        return False
    main = package.find("workbook.xml") or package.find("workbook.bin")
    return main is not None and package.find(f"{main.rpartition('/')[2]}.rels") is not None


def sheets(stream: IO[bytes], wanted: str | None, tick: Tick = lambda: None) -> dict[str, Sheet]:
    """The sheet that is wanted, or else all that are visible. Empty ones are left out.

    `tick` is called now and then, so that the caller can show progress.
    """
    with _damage_named():
        book = _open(stream, tick)
        if wanted is None:
            names = [name for name, visible in book.visible.items() if visible]
        else:
            names = [name for name in book.visible if name.casefold() == wanted.casefold()]
            if not names:
                raise InputError(
                    f"there is no sheet {quoted(wanted)};"
                    f" {option('sheet')} takes {', '.join(book.visible)}"
                )
        return {name: sheet for name in names if len(sheet := book.sheet(name))}


@contextmanager
def _damage_named() -> Iterator[None]:
    try:
        yield
    except (InputError, ImportError, KeyboardInterrupt, MemoryError, SystemExit):
        raise
    except BaseException as error:  # a panic in the Rust reader is not an Exception
        if "encrypted" in str(error) or "password" in str(error):
            raise InputError(_PASSWORD) from None
        raise InputError(f"the spreadsheet is damaged or of an unknown kind ({error})") from None


def _open(stream: IO[bytes], tick: Tick) -> _Workbook:
    stream.seek(0)
    if stream.read(4) != _COMPOUND:
        return _Zipped(stream, tick)
    from . import xls

    stream.seek(0)
    data = stream.read()
    if _ENCRYPTED in data:
        raise InputError(_PASSWORD)
    return xls.Workbook(data, tick)


class _Zipped:
    def __init__(self, stream: IO[bytes], tick: Tick) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self._tick = tick
        budget = Budget(tick)
        package = Package(ZipFile(stream))
        self._surveyor: xlsx.Workbook | xlsb.Workbook | ods.Workbook
        if part := package.find("workbook.xml"):
            self._surveyor = xlsx.Workbook(package, part, budget)
        elif part := package.find("workbook.bin"):
            self._surveyor = xlsb.Workbook(package, part, budget)
        elif "content.xml" in package:
            self._surveyor = ods.Workbook(package, budget)
        else:
            raise InputError("the spreadsheet is damaged or of an unknown kind (it has no sheets)")
        stream.seek(0)
        self._book = CalamineWorkbook.from_filelike(stream)
        self.visible = {
            sheet.name: sheet.visible == SheetVisibleEnum.Visible
            for sheet in self._book.sheets_metadata
            if sheet.typ != SheetTypeEnum.ChartSheet
        }

    def sheet(self, name: str) -> Sheet:
        survey = self._surveyor.survey(name)
        values = self._book.get_sheet_by_name(name)
        if values.start is None:
            return build(name, [], 0, survey, self._tick)
        return build(name, values.iter_rows(), values.start[1], survey, self._tick)
