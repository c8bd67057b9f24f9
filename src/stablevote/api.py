"""The public functions that take an election in any form."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Unpack, cast

from . import certificates, counting, formats, pictures, resampling
from .adapters import as_election
from .certificates import Certificate, Verification
from .counting import Loaded
from .election import Candidate, Election, Unranked
from .engine import Method, ProgressCallback, Result, Session, Solving
from .explanation import Explanation, Ranking
from .files import StrPath
from .formats import Content, Inputs, Options, ReadingKeywords, ReadingProgress
from .pictures.page import check_path
from .resampling import Resampling, SampleProgress, Stability
from .rules import Rule

if TYPE_CHECKING:
    from .qbf import Reduction

__all__ = [
    "Loaded",
    "certify",
    "count",
    "draw",
    "explain",
    "load",
    "rank",
    "report",
    "solve",
    "stability",
    "verify",
    "write",
]


def count(
    source: Inputs | Loaded,
    rule: Rule = "sv",
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
    threads: int | None = None,
    method: Method = "auto",
    *,
    unranked: Unranked | None = None,
    without: Iterable[Candidate] = (),
    progress: ProgressCallback | None = None,
    **reading: Unpack[ReadingKeywords],
) -> Result:
    """Read and count, as `stablevote winner` does: `load`, and then `solve`.

    Look at `.caveats`: each is a doubt about the reading, and says whether it changes the winner.
    A plain doubt that changes the winner is an `InputError`.
    """
    solving = Solving(rule, time_limit, memory_limit, threads, method)
    if not isinstance(source, Loaded):
        loaded = load(source, unranked, without=without, **reading)
        return counting.count(loaded, solving, progress)
    if reading or unranked:
        raise TypeError("this election is already read; give the reading options to load()")
    return counting.count(source.without(*_names(without)), solving, progress)


def load(
    source: Inputs,
    unranked: Unranked | None = None,
    *,
    without: Iterable[Candidate] = (),
    progress: ReadingProgress | None = None,
    **reading: Unpack[ReadingKeywords],
) -> Loaded:
    """Read as `read` does, and keep what is needed to count a doubtful reading both ways.

    `source` may also be a formula, in a file or typed. Candidates in `without` are removed. Every
    function that takes an election takes the result, and gives caveats as the command line does.
    `progress` is called with a text, the bytes read and the bytes in all.
    """
    return counting.load(
        source, Options.from_keywords(reading, unranked), _names(without), progress
    )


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

    `election` is what `load` or `read` gave; a margin matrix or a list of rankings; a formula;
    a data frame; or an object of pref_voting, VoteKit, preflibtools or NetworkX.

    - `time_limit`: seconds. At the limit `.winners` is None: see `.possible_winners`.
    - `memory_limit`: bytes, or text such as "512MiB". Never more than is free.
    - `threads`: all cores by default.
    - `method`: "auto", or "search", "sweep" or "reference" to force one.
    - `progress`: called with a `Progress` about 20 times a second. If it raises, the work stops.

    The GIL is released while the solver runs. Ctrl-C raises `Interrupted`, a `KeyboardInterrupt`
    whose `.partial` is what a time limit would have given, here as in `explain` and `rank`.
    """
    solving = Solving(rule, time_limit, memory_limit, threads, method)
    if isinstance(election, Election):
        return Session(election, solving, progress).result()
    return counting.count(as_loaded(election), solving, progress)


def explain(
    election: object,
    rule: Rule = "sv",
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
    threads: int | None = None,
    method: Method = "auto",
    *,
    without: Iterable[Candidate] = (),
    ranked: bool = False,
    progress: ProgressCallback | None = None,
) -> Explanation:
    """Solve as `solve` does, and give the reasons. Candidates in `without` are removed first.

    Sub-elections can be far harder than the election. With no `time_limit`, they get 10 seconds
    plus ten times what the winner took; those that need more are marked undecided. With `ranked`,
    the whole field is ranked too, within the same limits.
    """
    solving = Solving(rule, time_limit, memory_limit, threads, method)
    loaded = as_loaded(election).without(*_names(without))
    return counting.explain(loaded, solving, progress, ranked)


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
    solving = Solving(rule, time_limit, memory_limit, threads, method)
    return counting.rank(as_loaded(election), solving, progress, top)


def certify(
    election: object,
    rule: Rule = "sv",
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
    threads: int | None = None,
    *,
    progress: ProgressCallback | None = None,
) -> Certificate:
    """Solve as `solve` does, and prove the result. `.save(path)` writes the certificate.

    If a limit is reached first, this raises `NoCertificate`, whose `.result` may name the winner.
    """
    solving = Solving(rule, time_limit, memory_limit, threads)
    return certificates.certify(as_loaded(election), solving, progress)


def verify(
    certificate: Certificate | Mapping[str, Any] | StrPath,
    election: object = None,
    unranked: Unranked | None = None,
    **reading: Unpack[ReadingKeywords],
) -> Verification:
    """Check a certificate, or its file, without the solver. A malformed one is an `InputError`.

    With `election`, also check that it gives the certificate's margins. If it names files, they
    are read with the options that the certificate records, and any given here.
    """
    options = Options.from_keywords(reading, unranked)
    if election is None or _are_files(election):
        return certificates.verify(certificate, cast("Inputs | None", election), options)
    return certificates.verify(certificate, as_loaded(election), options)


def stability(
    election: object,
    rule: Rule = "sv",
    *,
    samples: int = resampling.SAMPLES,
    seed: int = 0,
    size: int | None = None,
    confidence: float = 0.95,
    step_limit: int = resampling.STEP_LIMIT,
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
    threads: int | None = None,
    progress: SampleProgress | None = None,
) -> Stability:
    """How often each candidate wins when the ballots or battles are drawn again with replacement.

    This describes a sample, such as a poll or a benchmark. It does not change a result.

    - `samples`, `seed`: how many draws, and which.
    - `size`: ballots or battles in each sample; by default as many as there are.
    - `confidence`: of each share's interval.
    - `step_limit`: a sample that needs more work is undecided, and is shown as that.
    - `time_limit`: for all samples together.
    - `progress`: called with the samples done, and their number in all.
    """
    solving = Solving(rule, time_limit, memory_limit, threads, step_limit=step_limit)
    sampling = Resampling(samples, seed, size, confidence)
    return counting.stability(as_loaded(election), solving, sampling, progress)


def report(
    explained: object,
    path: StrPath,
    *,
    title: str | None = None,
    reduction: Reduction | None = None,
    stability: Stability | None = None,
) -> None:
    """Save an `Explanation`, or that of an election under SV, as one self-contained HTML page.

    The keywords are those of `Report`.
    """
    check_path(path)
    explanation, own = _explained(explained, ranked=True)
    pictures.Report(explanation, title, reduction or own, stability).save(path)


def draw(
    explained: object, path: StrPath | None = None, *, reduction: Reduction | None = None
) -> pictures.Drawing:
    """The margin graph of an `Explanation`, or of an election under SV. Jupyter displays it.

    With `path`, it is also saved as .svg, .dot, or (with Matplotlib) .png or .pdf. With
    `reduction`, from `qbf.reduce`, it is coloured by role and edge group.
    """
    explanation, own = _explained(explained, ranked=False)
    drawing = pictures.Drawing(explanation, reduction or own)
    if path is not None:
        drawing.save(path)
    return drawing


def write(election: object, path: StrPath, format: str | None = None) -> tuple[str, ...]:
    """Save ballots or margins, atomically. Returns a sentence for each thing lost or changed.

    `format` is "preflib" (or "soc", "soi", "toc", "toi"), "abif", "blt", "csv" or "margins". By
    default it follows the ending, and a tournament saved as .csv is a margin matrix. In the other
    formats a tournament becomes ballots that have its margins.
    """
    return formats.write(as_loaded(election).election, path, format)


def as_loaded(thing: object) -> Loaded:
    if isinstance(thing, Loaded):
        return thing
    if "stablevote.qbf.formula" in sys.modules:  # otherwise it can be no formula
        from . import qbf

        if isinstance(thing, qbf.Formula):
            thing = qbf.reduce(thing)
        if isinstance(thing, qbf.Reduction):
            return Loaded(thing.tournament, thing)
    return Loaded(as_election(thing))


def _explained(subject: object, *, ranked: bool) -> tuple[Explanation, Reduction | None]:
    if isinstance(subject, Explanation):
        return subject, None
    loaded = as_loaded(subject)
    return explain(loaded, ranked=ranked), loaded.reduction


def _are_files(thing: object) -> bool:
    given = thing if isinstance(thing, list | tuple) and thing else [thing]
    return all(isinstance(one, str | os.PathLike | Content) for one in given)


def _names(without: Iterable[Candidate]) -> list[Candidate]:
    return [without] if isinstance(without, str) else list(without)
