"""Chooses among the ranked contests of one input."""

from __future__ import annotations

from collections.abc import Sequence

from ..errors import InputError, Rival, quoted
from .names import folded
from .notes import Notes
from .options import Options


def choose_contest(titles: Sequence[str], options: Options, notes: Notes) -> int:
    """The position of the contest that the user named, or else of the only one."""
    if not titles:
        raise InputError("there is no ranked contest")
    labels = _told_apart(titles)
    notes.contests = labels
    everyone = list(range(len(labels)))
    found = everyone if options.contest is None else matching(labels, options.contest)
    if len(found) == 1:
        notes.contest = labels[found[0]]
        if len(labels) > 1:
            notes.reproduce["contest"] = notes.contest
        return found[0]
    if options.contest is None:
        cause = f"there are {len(labels)} ranked contests"
    elif found:
        cause = f"{len(found)} ranked contests fit {quoted(options.contest)}"
    else:
        cause = f"no ranked contest fits {quoted(options.contest)}"
    choices = [labels[i] for i in found or everyone]
    raise InputError(cause, rivals=[Rival(c, {"contest": c}, tried=True) for c in choices])


def matching(titles: Sequence[str], wanted: str) -> list[int]:
    """The titles that are this text, or else that hold it, whatever their case and spacing."""
    key = folded(wanted)
    return (
        [i for i, title in enumerate(titles) if title == wanted]
        or [i for i, title in enumerate(titles) if folded(title) == key]
        or [i for i, title in enumerate(titles) if key in folded(title)]
    )


def _told_apart(titles: Sequence[str]) -> list[str]:
    """Contests that share a title are numbered, so that each can be chosen."""
    return [
        f"{title} ({titles[: i + 1].count(title)})" if titles.count(title) > 1 else title
        for i, title in enumerate(titles)
    ]
