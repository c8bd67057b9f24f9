"""Proposes a row per pair of candidates: outcomes of meetings, or an edge list."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

from ....errors import InputError, Rival, option
from ....wording import listed
from ...notes import Doubt
from .. import outcomes, titles
from ..layout import Column, Role
from ..markers import key
from ..sample import Sample
from . import thresholds as limit
from .proposal import Proposal, Request

Pair = tuple[int, int]

_DECLARED = limit.FIT_STRICT + limit.TITLES_AGREE
_VERDICT_TITLES = (*titles.OUTCOME, "preference", "preferred", "label", "choice", "vote")
_NAMING_WORDS = {"name", "id", "text", "title", "label"}
_WINNING_WORDS = {"winner", "win", "wins", "won"}
_RESULT_WORDS = {*_WINNING_WORDS, "score", "goals", "points", "pts"}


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
    selects = {"format": "edges", **request.choosing(list(used))}
    doubts = tuple(_doubt_draws(request, [c for c in request.among if c not in used]))
    return Proposal(layout, _DECLARED, selects, doubts, whole_table=True)


def _doubt_draws(request: Request, others: list[int]) -> Iterator[Doubt]:
    """A list of winners and losers may put drawn meetings in the same columns, and mark them."""
    sample = request.sample
    for column in others[: limit.MOST_SEARCHED]:
        cells, title = set(sample.cells(column)), key(sample.text(column)[:50])
        is_flag = title.removeprefix("is ") in ("tie", "tied", "draw", "drawn")
        if (is_flag and any(outcomes.tally(cell) or key(cell) == "yes" for cell in cells)) or (
            title in titles.OUTCOME and any(map(outcomes.is_draw, cells))
        ):
            text = f"Every row was counted as a win, but {sample.named(column)} marks draws."
            yield Doubt("column", f"{text} Remove those rows.")
            return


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
        if titles.is_candidate(" ".join(words - {won})) or set() < words - {won} < _NAMING_WORDS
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
        found = [c for c in others if _tells(sample, pair, c, c == outcome, titled=pair == sides)]
        if found:
            if pair != sides and _is_chance(sample, pair, found):
                fit = limit.FIT_WEAK
            yield _with_likeliest(request, pair, [outcome] if outcome in found else found, fit)
            return
        if flag := _flag(request, pair, others):
            yield _proposal(request, pair, flag, fit, "Each row says whether one side won.")
            return
    if request.told == "pairwise":
        left, right, column = _by_position(request, (3,))
        yield _with_outcome(request, (left, right), column, _DECLARED)


def _is_chance(sample: Sample, sides: Pair, columns: list[int]) -> bool:
    """Among a few rows and many columns of the same words, one repeats two others by chance."""
    if len(sample.rows) >= limit.ENOUGH or sample.width <= limit.ENOUGH:
        return False
    is_titled = any(titles.speaks_of_outcome(sample.text(column)) for column in columns)
    return not is_titled and not _are_twins(sample, *sides)


def _tells(sample: Sample, sides: Pair, column: int, is_outcome: bool, *, titled: bool) -> bool:
    """Whether a column says who won. Less is asked of its cells if the titles agree."""
    signs = _signs(sample, sides, column)
    if is_outcome:
        return bool(signs) or _holds_points(sample, column)
    return bool(signs[1] and signs[-1]) or bool(signs and titled)


def _with_likeliest(request: Request, sides: Pair, columns: list[int], fit: float) -> Proposal:
    """Several columns may name a side: a second judge, the toss, or who was shown first."""
    sample = request.sample
    best, *rest = [c for c in columns if titles.speaks_of_outcome(sample.text(c))] or columns
    proposal = _with_outcome(request, sides, best, fit)
    for other in rest:
        differs = _each_sign(sample, sides, other) != _each_sign(sample, sides, best)
        if differs and len(_signs(sample, sides, other)) > 1:
            text = (
                f"Who won was read from {sample.named(best)}, but {sample.named(other)} may say so"
                " too. It was left out."
            )
            selects = _with_outcome(request, sides, other, fit).selects
            rival = Rival(f"the outcomes in {sample.named(other)}", selects)
            return proposal.doubting(Doubt("column", text, rival, proposal.selects, plain=True))
    return proposal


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
    # What the sides said may stand beside their names, and may recur as those do.
    found.sort(key=lambda pair: titles.speaks_of_text(sample.text(pair[0])))
    return found[: limit.MOST_COMBINED]


def _words(sample: Sample, column: int) -> set[str]:
    return set(re.sub("([123])", r" \1", key(sample.text(column)[:100])).split())


def _are_twins(sample: Sample, a: int, b: int) -> bool:
    return _words(sample, a) ^ _words(sample, b) in ({"a", "b"}, {"1", "2"}, {"left", "right"})


def _signs(sample: Sample, sides: Pair, column: int) -> Counter[int]:
    """How often this column gives each outcome. Empty unless nearly every cell gives one."""
    filled = set(sample.cells(column))
    most = len(sample.vocabulary(sides[0]) | sample.vocabulary(sides[1])) + limit.PLENTY
    if filled and all(map(outcomes.is_score_line, filled)):
        if not titles.speaks_of_outcome(sample.text(column)) and not filled <= {"1-0", "0-1"}:
            return Counter()  # it may be a date, or the score at half time
    elif len(filled) > most:
        return Counter()
    # A column of 1s and 2s may count anything, unless it is called the outcome.
    if sample.holds_numbers(column) and key(sample.text(column)) not in titles.OUTCOME:
        return Counter()
    signs = Counter(sign for sign in _each_sign(sample, sides, column) if sign is not None)
    return signs if signs.total() >= limit.NEARLY_ALL * len(sample.cells(column)) else Counter()


def _each_sign(sample: Sample, sides: Pair, column: int) -> list[int | None]:
    """What the column says of each row, once it is known whether it names winners or losers."""
    names, filled = (sample.text(sides[0]), sample.text(sides[1])), set(sample.cells(column))
    way = -1 if titles.is_loser(sample.text(column)) else 1
    rows = [(row[sides[0]], row[sides[1]], row[column]) for row in sample.rows]
    signs = {row: outcomes.sign(*row, names) for row in set(rows) if row[2] in filled}
    return [sign and way * sign for sign in map(signs.get, rows)]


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
                return _draws(request, marked) | found
    return {}


def _draws(request: Request, marked: dict[int, set[str]]) -> dict[int, Column]:
    found = [column for column, words in marked.items() if words & {"tie", "draw", "bothbad"}]
    return {column: request.column(column, "draw", "Its title says so.") for column in found}


def _flag(request: Request, sides: Pair, others: Sequence[int]) -> dict[int, Column]:
    """A single column such as `a_wins`. Home and away are no twins: their 0 may be a draw."""
    sample = request.sample
    if not _are_twins(sample, *sides):
        return {}
    left, right = (_words(sample, side) for side in sides)
    marked = {
        column: _words(sample, column)
        for column in others
        if sample.cells(column) and set(map(outcomes.tally, sample.cells(column))) <= {0, 0.5, 1}
    }
    for column, words in marked.items():
        side = words & (left ^ right)
        if len(side) == 1 and words & _WINNING_WORDS:
            role: Role = "left won" if side <= left else "right won"
            why = "Its title names a side and a win."
            return _draws(request, marked) | {column: request.column(column, role, why)}
    return {}


def _with_outcome(request: Request, sides: Pair, column: int, fit: float) -> Proposal:
    sample = request.sample
    side = "the side that lost" if titles.is_loser(sample.text(column)) else "one of the sides"
    used = {column: request.column(column, "outcome", f"It names {side}, or a draw.")}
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
    selects = {"format": "pairwise", **request.choosing(list(used))}
    doubts = tuple(_doubt_third_side(request, sides, selects))
    return Proposal(layout, fit, selects, doubts, whole_table=True)


def _doubt_third_side(request: Request, sides: Pair, keep: dict[str, Any]) -> Iterator[Doubt]:
    """Beside `model_1` and `model_2`, a `model_3` shows that more than two meet."""
    sample = request.sample
    shared = _words(sample, sides[0]) & _words(sample, sides[1])
    for column in request.among[: limit.MOST_SEARCHED] if _are_twins(sample, *sides) else ():
        if _words(sample, column) in (shared | {"3"}, shared | {"c"}) and sample.cells(column):
            text = f"Each row was read as two sides, but {sample.named(column)} may name a third."
            yield Doubt("column", f"{text} It was left out.", None, keep)
            return
