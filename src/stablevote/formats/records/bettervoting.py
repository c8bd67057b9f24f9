"""BetterVoting's JSON export. A `score` is a rank or a number of stars, as the race decides."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import Annotated, Any

from msgspec import Meta, Struct

from ...election import Profile
from ...election.values import MAX_CANDIDATES
from ...errors import InputError
from ..names import folded
from ..options import Overvote
from ..source import Source
from .jsonstream import JsonStream, encoding_of
from .tally import OVERVOTED, Tally, note_left_out, pick

_RUNOFFS = ("IRV", "STV")
_RANKED = (*_RUNOFFS, "RankedRobin")
_STARRED = ("STAR", "STAR_PR")


class _Candidate(Struct):
    candidate_id: str | int
    candidate_name: str


class _WriteIn(Struct):
    candidate_name: str
    approved: bool = False
    aliases: tuple[str, ...] = ()


class _Race(Struct):
    race_id: str | int
    voting_method: str
    candidates: list[_Candidate]
    title: str = ""
    write_in_candidates: list[_WriteIn] | None = None


class _Election(Struct):
    races: list[_Race]


class _Score(Struct, frozen=True):
    candidate_id: str | int | None = None
    score: Annotated[float, Meta(ge=0, le=MAX_CANDIDATES)] | None = None
    write_in_name: str | None = None


class _Vote(Struct, frozen=True):
    race_id: str | int
    scores: tuple[_Score, ...]
    overvote_rank: int | None = None


class _Ballot(Struct):
    votes: list[_Vote]
    status: str | None = None


def read(source: Source) -> Profile:
    options, notes = source.options, source.notes
    races, votes, unsent = _contents(source)
    notes.reproduce["format"] = "bettervoting"
    usable = {r.race_id: r for r in races if r.voting_method in (*_RANKED, *_STARRED)}
    titles = {key: race.title or str(key) for key, race in usable.items()}
    others = [f"{r.title} ({r.voting_method})" for r in races if r.race_id not in usable]
    race = usable[pick(titles, others, options, notes)]
    starred = race.voting_method in _STARRED
    notes.layout = f"BetterVoting JSON, {'stars' if starred else 'ranks'}"

    approved = [write_in for write_in in race.write_in_candidates or () if write_in.approved]
    names: dict[Any, str] = {c.candidate_id: c.candidate_name for c in race.candidates}
    names |= {write_in.candidate_name: write_in.candidate_name for write_in in approved}
    aliases = {
        folded(a): w.candidate_name for w in approved for a in (w.candidate_name, *w.aliases)
    }
    # Only the runoffs forbid equal ranks.
    rule: Overvote = options.overvote or ("end" if race.voting_method in _RUNOFFS else "tie")
    tally = Tally(names, notes, "tie" if starred else rule)
    left_out = Counter({"ballot saved but never submitted": unsent})
    for vote, times in votes.items():
        if vote.race_id != race.race_id:
            continue
        scores: dict[Any, float] = {}
        for entry in (entry for entry in vote.scores if entry.score):
            if not entry.write_in_name:
                scores[entry.candidate_id] = entry.score or 0
            elif name := aliases.get(folded(entry.write_in_name)):
                scores.setdefault(name, entry.score or 0)
            else:
                left_out["mark for an unapproved write-in"] += times
        tally.add(_marks(scores, vote.overvote_rank, names, starred), times)
    note_left_out(notes, left_out)
    return tally.close()


def _contents(source: Source) -> tuple[list[_Race], Counter[_Vote], int]:
    """The races, each different vote, and the number of ballots never submitted."""
    source.notes.encoding = encoding_of(source)
    source.stream.seek(0)
    stream = JsonStream(source.stream, source.notes.encoding)
    races: list[_Race] = []
    votes: Counter[_Vote] = Counter()
    unsent = 0
    for key in stream.keys():  # noqa: SIM118
        if key == "Election":
            races = stream.value(_Election).races
        elif key == "Ballots":
            for batch in stream.batches(_Ballot):
                sent = [ballot for ballot in batch if ballot.status in (None, "submitted")]
                unsent += len(batch) - len(sent)
                votes.update(vote for ballot in sent for vote in ballot.votes)
        else:
            stream.skip()
    stream.finish()
    if not races:
        raise InputError('a BetterVoting export has an "Election" with races, and this has none')
    return races, votes, unsent


def _marks(
    scores: dict[Any, float], overvoted: int | None, names: dict[Any, str], starred: bool
) -> Iterator[tuple[float, Any]]:
    """`scores` leaves out 0 and null, which mean unranked, or no stars."""
    if starred and scores:
        yield from ((-stars, key) for key, stars in (dict.fromkeys(names, 0.0) | scores).items())
    elif not starred:
        yield from ((rank, key) for key, rank in scores.items())
        if overvoted:
            yield overvoted, OVERVOTED
