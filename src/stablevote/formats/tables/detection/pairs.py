"""Proposes a row per pair of candidates: outcomes of meetings, or an edge list."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations

from ....errors import InputError, option
from ....wording import listed
from .. import outcomes, titles
from ..layout import Column
from ..markers import key
from ..sample import Sample
from . import thresholds as limit
from .proposal import Proposal, Request

Pair = tuple[int, int]

_DECLARED = limit.FIT_STRICT + limit.TITLES_AGREE
_VERDICT_TITLES = (*titles.OUTCOME, "preference", "preferred", "label", "choice", "vote")
_RESULT_WORDS = {"winner", "win", "wins", "won", "score", "goals", "points", "pts"}


def _by_title(request: Request) -> dict[str, int]:
    sample = request.sample
    return {key(sample.text(c)[:50]).replace(" ", ""): c for c in request.among}


def _titled_pair(request: Request, pairs: Sequence[tuple[str, str]]) -> Pair | None:
    found = _by_title(request)
    for a, b in ((a.replace(" ", ""), b.replace(" ", "")) for a, b in pairs):
        if a in found and b in found:
            return found[a], found[b]
    return None


def _titled(request: Request, wanted: Sequence[str]) -> int | None:
    found = _by_title(request)
    return next((found[title] for title in wanted if title in found), None)


def _by_position(request: Request, widths: tuple[int, ...]) -> list[int]:
    if len(request.among) not in widths:
        raise InputError(
            f"this layout has {listed(widths, last='or')} columns, not {len(request.among)};"
            f" name them with {option('columns')}",
            line=request.sample.header_line,
        )
    return list(request.among)


def has_titles(request: Request) -> bool:
    """Whether the first row is a header of such a table, although its words may recur below."""
    sides = _titled_pair(request, (*titles.PAIR_SIDES, *titles.EDGE_ENDS))
    return _titled(request, titles.OUTCOME) is not None or (
        sides is not None and request.sample.text(sides[0]).lower() != "a"
    )


def propose_edges(request: Request) -> Proposal | None:
    """Its values are its own affair, so the request has no column of weights yet."""
    if not request.allows("edges") or request.options.transpose:
        return None
    sample = request.sample
    ends = _titled_pair(request, titles.EDGE_ENDS)
    value = _titled(request, titles.EDGE_VALUE)
    sides = _titled_pair(request, titles.PAIR_SIDES)
    if not request.told and sides and _titled(request, titles.OUTCOME) is not None:
        return None
    if ends is None and (margin := _titled(request, ["margin"])) is not None:
        rest = [column for column in request.among if column != margin]
        if len(rest) == 2 and (sides or not sample.holds_numbers(rest[0])):
            ends = rest[0], rest[1]
    stated = value is not None and key(sample.text(value)) == "margin"
    ends = ends or _winner_and_loser(request)
    if ends is None and request.told:
        winner, loser, *rest = _by_position(request, (2, 3))
        ends, value = (winner, loser), next(iter(rest), None)
    if ends is None:
        return None
    why = "Its title says so."
    used = {
        ends[0]: request.column(ends[0], "winner", why),
        ends[1]: request.column(ends[1], "loser", why),
    }
    if value is not None and request.options.weights is None:
        used[value] = request.column(value, "margin" if stated else "weight", why)
    layout = request.layout("edges", used, "Each row names a winner and a loser.")
    return Proposal(
        layout, _DECLARED, {"format": "edges", **request.choosing(list(used))}, whole_table=True
    )


def _winner_and_loser(request: Request) -> Pair | None:
    """Titles such as `winner_name` and `loser_name`. Names go before ids and countries."""
    sample = request.sample
    columns = request.among[: limit.MOST_SEARCHED]
    by_words = {frozenset(_words(sample, column)): column for column in columns}
    found = [
        (column, by_words[words - {won} | {lost}])
        for words, column in by_words.items()
        for won, lost in (("winner", "loser"), ("winning", "losing"), ("chosen", "rejected"))
        if won in words and words - {won} | {lost} in by_words
        if titles.is_candidate(" ".join(words - {won})) or words - {won} in ({"name"}, {"id"})
    ]
    return max(found, key=lambda pair: sample.holds_words(pair[0]), default=None)


def propose(request: Request) -> Iterator[Proposal]:
    if not request.allows("pairwise", "scores") or request.options.transpose:
        return
    if request.options.format and request.told != "pairwise":
        return
    sample = request.sample
    sides, outcome = _titled_pair(request, titles.PAIR_SIDES), _titled(request, titles.OUTCOME)
    if sides and outcome is not None:
        # Under A and B, numbers may be ranks.
        is_vague = key(sample.text(sides[0])) == "a" and sample.holds_numbers(sides[0])
        if not is_vague or request.told or _signs(sample, sides, outcome):
            yield _with_outcome(request, sides, outcome, _DECLARED)
            return
    for pair in ([sides] if sides else []) + _pairs_of_names(request):
        fit = _DECLARED if pair == sides else limit.FIT_STRICT
        others = [c for c in request.among if c not in pair][: limit.MOST_SEARCHED]
        if marks := _marks(request, pair, others):
            yield _proposal(request, pair, marks, fit, "Each row has a mark for each of two sides.")
            return
        verdicts = [c for c in others if key(sample.text(c)[:50]) in _VERDICT_TITLES]
        if _are_twins(sample, *pair) and verdicts and sample.holds_numbers(verdicts[0]):
            yield _with_outcome(request, pair, verdicts[0], fit)  # the reader asks what 0 means
            return
        for column in sorted(others, key=lambda c: c != outcome):
            signs = _signs(sample, pair, column)
            has_points = column == outcome and _holds_points(sample, column)
            if (
                (signs[1] and signs[-1])
                or (signs and (pair == sides or column == outcome))
                or has_points
            ):
                yield _with_outcome(request, pair, column, fit)
                return
    if request.told == "pairwise":
        left, right, column = _by_position(request, (3,))
        yield _with_outcome(request, (left, right), column, _DECLARED)


def _pairs_of_names(request: Request) -> list[Pair]:
    """Two columns that draw on the same names, and are no ranks."""
    sample = request.sample
    words = [
        c for c in request.among if sample.holds_words(c) and not titles.rank_title(sample.label(c))
    ]
    if len(words) > 3 * limit.MOST_COMBINED:
        return []
    names = {column: sample.vocabulary(column) for column in words}
    found = []
    for a, b in combinations(words, 2):
        same = sum(x == y for x, y in zip(sample.columns[a], sample.columns[b], strict=True))
        shared = len(names[a] & names[b]) >= limit.SHARED * min(len(names[a]), len(names[b]))
        # In a log against one baseline, the sides share no name. Then their titles must be twins.
        if (shared or _are_twins(sample, a, b)) and same <= limit.OFTEN * len(sample.rows):
            found.append((a, b))
    return found[: limit.MOST_COMBINED]


def _words(sample: Sample, column: int) -> set[str]:
    return set(key(sample.text(column)[:100]).replace("1", " 1").replace("2", " 2").split())


def _are_twins(sample: Sample, a: int, b: int) -> bool:
    return _words(sample, a) ^ _words(sample, b) in ({"a", "b"}, {"1", "2"}, {"left", "right"})


def _signs(sample: Sample, sides: Pair, column: int) -> Counter[int]:
    """How often this column gives each outcome. Empty unless nearly every cell gives one."""
    names = sample.text(sides[0]), sample.text(sides[1])
    filled = set(sample.cells(column))
    if len(filled) > len(sample.vocabulary(sides[0]) | sample.vocabulary(sides[1])) + limit.PLENTY:
        return Counter()
    # A column of 1s and 2s may count anything, unless it is called the outcome.
    if sample.holds_numbers(column) and key(sample.text(column)) not in titles.OUTCOME:
        return Counter()
    rows = Counter(
        (row[sides[0]], row[sides[1]], row[column]) for row in sample.rows if row[column] in filled
    )
    signs: Counter[int] = Counter()
    for (left, right, cell), times in rows.items():
        if (sign := outcomes.sign(left, right, cell, names)) is not None:
            signs[sign] += times
    return signs if signs.total() >= limit.NEARLY_ALL * rows.total() else Counter()


def _holds_points(sample: Sample, column: int) -> bool:
    """1, 0.5 and 0 are the left side's points. With no 0.5, they might number the sides."""
    points = set(map(outcomes.sign_of_points, set(sample.cells(column))))
    return 0 in points and None not in points and len(points) > 1


def _marks(request: Request, sides: Pair, others: Sequence[int]) -> dict[int, Column]:
    """Columns such as `winner_model_a`, `winner_model_b` and `winner_tie`, or two scores."""
    sample = request.sample
    left, right = (_words(sample, side) for side in sides)
    marked = {
        column: _words(sample, column)
        for column in others
        if sample.cells(column)
        and all(outcomes.tally(cell) is not None for cell in set(sample.cells(column)))
    }
    for a, b in combinations(list(marked)[: 3 * limit.MOST_COMBINED], 2):
        for won, lost in ((a, b), (b, a)):
            mirrors = (
                marked[won] - marked[lost] == left - right
                and marked[lost] - marked[won] == right - left
            )
            if mirrors and left != right and marked[won] & _RESULT_WORDS:
                why = "Its title names a side and a result."
                found = {
                    won: request.column(won, "left won", why),
                    lost: request.column(lost, "right won", why),
                }
                for column, words in marked.items():
                    if words & {"tie", "draw", "bothbad"} and column not in found:
                        found[column] = request.column(column, "draw", "Its title says so.")
                return found
    return {}


def _with_outcome(request: Request, sides: Pair, column: int, fit: float) -> Proposal:
    sample = request.sample
    used = {column: request.column(column, "outcome", "It names one of the sides, or a draw.")}
    scores = request.options.scores or _holds_points(sample, column)
    return _proposal(request, sides, used, fit, "Each row names two sides and who won.", scores)


def _proposal(
    request: Request,
    sides: Pair,
    results: dict[int, Column],
    fit: float,
    reason: str,
    scores: bool = False,
) -> Proposal:
    used = {
        sides[0]: request.column(sides[0], "left", "It holds names."),
        sides[1]: request.column(sides[1], "right", "It holds names."),
        **results,
    }
    layout = request.layout("pairwise", used, reason, scores=scores)
    return Proposal(
        layout, fit, {"format": "pairwise", **request.choosing(list(used))}, whole_table=True
    )
