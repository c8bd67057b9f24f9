"""Proposes a row per candidate: a leaderboard, or ballots that are written as columns."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

import numpy as np

from ....errors import InputError, Rival, option
from ...notes import Doubt
from .. import titles
from ..markers import key
from ..sample import Grid, Sample
from ..selection import one_as_option, select
from . import direction, rankings, summaries
from . import thresholds as limit
from .proposal import Proposal, Request, on_rows

_NAME_TITLES = ("model", "model name", "candidate", "system", "method", "name", "team")
_SAYS_LOWER = re.compile(r"↓|⬇|\blower is better", re.IGNORECASE)
_HINTS_LOWER = re.compile(
    r"\b(?:errors?|loss|wer|cer|mae|r?mse|fid|ppl|perplexity|latency|runtime|time|cost|price)\b"
)


def propose(request: Request) -> Iterator[Proposal]:
    """Unasked, only where the columns are rankings: a leaderboard's cells could be anything."""
    sample = request.sample
    if request.weight is not None:
        if request.options.transpose:
            raise InputError(f"where rows are candidates, {option('weights')} names no column")
        if request.options.weights is not None:
            return
    if request.options.transpose:
        has_numbers = sum(map(sample.holds_numbers, sample.present)) > sample.is_numbering(0)
        if request.allows("ranks", "scores") and (has_numbers or request.told):
            yield _proposal(request, _name_column(request))
        return
    if request.told or request.chosen or not sample.whole or not sample.heading.header_rows:
        return
    names = _names_of_rows(request)
    if names is None or len(sample.cells(names)) < len(sample.rows):
        return
    if titles.is_voter(sample.text(names)) and key(sample.text(names)) != "name":
        return
    columns = [c for c in sample.present if c != names and sample.holds_numbers(c)]
    columns = [c for c in columns if c not in summaries.by_titles(sample, [c])]
    fewest = 2 if _is_hinted(sample, names, columns) else limit.FEW
    if _count_rankings(sample, columns) >= fewest:
        proposal = _proposal(request, names)
        is_stated = direction.stated_direction(sample.caption) is not None
        # Scores would show that the columns passed for rankings by chance.
        if not proposal.layout.scores or _is_hinted(sample, names, columns) or is_stated:
            yield proposal


def _names_of_rows(request: Request) -> int | None:
    """The column that could name each row's candidate."""
    sample = request.sample
    if len(sample.rows) < 2 or not any(map(sample.holds_words, sample.present)):
        return None
    names = _name_column(request)
    text = sample.text(names)
    is_unnamed = text.startswith("Unnamed")  # by pandas
    if titles.is_record(text) and not titles.is_candidate(text) and not is_unnamed:
        return None
    times_or_addresses = sum(cell[0].isdigit() or "@" in cell for cell in sample.cells(names))
    if times_or_addresses > limit.MOST * len(sample.rows) or not sample.holds_words(names):
        return None
    named = len(sample.cells(names))  # a row of units or remarks has no name
    return names if len(sample.vocabulary(names)) == named > limit.MOST * len(sample.rows) else None


def doubt_orientation(request: Request) -> Doubt | None:
    """For scores in rows, which show nothing of their orientation: the titles may."""
    names, sample = _names_of_rows(request), request.sample
    if names is None or request.options.format or not titles.is_candidate(sample.text(names)):
        return None
    text = f"Each row was read as a ballot, but {sample.named(names)} seems to name candidates."
    rival = Rival("each row as a candidate", {"transpose": True})
    could_vote = key(sample.text(names)).startswith(("team", "player"))
    kept = "scores" if request.options.scores else "ranks"
    return Doubt("orientation", text, rival, {"format": kept}, plain=not could_vote)


def _name_column(request: Request) -> int:
    sample = request.sample
    words = [c for c in sample.present if sample.holds_words(c)]
    keys = {key(sample.text(column)[:100]): column for column in reversed(sample.present)}
    named = [c for c in request.among if c in words] if request.chosen else []
    named += [keys[title] for title in _NAME_TITLES if title in keys]
    named += [c for c in words if titles.is_candidate(sample.text(c))]
    distinct = [c for c in words if len(sample.vocabulary(c)) > limit.MOST * len(sample.rows)]
    return (named or distinct or words or sample.present)[0]


def _count_rankings(sample: Sample, columns: Sequence[int]) -> int:
    """How many of these columns are rankings of the rows; 0 unless most are."""
    grid = _ballots(sample, columns)
    verdicts = rankings.judge(rankings.without(grid, rankings.fillers(grid, grid.shape[1])))
    found = verdicts.count(
        verdicts.valid | (verdicts.anchored & (np.nan_to_num(grid) % 1 == 0).all(axis=1))
    )
    return found if sample.whole and found > max(1, limit.MOST * len(columns)) else 0


def _is_hinted(sample: Sample, names: int, columns: Sequence[int]) -> bool:
    """Whether the titles say that rows are candidates, or that columns are ballots."""
    return titles.is_candidate(sample.text(names)) or all(
        titles.speaks_of_ballot(sample.text(column)) for column in columns
    )


def _proposal(request: Request, names: int) -> Proposal:
    sample, options = request.sample, request.options
    among = request.among if request.chosen else sample.present
    columns = [c for c in among if c != names and sample.holds_numbers(c)]
    left_out = {} if request.chosen else _no_ballots(request, names, columns)
    columns = [c for c in columns if c not in left_out]
    doubts = [] if request.chosen else summaries.doubts(request, names, columns)
    if not columns:
        raise InputError("no column holds numbers", line=sample.header_line)

    grid = _ballots(sample, columns)
    labels = () if request.told else rankings.blank_labels(grid, sample.top.extent[0])
    grid = rankings.without(grid, [float(label) for label in labels])
    verdicts = rankings.judge(grid)
    scores = _are_scores(request, grid)
    lower = _lower_is_better(request, columns) if scores else set()
    notices = []
    if scores and not request.told:
        notices.append(
            "The cells were read as scores: higher is better."
            f" If lower is, give {option('format', 'ranks')}."
        )
    elif not request.told:
        notices.append(
            "Each row was read as a candidate, and the cells as ranks: 1 is best."
            f" If higher is better, give {option('scores', True)}."
        )
        if sample.whole and (doubt := direction.doubt_ranks(grid, sample.caption)):
            doubts.append(doubt)
    if scores and not options.lower_is_better and not options.format:
        doubts += _doubt_directions(sample, [c for c in columns if c not in lower])

    used = {
        c: request.column(c, "ballot", "It holds numbers.", lower_is_better=c in lower)
        for c in columns
    }
    used |= {c: request.column(c, "unused", why) for c, why in left_out.items()}
    used[names] = request.column(names, "name", "It names each row.")
    reason = "Rows are candidates, as you said."
    if not options.transpose:
        valid = on_rows(verdicts.count(verdicts.valid), verdicts.ballots, "columns")
        reason = f"The numbers make a ranking down {valid}."
    layout = request.layout(
        "ranks",
        used,
        reason,
        transposed=True,
        scores=scores,
        any_numbers=not scores,
        blank_labels=labels,
    )
    selects = {"transpose": True, "format": layout.format, **request.choosing([names, *columns])}
    if labels:
        selects["blank_label"] = list(labels)
    fit = verdicts.fit - limit.UNUSUAL
    if _is_hinted(sample, names, columns):
        fit += limit.TITLES_AGREE
    return Proposal(layout, fit, selects, tuple(doubts), tuple(notices), whole_table=True)


def _no_ballots(request: Request, names: int, columns: Sequence[int]) -> dict[int, str]:
    """The columns of numbers that are no ballots, with the reasons."""
    sample = request.sample
    found = summaries.by_titles(sample, columns)
    found |= {c: "It numbers the rows." for c in columns if c < names and sample.is_numbering(c)}
    rest = [column for column in columns if column not in found]
    if request.told != "scores" and _count_rankings(sample, rest):
        return found | summaries.among_ranks(sample, rest)
    return found | summaries.among_scores(sample, rest)


def _ballots(sample: Sample, columns: Sequence[int]) -> Grid:
    return rankings.without(sample.grid(columns), [np.inf]).T


def _are_scores(request: Request, grid: Grid) -> bool:
    if request.told or request.options.lower_is_better:
        return request.told != "ranks"
    sample = request.sample
    if (stated := direction.stated_direction(sample.caption)) and stated[0]:
        return True
    verdicts = rankings.judge(grid)
    if sample.whole and verdicts.share(verdicts.strict & verdicts.telling) > limit.MOST:
        return False  # whatever slips the other ballots have
    size = len(sample.rows) if sample.whole else sample.top.extent[0] - sample.heading.height
    values = grid[~np.isnan(grid)]
    whole = (values % 1 == 0).all() or (sample.whole and verdicts.valid.all())
    return not (whole and ((values >= 1) & (values <= size)).all())


def _lower_is_better(request: Request, columns: Sequence[int]) -> set[int]:
    sample = request.sample
    named = select(sample, request.options.lower_is_better, "lower_is_better")
    if named and not set(named) & set(columns):
        raise InputError(
            f"{option('lower_is_better')}: {sample.named(named[0])} is not counted",
            line=sample.header_line,
        )
    return {*named, *(c for c in columns if _SAYS_LOWER.search(sample.text(c)))}


def _doubt_directions(sample: Sample, columns: list[int]) -> list[Doubt]:
    """An error rate among accuracies: its title may say so, or it runs against the others."""
    if len(columns) > limit.MOST_SEARCHED:
        return []
    grid = sample.grid(columns)
    complete = grid[np.isfinite(grid).all(axis=1)]
    places = complete.argsort(axis=0).argsort(axis=0).astype(float)
    suspects = []
    for i, column in enumerate(columns):
        hinted = bool(_HINTS_LOWER.search(key(sample.text(column)[:200])))
        others = places.sum(axis=1) - places[:, i]
        comparable = len(places) >= limit.PLENTY and len(columns) > 2 and np.ptp(others) > 0
        varied = comparable and np.ptp(complete[:, i]) > 0
        agreement = np.corrcoef(places[:, i], others)[0, 1] if varied else 0
        if agreement < limit.OPPOSED or hinted:
            suspects.append(column)
    if not suspects:
        return []
    names = ", ".join(repr(sample.title(column)) for column in suspects[:8])
    text = f"Higher was taken to be better in every column, but lower may be in {names}."
    wanted = [str(one_as_option(sample, column)) for column in suspects]
    return [
        Doubt(
            "scores",
            text,
            Rival("lower as better there", {"lower_is_better": wanted}),
            {"format": "scores"},
        )
    ]
