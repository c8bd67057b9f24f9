"""The public functions that take an election in any form."""

from __future__ import annotations

from collections.abc import Iterable

from . import explanation, formats, pictures
from .adapters import as_election
from .election import Candidate
from .engine import Method, ProgressCallback, Result, Session, Solving
from .explanation import Explanation, Ranking
from .files import StrPath
from .rules import Rule

__all__ = ["draw", "explain", "rank", "report", "solve", "write"]


def solve(
    election: object,
    rule: Rule = "sv",
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
    threads: int | None = None,
    method: Method = "auto",
    *,
    progress: ProgressCallback | None = None,
) -> Result:
    """Find the winners under Stable Voting ("sv") or Simple Stable Voting ("ssv"), exactly.

    `election` is a `Profile` or a `Tournament`; a margin matrix or a list of rankings; or an
    object of pref_voting, VoteKit, preflibtools, NetworkX or pandas.

    - `time_limit`: seconds. At the limit `.winners` is None: see `.possible_winners`.
    - `memory_limit`: bytes, or text such as "512MiB". Never more than is free.
    - `threads`: for the sweep; all cores by default.
    - `method`: "auto", or "search", "sweep" or "reference" to force one.
    - `progress`: called with a `Progress` about 20 times a second. If it raises, the work stops.

    The GIL is released while the solver runs.
    """
    election = as_election(election)
    return Session(
        election, Solving(rule, time_limit, memory_limit, threads, method), progress
    ).result()


def explain(
    election: object,
    rule: Rule = "sv",
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
    threads: int | None = None,
    method: Method = "auto",
    *,
    without: Iterable[Candidate] = (),
    progress: ProgressCallback | None = None,
) -> Explanation:
    """Solve as `solve` does, and give the reasons. Candidates in `without` are removed first.

    Sub-elections can be far harder than the election. With no `time_limit`, they get 10 seconds
    plus ten times what the winner took; those that need more are marked undecided.
    """
    election = as_election(election)
    if gone := [without] if isinstance(without, str) else list(without):
        election = election.without(*gone)
    session = Session(election, Solving(rule, time_limit, memory_limit, threads, method), progress)
    return explanation.explain(session, bounded=time_limit is not None)


def rank(
    election: object,
    rule: Rule = "sv",
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
    threads: int | None = None,
    method: Method = "auto",
    *,
    top: int | None = None,
    progress: ProgressCallback | None = None,
) -> Ranking:
    """Rank by removing the winners in turn, until at least `top` candidates are placed."""
    election = as_election(election)
    session = Session(election, Solving(rule, time_limit, memory_limit, threads, method), progress)
    return explanation.rank(session, top)


def report(explained: object, path: StrPath) -> None:
    """Save an `Explanation`, or that of an election under SV, as one self-contained HTML page."""
    pictures.Report(_explained(explained)).save(path)


def draw(explained: object, path: StrPath | None = None) -> pictures.Drawing:
    """The margin graph of an `Explanation`, or of an election under SV. Jupyter displays it.

    With `path`, it is also saved as .svg, .dot, or (with Matplotlib) .png or .pdf.
    """
    drawing = pictures.Drawing(_explained(explained))
    if path is not None:
        drawing.save(path)
    return drawing


def write(election: object, path: StrPath, format: str | None = None) -> tuple[str, ...]:
    """Save ballots or margins, atomically. Returns a sentence for each thing lost or changed.

    `format` is "preflib" (or "soc", "soi", "toc", "toi"), "abif", "blt", "csv" or "margins". By
    default it follows the ending, and a tournament saved as .csv is a margin matrix. In the other
    formats a tournament becomes ballots that have its margins.
    """
    return formats.write(as_election(election), path, format)


def _explained(subject: object) -> Explanation:
    return subject if isinstance(subject, Explanation) else explain(subject)
