"""Cells that a workbook could hide, and workbooks that could exhaust the machine."""

import datetime
import io
import re
from itertools import chain, repeat

import pytest

from stablevote import InputError
from stablevote.formats.numbers import Numbers
from stablevote.formats.spreadsheets import is_workbook, sheets
from workbooks import MAIN, ods, ods_cell, ods_row, xlsb, xlsx, zipped

MEBIBYTE = "a" * (1 << 20)
ONE = '<row r="1"><c r="A1"><v>1</v></c><c r="B1"><v>2</v></c></row>'


def sheet_of(book):
    assert is_workbook(book)
    return sheets(book, None)["Votes"]


def rows_of(book):
    return dict(sheet_of(book).numbered())


def written(cells, merges=()):
    openpyxl = pytest.importorskip("openpyxl")
    book = openpyxl.Workbook()
    book.active.title = "Votes"
    for address, value in cells.items():
        book.active[address] = value
    for merge in merges:
        book.active.merge_cells(merge)
    book.save(buffer := io.BytesIO())
    return buffer


def test_values_keep_their_place_and_kind():
    book = written({"C3": 1, "D3": True, "C5": datetime.date(2024, 5, 1), "D5": "1"})
    assert rows_of(book) == {3: ["", "", "1", "True"], 5: ["", "", "2024-05-01", "1"]}


@pytest.mark.parametrize("decimal", [None, "point", "comma"])
def test_a_numeric_cell_is_its_number_under_any_decimal_mark(decimal):
    values = [1.125, -12.375, 0.125, 2.5, 1125]
    sheet = sheet_of(written({f"A{i}": value for i, value in enumerate(values, 1)} | {"B1": "4.5"}))
    numbers = Numbers(decimal, trust_point=False)
    assert [numbers.maybe(row[0]) for _, row in sheet.numbered()] == values
    assert "2.5" in sheet.numbers
    assert "4.5" not in sheet.numbers


@pytest.mark.parametrize(
    ("cell", "named"),
    [
        ('<c r="B2" t="e"><v>#REF!</v></c>', "the error #REF!"),
        ("<c t='e' r='B2'><f>1/0</f><v>#DIV/0!</v></c>", "the error #DIV/0!"),
        ('<c/><c t="e"><v>#N/A</v></c>', "the error #N/A"),
        ('<c r="B2"><f>1+1</f><v/></c>', "a formula with no saved value"),
        ('<c r="B2"><f>1+1</f><v></v></c>', "a formula with no saved value"),
        ('<c r="B2" t="str"><f>A1</f></c>', "a formula with no saved value"),
        ('<c r="B2"><f t="shared" si="0"/></c>', "a formula with no saved value"),
    ],
)
def test_faults_are_named_where_they_are_used(cell, named):
    sheet = sheet_of(xlsx(f"{ONE}<row>{cell}</row>"))
    sheet.check([0])
    sheet.check([1], from_line=3)
    with pytest.raises(InputError, match=f"line 2: cell B2 holds {named}"):
        sheet.check([0, 1])


def test_saved_results_and_text_that_looks_like_markup_are_no_faults():
    sheet = sheet_of(
        xlsx(
            '<row r="1"><c r="A1"><f>1-1</f><v>0</v></c><c r="B1" t="str"><f>""</f><v></v></c>'
            '<c r="C1" t="inlineStr"><is><t>t="e"</t></is></c></row>'
        )
    )
    assert (sheet.faults, dict(sheet.numbered())) == (set(), {1: ["0", "", 't="e"']})


@pytest.mark.parametrize(("result", "faulty"), [(0, True), (2, False)])
def test_zeros_that_stand_in_for_results(result, faulty):
    row = f'<row><c r="A1"><f>X1</f><v>0</v></c><c r="B1"><f>Y1</f><v>{result}</v></c></row>'
    assert bool(sheet_of(xlsx(row, settings='<calcPr fullCalcOnLoad="1"/>')).faults) == faulty


def test_tags_with_a_prefix():
    part = f'<x:worksheet xmlns:x="{MAIN}"><x:sheetData><x:row r="1">'
    part += '<x:c r="A1" t="e"><x:v>#NUM!</x:v></x:c></x:row></x:sheetData></x:worksheet>'
    assert rows_of(xlsx("", parts={"xl/worksheets/sheet1.xml": part})) == {1: ["#NUM!"]}


def test_merged_cells_fill_their_range_but_a_title_stays_one_cell():
    cells = {"A1": "Vote", "A2": "Ana", "B2": "Ben", "C2": "Cy", "A3": 1, "A4": 1, "B4": 2}
    assert rows_of(written(cells, ["A1:C1", "A3:C3", "A4:A5", "B4:C5", "E1:F9"])) == {
        1: ["Vote", "", ""],
        2: ["Ana", "Ben", "Cy"],
        3: ["1", "1", "1"],
        4: ["1", "2", "2"],
        5: ["1", "2", "2"],
    }


def test_ods():
    rows = [
        ods_row(ods_cell("Ana"), ods_cell("Ben"), ods_cell("Cy")),
        ods_row(
            ods_cell(1, 'table:number-columns-spanned="2"'),
            "<table:covered-table-cell/>",
            ods_cell(2),
            times=2,
        ),
        ods_row(
            ods_cell(1),
            ods_cell("#REF!", 'table:formula="of:=X" calcext:value-type="error"'),
            ods_cell(None, 'table:formula="of:=1"'),
        ),
        ods_row(ods_cell(None, 'table:number-columns-repeated="16384"'), times=1_048_000),
    ]
    sheet = sheet_of(ods(rows))
    assert [row for _, row in sheet.numbered()][1:] == [
        ["1", "1", "2"],
        ["1", "1", "2"],
        ["1", "#REF!", "#UNSAVED!"],
    ]
    assert sheet.faults == {"#REF!", "#UNSAVED!"}


def test_xlsb():
    book = xlsb({(0, 0): 1, (0, 2): 2, (1, 0): 1, (1, 1): b"\x17"}, merges=[(0, 0, 0, 1)])
    assert rows_of(book) == {1: ["1", "1", "2"], 2: ["1", "#REF!", ""]}


def test_xls():
    xlwt = pytest.importorskip("xlwt")
    book = xlwt.Workbook()
    sheet = book.add_sheet("Votes")
    sheet.write_merge(0, 0, 0, 1, 1)
    sheet.write(0, 2, 1.125)
    sheet.write(1, 0, datetime.date(2024, 5, 1), xlwt.easyxf(num_format_str="yyyy-mm-dd"))
    sheet.row(1).set_cell_error(1, 0x17)
    book.save(buffer := io.BytesIO())
    assert rows_of(buffer) == {1: ["1", "1", "1.1250"], 2: ["2024-05-01", "#REF!", ""]}


def stray(address):
    return xlsx(f'{ONE}<row r="1048576"><c r="{address}"><v>1</v></c></row>')


def huge(before, after):
    return chain([before], repeat(MEBIBYTE, 70), [after])


EXCESSES = {
    "a stray in Z": (lambda: stray("Z1048576"), "reaches to Z1048576"),
    "a stray in XFD": (lambda: stray("XFD1048576"), "reaches to XFD1048576"),
    "a stray with no address": (
        lambda: xlsx(f'{ONE}<row r="1048576">{"<c/>" * 25}<c><v>1</v></c></row>'),
        "reaches to Z1048576",
    ),
    "a stray in xlsb": (lambda: xlsb({(0, 0): 1, (1048575, 25): 1}), "reaches to Z1048576"),
    "a stray in ods": (
        lambda: ods(
            [
                ods_row(ods_cell(1)),
                ods_row(ods_cell(None), times=1048574),
                ods_row(ods_cell(None, 'table:number-columns-repeated="25"'), ods_cell(1)),
            ]
        ),
        "reaches to Z1048576",
    ),
    "a huge cell": (
        lambda: xlsx(huge('<row><c t="inlineStr"><is><t>', "</t></is></c></row>")),
        "limit of 16 MiB",
    ),
    "a huge shared string": (
        lambda: xlsx(ONE, strings=huge("<si><t>", "</t></si>")),
        "limit of 16 MiB",
    ),
    "many long strings": (
        lambda: xlsx(ONE, strings=repeat(f"<si><t>{MEBIBYTE}</t></si>", 70)),
        "far more text",
    ),
    "a long string in many cells": (
        lambda: xlsx(
            '<row><c t="s"><v>0</v></c></row>' * 5000, strings=f"<si><t>{MEBIBYTE}</t></si>"
        ),
        "far more text",
    ),
    "huge styles": (
        lambda: xlsx(ONE, parts={"xl/styles.xml": huge("<a>", "</a>")}),
        "limit of 64 MiB",
    ),
    "a huge merge": (
        lambda: xlsx(ONE, after='<mergeCells><mergeCell ref="B1:XFD1048576"/></mergeCells>'),
        "unmerge B1:XFD1048576",
    ),
    "repeated cells": (
        lambda: ods(ods_row(ods_cell(1, 'table:number-columns-repeated="16384"'), times=10**6)),
        "limit of 50,000,000 cells",
    ),
    "fewer repeated cells": (
        lambda: ods(ods_row(ods_cell(1, 'table:number-columns-repeated="26"'), times=10**6)),
        "repeats cells over the limit",
    ),
    "repeated merges": (
        lambda: ods(ods_row(ods_cell(1, 'table:number-columns-spanned="2"') * 9, times=10**6)),
        "far more text",
    ),
    "huge cells after many small ones": (
        lambda: xlsx(
            chain(
                repeat(f"<row>{'<c/>' * 1000}</row>", 300),
                repeat(f'<row><c t="str"><v>{MEBIBYTE}</v></c></row>', 70),
            )
        ),
        "far more text",
    ),
    "repeated text": (lambda: ods(ods_row(ods_cell(MEBIBYTE), times=5000)), "far more text"),
    "repeated spaces": (
        lambda: ods(ods_row(ods_cell('<text:s text:c="2000000000"/>'))),
        "far more text",
    ),
}


@pytest.mark.parametrize("name", EXCESSES)
def test_excess_is_refused_before_it_is_loaded(name):
    make, message = EXCESSES[name]
    with pytest.raises(InputError, match=re.escape(message)):
        sheets(make(), None)


@pytest.mark.parametrize(
    ("cell", "reach"), [("XFD20001", "XFD30000"), ("B99999999", "BA99999999"), ("BB20001", None)]
)
def test_a_stray_deep_in_a_long_sheet(cell, reach):
    """Beyond the first mebibyte, where cells are expected to keep to the columns seen so far."""
    rows = [
        f'<row r="{i}"><c r="A{i}"><v>1</v></c><c r="BA{i}"><v>2</v></c></row>'
        for i in range(1, 30001)
    ]
    rows[20000] = f'<row r="20001"><c r="{cell}" t="e"><v>#N/A</v></c></row>'
    if reach:
        with pytest.raises(InputError, match=f"reaches to {reach}"):
            sheets(xlsx(rows), None)
    else:
        with pytest.raises(InputError, match=f"cell {cell} holds the error #N/A"):
            sheet_of(xlsx(rows)).check()


def test_far_cells_that_are_only_formatted_cost_nothing():
    assert rows_of(xlsx(f'{ONE}<row r="1048576"><c r="XFD1048576" s="0"/></row>')) == {
        1: ["1", "2"]
    }


def test_other_archives_and_damage():
    assert not is_workbook(zipped({"word/document.xml": "<a/>"}))
    assert not is_workbook(io.BytesIO(b"PK\x03\x04 and no more"))
    with pytest.raises(InputError, match="damaged"):
        sheets(io.BytesIO(xlsx(ONE).getvalue()[:300]), None)
    with pytest.raises(InputError, match=r"there is no sheet 'Other'.*Votes"):
        sheets(xlsx(ONE), "Other")
