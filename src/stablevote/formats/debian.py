"""Debian's tally sheets."""

from __future__ import annotations

import re
from collections import Counter

from ..election import Profile
from ..election.marks import by_rank
from ..election.values import check_size
from ..errors import InputError, quoted
from .box import BallotBox
from .names import tidy, told_apart
from .source import Source, at_line

_OPTION = re.compile(r"[\s|/]*+Option\s+(\w+)\s*-*>\s*:(.*)", re.IGNORECASE)
_VOTE = re.compile(r"V:\s*(\S*)", re.IGNORECASE)


def recognises(head: list[str]) -> bool:
    return any(_OPTION.match(line) for line in head)


def read(source: Source) -> Profile:
    source.notes.layout = "Debian tally sheet"
    labels: list[str] = []
    names: list[str] = []
    votes: Counter[str] = Counter()
    for line, text in source.lines():
        if option := _OPTION.match(text):
            with at_line(line):
                check_size(len(names) + 1)
                if votes:
                    raise InputError("an option is declared after the first vote")
            labels.append(option[1])
            names.append(tidy(option[2]) or option[1])
        elif vote := _VOTE.match(text):
            if len(vote[1]) != len(names) or not re.fullmatch("[-0-9A-Za-z]+", vote[1]):
                raise InputError(
                    f"the vote {quoted(vote[1])} does not give a rank or '-' for each of"
                    f" {len(names)} options",
                    line=line,
                )
            votes[vote[1]] += 1
    box = BallotBox(source.notes)
    for ranks, count in votes.items():
        box.add(by_rank({i: int(rank, 36) for i, rank in enumerate(ranks) if rank != "-"}), count)
    return box.close(told_apart(names, labels, source.notes))
