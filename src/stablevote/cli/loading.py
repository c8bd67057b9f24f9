"""Reading and counting the election that a command names."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from .. import formats
from ..election import Candidate, Election, Profile, Unranked
from ..election.profile import marks_of
from ..engine import Result, Session
from ..errors import InputError, quoted
from ..explanation import Explanation, explain
from ..formats.names import folded
from ..wording import listed
from .options import take_reading
from .terminal import notify, solver_progress

FORMULA_ENDINGS = (".qdimacs", ".dimacs", ".cnf")
_QUICK = 0.3  # seconds for the second opinion


def load(file: str, given: dict[str, Any], without: Sequence[str] = ()) -> Election:
    """Takes the reading options out of `given`. A formula stands for its tournament."""
    options = take_reading(given)
    if file.lower().endswith(FORMULA_ENDINGS) and not options.format:
        from .. import qbf

        formula = qbf.read(file)
        notify(formula.notices)
        election: Election = qbf.reduce(formula).tournament
    else:
        election = formats.read_file(file, options)
        assert election.reading
        notify(election.reading.notices)
    gone = [find(election, name, "--without") for name in without]
    if gone:
        notify([f"Counted without {listed(gone)}."])
    return election.without(*gone) if gone else election


def find(election: Election, name: str, option: str) -> Candidate:
    """By exact name, or else ignoring case and spacing, or else by a part that fits only one."""
    if name in election.candidates:
        return name
    keys = {candidate: folded(str(candidate)) for candidate in election.candidates}
    found = [c for c, key in keys.items() if key == folded(name)]
    found = found or [
        c for c in keys if folded(name) in map(folded, str(c).replace(",", " ").split())
    ]
    if len(found) != 1:
        choices = listed(map(quoted, found or election.candidates), 20, "or")
        file = election.reading.file if election.reading else None
        raise InputError(f"{option}: {quoted(name)} is not one candidate; choose {choices}", file)
    return found[0]


def count(election: Election, solving: dict[str, Any]) -> Result:
    with solver_progress() as progress:
        session = Session(election, **solving, progress=progress)
        result = session.result()
    second_opinion(session, result, solving)
    return result


def explained(election: Election, solving: dict[str, Any]) -> Explanation:
    with solver_progress() as progress:
        session = Session(election, **solving, progress=progress)
        explanation = explain(session, bounded=solving["time_limit"] is not None)
    second_opinion(session, explanation.result, solving)
    return explanation


def second_opinion(session: Session, result: Result, solving: dict[str, Any]) -> None:
    """Says so if the other reading of unranked candidates quickly elects someone else."""
    election = session.election
    if not isinstance(election, Profile) or marks_of(election).complete or not result.decided:
        return
    other: Unranked = "ignore" if election.unranked == "last" else "last"
    seconds = _QUICK if solving["time_limit"] is None else min(_QUICK, session.seconds_left())
    quick: dict[str, Any] = solving | {"time_limit": seconds, "method": "auto"}
    winners = Session(election.with_unranked(other), **quick).result().winners
    if winners and winners != result.winners:
        verb = "would tie" if len(winners) > 1 else "would win"
        how = (
            "as stablevoting.org and pref_voting count"
            if other == "ignore"
            else "below all who are ranked"
        )
        notify([f"With --unranked {other} ({how}), {listed(winners)} {verb}."])


def refuse_overwrite(file: str, output: Path) -> None:
    if output.exists() and os.path.exists(file) and output.samefile(file):
        raise InputError("the output would overwrite the input; give it another name", file)
