"""What a cell says about a meeting of two candidates."""

from __future__ import annotations

import re

from ..names import folded
from .markers import key, rough_number

_DRAW = re.compile(
    r"tie(?:d| .*)?|draw|d|equal|same|both|neither|(?:tie )?both ?(?:are )?(?:bad|good)|0 5|="
    r"|empate|unentschieden|remis|égalité|match nul|pareggio|gelijkspel"
)
_SIDES = ((1, ("left", "first")), (-1, ("right", "second")))
# Chess, and the verdicts of a judging model.
_NOTATIONS = {
    **dict.fromkeys(("a>b", "a>>b"), 1),
    **dict.fromkeys(("b>a", "b>>a", "a<b", "a<<b"), -1),
    **dict.fromkeys(("1/2-1/2", "½-½", "0.5-0.5", "a=b", "b=a"), 0),
}
_VERDICT = re.compile(r"(.{1,99}?)(?: ?vote| wins?| won|(?: is| are)? (?:much |slightly )?better)")
"""A side or a draw with a word of praise, as on the buttons of an arena: `A is better`."""
_SCORE_LINE = re.compile(r"(0|[1-9]\d{0,2}) ?[-–] ?(0|[1-9]\d{0,2})")
_POINTS = {1.0: 1, 0.5: 0, 0.0: -1}


def is_draw(word: str) -> bool:
    return bool(_DRAW.fullmatch(key(word)))


def is_score_line(cell: str) -> bool:
    return bool(_SCORE_LINE.fullmatch(cell))


def sign(left: str, right: str, outcome: str, titles: tuple[str, str]) -> int | None:
    """1 if the left won, -1 if the right did, 0 for a draw, and None if the cell does not say.

    The winner is a name, the title of a side's column, or a word for a side. A score such as
    `2-1` gives the left side's points first.
    """
    winner = folded(outcome)
    if winner in (folded(left), folded(right)):
        return 1 if winner == folded(left) else -1
    if score := _SCORE_LINE.fullmatch(outcome):
        return (int(score[1]) > int(score[2])) - (int(score[1]) < int(score[2]))
    word = key(outcome)
    if verdict := _VERDICT.fullmatch(word):
        word = verdict[1]
        if (word == key(left)) != (word == key(right)):
            return 1 if word == key(left) else -1
    own, other = (key(title).replace(" ", "") for title in titles)
    parts = [set(re.findall(r"[^\W\d]+|\d+", key(title))) for title in titles]
    telling = [parts[0] - parts[1], parts[1] - parts[0]]
    # A judging model's preference runs from 1 to 2.
    if telling == [{"1"}, {"2"}] and 1 <= (preference := rough_number(outcome) or 0) <= 2:
        return (preference < 1.5) - (preference > 1.5)
    if verdict and telling == [{"left"}, {"right"}] and min(len(left), len(right)) > 1:
        telling = [{"a"}, {"b"}]
    if telling == [{"home"}, {"away"}]:
        telling = [{"home", "h"}, {"away", "a"}]
    for (value, words), title, marks in zip(_SIDES, (own, other), telling, strict=True):
        if word.replace(" ", "") == title or word in words or word in marks:
            return value
    return 0 if is_draw(outcome) or is_draw(word) else _NOTATIONS.get(winner)


def sign_of_points(outcome: str) -> int | None:
    """The same, where the cell holds the left side's points: 1, 0.5 or 0."""
    points = rough_number(outcome)
    return None if points is None else _POINTS.get(points)


def tally(cell: str) -> float | None:
    """One side's mark in a pair of columns: a number such as 0 or 1, or true or false."""
    return {"true": 1.0, "false": 0.0, "": 0.0}.get(cell.casefold(), rough_number(cell))
