"""Ranks against scores: is 1 the best number, or the worst?"""

from __future__ import annotations

import re

import numpy as np

from ....errors import Rival, quoted
from ...notes import Doubt
from ..sample import Grid
from . import thresholds as limit
from .proposal import on_rows
from .rankings import judge

_BEST = (
    r"best|highest|top|most|favou?rite|first|excellent|strongest|love|mejor|m[áa]s|beste?[nr]?"
    r"|meilleure?"
)
_WORST = r"worst|least|lowest|last|poor|bad|weakest|hate|peor|menos|schlechteste?[nr]?|pire|moins"
_LINK = r"\s*(?:stars?|points?)?\s*(?:[-–=:(]|is|being|for|means|as|to|es|ist|est)?\s*"
_ARTICLE = r"(?:(?:the|your|el|la|le|am|der|die|das) )?"
_END_OF_SCALE = re.compile(
    rf"(?<![\w.])(?<!top )(\d{{1,3}})(?=\W){_LINK}{_ARTICLE}(?:({_BEST})|{_WORST})\b", re.IGNORECASE
)
_HIGHER_IS_BETTER = re.compile(r"\bhigher(?: \w+)? (?:is|are|=|means) better", re.IGNORECASE)
_RATING = re.compile(
    r"\b(?:rate|ratings?|stars?|scores?|points|grades?|bewert\w+|sterne|punkte|punt[uú]\w+"
    r"|calific\w+|valor[ae]\w*|estrellas|[ée]valu[ée]z?|notez|étoiles)\b",
    re.IGNORECASE,
)
_RANKING = re.compile(r"\b(?:rank\w*|order)\b", re.IGNORECASE)

AS_SCORES = Rival("the cells as scores, higher being better", {"scores": True})
AS_RANKS = Rival("the cells as ranks, lower being better", {"format": "ranks"})


def stated_direction(text: str) -> tuple[bool, str] | None:
    """Whether higher is better and the words that say so, for a text such as "5 = best"."""
    if found := _HIGHER_IS_BETTER.search(text):
        return True, found[0]
    statements = {}
    for found in _END_OF_SCALE.finditer(text):
        is_low, is_best = int(found[1]) <= 1, bool(found[2])
        # "Rank the 5 best" counts the candidates. Only a link makes it the end of a scale.
        linked = not re.fullmatch(rf"\d+\s+(?:{_BEST}|{_WORST})", found[0], re.IGNORECASE)
        if linked or is_low:
            statements[is_best != is_low] = found[0].replace("(", "= ")
    return next(iter(statements.items())) if len(statements) == 1 else None


def speaks_of_ranking(text: str) -> bool:
    return bool(_RANKING.search(text))


def speaks_of_rating(text: str) -> bool:
    return bool(_RATING.search(text)) and not speaks_of_ranking(text)


def doubt_ranks(grid: Grid, text: str) -> Doubt | None:
    """Scores can pass for ranks. `text` is what the table says about these numbers."""
    if stated_direction(text):
        return None
    found = _signs_of_scores(grid)
    if speaks_of_rating(text):
        found = f"the title {quoted(text.strip())} speaks of rating", True
    if found is None:
        return None
    sign, plain = found
    sentence = f"The cells were read as ranks, but look like scores: {sign}."
    return Doubt("scores", sentence, AS_SCORES, AS_RANKS.options, plain)


def _signs_of_scores(grid: Grid) -> tuple[str, bool] | None:
    """The sign, and whether it is plain."""
    grid = grid[~np.isnan(grid).all(axis=1)]
    verdicts = judge(grid)
    if verdicts.ballots < limit.FEW or verdicts.are_strict:
        return None
    # Nearly all voters have a first choice.
    headless = verdicts.count((np.nanmin(grid, axis=1) > 1) & ~verdicts.valid)
    sign = f"there is no 1 on {on_rows(headless, verdicts.ballots, 'ballots')}"
    if headless >= limit.MOST * verdicts.ballots:
        return sign, True
    # Voters tie those they care least about. CIVS may export scores with no other sign of it.
    full = grid[~np.isnan(grid).any(axis=1)]
    first = (full == full.min(axis=1, keepdims=True)).sum()
    last = (full == full.max(axis=1, keepdims=True)).sum()
    if len(full) >= 2 * limit.PLENTY and first > 2 * last:
        return "ties are far more common at the low numbers than at the high ones", True
    if headless > max(1, limit.OFTEN * verdicts.ballots):
        return sign, False
    repeats = verdicts.count((np.diff(np.sort(grid, axis=1), axis=1) == 0).any(axis=1))
    has_gaps = verdicts.count(~verdicts.valid)
    if repeats > limit.MOST * verdicts.ballots and has_gaps > max(
        1, limit.OFTEN * verdicts.ballots
    ):
        reaches_last_place = np.nanmax(grid) == grid.shape[1] > 10  # no scale has so many steps
        if not reaches_last_place:
            return "most ballots repeat a number, and many skip one", False
    return None
