"""An inspection as text, made from its JSON values so that the two cannot differ."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from ..errors import spelled
from ..wording import counted, number, printable

_MOST_ROWS = 40  # of any list; the JSON has them all
_WIDEST_CELL = 48
_WIDEST_BALLOT = 12  # ranks

Data = dict[str, Any]


def lines(data: Data) -> list[str]:
    sections = (
        _opening(data),
        _files(data["reading"]["files"] if data["reading"] else ()),
        _columns(data["table"]),
        _titled("Contests", data["contests"] if len(data["contests"]) > 1 else []),
        _titled("First ballots", [_ballot(ballot) for ballot in data["first_ballots"]]),
        _candidates(data),
        _titled("Notes", data["reading"]["notices"] if data["reading"] else []),
        _titled("Caveats", [caveat["text"] for caveat in data["caveats"]]),
        _titled("Other readings" if data["reading"] else "Readings", _rivals(data["rivals"])),
        _titled("To read it this way", [spelled(data["options"])] if data["options"] else []),
    )
    found: list[str] = []
    for section in filter(None, sections):
        found += ["", *section]
    return found[1:]


def _opening(data: Data) -> list[str]:
    reading = data["reading"]
    if reading is None:
        return [f"{data['file']} cannot be counted as it stands."]
    size = counted(len(data["candidates"]), "candidate")
    if reading["ballots"] is not None:
        size = (
            f"{counted(reading['ballots'], 'ballot')} ({number(reading['blank'])} blank,"
            f" {number(reading['cut_short'])} cut short), {size}"
        )
    if data["unranked"]:
        how = "count last" if data["unranked"] == "last" else "are not compared"
        size += f"; unranked candidates {how}"
    found = [f"{data['file']} is read as {reading['layout']}.", f"{size}."]
    if reading["contest"]:
        found.append(f"Contest: {reading['contest']}")
    if data["reasons"]:
        found += ["", *_titled("Why", data["reasons"])]
    return found


def _files(files: Sequence[Data]) -> list[str]:
    if len(files) < 2:
        return []
    rows = [
        (
            file["name"].rpartition("/")[2],
            file["role"] if file["ballots"] is None else counted(file["ballots"], "ballot"),
            (file["sha256"] or "")[:12],
        )
        for file in files
    ]
    return _titled("Files", _aligned(rows))


def _columns(table: Data | None) -> list[str]:
    if not table:
        return []
    if not table["columns"]:
        return _titled("First rows", _aligned([row[:8] for row in table["rows"][:6]]))
    rows = []
    for role, run in groupby(table["columns"], lambda column: column["role"]):
        columns = list(run)
        if len(columns) > 3 and len(table["columns"]) > _MOST_ROWS:
            span = f"{columns[0]['number']}-{columns[-1]['number']}"
            details = list(dict.fromkeys(column["detail"] for column in columns))
            detail = f"{details[0]} ... {details[-1]}" if len(details) > 1 else details[0]
            rows.append(
                (span, f"{columns[0]['title']} and {len(columns) - 1:,} more", role, detail)
            )
        else:
            rows += [(str(c["number"]), c["title"], c["role"], c["detail"]) for c in columns]
    return _titled("Columns", _aligned(rows))


def _ballot(ballot: Data) -> str:
    ranks = [" = ".join(rank) for rank in ballot["ranking"]]
    if len(ranks) > _WIDEST_BALLOT:
        ranks[_WIDEST_BALLOT:] = ["..."]
    order = " > ".join(ranks) or "(blank)"
    return order if ballot["weight"] == 1 else f"{number(ballot['weight'])}: {order}"


def _candidates(data: Data) -> list[str]:
    candidates = data["candidates"]
    if not candidates or candidates[0]["ranked"] is None:
        return _titled("Candidates", [candidate["name"] for candidate in candidates])
    titles = ("", "ranked", "first") if data["unranked"] else ("", "battles", "won")
    rows = [
        (one["name"], number(one["ranked"]), number(one["first"]))
        for one in sorted(candidates, key=lambda one: (-one["first"], -one["ranked"]))
    ]
    return _titled("Candidates", _aligned([titles, *rows], numbers_from=1))


def _rivals(rivals: Sequence[Data]) -> list[str]:
    return [
        spelled(rival["options"])
        + ("" if rival["text"] in rival["options"].values() else f"  for {rival['text']}")
        for rival in rivals
    ]


def _titled(title: str, items: Sequence[str]) -> list[str]:
    shown = list(items)
    if len(shown) > _MOST_ROWS + 1:
        shown[_MOST_ROWS:] = [f"and {len(shown) - _MOST_ROWS:,} more"]
    return [f"{title}:", *(f"  {item}" for item in shown)] if shown else []


def _aligned(rows: Sequence[Sequence[str]], numbers_from: int | None = None) -> list[str]:
    """The last cell of a row is never cut short."""
    cells = [[*map(_cell, row[:-1]), *map(printable, row[-1:])] for row in rows]
    widths = [
        max(len(row[i]) for row in cells[: _MOST_ROWS + 1] if i < len(row))
        for i in range(max(map(len, cells[: _MOST_ROWS + 1]), default=0))
    ]

    def padded(row: list[str]) -> Iterator[str]:
        for i, (cell, width) in enumerate(zip(row, widths, strict=False)):
            is_number = numbers_from is not None and i >= numbers_from
            yield cell.rjust(width) if is_number else cell.ljust(width)

    return ["  ".join(padded(row)).rstrip() for row in cells]


def _cell(text: str) -> str:
    """Long titles tend to differ at the end, so the middle goes."""
    text, half = printable(text), (_WIDEST_CELL - 3) // 2
    return text if len(text) <= _WIDEST_CELL else f"{text[:half]}...{text[-half:]}"
