"""What a column's title hints at. The cells have the last word, so these lists can be short."""

from __future__ import annotations

import re
from functools import lru_cache

from ..numbers import FOREIGN_ORDINAL, FOREIGN_RANK_WORD, ORDINAL, RANK_WORD, SUFFIX, ordinal
from .markers import key

_LONGEST = 500  # of a title that is searched; more is prose

_MOST_COMPARED = 100

_COUNT = re.compile(
    r"#|n|(?:(?:num|number|no)(?: of)? ?|# )?(?:counts?|votes|voters|ballots)"
    r"|(?:ballot |vote |voter )?(?:count|weight)s?|freq(?:uency)?|multiplicity|qty|quantity"
)
_WEIGHT_WORD = re.compile(
    r"\b(?:weight(?:s|ing)?|wt|counts?|votes|voters|shares?|members|delegates|stake|proxies|power"
    r"|seats|population|anzahl|stimmen|gewicht\w*|anteile|votos|peso|cantidad|acciones|voix|poids"
    r"|parts|effectif|aantal|voti)\b"
)
_RECORD = re.compile(
    r"(?:.* )?(?:id|uuid|guid|timestamp|time stamp|precinct|e ?mail|e ?mail address|url|ip address)"
    r"|(?:ballot|voter|respondent|response|record|row|cvr|batch|box|tabulator|precinct|contest|user"
    r"|scan|serial|paper|sheet)"
    r"(?: ?(?:#|no|nr|num|number|id|name|style|type|portion|position|provider|computer|code|key))*"
    r"|(?:start|end|completion|last modified|submission|submit|recorded) ?(?:time|date)"
    r"|submitted(?: at| on)?|overvote rank|has duplicate rank"
    r"|cast vote record|source filepath|comments?|(?:first|last|full|your) name|index|unnamed \d+"
    r"|zeitstempel|horodateur|marca temporal"
)
_PERHAPS_RECORD = re.compile(
    r"ward|district|county|city|state|region|name|status|date|time|day|year|age|group|source|notes?"
    r"|no|nr|number|location|gender|party|style|remade|judge|member|total|score|points|zip"
    r"|duration|progress"
)
_FACT_WORD = re.compile(
    r"\b(?:id|no|nr|num|code|age|years?|date|time|seconds|minutes|duration|zip|postcode|phone|seed"
    r"|lastpage|latitude|longitude|ward|district|status|progress|group|grade|rating|score|points"
    r"|total|sum|alter|edad|âge)\b"
)
_VOTER = re.compile(
    r"(?:.* )?e ?mail(?: address)?|id|uuid|cast vote record|cvr number|imprinted id"
    r"|(?:full |your )?name"
    r"|(?:ballot|voter|respondent|response|user|member|student|participant|delegate|judge)"
    r"(?: ?(?:#|no|nr|number|id|name|code|key))?"
)
_CANDIDATE = re.compile(
    r"(?:candidate|candidat[oe]?|kandidat(?:in|en)?|model|system|method|algorithm|team|option|opci[óo]n|choice"
    r"|alternative|item|proposal|project|entry|entrant|nominee|contestant|competitor|driver|rider"
    r"|player|athlete|runner|skater|classifier|solver)s?(?: ?(?:name|id|code))?"
)
_BALLOT_WORD = re.compile(
    r"\b(?:ballot|voter|respondent|response|user|participant|judge|reviewer|rater|id|cvr|paper|batch"
    r"|race|track|circuit|prix|event|round|season|year|task|dataset|benchmark)s?(?:\b|\d)"
)
_PLACE_TITLE = re.compile(
    r"(?:(?:final|finish|finishing|vote) )?(?:rank(?:ing)?|position|pos|place|placing|preference"
    r"|pref|order|finish|rang|platz|puesto)"
)
_SCORE_TITLE = re.compile(r"(?:.* )?(?:score|rating|points|stars|grade|accuracy|utility)")
_OUTCOME_WORD = re.compile(
    r"\b(?:winner|won|outcome|result|verdict|better|preferred|chosen|score|ftr?|ergebnis|sieger"
    r"|gewinner|ganador|resultado|vainqueur|résultat)\b"
)
_LOSER_WORD = re.compile(r"\b(?:loser|lost|losing|worse|rejected|verlierer|perdedor|perdant)\b")
_TEXT_WORD = re.compile(r"\b(?:output|response|answer|completion|text|summary)s?(?:\b|\d)")
_REMARK = re.compile(
    r".*[?:]|.*\b(?:comment\w*|feedback|remarks?|notes|suggestions?|kommentare?|comentarios?"
    r"|anmerkung\w*|bemerkung\w*|remarques?|observaciones)\b.*",
    re.IGNORECASE,
)

_PLACE = rf"(?P<place>\d{{1,4}}|{ORDINAL})"
_RANK_TITLES = (
    re.compile(rf"(?<![^\W_]){_PLACE}(?:st|nd|rd|th|\.)?[ _-]?{RANK_WORD}(?![^\W_])"),
    re.compile(
        rf"(?<![^\W_]){RANK_WORD}[ _#:.-]{{0,2}}"
        rf"(?P<question>\d+[-._])?(?P<place>\d{{1,4}})(?![^\W_])"
    ),
    re.compile(rf"(?<![^\W_])(?:{_PLACE}(?:st|nd|rd|th)?|top)(?: pick|(?<=top) choice)(?![^\W_])"),
    re.compile(rf"^(?P<place>{FOREIGN_ORDINAL})$"),
    re.compile(rf"^(?=\d+(?:st|nd|rd|th)$|[a-z]){_PLACE}(?:st|nd|rd|th)?$"),
    re.compile(
        rf"(?<![^\W_])(?P<place>\d{{1,4}}|{FOREIGN_ORDINAL})(?:{SUFFIX})? ?"
        rf"{FOREIGN_RANK_WORD}(?![^\W_])"
    ),
)
GRID = re.compile(r"(.*?) ?\[([^\[\]]+)\]")
CLEAR_BALLOT = re.compile(
    r"Choice_[^:]*:(.*):(\d{1,4}):(?:Number of Winners|Vote For)[^:]*:(.*):[^:]*", re.IGNORECASE
)
_OVAL_RANK = rf"(?:{RANK_WORD}[ _]?)?#?(?P<rank>\d{{1,3}})(?:st|nd|rd|th)?(?:[ _]?{RANK_WORD})?"
_OVAL_TITLES = (
    re.compile(r"(?P<name>.+?) ?\((?P<rank>\d{1,3})\)"),  # Dominion
    re.compile(rf"(?P<name>.+?)[-_:./ ]+{_OVAL_RANK}", re.IGNORECASE),
    re.compile(rf"{_OVAL_RANK}[-_:./ ]+(?P<name>.+)", re.IGNORECASE),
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


@lru_cache(1024)
def _words(title: str) -> str:
    return key(title) if len(title) < _LONGEST else "..."


def is_count(title: str) -> bool:
    return bool(_COUNT.fullmatch(_words(title)))


def speaks_of_weight(title: str) -> bool:
    return bool(_WEIGHT_WORD.search(_words(title)))


def is_record(title: str) -> bool:
    """About the ballot or the voter, such as a timestamp."""
    return len(title) < 100 and bool(_RECORD.fullmatch(_words(title)))


def is_overvote_rank(title: str) -> bool:
    """BetterVoting's note of the rank at which a ballot has an overvote."""
    return _words(title) == "overvote rank"


def is_perhaps_record(title: str) -> bool:
    """Usually about the voter, but a candidate may be called Ward."""
    return bool(_PERHAPS_RECORD.fullmatch(_words(title)))


def speaks_of_fact(title: str) -> bool:
    """Numbers under such a title are no weights."""
    return bool(_FACT_WORD.search(_words(title)))


def is_voter(title: str) -> bool:
    """No two ballots should share a value under this title."""
    return bool(_VOTER.fullmatch(_words(title)))


def is_person(title: str) -> bool:
    """As `is_voter`, and the value is the voter's own, not the ballot's."""
    return is_voter(title) and bool(re.match("voter|user|member|student|delegate", _words(title)))


def is_candidate(title: str) -> bool:
    """The cells below are candidates' names."""
    return bool(_CANDIDATE.fullmatch(_words(title)))


def ends_with_candidate(title: str) -> bool:
    """As `is_candidate`, with a number or a path: `Model 2`, `Marks/0/CandidateId`."""
    words = stem(_words(title)).split()
    return any(is_candidate(" ".join(words[-length:])) for length in (1, 2))


def speaks_of_ballot(title: str) -> bool:
    """A voter, a race or a task: whatever does the ranking."""
    return bool(_BALLOT_WORD.search(_words(title)))


def is_contest(title: str) -> bool:
    return bool(re.fullmatch(r"(contest|office|question|election|race)( name| id)?", _words(title)))


def is_place(title: str) -> bool:
    return bool(_PLACE_TITLE.fullmatch(_words(title)))


def is_score(title: str) -> bool:
    return bool(_SCORE_TITLE.fullmatch(_words(title)))


def speaks_of_outcome(title: str) -> bool:
    return bool(_OUTCOME_WORD.search(_words(title))) or is_loser(title)


def is_loser(title: str) -> bool:
    return bool(_LOSER_WORD.search(_words(title))) and not _OUTCOME_WORD.search(_words(title))


def speaks_of_first(title: str) -> bool:
    """Of columns that are known to hold a ranking, this one is the best rank."""
    found = rank_title(title)
    return found[1] == 1 if found else "first" in _words(title).split()


def speaks_of_text(title: str) -> bool:
    """What a model wrote, and not its name."""
    return bool(_TEXT_WORD.search(_words(title)))


def is_remark(title: str) -> bool:
    """A question that is answered in words."""
    return len(title) >= _LONGEST or bool(_REMARK.fullmatch(title))


def rank_title(title: str) -> tuple[str, int] | None:
    """The question and the rank, for a title such as `Mayor 2nd Choice` or `rank2`."""
    # ES&S numbers each column in brackets, and forms add remarks such as "(4 points)".
    text = re.sub(r" ?\(\d+\)$| ?\(\d+ (?:points?|pts?)\)", "", title[-_LONGEST:].lower())
    for pattern in _RANK_TITLES:
        if found := pattern.search(text):
            question = found.groupdict().get("question") or ""
            rest = f"{text[: found.start()]} {question} {text[found.end() :]}"
            return key(rest), ordinal(found["place"] or "1")
    return None


def ordinal_rank(title: str) -> int | None:
    """The rank in `2nd choice`. Unlike `Choice 2`, that is never what a candidate is called."""
    found = _RANK_TITLES[0].search(title[-_LONGEST:].lower())
    return ordinal(found["place"]) if found else None


def oval(title: str) -> tuple[str, int] | None:
    """The candidate and the rank, for a title such as `Ana(2)` or `Rank 2: Ana`."""
    if found := CLEAR_BALLOT.fullmatch(title):
        return found[3], int(found[2])
    for pattern in _OVAL_TITLES if len(title) < _LONGEST else ():
        if found := pattern.fullmatch(title):
            return found["name"], int(found["rank"])
    return None


@lru_cache(1024)
def stem(text: str) -> str:
    """The words without their numbers."""
    return re.sub(r"[\W\d_]+", " ", text[:_LONGEST]).strip().casefold()


def shared_words(titles: list[str]) -> str:
    """What the titles of one question's columns have in common, as the name of its contest."""
    others = [set(title.split()) for title in titles[1:_MOST_COMPARED]]
    words = [word for word in titles[0].split() if all(word in other for other in others)]
    text = re.sub(rf"(?i)\b{RANK_WORD}\b(?: of \d+)?", "", " ".join(words))
    return " ".join(text.split()).strip(" -–:#")
