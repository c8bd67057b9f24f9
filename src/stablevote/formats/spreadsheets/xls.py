"""Reads the Excel format of 1997 to 2003 with xlrd, which shows error cells. It is not packed, and
a sheet has at most 65,536 rows and 256 columns, so it needs no survey beforehand."""

from __future__ import annotations

import io
from collections.abc import Iterator
from typing import Any

import xlrd

from .sheet import Sheet, build
from .survey import ERROR_CODES, Budget, Merge, Survey, Tick


class Workbook:
    def __init__(self, data: bytes, tick: Tick) -> None:
        self._tick = tick
        self._budget = Budget(tick)
        self._book = xlrd.open_workbook(
            file_contents=data,
            logfile=io.StringIO(),
            formatting_info=True,  # for the merged ranges
            ragged_rows=True,
            ignore_workbook_corruption=True,
        )
        self.visible = {sheet.name: not sheet.visibility for sheet in self._book.sheets()}

    def sheet(self, name: str) -> Sheet:
        sheet = self._book.sheet_by_name(name)
        survey = Survey()
        for row in range(sheet.nrows):
            for column, kind in enumerate(sheet.row_types(row)):
                if kind not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                    survey.values += 1
                    survey.reach(row + 1, column + 1)
                if kind == xlrd.XL_CELL_ERROR:
                    code = sheet.cell_value(row, column)
                    survey.faults[row, column] = ERROR_CODES.get(code, "#ERROR!")
        for top, bottom, left, right in sheet.merged_cells:
            survey.merges.append(Merge(top, left, bottom, right))
        self._budget.admit(name, survey)
        return build(name, self._rows(sheet, survey), 0, survey, self._tick)

    def _rows(self, sheet: Any, survey: Survey) -> Iterator[list[object]]:
        for row in range(survey.height):
            cells = zip(sheet.row_types(row), sheet.row_values(row, 0, survey.width), strict=False)
            values = [self._value(kind, value) for kind, value in cells]
            yield values + [""] * (survey.width - len(values))

    def _value(self, kind: int, value: Any) -> object:
        if kind == xlrd.XL_CELL_BOOLEAN:
            return bool(value)
        if kind == xlrd.XL_CELL_DATE and 0 <= value < 2_958_466:  # the year 10000
            moment = xlrd.xldate_as_datetime(value, self._book.datemode)
            if value < 1:
                return moment.time()
            return moment if value % 1 else moment.date()
        return value
