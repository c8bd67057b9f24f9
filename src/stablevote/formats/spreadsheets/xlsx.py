"""Surveys an xlsx workbook.

An XML parser that calls Python for each element would triple the time of reading. So each
mebibyte is searched as bytes, and only the cells that look faulty are taken apart.
"""

from __future__ import annotations

import re
from array import array
from xml.etree import ElementTree

from ...errors import InputError
from .package import Package
from .survey import MAX_STRINGS, UNSAVED, Budget, Merge, Survey, column_number, pieces

# calamine copies a shared string into each cell that uses it. Up to this length, the limit on cells
# bounds the copies well enough.
_SHORT_STRING = 200

_PREFIX = re.compile(rb"<(\w+:)(?:worksheet|sst)\b")
_ADDRESS = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)(\d+)""")
_USUAL_ADDRESS = re.compile(rb'<c r="([A-Z]+\d+)"[^>]*+(?<!/)>')
_ROW_NUMBER = re.compile(rb"""<row\s(?:[^>]*?\s)?r\s*=\s*["'](\d+)""")
_TAG = re.compile(rb"<(row|c)(?=[\s/>])([^>]*)>")
_SHARED = re.compile(rb"""t=["']s["'][^>]*>\s*<v>(\d+)""")
_VALUE = re.compile(rb"<v(?:\s[^>]*)?(?:/>|>([^<]*))")
_ERROR = re.compile(rb"""t=["']e["']""")
_TEXT_RESULT = re.compile(rb"""t=["']str["']""")
_FORMULA = rb"<f(?:\s[^>]*+(?<=/)>|/>|(?:\s[^>]*+)?>[^<]*+</f>)\s*+"
_MERGE = re.compile(rb"""<mergeCell\s[^>]*?ref=["']([A-Z]+)(\d+):([A-Z]+)(\d+)""")
_LETTERS = bytes(range(ord("A"), ord("Z") + 1))


class Workbook:
    def __init__(self, package: Package, part: str, budget: Budget) -> None:
        self._package = package
        self._budget = budget
        package.check_small("styles.xml", ".rels")
        links = package.links(part)
        self._parts: dict[str, str] = {}
        # A program that cannot calculate saves 0 for each formula, and asks for a recalculation.
        self._zero_is_unsaved = False
        for element in ElementTree.fromstring(package.read(part)).iter():
            fields = {key.rpartition("}")[2]: value for key, value in element.items()}
            tag = element.tag.rpartition("}")[2]
            if tag == "sheet" and fields.get("id") in links:
                self._parts[fields["name"]] = links[fields["id"]]
            elif tag == "calcPr":
                self._zero_is_unsaved = fields.get("fullCalcOnLoad") in ("1", "true")
        self._string_sizes = array("I")
        if strings := package.find("sharedstrings.xml"):
            self._measure_strings(strings)
        self._has_long_strings = max(self._string_sizes, default=0) > _SHORT_STRING

    def _prefix(self, part: str) -> bytes:
        with self._package.open(part) as stream:
            found = _PREFIX.search(stream.read(4096))
        return found[1] if found else b""

    def _measure_strings(self, part: str) -> None:
        prefix = self._prefix(part)
        with self._package.open(part) as stream:
            for piece in pieces(stream, b"<%bsi" % prefix):
                head, *strings = piece.split(b"<%bsi" % prefix)
                declared = re.search(rb"""uniqueCount=["'](\d+)""", head)
                if declared and int(declared[1]) > MAX_STRINGS:  # calamine reserves room for them
                    self._budget.spend(strings=int(declared[1]))
                self._string_sizes.extend(map(len, strings))
                self._budget.spend(size=len(piece), strings=len(strings))

    def survey(self, name: str) -> Survey:
        part = self._parts[name]
        prefix = self._prefix(part)
        scan = _Scan(self._zero_is_unsaved)
        with self._package.open(part) as stream:
            for piece in pieces(stream, b"<%brow" % prefix, b"<%bmergeCell " % prefix):
                if prefix:
                    piece = piece.replace(b"<" + prefix, b"<").replace(b"</" + prefix, b"</")
                size = len(piece) + self._copied_bytes(piece)
                self._budget.spend(size=size, cells=piece.count(b"<c"))
                scan.add(piece)
        survey = scan.finish()
        self._budget.admit(name, survey)
        return survey

    def _copied_bytes(self, piece: bytes) -> int:
        if not self._has_long_strings:
            return 0
        try:
            return sum(map(self._string_sizes.__getitem__, map(int, _SHARED.findall(piece))))
        except IndexError:
            raise InputError("the spreadsheet is damaged (a cell's text is missing)") from None


def _columns_up_to(width: int) -> bytes:
    """A pattern for the letters of the first columns. Beyond ZZ, it matches no more of them."""
    rounds, rest = divmod(min(width, 26 * 27), 26)
    parts = [b"[A-%c]" % _LETTERS[min(width, 26) - 1]]
    if rounds > 1:
        parts.append(b"[A-%c][A-Z]" % _LETTERS[rounds - 2])
    if rounds and rest:
        parts.append(b"%c[A-%c]" % (_LETTERS[rounds - 1], _LETTERS[rest - 1]))
    return b"|".join(parts)


class _Scan:
    """Takes a sheet in pieces that hold whole rows."""

    def __init__(self, zero_is_unsaved: bool) -> None:
        self._survey = Survey()
        self._row = 0
        self._zero_is_unsaved = zero_is_unsaved
        self._zeros: list[tuple[int, int]] = []

    def add(self, piece: bytes) -> None:
        survey = self._survey
        values = piece.count(b"</c>")
        survey.values += values
        faulty = self._faulty_cells(piece)
        if all(piece.startswith(b'<c r="', at) for at in faulty) and (
            self._reach_in_order(piece) or self._reach_addresses(piece, values)
        ):
            for at in faulty:
                letters, row = _ADDRESS.findall(piece, at, at + 30)[0]
                self._note_fault(int(row) - 1, column_number(letters) - 1, piece, at)
            self._pass_rows(piece)
        elif not faulty and not re.search(rb"""r\s*=\s*["'][A-Za-z]""", piece):
            self._pass_rows(piece)
            rows = piece.partition(b"</sheetData>")[0].split(b"<row")[1:]
            survey.reach(self._row, max((row.count(b"<c") for row in rows), default=0))
        else:
            self._walk(piece, faulty)
        for left, top, right, bottom in _MERGE.findall(piece):
            first, last = column_number(left), column_number(right)
            survey.merges.append(Merge(int(top) - 1, first - 1, int(bottom), last))

    def finish(self) -> Survey:
        if self._zero_is_unsaved:
            self._survey.faults.update(dict.fromkeys(self._zeros, UNSAVED))
        return self._survey

    def _reach_in_order(self, piece: bytes) -> bool:
        """The quick way, if no value lies to the right of those seen, or well below the last."""
        last = _USUAL_ADDRESS.match(piece, piece.rfind(b"<c ", 0, max(piece.rfind(b"</c>"), 0)))
        if last is None or not self._survey.width:
            return False
        height = last[1].lstrip(_LETTERS)
        columns = _columns_up_to(self._survey.width)
        rows = rb"[1-%b]?\d{1,%d}" % (height[:1], len(height) - 1)
        outside = rb'<c(?! r="(?:%b)%b")(?:\s[^>]*+(?<!/))?>' % (columns, rows)
        if len(height) < 2 or height.startswith(b"0") or re.search(outside, piece):
            return False
        self._survey.reach(int(height), 0)
        return True

    def _reach_addresses(self, piece: bytes, values: int) -> bool:
        """If each value has its address in the usual form."""
        addresses = _USUAL_ADDRESS.findall(piece)
        if len(addresses) != values:
            return False
        if addresses:
            joined = b" ".join(addresses)
            rows = set(joined.translate(None, _LETTERS).split())
            columns = set(joined.translate(None, b"0123456789").split())
            self._survey.reach(max(map(int, rows)), max(map(column_number, columns)))
        return True

    def _pass_rows(self, piece: bytes) -> None:
        """A row with no number follows the one before."""
        if last := _ROW_NUMBER.match(piece, piece.rfind(b"<row")):
            self._row = max(self._row, int(last[1]))
            return
        rows, numbers = piece.count(b"<row") - piece.count(b"<rowB"), _ROW_NUMBER.findall(piece)
        self._row = max([self._row, *map(int, numbers)]) + rows - len(numbers)

    def _walk(self, piece: bytes, faulty: set[int]) -> None:
        """The slow way, for cells whose address is left out or is written in an unusual way."""
        column = 0
        for tag in _TAG.finditer(piece):
            given = _ADDRESS.search(tag[2])
            if tag[1] == b"row":
                self._row, column = int(given[2]) if given else self._row + 1, 0
                continue
            row = int(given[2]) if given else self._row
            column = column_number(given[1]) if given else column + 1
            if not tag[2].endswith(b"/"):
                self._survey.reach(row, column)
                if tag.start() in faulty:
                    self._note_fault(row - 1, column - 1, piece, tag.start())

    def _faulty_cells(self, piece: bytes) -> set[int]:
        """Where each cell starts that may be an error, or a formula with no saved value."""
        hits = []
        if b'"e"' in piece or b"'" in piece:
            hits += [found.start() for found in _ERROR.finditer(piece)]
        if b"<f" in piece:
            # One result other than 0 shows that the formulas were calculated.
            if self._zero_is_unsaved and re.search(_FORMULA + rb"<v>(?!0?<)", piece):
                self._zero_is_unsaved = False
            saved = rb"(?!<v[^>/]*>(?!0<)[^<])" if self._zero_is_unsaved else rb"(?!<v[^>/]*>[^<])"
            hits += [found.start() for found in re.finditer(_FORMULA + saved, piece)]
        return {start for hit in hits if (start := piece.rfind(b"<c", 0, hit)) >= 0}

    def _note_fault(self, row: int, column: int, piece: bytes, start: int) -> None:
        tag_end = piece.index(b">", start)
        tag, body = piece[start:tag_end], piece[tag_end : piece.find(b"</c>", tag_end)]
        if tag.endswith(b"/"):
            return
        saved = _VALUE.search(body)
        value = (saved[1] or b"").decode(errors="replace").strip() if saved else ""
        if _ERROR.search(tag):
            self._survey.faults[row, column] = value[:20] if value.startswith("#") else "#ERROR!"
        elif b"<f" not in body or b"<is" in body:
            return
        elif value == "0":
            self._zeros.append((row, column))
        elif not value and not (saved and _TEXT_RESULT.search(tag)):  # "" is a saved value
            self._survey.faults[row, column] = UNSAVED
