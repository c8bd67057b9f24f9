"""Files as people write them without our manual: each is read right, doubted or refused."""

import json

import pytest

from stablevote import InputError, Profile
from support import margins_by_name, read_text

NAMES = ["Ana", "Ben", "Cy"]
ORDERS = [NAMES] * 3 + [["Cy", "Ana", "Ben"]] * 2 + [["Ben", "Cy", "Ana"]] * 2
EXPECTED = margins_by_name(Profile(ORDERS))
PAIRS = [(o[i], o[j]) for o in ORDERS for i, j in ((0, 1), (0, 2), (1, 2))]


def doubts(election):
    return {c.kind: c.text for c in election.reading.caveats if c.kind != "unranked"}


def entries(order, name, number):
    return [{name: candidate, number: order.index(candidate) + 1} for candidate in NAMES]


JSON_SHAPES = {
    "wrapped twice": {"data": {"poll": {"seats": 1, "ballots": ORDERS}}, "status": "ok"},
    "declared outside": {
        "candidates": {name[0]: name for name in NAMES},
        "election": {"ballots": [[name[0] for name in order] for order in ORDERS]},
    },
    "under any key": {"titel": "Vorsitz", "stimmzettel": ORDERS},
    "by voter": {f"v{i}": order for i, order in enumerate(ORDERS)},
    "ranks by voter": {f"v{i}": {n: o.index(n) + 1 for n in o} for i, o in enumerate(ORDERS)},
    "ranks by name": {n: {f"v{i}": o.index(n) + 1 for i, o in enumerate(ORDERS)} for n in NAMES},
    "labelled": [[f"v{i}", order] for i, order in enumerate(ORDERS)],
    "rank to name": [{"ranking": dict(reversed(list(enumerate(order))))} for order in ORDERS],
    "bare entries": [entries(order, "candidate", "rank") for order in ORDERS],
    "camel case": [{"rankings": entries(order, "candidateName", "rank")} for order in ORDERS],
    "beside the order shown": [{"display_order": NAMES, "ranking": order} for order in ORDERS],
    "sides in a list": [{"models": [b, a], "winner": a} for a, b in PAIRS],
    "sides as objects": [
        {"model_a": {"name": b}, "model_b": {"name": a}, "winner": "model_b"} for a, b in PAIRS
    ],
}


@pytest.mark.parametrize("shape", JSON_SHAPES)
def test_json_shapes(shape):
    election = read_text(json.dumps(JSON_SHAPES[shape]), "x.json")
    assert margins_by_name(election) == EXPECTED
    assert not doubts(election)


@pytest.mark.parametrize(
    "value",
    [
        {"Ana": ["Ben", "Cy"], "Ben": ["Cy"], "Cy": ["Ben"]},
        {"rank1": ["Ana", "Ben"], "rank2": ["Ben", "Ana"]},
        {"top": ["Ana", "Ana", "Ben"], "next": ["Ben", "Ben", "Ana"]},
        [{"display_order": NAMES, "answer": order} for order in ORDERS],
    ],
)
def test_lists_that_may_be_no_ballots_are_refused(value):
    with pytest.raises(InputError, match=r"no array of|not clear which field"):
        read_text(json.dumps(value), "x.json")


TICKS = [["Ana", "Ben"], ["Ana", "Cy"], ["Ben", "Cy"], NAMES]


@pytest.mark.parametrize(
    ("kind", "words", "records"),
    [
        ("void", "On 2 ballots", [{"ranking": o, "valid": o[0] != "Cy"} for o in ORDERS]),
        ("voters", "'v0'", [{"voter": f"v{i % 6}", "ranking": o} for i, o in enumerate(ORDERS)]),
        ("layout", "best first", [{"order_worst_to_best": order} for order in ORDERS]),
        ("layout", "same order", [{"choices": ticks} for ticks in TICKS]),
    ],
)
def test_doubts_about_records(kind, words, records):
    assert words in doubts(read_text(json.dumps(records), "x.json"))[kind]


@pytest.mark.parametrize("mark", ["{name}={rank}", "{name}: {rank}", "{rank}. {name}"])
def test_a_rank_stuck_to_each_name_is_refused(mark):
    lines = (", ".join(mark.format(name=n, rank=o.index(n) + 1) for n in NAMES) for o in ORDERS)
    with pytest.raises(InputError, match="one name with a rank or a count"):
        read_text("\n".join(lines))


def test_numbered_names_that_share_ballots_are_candidates():
    text = "Room: 1,Room: 2,Hall: 1,Hall: 2\nHall: 2,Room: 2,Hall: 1,Room: 1\n" * 2
    assert len(read_text(text).candidates) == 4


def test_rankings_down_the_page_raise_a_doubt():
    text = "\n\n".join("\n".join(order) for order in ORDERS)
    assert "down the page" in doubts(read_text(text))["layout"]


def test_groups_that_never_share_a_ballot_raise_a_doubt():
    text = "A > B > C\nB > C\nC > A\nP > Q\nQ > R\nR > P\n"
    assert "different contests" in doubts(read_text(text))["contest"]
    assert not doubts(read_text(text + "R > C\n"))


def test_yaml_is_called_what_it_is():
    with pytest.raises(InputError, match="this is YAML"):
        read_text("title: Chair\nballots:\n  - [Ana, Ben]\n  - [Ben, Ana]\n")


def test_pabulib_is_called_what_it_is():
    with pytest.raises(InputError, match="Pabulib"):
        read_text("META\nkey;value\nvote_type;ordinal\nVOTES\nvoter_id;vote\n1;2,1\n")


def test_a_count_with_a_word():
    text = "3 voters: Ana > Ben > Cy\n2 votes: Cy > Ana > Ben\n2 voters : Ben > Cy > Ana\n"
    assert margins_by_name(read_text(text)) == EXPECTED


@pytest.mark.parametrize("line", ["- {}", "4,{}", "{}\t4", "{};", "{}."])
def test_something_at_one_end_of_every_line_is_refused(line):
    with pytest.raises(InputError, match="as on every line"):
        read_text("\n".join(line.format(" > ".join(order)) for order in ORDERS))


def test_sequels_are_candidates():
    assert len(read_text("Cars > Cars 2\nCars 2 > Cars > Cars 3\n").candidates) == 3


def test_counts_that_number_the_lines_raise_a_doubt():
    text = "\n".join(f"{i}: {' > '.join(order)}" for i, order in enumerate(ORDERS, 1))
    assert "number the lines" in doubts(read_text(text))["weights"]


def test_lists_in_brackets_are_not_split_into_names():
    with pytest.raises(InputError, match="list in brackets"):
        read_text("\n".join(map(str, ORDERS)))


def table(header, rows):
    return "".join(",".join(map(str, row)) + "\n" for row in [header.split(","), *rows])


# The left side and the right, and whether the left won.
MEETINGS = [(a, b, True) if i % 2 else (b, a, False) for i, (a, b) in enumerate(PAIRS)]
TABLES = {
    "texts beside names": table(
        "output_1,generator_1,output_2,generator_2,preference",
        [("yes", a, "no", b, 1 if won else 2) for a, b, won in MEETINGS],
    ),
    "the loser": table(
        "model_a,model_b,loser", [(a, b, b if won else a) for a, b, won in MEETINGS]
    ),
    "who was shown first": table(
        "system_a,system_b,shown_first,better",
        [(a, b, min(a, b), a if won else b) for a, b, won in MEETINGS],
    ),
    "scores of matches": table(
        "Season,Team 1,HT,FT,Team 2",
        [("13-14", a, "1-1", "3-1" if won else "1-2", b) for a, b, won in MEETINGS],
    ),
    "a winner and a score that agree": table(
        "player_1,player_2,match_winner,score",
        [(a, b, a if won else b, "2-1" if won else "0-2") for a, b, won in MEETINGS],
    ),
    "a draw in Spanish": table(
        "jugador1,jugador2,ganador",
        [*((a, b, a if won else b) for a, b, won in MEETINGS), ("Ana", "Cy", "empate")],
    ),
    "season and race in any language": table(
        "Saison,Lauf,Platz,Name",
        [(2020 + i // 3, i % 3, f"{o.index(n) + 1}.", n) for i, o in enumerate(ORDERS) for n in o],
    ),
    "Chinese ranks": table("第三志愿,第一志愿,第二志愿", [(c, a, b) for a, b, c in ORDERS]),
    "Japanese ranks": table("Ana,Ben,Cy", [[f"{o.index(n) + 1}位" for n in NAMES] for o in ORDERS]),
    "arrows": table("id,order", [(i, "→".join(order)) for i, order in enumerate(ORDERS)]),
    "numbered lines": table(
        "id,order", [(i, '"1: {}\n2: {}\n3: {}"'.format(*order)) for i, order in enumerate(ORDERS)]
    ),
    "ovals as formulas": table(
        ",".join(f"{name}({rank})" for rank in (1, 2, 3) for name in NAMES),
        [[f'="{int(name == chosen)}"' for chosen in order for name in NAMES] for order in ORDERS],
    ),
}


@pytest.mark.parametrize("shape", TABLES)
def test_tables(shape):
    election = read_text(TABLES[shape], "x.csv")
    assert margins_by_name(election) == EXPECTED
    assert not doubts(election)


def test_the_numbers_of_a_forms_options_are_no_ranks():
    cells = [", ".join(f"{NAMES.index(name) + 1}. {name}" for name in order) for order in ORDERS]
    election = read_text(table("id,order", [(i, f'"{cell}"') for i, cell in enumerate(cells)]))
    assert list(margins_by_name(election).values()) == list(EXPECTED.values())


def test_a_second_column_of_outcomes_raises_a_doubt():
    rows = [(a, b, min(a, b), a if won else b) for a, b, won in MEETINGS]
    election = read_text(table("team1,team2,toss_winner,match_winner", rows))
    assert "'match_winner' may say so too" in doubts(election)["column"]


def test_draws_among_winners_and_losers_raise_a_doubt():
    rows = [(a, b, i == 3) for i, (a, b) in enumerate(PAIRS)]
    assert "marks draws" in doubts(read_text(table("winner,loser,tie", rows)))["column"]


def test_zero_beside_one_and_two_is_not_offered_as_a_loss():
    rows = [*((a, b, 1 if won else 2) for a, b, won in MEETINGS), ("Ana", "Cy", 0)]
    with pytest.raises(InputError, match="blank_label"):
        read_text(table("model_1,model_2,winner", rows))


def test_long_scores_sorted_by_candidate():
    rows = [(n, f"set{i}", 0.9 - o.index(n) / 7) for n in NAMES for i, o in enumerate(ORDERS)]
    election = read_text(table("network,dataset_name,accuracy", rows), scores=True)
    assert margins_by_name(election) == EXPECTED


@pytest.mark.parametrize("place", ["T2", "=2", "2="])
def test_shared_places(place):
    rows = [(f"e{i}", o.index(n) + 1, n) for i, o in enumerate(ORDERS) for n in o]
    rows += [("last", 1, "Cy"), ("last", place, "Ana"), ("last", place, "Ben")]
    expected = margins_by_name(Profile([*ORDERS, ["Cy", ["Ana", "Ben"]]]))
    assert margins_by_name(read_text(table("event,position,player", rows))) == expected


def test_a_shortened_first_name_raises_a_doubt():
    text = "Alex Oak > Bo Elm\nBo Elm > Alexander Oak\nBo Elm\n"
    assert "shortened first name" in doubts(read_text(text))["names"]
    assert not doubts(read_text(text + "Alex Oak > Alexander Oak\n"))


@pytest.mark.parametrize(
    "header",
    [
        "Winner ID,Winner Text,Loser ID,Loser Text",
        "chosen,chosen_model,rejected,rejected_model",
    ],
)
def test_names_go_before_ids_and_answers(header):
    rows = [(f"{NAMES.index(a)}", a, f"{NAMES.index(b)}", b) for a, b in PAIRS]
    if "chosen" in header:
        rows = [(f"text {i}", a, f"other {i}", b) for i, (a, b) in enumerate(PAIRS)]
    assert margins_by_name(read_text(table(header, rows))) == EXPECTED


def test_picks_are_ranks():
    rows = [order[::-1] for order in ORDERS]
    election = read_text(table("Your third pick,Your second pick,Your top pick", rows))
    assert margins_by_name(election) == EXPECTED


def test_a_google_quiz():
    titles = [f"Rank [{name}]{more}" for name in NAMES for more in ("", " [Score]", " [Feedback]")]
    rows = [[cell for n in NAMES for cell in (o.index(n) + 1, "-- / 0", "")] for o in ORDERS]
    assert margins_by_name(read_text(table(",".join(titles), rows))) == EXPECTED


def expanded(numbers):
    """As SurveyMonkey exports it, with a column for each name and number."""
    labels = [f"{name} - {k}" for name in NAMES for k in (1, 2, 3)]
    rows = [
        [9000 + i, 7, *(k if given == k else "" for given in row for k in (1, 2, 3))]
        for i, row in enumerate(numbers)
    ]
    return table("Respondent ID,Collector ID,Chair" + "," * 8, [["", "", *labels], *rows])


def test_an_expanded_export_of_ranks_is_read_and_one_of_ratings_is_not():
    ranks = [[order.index(name) + 1 for name in NAMES] for order in ORDERS]
    assert margins_by_name(read_text(expanded(ranks))) == EXPECTED
    with pytest.raises(InputError, match="one name with a rank"):
        read_text(expanded([*ranks, [3, 3, 1], [2, 1, 1], [1, 2, 2]]))


def test_qualtrics_pick_and_rank():
    codes = ["ResponseId", "Q1_0_GROUP", *(f"Q1_0_{i}_RANK" for i in (1, 2, 3))]
    texts = ["Response ID", "Pick - Groups - Top", *(f"Pick - Top - {n} - Rank" for n in NAMES)]
    rows = [
        [f"R_{i}", f'"{",".join(order)}"', *(order.index(name) + 1 for name in NAMES)]
        for i, order in enumerate(ORDERS)
    ]
    assert margins_by_name(read_text(table(",".join(codes), [texts, *rows]))) == EXPECTED


def test_a_crowd_of_names_that_meet_only_in_pairs_is_refused():
    rows = [(f"m{2 * i}", f"m{2 * i + 1}", "model_a") for i in range(500)]
    with pytest.raises(InputError, match="look like ids or texts"):
        read_text(table("model_a,model_b,winner", rows))


def test_a_weight_may_be_a_fraction():
    election = read_text("Rank 1,Rank 2,Weight\nAna,Ben,3/2\nBen,Ana,1/4\n")
    assert election.tournament().margin("Ana", "Ben") == 1.25
