"""Finds the format of each file, and hands it to that format's reader."""

from __future__ import annotations

import re
from collections.abc import Callable

from ..election import Election
from ..errors import InputError, Rival, option, quoted
from ..wording import listed
from . import abif, blt, cvotes, debian, preflib, tables, typed
from .bundle import Bundle, Member
from .foreign import document_kind, foreign_kind, unknown_markup
from .joining import joined
from .parts import Part
from .records import BUNDLE_FORMATS, FILE_FORMATS
from .source import Source

# In the order in which they get to recognise a file: the most distinctive first.
_TEXT_FORMATS: dict[str, tuple[Callable[[list[str]], bool], Callable[[Source], Election]]] = {
    "preflib": (preflib.recognises, preflib.read),
    "cvotes": (cvotes.recognises, cvotes.read),
    "debian": (debian.recognises, debian.read),
    "blt": (blt.recognises, blt.read),
    "abif": (abif.recognises, abif.read),
    "text": (typed.recognises, typed.read),
}
_ENDINGS = {f".{name}": name for name in ("json", "cvotes", "blt", "abif")} | dict.fromkeys(
    preflib.ENDINGS, "preflib"
)
_ALIASES = {ending[1:]: name for ending, name in _ENDINGS.items()} | {
    **dict.fromkeys(("csv", "tsv", "xlsx"), "table"),
    "jsonl": "json",
    "typed": "text",
    "matrix": "margins",
    "cvr": "choices",
}
FORMATS = (
    *dict.fromkeys([*_TEXT_FORMATS, *BUNDLE_FORMATS, *FILE_FORMATS]),
    "table",
    *tables.LAYOUTS,
)

_TABLE_OPTIONS = ("scores", "transpose", "columns", "weights", "lower_is_better")
# What comes with the ballots in a folder or an archive, and is never ballots itself.
_COMPANION = re.compile(
    r"(read ?me|licen[cs]e|copying|notice|changelog|sha\d*sums|md5sums|checksums?)(\.\w+)?"
    r"|.*\.(md|rst|log|sha\d*|md5|sig|asc|xsd|xslt?|css)",
    re.IGNORECASE,
)


def read_bundle(bundle: Bundle) -> Election:
    """The election as the files give it. What was found is left in `bundle.notes`."""
    given = _given_format(bundle.options.format)
    for name, (recognises, read) in BUNDLE_FORMATS.items():
        if given == name or (not given and bundle.members and recognises(bundle)):
            bundle.notes.format = bundle.notes.reproduce["format"] = name
            return read(bundle)
    parts = [part for member in bundle.members if (part := _read_member(member, bundle, given))]
    if not parts:
        held = listed(member.basename for member in bundle.members)
        raise InputError(f"it holds no file of ballots, only {held}" if held else "it is empty")
    bundle.refuse_repeats()
    if len(parts) == 1:
        election, bundle.notes = parts[0].election, parts[0].notes
    else:
        election, bundle.notes = joined(parts, bundle.options)
    return election


def _given_format(name: str | None) -> str | None:
    given = name and _ALIASES.get(name.lower(), name.lower())
    if given and given not in FORMATS:
        raise InputError(
            f"{option('format')} must be one of {', '.join(FORMATS)}, not {quoted(given)}"
        )
    return given


def _read_member(member: Member, bundle: Bundle, given: str | None) -> Part | None:
    """None for a file that was found in a folder or an archive, and plainly holds no ballots."""
    if not member.named_by_user and (not member.size or _COMPANION.fullmatch(member.basename)):
        return None
    with member.open_seekable() as stream:
        source = Source(stream, member.name, bundle.options, member.tick)
        if not member.named_by_user and document_kind(source.start, stream):
            return None
        try:
            election = _read_source(source, given)
        finally:
            bundle.notes = source.notes  # after a refusal, these show how far the reader came
    bundle.counted(member, source.notes.ballots)
    return Part(member.name, election, source.notes)


def _read_source(source: Source, given: str | None) -> Election:
    name = source.notes.format = _format_of(source, given)
    if name in FILE_FORMATS:
        return FILE_FORMATS[name][1](source)
    if name not in _TEXT_FORMATS:
        return tables.read(source)
    misplaced = [option(key) for key in _TABLE_OPTIONS if getattr(source.options, key)]
    if _has_table_layout(source):
        misplaced.append("the saved layout")
    if misplaced:
        verb = "is" if len(misplaced) == 1 else "are"
        raise InputError(
            f"{listed(misplaced)} {verb} for tables; this is {name}",
            rivals=[Rival("a table", {"format": "table"})] if name == "text" and not given else [],
        )
    source.notes.reproduce["format"] = name
    return _TEXT_FORMATS[name][1](source)


def _format_of(source: Source, given: str | None) -> str:
    if kind := foreign_kind(source.start, source.stream, texts=not given):
        raise InputError(kind)
    if source.is_spreadsheet:
        if given in _TEXT_FORMATS or given in FILE_FORMATS:
            raise InputError(f"this is a spreadsheet, not {given}")
        return given or "table"
    if given in FILE_FORMATS and source.start:
        return given
    for name, (recognises_file, _) in FILE_FORMATS.items():
        # Records become the rows of a table, so they can be given a table's layout.
        if given not in _TEXT_FORMATS and recognises_file(source):
            return name
    if not given and (kind := unknown_markup(source.start)):
        raise InputError(kind)
    if not source.head:
        raise InputError("the file is empty", line=1)
    if given:
        source.notes.reasons.append(f"You gave {option('format', given)}.")
        return given
    for name, (recognises, _) in _TEXT_FORMATS.items():
        if name != "text" and recognises(source.head):
            source.notes.reasons.append(f"The first lines are those of the format {name!r}.")
            return name
    if source.ending in _ENDINGS:
        source.notes.reasons.append(f"The file's name ends in {source.ending}.")
        return _ENDINGS[source.ending]
    # Typed text is the least distinctive, and a table's header may hold anything, a '>' too.
    if (
        _has_table_layout(source)
        or tables.is_delimited(source)
        or not typed.recognises(source.head)
    ):
        return "table"
    source.notes.reasons.append("The lines are rankings of names, with no header above them.")
    return "text"


def _has_table_layout(source: Source) -> bool:
    return bool(source.options.layout and source.options.layout.table)
