"""Writes a known election in a random layout, with the clutter that real tables have.

Run this file with a first seed and a number of cases to see how they are read.
"""

import csv
import io
import random
import sys
from collections import Counter
from dataclasses import dataclass

from stablevote import Content, InputError, Profile, count, read

NAMES = [
    *("Ana", "Benedikt", "Chloé", "Dmitri", "Esi Owusu", "Farid", "Gwen", "Hiro Sato", "Ingrid"),
    *("Jamal", "Okafor, Ngozi", "Library roof", "New kitchen", "Ward", "Zoë", "O'Brien"),
]
RANK_TITLES = (
    "Rank {}",
    "Choice {}",
    "{}ª opción",
    "Wahl {}",
    "Choix n°{}",
    "Preferenza {}",
    "Wybór {}",
    "第{}希望",
    "Q3[{}]",
)
RANK_CELLS = ("{}", "{}", "{}", "{}.0", "{}ª opción", "{}. Wahl", "Miejsce {}", "{}e choix")
QUESTIONS = ("Chair", "Presidencia", "Vorsitz", "Quel projet préférez-vous ?")
KINDS = ("ranks", "ranks", "ranks", "choices", "choices", "turned", "ranking", "long", "ovals")


@dataclass
class Case:
    kind: str
    text: str
    election: Profile
    ballots: int


def random_case(seed):
    rng = random.Random(seed)
    size = rng.choice((3, 4, 5, 7, rng.randint(10, 30), rng.randint(10, 30), rng.randint(10, 200)))
    names = rng.sample(NAMES, rng.randint(3, 8))
    kind = rng.choice(KINDS)
    ties = kind in ("ranks", "turned", "long") and rng.random() < 0.25
    rankings = _rankings(rng, names, size, short=rng.random() < 0.5, ties=ties)
    header, rows = WRITERS[kind](rng, names, rankings)
    if kind == "turned":
        _add_summaries(rng, header, rows)
    elif kind != "long":
        _add_facts(rng, header, rows, rankings)
    if rng.random() < 0.2:
        header = [[rng.choice(("Results 2026", "Abstimmung, März"))], *[[]] * (seed % 2), *header]
    text = io.StringIO()
    csv.writer(text, delimiter=rng.choice(",,,;\t")).writerows(header + rows)
    named = kind in ("choices", "ranking", "long")
    return Case(kind, text.getvalue(), Profile(rankings, None, None if named else names), size)


def _rankings(rng, names, size, *, short, ties):
    appeal = {name: rng.gauss(0, 0.7) for name in names}
    rankings = []
    for _ in range(size):
        order = sorted(names, key=lambda name: rng.gauss(appeal[name], 1))
        ranking = []
        for name in order[: rng.randint(1, len(names))] if short else order:
            if ranking and ties and rng.random() < 0.2:
                ranking[-1].append(name)
            else:
                ranking.append([name])
        rankings.append(ranking)
    return rankings


def _places(ranking, dense):
    places = {}
    for i, rank in enumerate(ranking, 1):
        places |= dict.fromkeys(rank, i if dense else len(places) + 1)
    return places


def _ranks(rng, names, rankings):
    question, cell, dense = rng.choice(QUESTIONS), rng.choice(RANK_CELLS), rng.random() < 0.5
    blank = rng.choice(("", "", "-", "0")) if cell == "{}" else ""
    header = rng.choice(
        (
            [list(names)],
            [list(names)],
            [[f"{question} [{name}]" for name in names]],
            [[question] + [""] * (len(names) - 1), list(names)],
            [[f"Q1_{i + 1}" for i in range(len(names))], [f"{question} - {n}" for n in names]],
        )
    )
    places = [_places(ranking, dense) for ranking in rankings]
    return header, [[cell.format(p[n]) if n in p else blank for n in names] for p in places]


def _choices(rng, names, rankings):
    title, blank = rng.choice(RANK_TITLES), rng.choice(("", "", "undervote"))
    rows = [[name for (name,) in ranking] for ranking in rankings]
    header = [[title.format(i + 1) for i in range(len(names))]]
    return header, [row + [blank] * (len(names) - len(row)) for row in rows]


def _turned(rng, names, rankings):
    title = rng.choice(("Voter {}", "Juez {}", "P{}"))
    places = [_places(ranking, dense=False) for ranking in rankings]
    header = [rng.choice(("", "Candidate", "Proyecto", "Bewerber"))]
    header += [title.format(i + 1) for i in range(len(rankings))]
    return [header], [[name, *(str(p.get(name, "")) for p in places)] for name in names]


def _ranking(rng, names, rankings):
    has_commas = any("," in name for name in names)
    mark = rng.choice((";", " > ", "|" if has_commas else ", "))
    end = rng.choice((";", "")) if mark == ";" else ""
    cells = [mark.join(name for (name,) in ranking) + end for ranking in rankings]
    return [["Nr", rng.choice(QUESTIONS)]], [[str(i + 1), cell] for i, cell in enumerate(cells)]


def _long(rng, names, rankings):
    header = rng.choice(
        (("ballot_id", "choice", "rank"), ("Wähler", "Person", "Nummer"), ("juez", "obra", "orden"))
    )
    rows = [
        [f"v{i}", name, str(place)]
        for i, ranking in enumerate(rankings)
        for name, place in _places(ranking, dense=False).items()
    ]
    if rng.random() < 0.3:
        rows.sort(key=lambda row: row[1])
    order = rng.sample(range(3), 3)
    return [[header[i] for i in order]], [[row[i] for i in order] for row in rows]


def _ovals(rng, names, rankings):
    title = rng.choice(("{name}({rank})", "{name} - {rank}"))
    ovals = [(name, rank) for rank in range(1, len(names) + 1) for name in names]
    rows = [
        [str(int(ranking[rank - 1 : rank] == [[name]])) for name, rank in ovals]
        for ranking in rankings
    ]
    return [[title.format(name=name, rank=rank) for name, rank in ovals]], rows


WRITERS = {
    "ranks": _ranks,
    "choices": _choices,
    "turned": _turned,
    "ranking": _ranking,
    "long": _long,
    "ovals": _ovals,
}


def _add_facts(rng, header, rows, rankings):
    facts = {
        ("ID", "Nr.", "Lfd", "Folio"): lambda i: i + 1,
        ("Voter ID", "Kennung", "Código"): lambda i: f"K{7000 + 3 * i}",
        ("Timestamp", "Datum", "Fecha"): lambda i: f"2026-03-02 {9 + i // 60:02}:{i % 60:02}",
        ("Age", "Alter", "Edad", "Leeftijd"): lambda i: rng.randint(18, 80),
        ("Years here", "Semester", "Curso"): lambda i: rng.randint(1, 3),
        ("Children", "Enfants"): lambda i: rng.randint(0, 2),
        ("Total", "Summe", "Somme"): lambda i: sum(range(len(rankings[i]) + 1)),
        ("Town", "Ort", "Ville"): lambda i: rng.choice(("Leeds", "Bonn", "San José")),
        ("Feedback", "Uwagi"): lambda i: rng.choice(("", "", "thanks", "too long; sorry")),
    }
    for titles in rng.sample(list(facts), rng.randint(0, 3)):
        title, in_front = rng.choice(titles), rng.random() < 0.7
        is_coded = len(header) > 1 and all(header[0])
        cells = [title, title if is_coded else ""][: len(header)]
        cells += [str(facts[titles](i)) for i in range(len(rows))]
        for row, cell in zip(header + rows, cells, strict=True):
            row.insert(0 if in_front else len(row), cell)


def _add_summaries(rng, header, rows):
    if rng.random() < 0.6:
        return
    header[0].append(rng.choice(("Total", "Summe", "Puntos")))
    for row in rows:
        row.append(str(sum(int(cell or 0) for cell in row[1:])))


def outcome(case):
    """ "right", "refused", "warned" (of the very thing that was misread) or "misread"."""
    content = Content("ballots.csv", case.text.encode())
    try:
        election = read(content)
        caveats = count(content).caveats if election.reading.caveats else ()
    except InputError:
        return "refused"
    if _margins(election) == _margins(case.election):
        return "right"
    strays = set(election.candidates) ^ set(case.election.candidates)
    for caveat in caveats:
        if caveat.kind == "column" and any(repr(name) in caveat.text for name in strays):
            return "warned"
        if caveat.kind in ("orientation", "layout") and len(strays) > 2:
            return "warned"
    return "misread"


def _margins(election):
    names = election.candidates
    tournament = election.tournament() if isinstance(election, Profile) else election
    return {(a, b): tournament.margin(a, b) for a in names for b in names}


def outcomes(seeds):
    """Counts by whether a case has 10 ballots or more, and by its outcome."""
    return Counter((case.ballots >= 10, outcome(case)) for case in map(random_case, seeds))


if __name__ == "__main__":
    first, cases = map(int, sys.argv[1:])
    for (is_large, result), times in sorted(outcomes(range(first, first + cases)).items()):
        print("10 to 200 ballots:" if is_large else "3 to 9 ballots:", result, times)
