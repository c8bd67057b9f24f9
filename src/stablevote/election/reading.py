"""The record of how an election was read."""

from __future__ import annotations

from dataclasses import asdict, dataclass, replace
from typing import Any


@dataclass(frozen=True)
class Caveat:
    """A doubt about how the input was read. `text` names the option that settles it."""

    kind: str
    text: str
    changes_winner: bool | None = None
    """Whether the other reading elects someone else. None if it was not counted."""


@dataclass(frozen=True)
class FileRead:
    """One file of the input."""

    name: str
    sha256: str | None = None
    """Of its content, unpacked. None for a file that was left out."""
    ballots: int | float | None = None
    role: str = "ballots"
    """Either "ballots", "left out", or what else it was used as, such as a manifest."""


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
    """The doubts. Nothing has been counted yet, so none says whether it changes the winner."""
    files: tuple[FileRead, ...] = ()
    contest: str | None = None
    """The contest's title, if the input gives one."""

    def to_dict(self) -> dict[str, Any]:
        # An export may have half a million files, and `asdict` is slow.
        files = tuple(dict(vars(file)) for file in self.files)
        return asdict(replace(self, files=())) | {"files": files}
