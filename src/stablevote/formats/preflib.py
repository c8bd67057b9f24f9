"""PrefLib's .soc, .soi, .toc and .toi, in the current and the legacy layout."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from itertools import takewhile

from ..election import Profile
from ..election.marks import Marks
from ..election.values import Exact, check_size
from ..errors import InputError, quoted
from .box import BallotBox
from .names import tidy, told_apart
from .numbers import Numbers, whole
from .source import Source, at_line

ENDINGS = (".soc", ".soi", ".toc", ".toi")

_FIELD = re.compile(
    r"#\s*(data type|number (?:alternatives|voters|unique orders)"
    r"|alternative name \d{1,9})\s*:(.*)",
    re.IGNORECASE,
)
_RANK = re.compile(r"\s*(?:\{([^{}]*)\}\s*|([^,{}]+))(?:,|$)")


def recognises(head: list[str]) -> bool:
    header = takewhile(lambda line: line.startswith("#"), head)
    return any(map(_FIELD.match, header)) or _is_legacy(head)


def _is_legacy(head: list[str]) -> bool:
    return len(head) > 1 and head[0].isdecimal() and bool(re.match(r"[01]\s*,", head[1]))


def read(source: Source) -> Profile:
    legacy = source.head[0].isdecimal()
    source.notes.layout = "PrefLib, legacy layout" if legacy else "PrefLib"
    names, voters, header_end = (_legacy_header if legacy else _header)(source)
    index = {identity: i for i, identity in enumerate(names)}
    box, numbers = BallotBox(source.notes), Numbers(source.options.decimal)
    for line, text, times in source.distinct_lines(header_end):
        if text.startswith("#"):
            continue
        with at_line(line):
            count, separator, order = text.partition("," if legacy else ":")
            if not separator and not legacy:
                raise InputError(f"expected 'count: order', found {quoted(text)}")
            box.add(_ranking(order.strip(), index), numbers.count(count) * times)
    profile = box.close(told_apart(list(names.values()), names, source.notes))
    if voters is not None and voters != source.notes.ballots:
        source.notes.notice(
            f"The header promises {voters:,} voters but the file holds {profile.voters:,}."
            " It may be cut off."
        )
    return profile


def _header(source: Source) -> tuple[dict[int, str], int | None, int]:
    names: dict[int, str] = {}
    declared = voters = None
    end = 0
    for line, text in source.lines():
        if not text.startswith("#"):
            break
        end = line
        if not (found := _FIELD.match(text)):
            continue
        key, value = found[1].lower(), tidy(found[2])
        with at_line(line):
            if key == "data type" and value and f".{value.lower()}" not in ENDINGS:
                raise InputError(f"PrefLib data of type {quoted(value)} holds no rankings")
            if key == "number alternatives":
                check_size(declared := whole(value, "number of alternatives"))
            elif key == "number unique orders" and value:
                check_size(ballot_lines=whole(value, "number of orders"))
            elif key == "number voters" and value:
                voters = whole(value, "number of voters")
            elif key.startswith("alternative"):
                _declare(names, key.split()[-1], value)
    if declared is not None and len(names) < declared:  # some or all have no name
        zero = 0 in names or any(
            re.search(r"[:,{]\s*0\b", text) for _, text in source.lines() if text[0] != "#"
        )
        names = {i: str(i) for i in range(1 - zero, declared + 1 - zero)} | names
    if not names:
        raise InputError("the PrefLib header names no alternatives", line=end + 1)
    if declared not in (None, len(names)):
        raise InputError(
            f"the header declares {declared} alternatives but has {len(names)}", line=end
        )
    return names, voters, end


def _legacy_header(source: Source) -> tuple[dict[int, str], int | None, int]:
    lines = source.lines()
    line, text = next(lines)
    with at_line(line):
        check_size(declared := whole(text, "number of candidates"))
    names: dict[int, str] = {}
    for line, text in lines:
        with at_line(line):
            if len(names) == declared:
                totals = [whole(total, "total") for total in text.split(",")]
                if len(totals) != 3:
                    raise InputError("expected the totals: voters, votes, distinct orders")
                check_size(ballot_lines=totals[2])
                return names, totals[1], line
            identity, _, name = text.partition(",")
            _declare(names, identity, tidy(name))
    raise InputError("the file ends inside its header", line=line)


def _declare(names: dict[int, str], identity: str, name: str) -> None:
    number = whole(identity, "candidate number")
    if number in names:
        raise InputError(f"candidate {number} is declared twice")
    check_size(len(names) + 1)
    names[number] = tidy(name[1:-1] if _in_quotes(name) else name) or str(number)


def _in_quotes(name: str) -> bool:
    """Some files put quotes around every name. They are not part of it."""
    return bool(re.fullmatch(r'"+[^"]*"+', name))


def _ranking(order: str, index: Mapping[int, int]) -> Iterator[list[int]]:
    at = 0
    while at < len(order):
        if not (found := _RANK.match(order, at)):
            raise InputError(f"the order is malformed at {quoted(order[at:])}")
        at = found.end()
        tokens = (found[2] or found[1]).strip()
        identities = [whole(token, "candidate number") for token in tokens.split(",") if tokens]
        for identity in identities:
            if identity not in index:
                raise InputError(f"unknown candidate {identity}: the header does not declare it")
        yield [index[identity] for identity in identities]


def write(
    marks: Marks, names: list[str], kind: str, file_name: str, modification: str
) -> Iterator[str]:
    """The weights must be whole, and no ballot blank."""
    ballots: list[tuple[Exact, str]] = []
    for weight, ranking in marks:
        ranks = [",".join(str(c + 1) for c in rank) for rank in ranking]
        ballots.append((weight, ",".join(f"{{{r}}}" if "," in r else r for r in ranks)))
    fields = {
        "FILE NAME": tidy(file_name),
        "TITLE": "",
        "DESCRIPTION": "",
        "DATA TYPE": kind,
        "MODIFICATION TYPE": modification,
        "RELATES TO": "",
        "RELATED FILES": "",
        "PUBLICATION DATE": "",
        "MODIFICATION DATE": "",
        "NUMBER ALTERNATIVES": len(names),
        "NUMBER VOTERS": marks.total(),
        "NUMBER UNIQUE ORDERS": len(ballots),
        **{
            f"ALTERNATIVE NAME {i}": f'"{name}"' if _in_quotes(name) else name
            for i, name in enumerate(names, 1)
        },
    }
    yield from (f"# {key}: {value}\n" for key, value in fields.items())
    yield from (f"{weight}: {order}\n" for weight, order in sorted(ballots, key=lambda b: -b[0]))
