"""Runs the checker, and compares a certificate's margins with those of the ballots."""

from __future__ import annotations

import os
import sys
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from .. import counting
from ..counting import Loaded
from ..election.profile import tournament_of
from ..errors import InputError, quoted, spelled
from ..files import StrPath
from ..formats import Inputs, Options, ReadingProgress, unreadable
from ..rules import RULE_NAMES, Rule
from ..wording import counted, listed, printable
from . import checker
from .making import Certificate
from .margins import stated_margins


@dataclass(frozen=True)
class Verification:
    """Whether a certificate holds. It is true in a condition only if it does."""

    rule: Rule
    winners: tuple[str, ...]
    """Those whom the certificate claims."""
    steps: int
    failure: str | None
    """The step that fails, or the margin that differs from the ballots'. None if it holds."""
    ballots_checked: bool = False
    notes: tuple[str, ...] = ()
    """How the ballots were read, where that is not the default."""

    @property
    def holds(self) -> bool:
        return self.failure is None

    def __bool__(self) -> bool:
        return self.holds

    def lines(self) -> list[str]:
        if self.failure is not None:
            return [f"The certificate does not hold: {self.failure}.", *self.notes]
        verb = "tie" if len(self.winners) > 1 else "wins"
        return [
            f"Verified: {listed(self.winners, len(self.winners))} {verb}"
            f" under {RULE_NAMES[self.rule]}.",
            f"The proof holds, in {counted(self.steps, 'step')}.",
            "The ballots give the certificate's margins."
            if self.ballots_checked
            else "The margins were taken from the certificate. Give the ballots to check them too.",
            *self.notes,
        ]

    def __str__(self) -> str:
        return "\n".join(map(printable, self.lines()))


def verify(
    certificate: Certificate | Mapping[str, Any] | StrPath,
    ballots: Inputs | Loaded | None,
    options: Options,
    progress: ReadingProgress | None = None,
) -> Verification:
    """Files of ballots are read as the certificate says that they were, and then by `options`."""
    name, failure = None, None
    try:
        if isinstance(certificate, Certificate):
            data = certificate.to_dict()
        elif isinstance(certificate, Mapping):
            data = dict(certificate)
        else:
            name = "standard input" if certificate == "-" else os.fspath(certificate)
            data = checker.parse(_content(certificate))
        checker.check(data)
    except checker.Malformed as fault:
        raise InputError(f"malformed certificate: {fault}", name) from None
    except checker.Refuted as fault:
        failure = str(fault)
    found = Verification(data["rule"], tuple(data["winners"]), len(data["proof"]), failure)
    if not found.holds or ballots is None:
        return found
    if not isinstance(ballots, Loaded):
        recorded, without = _recorded_reading(data, name)
        ballots = counting.load(ballots, recorded.changed(options.to_dict()), (), progress)
        ballots = ballots.without(*(c for c in without if c in ballots.election.candidates))
    return replace(
        found, failure=_difference(data, ballots), ballots_checked=True, notes=_notes(data, ballots)
    )


def _content(path: StrPath) -> bytes:
    try:
        return sys.stdin.buffer.read() if path == "-" else Path(path).read_bytes()
    except OSError as error:
        raise unreadable(error, os.fspath(path)) from None


def _recorded_reading(data: dict[str, Any], name: str | None) -> tuple[Options, list[str]]:
    options, without = data.get("reading_options", {}), data.get("without", [])
    # A layout given as text would be a path, and a certificate must not choose files to open.
    if (
        not isinstance(options, dict)
        or not isinstance(options.get("layout", {}), dict)
        or not checker.list_of(without, str)
    ):
        raise InputError("malformed certificate: bad reading options", name)
    try:
        return Options.from_dict(options), without
    except InputError as error:
        raise error.at(name, prefix="malformed certificate: ") from None


def _difference(data: dict[str, Any], loaded: Loaded) -> str | None:
    tournament = tournament_of(loaded.election)
    index = {str(candidate): i for i, candidate in enumerate(tournament.candidates)}
    names = data["candidates"]
    if extra := [name for name in names if name not in index]:
        return f"the ballots do not have {listed(map(quoted, extra))}"
    if len(names) < len(tournament.candidates):
        return f"it leaves out {listed(map(quoted, sorted(index.keys() - names)))}"
    order = [index[name] for name in names]
    counted_rows = stated_margins(tournament)[0][np.ix_(order, order)].tolist()
    for a, stated, found in zip(names, data["margins"], counted_rows, strict=True):
        for b, claim, truth in zip(names, stated, found, strict=True) if stated != found else ():
            if claim != truth:
                return (
                    f"it gives the margin of {quoted(a)} over {quoted(b)} as {claim},"
                    f" but the ballots give {truth}"
                )
    return None


def _notes(data: dict[str, Any], loaded: Loaded) -> tuple[str, ...]:
    """Whoever wrote the certificate chose the reading, so the reader is shown each choice."""
    notes = []
    options = loaded.options.to_dict()
    if options.pop("layout", None):
        notes.append("The ballots were read with a saved layout.")
    if options:
        notes.append(f"The ballots were read with {spelled(options)}.")
    if loaded.left_out:
        notes.append(f"They were counted without {listed(loaded.left_out, len(loaded.left_out))}.")
    if reading := loaded.election.reading:
        notes += [f"Caveat: {caveat.text}" for caveat in reading.caveats]
        stated: Any = data.get("files")
        hashes = [f.get("sha256") for f in stated] if checker.list_of(stated, dict) else []
        if other := [f.name for f in reading.files if f.sha256 and f.sha256 not in hashes]:
            notes.append(f"The certificate was not made from {listed(other)}: the hashes differ.")
    return tuple(notes)
