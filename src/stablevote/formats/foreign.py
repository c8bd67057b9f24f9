"""Calls a file of a kind that we do not read what it is."""

from __future__ import annotations

import re
from typing import BinaryIO

_EXPORT = "export the ballots as CSV"
_UNPACK = "unpack it first"

# A pattern for the first bytes, what the file is, and what to do about it.
_DOCUMENTS = (
    (rb"%PDF-", "a PDF document", _EXPORT),
    (rb"\x89PNG\r\n", "a PNG image", _EXPORT),
    (rb"\xff\xd8\xff", "a JPEG image", _EXPORT),
    (rb"GIF8[79]a", "a GIF image", _EXPORT),
    (rb"II\*\0|MM\0\*", "a TIFF image", _EXPORT),
    (rb"BM....\0\0\0\0", "a BMP image", _EXPORT),
    (rb"RIFF....WEBP", "a WebP image", _EXPORT),
    (rb"\0\0\0.ftyp|RIFF....(WAVE|AVI )|ID3[\x02-\x04]|OggS\0", "a photo, video or sound", _EXPORT),
    (rb"\{\\rtf", "an RTF document", "save it as plain text"),
    (rb"\x7fELF|MZ..\0|\xcf\xfa\xed\xfe", "a program", "give a file of ballots"),
)
_DATA = (
    (rb"SQLite format 3\0", "an SQLite database", _EXPORT),
    (rb"\0\x01\0\0Standard (Jet|ACE) DB", "an Access database", _EXPORT),
    (rb".{8}DUCK\W", "a DuckDB database", _EXPORT),
    (rb"\$FL[23]@", "an SPSS data file", _EXPORT),
    (rb"<stata_dta>", "a Stata data file", _EXPORT),
    (rb"RD[XA][23]\n|X\n\0\0\0[\x02\x03]", "an R data file", _EXPORT),
    (rb"MATLAB \d\.\d MAT", "a MATLAB data file", _EXPORT),
    (rb"\x89HDF\r\n", "an HDF5 data file", _EXPORT),
    (rb"\x93NUMPY", "a NumPy array", "load it in Python and pass it to Tournament"),
    (rb"ARROW1\0", "an Arrow file", "save it as Parquet or CSV"),
    (rb"\x80[\x04\x05]\x95|\x80[\x02\x03][c\]}(]", "a Python pickle", _EXPORT),
    (rb"7z\xbc\xaf\x27\x1c", "a 7-Zip archive", _UNPACK),
    (rb"Rar!\x1a\x07", "a RAR archive", _UNPACK),
    (rb"BZh\d1AY&SY", "packed with bzip2", _UNPACK),
    (rb"\xfd7zXZ\0", "packed with xz", _UNPACK),
    (rb"\x28\xb5\x2f\xfd", "packed with Zstandard", _UNPACK),
    (rb"\x1f\x8b", "packed with gzip inside another archive or under another name", _UNPACK),
    (rb".{257}ustar(\0| {2}\0)", "a tar archive", "unpack it, and give the folder"),
)
_MARKUP = r"\s*(<\?xml[^>]*>\s*)?(<!--.{0,2000}?-->\s*)?"
_TEXTS = (
    (
        rf"(?i){_MARKUP}<(!doctype html|(html|head|body|table|meta)[\s>])",
        "an HTML page",
        "download the file itself, or save the page's table as CSV",
    ),
    (rf"{_MARKUP}<(svg|!DOCTYPE svg)\s", "an SVG image", _EXPORT),
    (
        rf"{_MARKUP}(<\?mso-application|<Workbook\s)",
        "an Office document in XML",
        "save it as xlsx or CSV",
    ),
    (
        r"version https://git-lfs\.",
        "a Git LFS pointer, not the file that it stands for",
        "fetch that with 'git lfs pull'",
    ),
    (r"/annex/objects/|(\.\./)*\.git/annex/", "a git-annex pointer", "fetch the file itself"),
    (r"-----BEGIN PGP MESSAGE", "encrypted with PGP", "decrypt it first"),
    (r"(?i)(--[^\n]*\n\s*)*(create table|insert into|pragma \w+=)", "an SQL dump", _EXPORT),
    (
        r"([^\n]*\n){0,40}?(\.(BALLOT-FORMAT-\w+|CANDIDATE|ELECT) "
        r"|[\w-]+, ?[\w, ]*\d\) +\w+\[\d+\])",
        "a ChoicePlus Pro file",
        "convert the ballots to BLT or CSV",
    ),
    (
        r"([^\n=&>]+=\d*&)+[^\n=&>]+=\d*\r?\n",
        "a list of ballots as name=rank pairs",
        "write them with a column per candidate",
    ),
    (
        r"META\r?\nkey;value",
        "a Pabulib file of participatory budgeting",
        "if its votes are rankings, save the part below VOTES as CSV",
    ),
    (
        r"(---\s+)?([\w-]+:[^\n>]*\n)*[\w-]+: *\r?\n *- (\[|- |\w+:)",
        "YAML",
        "save it as JSON",
    ),
    (
        r"(\d{7}\d{9}\d{7}\d{3}\d{7}\d{3}\d{7}[01][01]\r?\n){2}",
        "a ballot image file of the old San Francisco kind",
        "convert it to CSV with its master lookup file",
    ),
    (
        r"(c [^\n]*\n|c\r?\n)*p cnf \d+ \d+",
        "a formula, not ballots",
        "give it the ending .qdimacs to count its tournament",
    ),
)
_OFFICE_PARTS = {
    "word/document.xml": "a Word document",
    "ppt/presentation.xml": "a PowerPoint presentation",
    "Index/Document.iwa": "an Apple Numbers, Pages or Keynote document",
}
_OPEN_DOCUMENT = re.compile(
    rb"mimetypeapplication/(vnd\.oasis\.opendocument\.(text|pres|gra)|epub)"
)
_OLD_OFFICE_STREAMS = {
    "WordDocument": "a Word document",
    "PowerPoint Document": "a PowerPoint presentation",
    "EncryptedPackage": "an Office document that is locked with a password",
}
_LOOK = 4096  # bytes; enough for every pattern, and little enough to keep them all quick


def unknown_markup(start: bytes) -> str | None:
    """To be asked only once the readers of XML have declined the file."""
    if re.match(r"\s*(<\?xml\s|<[\w:.-]+[\s>].*</)", _text(start), re.DOTALL):
        return f"this is XML, but no cast vote record from Hart or in NIST's format; {_EXPORT}"
    return None


def document_kind(start: bytes, stream: BinaryIO) -> str | None:
    """Why this cannot be read, if it is a picture, a program or a document for people to read."""
    kind = _office_kind(start, stream)
    return f"this is {kind}; {_EXPORT}" if kind else _first_fit(_DOCUMENTS, start)


def foreign_kind(start: bytes, stream: BinaryIO, *, texts: bool = True) -> str | None:
    """Why this cannot be read, if it is of any kind that we know and do not read."""
    binary = document_kind(start, stream) or _first_fit(_DATA, start)
    if binary or not texts:
        return binary
    text = _text(start)
    for pattern, kind, advice in _TEXTS:
        if re.match(pattern, text, re.DOTALL):
            return f"this is {kind}; {advice}"
    return None


def _text(start: bytes) -> str:
    codec = "utf-16" if start[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    return start[:_LOOK].decode(codec, "replace")


def _first_fit(kinds: tuple[tuple[bytes, str, str], ...], start: bytes) -> str | None:
    for pattern, kind, advice in kinds:
        if re.match(pattern, start, re.DOTALL):
            return f"this is {kind}; {advice}"
    return None


def _office_kind(start: bytes, stream: BinaryIO) -> str | None:
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        stream.seek(max(stream.seek(0, 2) - (1 << 16), 0))
        ends = start + stream.read()  # the list of streams lies near one end
        if "Workbook".encode("utf-16-le") in ends:
            return None
        kinds = _OLD_OFFICE_STREAMS.items()
        return next((kind for name, kind in kinds if name.encode("utf-16-le") in ends), None)
    if not start.startswith(b"PK\x03\x04"):
        return None
    if _OPEN_DOCUMENT.search(start[:200]):
        return "a text document or presentation, not a spreadsheet"
    import zipfile

    try:
        names = set(zipfile.ZipFile(stream).namelist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return None  # the reader of workbooks says what is wrong with it
    return next((kind for part, kind in _OFFICE_PARTS.items() if part in names), None)
