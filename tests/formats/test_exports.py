"""The habits of programs that export ballots and battles, each on an invented election."""

import json

import pytest

from stablevote import Profile
from support import margins_by_name, read_text

NAMES = ["Ana", "Ben", "Cy"]
FULL = [NAMES] * 3 + [["Cy", "Ana", "Ben"]] * 2 + [["Ben", "Cy", "Ana"]] * 2
SHORT = [NAMES, ["Ben"], ["Cy", "Ben"], ["Ana"], ["Ben", "Ana", "Cy"], ["Cy", "Ana"]] * 2
PAIRS = [(o[i], o[j]) for o in FULL for i, j in ((0, 1), (0, 2), (1, 2))]
BATTLES = [(a, b, 0) if i % 2 else (b, a, 1) for i, (a, b) in enumerate(PAIRS)] + [("Cy", "Ben", 2)]
PLACES = ["1st choice", "2nd choice", "3rd choice"]


def table(*rows):
    return read_text("".join(",".join(map(str, row)) + "\n" for row in rows), "x.csv")


def doubts(election):
    return {c.kind: c.text for c in election.reading.caveats if c.kind != "unranked"}


def assert_reads(election, orders):
    assert margins_by_name(election) == margins_by_name(Profile(orders))
    assert not doubts(election)


def ranks(order):
    return [order.index(name) + 1 if name in order else "" for name in NAMES]


def padded(order, filler=""):
    return [*order, *[filler] * (3 - len(order))]


def coded(orders, first=1):
    return [[str(NAMES.index(name) + first) for name in order] for order in orders]


def qualtrics(codes, texts, rows):
    codes, texts = ["ResponseId", "Finished", *codes], ["Response ID", "Finished", *texts]
    ids = [f"{{'ImportId': '{code}'}}" for code in codes]
    return table(codes, texts, ids, *([f"R_{i}", 1, *row] for i, row in enumerate(rows)))


@pytest.mark.parametrize(("header", "cells"), [(NAMES, ranks), (PLACES, padded)])
def test_a_count_of_marks_is_no_weight(header, cells):
    election = table(
        ["id", *header, "count"], *([i, *cells(o), len(o)] for i, o in enumerate(SHORT))
    )
    assert_reads(election, SHORT)
    assert election.voters == len(SHORT)


def test_a_count_of_marks_on_few_rows_is_a_doubt():
    election = table([*NAMES, "count"], *([*ranks(o), len(o)] for o in SHORT[:6]))
    assert election.voters == 12
    assert "marks" in doubts(election)["weights"]


def test_counts_that_are_nearly_all_one_are_weights():
    counts = [1] * 40 + [2, 3]
    election = table([*PLACES, "count"], *([*o, n] for o, n in zip(FULL * 6, counts, strict=True)))
    assert election.voters == sum(counts)
    assert not doubts(election)


@pytest.mark.parametrize(
    ("codes", "texts"),
    [
        (["Q1", "Q2", "Q3"], [f"Who is your {n} choice?" for n in ("first", "second", "third")]),
        (["Q1_1", "Q1_2", "Q1_3"], [f"Chair - {place}" for place in PLACES]),
    ],
)
def test_qualtrics_codes_under_ranks(codes, texts):
    assert_reads(qualtrics(codes, texts, coded(FULL)), coded(FULL))


def test_qualtrics_candidates_may_be_called_choices():
    names = ["Choice 1", "Choice 2", "Choice 3"]
    texts = [f"Put your first choice on top - {name}" for name in names]
    election = qualtrics(["Q1_1", "Q1_2", "Q1_3"], texts, map(ranks, FULL))
    assert list(election.candidates) == names


def test_qualtrics_order_shown_is_no_contest():
    texts = [f"Chair - {name}" for name in (*NAMES, "Display Order")]
    rows = [[*ranks(order), "|".join(order[::-1])] for order in FULL]
    assert_reads(qualtrics(["Q1_1", "Q1_2", "Q1_3", "Q1_DO"], texts, rows), FULL)


def test_limesurvey_codes_with_underscores():
    header = ["id", "lastpage", "startlanguage", "R_1", "R_2", "R_3"]
    election = table(header, *([i, 1, "en", *o] for i, o in enumerate(coded(FULL))))
    assert_reads(election, coded(FULL))


def test_surveymonkey_codes_under_ranks():
    header = [["Respondent ID", "Collector ID", "Chair", "", ""], ["", "", *PLACES]]
    election = table(*header, *([900 + i, 77, *o] for i, o in enumerate(coded(FULL))))
    assert_reads(election, coded(FULL))


def test_ess_ballots_without_the_contest():
    rows = [padded(order, "undervote") for order in [*SHORT, []]] + [padded([])] * 4
    election = table(["Cast Vote Record", *PLACES], *([i, *row] for i, row in enumerate(rows)))
    assert_reads(election, SHORT)
    assert election.reading.ballots == len(SHORT) + 1


def test_a_column_that_ranks_whoever_another_names():
    rows = [
        [*ranks(o), *([f"Di{'n' * i}", 2] if len(o) == 1 else ["", ""])]
        for i, o in enumerate(SHORT)
    ]
    election = table([*NAMES, "other_1", "other_1_rank"], *rows)
    assert "'other_1'" in doubts(election)["layout"]


def test_zero_among_ids_is_a_doubt():
    ballots = [padded(order, 0) for order in coded([*FULL, ["Ana", "Ben"]], first=70)]
    rows = ([i, rank, name] for i, b in enumerate(ballots) for rank, name in enumerate(b, 1))
    assert "'0'" in doubts(table(["voter", "rank", "candidate"], *rows))["marker"]


def test_scores_by_question_and_turn():
    rows = [[i // 2, i % 2, n, 9 - o.index(n)] for n in NAMES for i, o in enumerate(FULL * 2)]
    assert_reads(table(["question_id", "turn", "model", "score"], *rows), FULL * 2)


def test_two_sets_of_names_in_the_long_form_are_a_doubt():
    rows = [
        [i, f"Rider {'XYZ'[(i + NAMES.index(name)) % 3]}", name, place]
        for i, order in enumerate(FULL)
        for place, name in enumerate(order, 1)
    ]
    assert "'horse'" in doubts(table(["race", "jockey", "horse", "position"], *rows))["layout"]


def test_a_third_side_is_a_doubt():
    header = [f"{title}_{n}" for title in ("model", "score") for n in (1, 2, 3)]
    assert "model_3" in doubts(table(header, *([*order, 9, 7, 8] for order in FULL)))["column"]


def test_a_verdict_names_a_candidate_before_a_side():
    election = table(["model_a", "model_b", "winner"], ["B", "A", "B wins"], ["A", "B", "B wins"])
    assert election.margin("B", "A") == 2


VOTES = ["leftvote", "rightvote", "bothbad_vote"]
VERDICTS = ["A is better", "B is much better", "Both are bad"]
RECORDS = {
    "votes for sides": [{"type": VOTES[w], "models": [a, b]} for a, b, w in BATTLES],
    "verdicts": [{"left": a, "right": b, "vote": VERDICTS[w]} for a, b, w in BATTLES],
    "sides by letter": [{"shown": {"A": b, "B": a}, "winner": a} for a, b in PAIRS],
    "winner beside ranking": [{"winner": order[0], "ranking": order} for order in FULL],
    "under ids": {
        "responses": [{i: dict(zip(PLACES, o, strict=True))} for i, o in enumerate(FULL, 1)]
    },
    "by column": {
        title: {i: pair[side] for i, pair in enumerate(PAIRS)}
        for side, title in enumerate(("winner", "loser"))
    },
}


@pytest.mark.parametrize("shape", RECORDS)
def test_records(shape):
    assert_reads(read_text(json.dumps(RECORDS[shape]), "x.json"), FULL)
