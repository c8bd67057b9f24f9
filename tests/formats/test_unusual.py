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
