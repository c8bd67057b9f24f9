"""Finds the format of each file, and hands it to that format's reader."""

from __future__ import annotations

import re
from dataclasses import replace
from importlib import import_module
from types import ModuleType

from ..election import Election
from ..errors import InputError, Rival, option, quoted
from ..wording import listed
from .bundle import Bundle, Member
from .contests import matching
from .foreign import document_kind, foreign_kind, unknown_markup
from .notes import Notes
from .options import Options
from .records import BUNDLE_FORMATS, FILE_FORMATS
from .saved import SavedLayout
from .source import Source

# Each format's module, which is imported only when its turn comes. They get to recognise a file
# in this order: the most distinctive first.
_TEXT_FORMATS = {
    "preflib": "preflib",
    "cvotes": "cvotes",
    "debian": "debian",
    "blt": "blt",
    "abif": "abif",
    "text": "typed",
}
_TABLE_FORMATS = (
    "table",
    *("ranks", "scores", "choices", "ranking", "ovals", "long"),
    *("pairwise", "edges", "margins", "scottish", "votekit"),
)
_ENDINGS = {
    **{f".{name}": name for name in ("json", "cvotes", "blt", "abif")},
    **dict.fromkeys((".soc", ".soi", ".toc", ".toi"), "preflib"),
}
_ALIASES = {ending[1:]: name for ending, name in _ENDINGS.items()} | {
    **dict.fromkeys(("csv", "tsv", "xlsx"), "table"),
    "jsonl": "json",
    "typed": "text",
    "matrix": "margins",
    "cvr": "choices",
}
FORMATS = (*_TEXT_FORMATS, *BUNDLE_FORMATS, *FILE_FORMATS, *_TABLE_FORMATS)

_TABLE_OPTIONS = ("scores", "transpose", "columns", "weights", "lower_is_better")
# What comes with the ballots in a folder or an archive, and is never ballots itself.
_COMPANION = re.compile(
    r"read[ _-]?me.*|(licen[cs]e|copying|notice|changelog|sha\d*sums|md5sums|checksums?)(\.\w+)?"
    r"|.*\.(md|rst|log|sha\d*|md5|sig|asc|xsd|xslt?|css)",
    re.IGNORECASE,
)
_BESIDE_RECORDS = re.compile(
    r"(.*manifest|configuration)\.json|.*\.(pdf|png|jpe?g|tiff?|bmp|docx?|html?)", re.IGNORECASE
)


def read_bundle(bundle: Bundle) -> Election:
    """The election as the files give it. What was found is left in `bundle.notes`."""
    given = _given_format(bundle.options.format)
    for name, (recognises, read) in BUNDLE_FORMATS.items():
        if given == name or (not given and bundle.members and recognises(bundle)):
            bundle.notes.format = bundle.notes.reproduce["format"] = name
            election = read(bundle)
            _check_unused(bundle)
            return election
    return _read_each(bundle, given)


def _check_unused(bundle: Bundle) -> None:
    """Beside a vendor's records there may be ballots in another format, which it passed over."""
    patterns = (_COMPANION, _BESIDE_RECORDS)
    unused = [m for m in bundle.unused() if not any(p.fullmatch(m.basename) for p in patterns)]
    for member in unused:
        if member.named_by_user:
            raise InputError(
                f"it cannot be counted together with {bundle.notes.layout}", member.name
            )
    if unused := [member for member in unused if member.size]:
        names = listed((bundle.short(member.name) for member in unused), 5)
        bundle.notes.doubt(
            "files",
            f"Only the {bundle.notes.layout} are counted, and not any ballots in {names}."
            " Move what is no part of the export elsewhere.",
        )


def _read_each(bundle: Bundle, given: str | None) -> Election:
    found: dict[Member, tuple[Election, Notes]] = {}
    other_contests: list[Member] = []
    for member in sorted(bundle.members, key=lambda member: -member.size):
        model = next(iter(found.values()))[1] if found else None
        try:
            election = _read_like(model, member, bundle, given)
        except InputError as error:
            offered = (rival.options.get("contest") for rival in error.rivals)
            bundle.notes.contests = bundle.notes.contests or list(filter(None, offered))
            if not _lacks_contest(bundle):
                raise
            election = None
        if _lacks_contest(bundle):
            other_contests.append(member)
        elif election:
            found[member] = election, bundle.notes
    if not found and other_contests:
        raise InputError(f"no ranked contest in any file fits {quoted(bundle.options.contest)}")
    if not found:
        held = listed(member.basename for member in bundle.members)
        raise InputError(f"it holds no file of ballots, only {held}" if held else "it is empty")
    members = [member for member in bundle.members if member in found]
    for member in members:
        bundle.counted(member, found[member][1].ballots)
    bundle.refuse_repeats()
    if len(members) == 1:
        election, bundle.notes = found[members[0]]
    else:
        from .joining import Part, joined

        parts = [Part(bundle.short(member.name), *found[member]) for member in members]
        election, bundle.notes = joined(parts, bundle.options)
    if other_contests:
        names = listed(bundle.short(member.name) for member in other_contests)
        bundle.notes.doubt(
            "files",
            f"No contest in {names} fits {option('contest', bundle.options.contest)}, so no ballot"
            " there is counted. If one has another title, give only the words that they share.",
        )
    return election


def _lacks_contest(bundle: Bundle) -> bool:
    """Whether the file just read is one of several, and has only other contests than the user's."""
    notes, wanted = bundle.notes, bundle.options.contest
    titles = [title for title in (*notes.contests, notes.contest) if title]
    return bool(wanted and titles and len(bundle.members) > 1 and not matching(titles, wanted))


def _read_like(
    model: Notes | None, member: Member, bundle: Bundle, given: str | None
) -> Election | None:
    """A few rows can fit the wrong layout. Under the same header, the largest file's is taken."""

    def has_models_header() -> bool:
        if model is None or not model.layout_data or not model.header_rows:
            return False
        return model.rows[: model.header_rows] == bundle.notes.rows[: model.header_rows]

    try:
        election = _read_member(member, bundle, bundle.options, given)
        if model is None or model.layout == bundle.notes.layout or not has_models_header():
            return election
    except InputError:
        if model is None or not has_models_header():
            raise
    options = replace(bundle.options, layout=SavedLayout({}, model.layout_data))
    return _read_member(member, bundle, options, given)


def _given_format(name: str | None) -> str | None:
    given = name and _ALIASES.get(name.lower(), name.lower())
    if given and given not in FORMATS:
        raise InputError(
            f"{option('format')} must be one of {', '.join(FORMATS)}, not {quoted(given)}"
        )
    return given


def _read_member(
    member: Member, bundle: Bundle, options: Options, given: str | None
) -> Election | None:
    """None for a file that was found in a folder or an archive, and plainly holds no ballots.

    The file's notes are left in `bundle.notes`, where after a refusal they show how far it came.
    """
    bundle.notes = Notes()
    if not member.named_by_user and (not member.size or _COMPANION.fullmatch(member.basename)):
        return None
    with member.open_seekable() as stream:
        source = Source(stream, member.name, options, member.tick)
        if not member.named_by_user and document_kind(source.start, stream):
            return None
        try:
            return _read_source(source, given)
        finally:
            bundle.notes = source.notes


def _read_source(source: Source, given: str | None) -> Election:
    name = source.notes.format = _format_of(source, given)
    if name in FILE_FORMATS:
        return FILE_FORMATS[name][1](source)
    if name not in _TEXT_FORMATS:
        from . import tables

        return tables.read(source)
    values = {key: getattr(source.options, key) for key in _TABLE_OPTIONS}
    misplaced = [option(key) for key, value in values.items() if value and value != "none"]
    if _has_table_layout(source):
        misplaced.append("the saved layout")
    if misplaced:
        verb = "is" if len(misplaced) == 1 else "are"
        raise InputError(
            f"{listed(misplaced)} {verb} for tables; this is {name}",
            rivals=[Rival("a table", {"format": "table"})] if name == "text" and not given else [],
        )
    source.notes.reproduce["format"] = name
    election: Election = _module(name).read(source)
    return election


def _module(text_format: str) -> ModuleType:
    return import_module(f".{_TEXT_FORMATS[text_format]}", __package__)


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
    for name in _TEXT_FORMATS:
        if name != "text" and _module(name).recognises(source.head):
            source.notes.reasons.append(f"The first lines are those of the format {name!r}.")
            return name
    if source.ending in _ENDINGS:
        source.notes.reasons.append(f"The file's name ends in {source.ending}.")
        return _ENDINGS[source.ending]
    if _has_table_layout(source) or not _is_typed(source):
        return "table"
    source.notes.reasons.append("The lines are rankings of names, with no header above them.")
    return "text"


def _is_typed(source: Source) -> bool:
    """Typed text is the least distinctive, and a table's header may hold anything, a '>' too."""
    if not _module("text").recognises(source.head):
        return False
    if not any(mark in line for line in source.head[:2] for mark in ",;\t|"):
        return True
    from . import tables

    return not tables.is_delimited(source)


def _has_table_layout(source: Source) -> bool:
    return bool(source.options.layout and source.options.layout.table)
