"""The record of how an election was read."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Caveat:
    """A doubt about how a file was read."""

    kind: str
    text: str
    """What is in doubt, and the option that settles it."""
    changes_winner: bool | None = None
    """Whether the other reading elects someone else. None if that was not counted."""


@dataclass(frozen=True, kw_only=True)
class Reading:
    """What was found in a file, and everything that was left out or assumed."""

    file: str
    sha256: str | None = None
    format: str
    """A name that the `format` option takes."""
    layout: str
    """The format in words."""
    encoding: str | None = None
    columns_used: tuple[str, ...] = ()
    columns_left_out: tuple[str, ...] = ()
    ballots: int | float | None = None
    """All ballots, blank ones included. None for a file of margins."""
    counted: int | float | None = None
    """Those that rank at least one candidate."""
    blank: int | float = 0
    cut_short: int | float = 0
    """Ballots ended by an overvote. Each is also among `counted` or `blank`."""
    notices: tuple[str, ...] = ()
    caveats: tuple[Caveat, ...] = ()
