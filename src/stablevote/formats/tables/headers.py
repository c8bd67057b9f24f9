"""What a column's title says about it, and the markers that stand in cells."""

from __future__ import annotations

import re

from ..names import tidy
from ..numbers import ORDINAL, RANK_WORD, ordinal

# Markers, in the form that `key` gives.
SKIPPED = frozenset(
    (
        "",
        "undervote",
        "under vote",
        "skipped",
        "skip",
        "blank",
        "unranked",
        "not ranked",
        "n a",
        "nan",
        "null",
    )
)
NOT_COMPARED = frozenset(("no opinion", "not compared"))
OVERVOTE = frozenset(("overvote", "over vote"))

_COUNT = re.compile(
    r"#|n|(?:(?:num|number|no)(?: of)? ?|# )?(?:counts?|votes|voters|ballots)"
    r"|(?:ballot |vote |voter )?(?:count|weight)s?|freq(?:uency)?|multiplicity|qty|quantity"
)
_RECORD = re.compile(
    r"(?:.* )?(?:id|uuid|guid|timestamp|time stamp|precinct|e ?mail|e ?mail address|url|ip address)"
    r"|(?:ballot|voter|respondent|response|record|row|cvr|batch|box|tabulator|precinct|contest|user|scan|serial)"
    r"(?: ?(?:#|no|nr|num|number|id|name|style|type|portion|position|provider|computer|code|key))*"
    r"|(?:start|end|completion|last modified|submission|submit|recorded) (?:time|date)"
    r"|submitted(?: at| on)?"
    r"|cast vote record|source filepath|comments?|(?:first|last|full|your) name|index|unnamed \d+"
    r"|zeitstempel|horodateur|marca temporal"
)
_PERHAPS_RECORD = re.compile(
    r"ward|district|county|city|state|region|name|status|date|time|day|year|age|group|source|notes?|no|nr"
    r"|number|location|gender|party|style|remade|judge|member|total|score|points|zip|duration|progress"
)
_PLACE = rf"(?P<place>\d{{1,4}}|{ORDINAL})"
_RANK_TITLES = (
    re.compile(rf"(?<![^\W_]){_PLACE}(?:st|nd|rd|th|\.)?[ _-]?{RANK_WORD}(?![^\W_])"),
    re.compile(
        rf"(?<![^\W_]){RANK_WORD}[ _#:.-]{{0,2}}"
        rf"(?P<question>\d+[-._])?(?P<place>\d{{1,4}})(?![^\W_])"
    ),
    re.compile(rf"^(?=\d+(?:st|nd|rd|th)$|[a-z]){_PLACE}(?:st|nd|rd|th)?$"),
)
GRID = re.compile(r"(.*?) ?\[([^\[\]]+)\]")
CLEAR_BALLOT = re.compile(
    r"Choice_[^:]*:(.*):(\d{1,4}):Number of Winners[^:]*:(.*):[^:]*", re.IGNORECASE
)
PAIR_SIDES = (
    ("left", "right"),
    ("model a", "model b"),
    ("model 1", "model 2"),
    ("player 1", "player 2"),
    ("player a", "player b"),
    ("candidate a", "candidate b"),
    ("candidate 1", "candidate 2"),
    ("item a", "item b"),
    ("home", "away"),
    ("a", "b"),
)
EDGE_ENDS = (("winner", "loser"), ("source", "target"), ("from", "to"))
OUTCOME = ("winner", "outcome", "result")
EDGE_VALUE = ("margin", "weight", "count", "votes", "value", "strength", "n")


def key(text: str) -> str:
    """Lower-case words, so that `BallotID`, `ballot_id` and `Ballot ID` agree."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", tidy(text))
    return " ".join(re.sub(r"[-_.:/()–—]", " ", spaced).casefold().split())


def is_count(title: str) -> bool:
    return bool(_COUNT.fullmatch(key(title)))


def is_record(title: str) -> bool:
    """About the ballot or the voter, such as a timestamp: never a candidate."""
    return len(title) < 100 and bool(_RECORD.fullmatch(key(title)))


def is_perhaps_record(title: str) -> bool:
    """Usually about the voter, but a candidate may be called Ward."""
    return bool(_PERHAPS_RECORD.fullmatch(key(title)))


def rank_title(title: str) -> tuple[str, int] | None:
    """The question and the rank, for a title such as `Mayor 2nd Choice` or `rank2`."""
    text = re.sub(r" ?\(\d+\)$", "", title.casefold())
    for pattern in _RANK_TITLES:
        if found := pattern.search(text):
            question = found.groupdict().get("question") or ""
            rest = f"{text[: found.start()]} {question} {text[found.end() :]}"
            return key(rest), ordinal(found["place"])
    return None
