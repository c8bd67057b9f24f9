"""Finds the columns that the user names in an option."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ...errors import InputError, option, quoted
from ...wording import listed
from ..names import folded
from .sample import Sample


def select(sample: Sample, wanted: Sequence[str | int] | str, name: str) -> list[int]:
    """`wanted` is the value of the option `name`."""
    titles = [folded(title.text) for title in sample.titles]
    columns: list[int] = []
    for item in [wanted] if isinstance(wanted, str) else wanted:
        if found := _columns_for(sample, titles, item):
            columns += found
            continue
        for part in str(item).split(","):
            if not (found := _columns_for(sample, titles, part)):
                known = listed((quoted(title.text) for title in sample.titles if title.text), 20)
                raise InputError(
                    f"{option(name)}: nothing matches {quoted(part)} among {known}",
                    line=sample.header_line,
                )
            columns += found
    return list(dict.fromkeys(columns))


def as_option(sample: Sample, columns: Sequence[int]) -> list[str | int]:
    """A value for which `select` gives these columns, in this order."""
    runs: list[list[int]] = []
    for column in columns:
        if runs and runs[-1][-1] == column:
            runs[-1].append(column + 1)
        else:
            runs.append([column + 1])
    titles = {folded(title.text) for title in sample.titles}
    items: list[str | int] = []
    for run in runs:
        span = f"{run[0]}-{run[-1]}"
        items += [span] if len(run) > 1 and span not in titles else run
    # On a command line a number is text, and a column may have that text as its title.
    return [_unmistakable(item, titles) for item in items]


def one_as_option(sample: Sample, column: int) -> str | int:
    """The column's title if that will do, or else its number."""
    titles = [folded(title.text) for title in sample.titles]
    if sample.heading.header_rows and titles[column] and titles.count(titles[column]) == 1:
        return sample.text(column)
    return _unmistakable(column + 1, set(titles))


def _unmistakable(item: str | int, titles: set[str]) -> str | int:
    return f"{item}-{item}" if isinstance(item, int) and str(item) in titles else item


def _columns_for(sample: Sample, titles: list[str], item: str | int) -> list[int]:
    """By title first, then by position, then by a question, the start of a title or any part."""
    text = folded(str(item))
    if not text:
        return []
    if isinstance(item, str) and text in titles:
        column = titles.index(text)
        return [column, *untitled_after(sample, column)]
    if span := re.fullmatch(r"(\d{1,9})(?:-(\d{1,9}))?", text):
        first, last = int(span[1]), int(span[2] or span[1])
        return list(range(first - 1, last)) if 1 <= first <= last <= len(titles) else []
    parts = list(enumerate(sample.titles))
    return (
        [i for i, title in parts if folded(title.question) == text]
        or [i for i, title in parts if f"{folded(title.code)}_".startswith(f"{text}_")]
        or [i for i, title in enumerate(titles) if title.startswith(text)]
        or [i for i, title in parts if folded(title.label) == text]
        or [i for i, title in enumerate(titles) if text in title]
    )


def untitled_after(sample: Sample, column: int) -> list[int]:
    """The further ranks of a contest whose title stands only over its first, as from ES&S."""
    following = []
    for other in range(column + 1, sample.width):
        repeats_title = sample.text(other) == sample.text(column)
        if (sample.text(other) and not repeats_title) or sample.holds_numbers(other):
            break
        following.append(other)
    while following and not any(sample.columns[following[-1]]) and sample.whole:
        following.pop()
    if not following or not sample.vocabulary(column) & sample.vocabulary(following[0]):
        return []
    return following
