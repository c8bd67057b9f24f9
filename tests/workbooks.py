"""Workbooks written by hand, for what a spreadsheet library will not write."""

import io
import struct
import zipfile

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def zipped(parts):
    """Each part is text, bytes, or an iterable of either, which need not fit in memory."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            with archive.open(name, "w", force_zip64=True) as part:
                for piece in [content] if isinstance(content, str | bytes) else content:
                    part.write(piece.encode() if isinstance(piece, str) else piece)
    return buffer


def _around(before, content, after):
    yield before
    yield from [content] if isinstance(content, str) else content
    yield after


def _link(kind, target):
    return (
        '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
        f'<Relationship Id="rId1" Type="{LINKS}/{kind}" Target="{target}"/></Relationships>'
    )


def xlsx(rows, *, strings="", after="", settings="", parts=None):
    return zipped(
        {
            "_rels/.rels": _link("officeDocument", "xl/workbook.xml"),
            "xl/workbook.xml": f'<workbook xmlns="{MAIN}" xmlns:r="{LINKS}"><sheets>'
            f'<sheet name="Votes" sheetId="1" r:id="rId1"/></sheets>{settings}</workbook>',
            "xl/_rels/workbook.xml.rels": _link("worksheet", "worksheets/sheet1.xml"),
            "xl/sharedStrings.xml": _around(f'<sst xmlns="{MAIN}">', strings, "</sst>"),
            "xl/worksheets/sheet1.xml": _around(
                f'<worksheet xmlns="{MAIN}"><sheetData>', rows, f"</sheetData>{after}</worksheet>"
            ),
        }
        | (parts or {})
    )


def ods(rows):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": _around(
                f"<office:document-content {spaces}><office:body><office:spreadsheet>"
                '<table:table table:name="Votes">',
                rows,
                "</table:table></office:spreadsheet></office:body></office:document-content>",
            ),
        }
    )


def ods_row(*cells, times=1):
    repeat = f' table:number-rows-repeated="{times}"' if times > 1 else ""
    return f"<table:table-row{repeat}>{''.join(cells)}</table:table-row>"


def ods_cell(value, attributes=""):
    if value is None:
        return f"<table:table-cell {attributes}/>"
    kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
    return (
        f"<table:table-cell office:value-type={kind} {attributes}>"
        f"<text:p>{value}</text:p></table:table-cell>"
    )


def xlsb(cells, merges=()):
    """`cells` maps (row, column) to a number, or to bytes that hold the code of an error."""

    def record(kind, body=b""):
        head = [kind] if kind < 128 else [kind & 127 | 128, kind >> 7]
        return bytes([*head, len(body)]) + body

    def string(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    sheet = [record(129), record(148, bytes(16)), record(145)]
    for (row, column), value in sorted(cells.items()):
        kind, body = (3, value) if isinstance(value, bytes) else (5, struct.pack("<d", value))
        sheet.append(record(0, struct.pack("<I", row) + bytes(13)))
        sheet.append(record(kind, struct.pack("<II", column, 0) + body))
    sheet += [record(146), *(record(176, struct.pack("<4I", *merge)) for merge in merges)]
    book = [record(156, bytes(8) + string("rId1") + string("Votes")), record(144), record(132)]
    return zipped(
        {
            "_rels/.rels": _link("officeDocument", "xl/workbook.bin"),
            "xl/workbook.bin": book,
            "xl/_rels/workbook.bin.rels": _link("worksheet", "worksheets/sheet1.bin"),
            "xl/worksheets/sheet1.bin": [*sheet, record(130)],
        }
    )
