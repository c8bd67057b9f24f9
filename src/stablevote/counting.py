"""From files to an answer with its caveats: the steps that every face of the library shares."""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, TypeVar

from . import formats
from .election import Candidate, Election, Reading
from .engine import Interrupted, ProgressCallback, Result, Session, Solving
from .engine.resources import check_seconds
from .errors import option
from .formats import Content, Inputs, Options, ReadingProgress, Tried
from .formats.gathering import Input, as_list, name_of
from .naming import find
from .qbf.recognition import is_formula
from .wording import listed

if TYPE_CHECKING:
    from .explanation import Explanation, Ranking
    from .qbf import Reduction
    from .resampling import Resampling, SampleProgress, Stability

Answer = TypeVar("Answer", "Explanation", "Ranking", "Stability")

# Another reading is counted only if that is quick. The limit is in steps, so that the same file
# gets the same caveats on any machine; it is about a third of a second.
_STEPS_FOR_ANOTHER_READING = 30_000_000


@dataclass(frozen=True)
class Loaded:
    """An election with the doubts about its reading, ready to be counted any number of times."""

    election: Election
    reduction: Reduction | None = None
    """If the input was a formula, which stands for its tournament."""
    left_out: tuple[Candidate, ...] = ()
    """Those who were removed after reading."""
    options: Options = field(default_factory=Options, repr=False)
    doubts: tuple[Tried, ...] | None = field(default=None, repr=False)
    """None for an election that came from elsewhere, whose caveats are left as they are."""

    @property
    def notices(self) -> tuple[str, ...]:
        """What was assumed or left out."""
        read = self.election.reading.notices if self.election.reading else ()
        return (*read, f"Counted without {listed(self.left_out)}.") if self.left_out else read

    def without(self, *names: Candidate) -> Loaded:
        """Names may differ from the file's in case or accents, or be a word that fits only one."""
        gone = tuple(dict.fromkeys(find(self.election, name, option("without")) for name in names))
        if not gone:
            return self
        return replace(self, election=self.election.without(*gone), left_out=self.left_out + gone)


def load(
    source: Inputs,
    options: Options,
    without: Iterable[Candidate] = (),
    progress: ReadingProgress | None = None,
) -> Loaded:
    given = [
        Content("-", sys.stdin.buffer.read()) if one == "-" else one for one in as_list(source)
    ]
    if len(given) == 1 and not options.format and is_formula(*_name_and_data(given[0])):
        loaded = _load_formula(given[0])
    else:
        checked = formats.read_checked(given, options, progress)
        loaded = Loaded(checked.election, options=options, doubts=checked.doubts)
    return loaded.without(*without)


def _name_and_data(one: Input) -> tuple[Any, bytes | None]:
    return (one.name, one.data) if isinstance(one, Content) else (one, None)


def _load_formula(one: Input) -> Loaded:
    import hashlib
    from pathlib import Path

    from . import qbf

    name, data = _name_and_data(one)
    formula = qbf.load(name, data)
    if data is None and os.path.isfile(name):
        data = Path(name).read_bytes()
    reduction = qbf.reduce(formula)
    reduction.tournament.reading = Reading(
        file=name_of(one),
        sha256=None if data is None else hashlib.sha256(data).hexdigest(),
        format="formula",
        layout="a formula, which is true if C wins and false if D wins",
        notices=tuple(formula.notices),
    )
    return Loaded(reduction.tournament, reduction)


def count(loaded: Loaded, solving: Solving, progress: ProgressCallback | None = None) -> Result:
    result = Session(loaded.election, solving, progress).result()
    try:
        return weighed(loaded, result, solving)
    except KeyboardInterrupt:
        raise Interrupted(result) from None


def explain(
    loaded: Loaded,
    solving: Solving,
    progress: ProgressCallback | None = None,
    ranked: bool = False,
) -> Explanation:
    from . import explanation

    def work() -> Explanation:
        session = Session(loaded.election, solving, progress)
        try:
            found = explanation.explain(session, bounded=bounded, ranked=ranked)
        except Interrupted as stop:
            raise Interrupted(replace(stop.partial, left_out=loaded.left_out)) from None
        return replace(found, left_out=loaded.left_out)

    bounded = solving.time_limit is not None
    return _with_caveats(work, loaded, solving)


def rank(
    loaded: Loaded,
    solving: Solving,
    progress: ProgressCallback | None = None,
    top: int | None = None,
) -> Ranking:
    from . import explanation

    def work() -> Ranking:
        return explanation.rank(Session(loaded.election, solving, progress), top)

    return _with_caveats(work, loaded, solving)


def stability(
    loaded: Loaded, solving: Solving, sampling: Resampling, progress: SampleProgress | None = None
) -> Stability:
    from . import resampling

    def work() -> Stability:
        return resampling.stability(loaded.election, solving, sampling, progress)

    return _with_caveats(work, loaded, solving)


def _with_caveats(work: Callable[[], Answer], loaded: Loaded, solving: Solving) -> Answer:
    """Weighs the doubts for whatever answer there is, since a partial one may name a winner."""
    interrupted = False
    try:
        answer = work()
    except Interrupted as stop:
        answer, interrupted = stop.partial, True
    try:
        answer = replace(answer, result=weighed(loaded, answer.result, solving))
    except KeyboardInterrupt:
        interrupted = True
    if interrupted:
        raise Interrupted(answer)
    return answer


def weighed(loaded: Loaded, result: Result, solving: Solving) -> Result:
    """The result, with each doubt about the reading counted both ways where that is quick."""
    if loaded.doubts is None:
        return result
    deadline = time.monotonic() + check_seconds(solving.time_limit) - result.work.seconds

    def quick(election: Election) -> tuple[Candidate, ...] | None:
        brief = replace(
            solving,
            time_limit=max(deadline - time.monotonic(), 0),
            method="auto",
            step_limit=_STEPS_FOR_ANOTHER_READING,
        )
        return Session(election, brief).result().winners

    caveats = formats.weigh(loaded.election, loaded.doubts, result.winners, quick, loaded.left_out)
    return replace(result, caveats=caveats)
