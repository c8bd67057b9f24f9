"""Proposes a column per rank, holding names."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from ....errors import InputError, Rival, quoted
from ...names import folded
from ...notes import Doubt
from .. import titles
from ..sample import Sample
from ..selection import untitled_after
from . import thresholds as limit
from . import worded
from .names import TICKS, Lists, vocabularies
from .proposal import Proposal, Request, on_rows
from .titled_ranks import Ranks, numbers_in_titles, titled_questions


def propose(request: Request) -> Iterator[Proposal]:
    sample = request.sample
    if request.options.transpose:
        return
    titled = titled_questions(request) if request.allows("choices") else []
    if request.told == "choices" or (request.chosen and _is_one_question(request, titled)):
        forced = _forced(request, titled)
        if forced:
            yield forced
            return
    taken = {column for ranks in titled for column in ranks}
    sharing = vocabularies(sample, _wordy(request)) if titled else []
    for ranks in titled:
        yield _titled(request, ranks, sharing, taken)
    taken -= _lone_first_choices(titled, sharing)
    for group in _groups(request):
        for columns in _questions_in(sample, [c for c in group if c not in taken]):
            yield from _by_cells(request, columns)
    if not sample.heading.header_rows and request.allows("choices"):
        yield from _without_header(request)


def _lone_first_choices(titled: list[Ranks], groups: list[list[int]]) -> set[int]:
    """`Top pick`, `Next`, `Then`: one title gives a rank, and the cells must show the others."""
    leaders = {group[0] for group in groups}
    return {c for ranks in titled for c in ranks if ranks == {c: 1} and c in leaders}


def _wordy(request: Request) -> list[int]:
    sample = request.sample
    if len(request.among) > limit.MOST_READ:
        return []
    return [
        column
        for column in request.among
        if (sample.holds_words(column) or _holds_ids(sample, column))
        and not titles.is_record(sample.text(column))
    ]


def _holds_ids(sample: Sample, column: int) -> bool:
    """Candidates' numbers, too large for ranks or scores."""
    cells = sample.cells(column)
    return bool(cells) and all(cell.isdecimal() and len(cell) > 3 for cell in cells)


def _is_one_question(request: Request, titled: list[Ranks]) -> bool:
    """Chosen columns that all hold names make one question, whatever their titles."""
    sample = request.sample
    if len(titled) > 1 or not request.allows("choices") or len(request.among) < 2:
        return False
    if any(titles.is_record(sample.text(c)) or sample.holds_numbers(c) for c in request.among):
        return False
    return bool(titled) or not worded.fits(sample, request.among)


def _forced(request: Request, titled: list[Ranks]) -> Proposal | None:
    """The user said that these columns are ranks. None if the titles say which they are."""
    sample = request.sample
    columns = [c for c in request.among if request.chosen or not titles.is_record(sample.text(c))]
    if titled and (not request.chosen or len(titled) > 1 or set(titled[0]) == set(columns)):
        return None
    if not columns:
        return None
    group = [] if request.chosen else max(_groups(request), key=len, default=[])
    ranks = numbers_in_titles(sample, group) if group and sample.heading.header_rows else None
    if not ranks:
        # The last ranks may hold only names that no other has, so only the first are in doubt.
        columns = [c for c in columns if not group or c >= group[0] or not _is_label(sample, c)]
        ranks = {column: rank for rank, column in enumerate(columns, 1)}
    return _proposal(request, ranks, limit.FIT_STRICT, "The columns are ranks, as you said.")


def _is_label(sample: Sample, column: int) -> bool:
    """Whether a column holds numbers, or something different on each row."""
    return sample.holds_numbers(column) or len(sample.vocabulary(column)) == len(sample.rows)


def _titled(request: Request, ranks: Ranks, groups: list[list[int]], taken: set[int]) -> Proposal:
    sample = request.sample
    fit = limit.FIT_STRICT + limit.TITLES_AGREE if len(ranks) > 1 else limit.FIT_WEAK
    proposal = _proposal(
        request, ranks, fit, "The titles give the ranks, and the cells hold names."
    )
    ordered = proposal.layout.in_rank_order()
    after = max(ranks) + 1
    if after < sample.width and not sample.text(after) and sample.holds_words(after):
        groups = [[*ranks, after], *groups]  # one more rank, whose title was forgotten
    for group in groups if not request.chosen else ():
        others = [c for c in group if c not in taken] if set(group) & set(ranks) else []
        if others and Lists.of(sample, [*ordered, *others]).seldom_repeat:
            wider = sorted([*ordered, *others]) if others[0] < ordered[0] else [*ordered, *others]
            text = (
                f"The names in {sample.named(others[0])} continue the rankings, but no title"
                " gives it a rank. It was left out."
            )
            rival = Rival("the ballots with it", {"format": "choices", **request.choosing(wider)})
            return proposal.doubting(Doubt("column", text, rival, request.choosing(ordered)))
    return proposal


def _questions_in(sample: Sample, group: list[int]) -> Iterator[list[int]]:
    """Columns that share names may still be several questions, such as chair and deputy."""
    questions: dict[str, list[int]] = {}
    for column in group:
        questions.setdefault(sample.titles[column].question, []).append(column)
    for columns in questions.values():
        starts = [
            c for c in columns if untitled_after(sample, c) and sample.text(c) != sample.text(c - 1)
        ]
        if len(starts) > 1 or not all(map(sample.text, columns)):
            runs = [[c, *untitled_after(sample, c)] for c in starts if sample.text(c)]
        elif Lists.of(sample, columns).seldom_repeat:
            runs = [columns]
        else:
            runs = _runs(sample, columns)
        yield from (run for run in runs if len(run) > 1)


def _runs(sample: Sample, columns: list[int]) -> list[list[int]]:
    """A new question starts where a column keeps repeating names from the columns before it."""
    runs = [columns[:1]]
    for column in columns[1 : limit.MOST_SEARCHED]:
        earlier = [sample.columns[c] for c in runs[-1]]
        filled = set(sample.cells(column))
        cells = [(r, cell) for r, cell in enumerate(sample.columns[column]) if cell in filled]
        repeats = sum(any(other[r] == cell for other in earlier) for r, cell in cells)
        if repeats > limit.MOST * len(cells):
            runs.append([])
        runs[-1].append(column)
    return runs


def _by_cells(request: Request, columns: list[int]) -> Iterator[Proposal]:
    sample = request.sample
    numbers = numbers_in_titles(sample, columns)
    if (
        request.allows("ranks", "scores")
        and (request.told or not numbers)
        and worded.fits(sample, columns)
    ):
        yield worded.propose(request, columns)
        return
    if not request.allows("choices") or not sample.heading.header_rows:
        return
    lists = Lists.of(sample, columns)
    is_one_contest = columns[1:] == untitled_after(sample, columns[0])
    if not is_one_contest and not _are_rankings(sample, columns, lists, numbered=bool(numbers)):
        return
    reason = (
        f"{len(columns)} columns draw on the same {lists.names} names, and"
        f" {on_rows(lists.distinct, lists.ballots)} repeat none."
    )
    ranks = numbers or {column: rank for rank, column in enumerate(columns, 1)}
    proposal = _proposal(request, ranks, limit.FIT_SHARED_NAMES, reason)
    shows_order = lists.trail_off or titles.speaks_of_first(sample.text(columns[0]))
    if lists.are_ticks:
        doubt = Doubt("layout", TICKS, None, proposal.selects)
        proposal = replace(proposal, fit=limit.FIT_WEAK).doubting(doubt)
    elif not (numbers or is_one_contest or request.told or shows_order):
        proposal = proposal.doubting(_doubt_order(request, columns, proposal))
    if len(columns) == 2 and numbers and not request.told:
        proposal = proposal.doubting(*_doubt_sides(request, columns, proposal))
    yield proposal


def _are_rankings(sample: Sample, columns: list[int], lists: Lists, *, numbered: bool) -> bool:
    """Titles that are numbered need less from the cells."""
    if not numbered:  # two such columns are as likely to be home and away, or best and worst
        is_neat = lists.seldom_repeat and lists.no_gaps and not lists.are_ticks
        return len(columns) > 2 and lists.recur and is_neat
    stem = titles.stem(sample.label(columns[0]))
    if len(columns) == 2 and titles.is_candidate(stem) and not stem.startswith("op"):
        return False  # two sides that meet, as in `Player 1` and `Player 2`
    vocabulary = [sample.vocabulary(column) for column in columns]
    are_apart = sum(map(len, vocabulary)) == lists.names and len(set(map(tuple, lists.marked))) > 1
    if are_apart and not (lists.trail_off and lists.ballots < limit.ENOUGH):
        return False  # no name has two ranks, so each column is a contest of its own
    some_recur = lists.names < lists.mentions.total() and lists.no_gaps and len(columns) > 2
    too_few_to_recur = lists.ballots < limit.PLENTY and (lists.disagree or some_recur)
    return lists.mostly_distinct and (lists.recur or too_few_to_recur)


def _doubt_order(request: Request, columns: list[int], proposal: Proposal) -> Doubt:
    """Titles with no word in common may as well be offices, each with its own vote."""
    texts = [request.sample.title(column) for column in columns]
    text = (
        f"No title gives a rank, so the columns from {quoted(texts[0])} to {quoted(texts[-1])}"
        " were taken to run from best to worst."
    )
    backwards = {"format": "choices", **request.choosing(columns[::-1])}
    is_series = bool(set.intersection(*(set(title.casefold().split()) for title in texts)))
    rival = Rival("them from worst to best", backwards)
    return Doubt("layout", text, rival, proposal.selects, plain=not is_series)


def _doubt_sides(request: Request, columns: list[int], proposal: Proposal) -> list[Doubt]:
    """Two numbered columns may be sides that meet, if a third has as few values as a result."""
    sample = request.sample
    for column in request.among[: limit.MOST_SEARCHED]:
        if column not in columns and 1 < len(sample.vocabulary(column)) <= limit.RESULTS:
            first, second = (quoted(sample.text(c)) for c in columns)
            text = (
                f"{first} and {second} were read as first and second choice. They may be two sides"
                f" that meet, with the result in {sample.named(column)}."
            )
            return [Doubt("layout", text, None, proposal.selects)]
    return []


def _groups(request: Request) -> list[list[int]]:
    """Columns that draw on the same words, or whose titles differ only in a running number."""
    sample = request.sample
    wordy = _wordy(request)
    families: dict[str, list[int]] = {}
    is_wordy = set(wordy).__contains__
    for column in sorted({*wordy, *(c for c in request.among if not sample.cells(c))}):
        families.setdefault(
            re.sub(r"\d+[^\W\d]{0,3}\b|\d+", "0", sample.text(column)).removesuffix("s"), []
        ).append(column)
    numbered = [
        family
        for family in families.values()
        if sample.heading.header_rows
        and sum(map(is_wordy, family[:2])) == 2
        and numbers_in_titles(sample, family)
    ]
    taken = {column for family in numbered for column in family}
    return numbered + vocabularies(sample, [column for column in wordy if column not in taken])


def _without_header(request: Request) -> Iterator[Proposal]:
    """Every column is a rank, but for voters' names, times or numbers at either end."""
    sample = request.sample
    columns = list(request.among)
    times = Counter(folded(cell) for column in columns for cell in sample.cells(column))
    for column in list(columns) if not request.chosen else ():
        cells = sample.cells(column)
        is_label = len(cells) >= limit.FEW and all(times[folded(cell)] == 1 for cell in cells)
        if is_label and len(cells) < limit.ENOUGH and not sample.holds_numbers(column):
            raise InputError(
                f"there is no header, and column {column + 1} does not look like candidates;"
                " add a header such as 'Voter,Rank 1,Rank 2'",
                line=sample.header_line,
            )
        if is_label or sample.holds_numbers(column):
            columns.remove(column)
    if len(columns) > 1 or (columns and len(sample.present) == 1):
        ranks = {column: rank for rank, column in enumerate(columns, 1)}
        proposal = _proposal(
            request,
            ranks,
            limit.FIT_SHARED_NAMES if len(columns) > 1 else limit.FIT_WEAK,
            "The names in the first row recur below it.",
        )
        yield replace(
            proposal, notices=("There is no header, so each row was read as names, best first.",)
        )


def _proposal(request: Request, ranks: Ranks, fit: float, reason: str) -> Proposal:
    sample = request.sample
    used = {c: request.column(c, "rank", "It holds names.", rank=rank) for c, rank in ranks.items()}
    first = sample.titles[min(ranks)]
    texts = [sample.text(column) for column in ranks if sample.text(column)]
    contest = first.question.removeprefix("?") or titles.shared_words(texts or [""])
    # R writes NA in empty cells. A candidate of that name would not stand twice on one ballot.
    has_na = any([row[c] for c in ranks].count("NA") > 1 for row in sample.rows if "NA" in row)
    layout = request.layout(
        "choices",
        used,
        reason,
        contest=contest if sample.heading.header_rows else "",
        ids_in_names=sample.heading.origin == "ES&S",
        blank_labels=("NA",) if has_na else (),
    )
    return Proposal(layout, fit, {"format": "choices", **request.choosing(layout.in_rank_order())})
