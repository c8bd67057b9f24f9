"""All the files of one input, and the account of what each was used for."""

from __future__ import annotations

import os

from ..election import FileRead
from ..election.values import Exact, plain
from ..errors import InputError
from ..wording import counted, listed
from .gathering import Gathered, file_member
from .members import Member
from .notes import Notes
from .options import Options

__all__ = ["Bundle", "Member"]


class Bundle:
    """One attempt to read the files, with one set of options."""

    def __init__(self, found: Gathered, options: Options) -> None:
        self.name = found.name
        self.members = found.members
        self.options = options
        self.notes = Notes()
        self._found = found
        self._uses: dict[Member, tuple[str, Exact | None]] = {}
        self._unique: list[Member] = []

    def beside(self, basename: str) -> Member | None:
        """The member of this name, or else the neighbour on disk of a lone file."""
        for member in self.members:
            if member.basename.casefold() == basename.casefold():
                return member
        if self._found.folder is not None:
            path = os.path.join(self._found.folder, basename)
            if os.path.isfile(path):
                return file_member(path, self._found.meter)
        return None

    def counted(self, member: Member, ballots: Exact | None, may_repeat: bool = False) -> None:
        """Records how many of the election's ballots the member holds. None is for margins.

        `may_repeat` is for a file that is one ballot with no serial number: voters may agree.
        """
        self._uses[member] = "ballots", ballots
        if ballots != 0 and not may_repeat:
            self._unique.append(member)

    def used(self, member: Member, role: str) -> None:
        """Records a member that holds no ballots but was needed, such as a manifest."""
        self._uses[member] = role, None

    def unused(self) -> list[Member]:
        return [member for member in self.members if member not in self._uses]

    def short(self, name: str) -> str:
        """A member's name without that of the lone folder or archive that holds it."""
        return name.removeprefix(os.path.join(self.name, ""))

    def account(self) -> tuple[FileRead, ...]:
        """Lists every file, notes those that were left out, and refuses one counted twice."""
        self.refuse_repeats()
        files = []
        for member in dict.fromkeys([*self.members, *self._uses]):
            if member in self._uses:
                role, ballots = self._uses[member]
                number = None if ballots is None else plain(ballots)
                files.append(FileRead(member.name, member.sha256, number, role))
            else:
                files.append(FileRead(member.name, role="left out"))
        files += [FileRead(name, role="left out") for name in self._found.passed_over]
        left_out = [self.short(file.name) for file in files if file.role == "left out"]
        if left_out:
            self.notes.notice(f"Left out, {counted(len(left_out), 'file')}: {listed(left_out, 5)}.")
        return tuple(files)

    def refuse_repeats(self) -> None:
        first: dict[str, Member] = {}
        for member in self._unique:
            if member.sha256:
                earlier = first.setdefault(member.sha256, member)
                if earlier is not member:
                    raise InputError(
                        f"it has the same content as {earlier.name}, so its ballots would count"
                        " twice",
                        member.name,
                    )
