"""JSON, JSON Lines and Parquet of no particular program, and the streaming of JSON and XML."""

import io
import json
from itertools import chain
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

from stablevote import InputError, Profile, count, read
from stablevote.formats import Content
from stablevote.formats.records import jsonstream, xmlstream
from support import FOUR, margins_by_name, read_text

ORDERS = [["Ana", "Ben", "Cy"]] * 3 + [["Cy", "Ana", "Ben"]] * 2 + [["Ben", "Cy", "Ana"]] * 2
NAMES = ["Ana", "Ben", "Cy"]
RANKS = [{name: order.index(name) + 1 for name in NAMES} for order in ORDERS]
STARS = [{name: 10 - rank for name, rank in ranks.items()} for ranks in RANKS]
PAIRS = [(o[i], o[j]) for o in ORDERS for i, j in ((0, 1), (0, 2), (1, 2))]
CHAT = [{"role": "user", "content": 'a,b;"c"\n' * 50}]

RECORDS = {
    "lists": ORDERS,
    "counted lists": [[3, ORDERS[0]], [2, ORDERS[3]], [2, ORDERS[5]]],
    "typed": [" > ".join(order) for order in ORDERS],
    "field": [{"id": i, "ranking": o, "tags": ["x"]} for i, o in enumerate(ORDERS)],
    "counts": [{"preferences": ORDERS[i], "count": n} for i, n in ((0, 3), (3, 2), (5, 2))],
    "flat ranks": RANKS,
    "sheet": [NAMES, *(list(ranks.values()) for ranks in RANKS)],
    "nested ranks": [{"ranks": ranks} for ranks in RANKS],
    "nested scores": [{"voter": f"v{i}", "scores": stars} for i, stars in enumerate(STARS)],
    "entries": [{"ballot": [{"name": n, "score": s} for n, s in b.items()]} for b in STARS],
    "answers": [
        {
            "prompt": "p",
            "turns": 1,
            "n_answers": 3,
            "answers": [{"model": n, "rank": r} for n, r in b.items()],
        }
        for b in RANKS
    ],
    "side by side": [{"models": NAMES, "ranks": list(ranks.values())} for ranks in RANKS],
    "battles": [
        {"model_a": b, "model_b": a, "winner": "model_b", "chat": CHAT, "votes": ["x"], "turn": 1}
        for a, b in PAIRS
    ],
    "one-hot": [
        {"model_a": a, "model_b": b, "winner_model_a": 1, "winner_model_b": 0, "winner_tie": 0}
        for a, b in PAIRS
    ],
    "triples": [[a, b, a] for a, b in PAIRS],
    "long": [
        {"voter": f"v{i}", "candidate": name, "rank": rank}
        for i, ranks in enumerate(RANKS)
        for name, rank in ranks.items()
    ],
}
CONTAINERS = {
    "array": json.dumps,
    "indented": lambda records: json.dumps(records, indent=1),
    "wrapped": lambda records: json.dumps({"title": "Chair", "ballots": records, "seats": [1]}),
    "lines": lambda records: "".join(f"{json.dumps(record)}\r\n\r\n" for record in records),
}
EXPECTED = margins_by_name(Profile(ORDERS))


@pytest.mark.parametrize(
    ("kind", "container"),
    [(k, c) for k in RECORDS for c in CONTAINERS if (k, c) != ("typed", "lines")],
)
def test_every_shape_in_every_container(kind, container):
    election = read_text(CONTAINERS[container](RECORDS[kind]))
    assert margins_by_name(election) == EXPECTED
    assert election.reading.format == "json"
    assert not [caveat for caveat in election.reading.caveats if caveat.kind != "unranked"]


@pytest.mark.parametrize("kind", [kind for kind in RECORDS if isinstance(RECORDS[kind][0], dict)])
def test_parquet(tmp_path, kind):
    arrow, parquet = pytest.importorskip("pyarrow"), pytest.importorskip("pyarrow.parquet")
    path = tmp_path / "x.parquet"
    parquet.write_table(arrow.Table.from_pylist(RECORDS[kind]), path, row_group_size=2)
    assert margins_by_name(read(path)) == EXPECTED
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(InputError, match="damaged"):
        read(path)


@pytest.mark.parametrize(
    "value",
    [
        {"votes": {f"v{i}": order for i, order in enumerate(ORDERS)}},
        {"votes": {f"v{i}": ranks for i, ranks in enumerate(RANKS)}},
        {"candidates": NAMES, "ballots": [[NAMES.index(name) for name in o] for o in ORDERS]},
        {"candidates": NAMES, "ballots": [[NAMES.index(name) + 1 for name in o] for o in ORDERS]},
        {"ballots": [[n[0] for n in o] for o in ORDERS], "candidates": {n[0]: n for n in NAMES}},
        {"candidates": NAMES, "ballots": [{"ranks": list(ranks.values())} for ranks in RANKS]},
        {"candidates": NAMES, "ballots": [{"scores": list(stars.values())} for stars in STARS]},
        {"columns": NAMES, "index": list(range(7)), "data": [list(r.values()) for r in RANKS]},
    ],
)
def test_objects_around_the_ballots(value):
    assert margins_by_name(read_text(json.dumps(value))) == EXPECTED


def test_a_code_page_and_old_line_ends():
    profile = read_text('["José", "Ana"]\r["Ana"]\r["José"]\r'.encode("cp1252"))
    assert (profile.candidates, profile.voters) == (("José", "Ana"), 3)
    assert "cp1252" in profile.reading.notices[0]


def test_a_margin_matrix():
    assert read_text(json.dumps(FOUR.margins.tolist())).margins.tolist() == FOUR.margins.tolist()


def test_records_of_several_contests():
    records = [{"contest": "Chair", "ranking": order} for order in ORDERS]
    text = json.dumps([*records, {"contest": "Lunch", "ranking": ["Soup"]}])
    with pytest.raises(InputError, match="'Chair' or 'Lunch'"):
        read_text(text)
    assert margins_by_name(read_text(text, contest="chair")) == EXPECTED


@pytest.mark.parametrize("wrap", [list, lambda numbers: {"vote": numbers}])
def test_numbers_that_could_be_orders_or_ranks(wrap):
    records = [wrap(numbers) for numbers in ([2, 3, 1], [2, 3, 1], [1, 2, 3])]
    content = Content("x.json", json.dumps(records).encode())
    with pytest.raises(InputError, match="format='ranks'"):
        count(content)
    assert count(content, format="choices").winners == ("2",)
    assert count(content, format="ranks").winners == ("3",)


def test_a_candidate_whom_only_a_late_record_ranks():
    records = [{"Ana": 1, "Ben": 2}, {"Ana": 2, "Ben": 1}] * 600 + [{"Cy": 1, "Ana": 2}]
    assert read_text(json.dumps(records)).candidates == ("Ana", "Ben", "Cy")


def test_ties_overvotes_and_nan():
    text = '{"ranking": ["a", ["b", "c"], "d"], "t": NaN}\n{"ranking": ["b", "overvote", "a"]}\n'
    assert {r for _, r in read_text(text).ballots()} == {(("a",), ("b", "c"), ("d",)), (("b",),)}
    skipped = read_text(text, overvote="skip")
    assert {r for _, r in skipped.ballots()} == {(("a",), ("d",)), (("b",), ("a",))}


def test_an_unused_field_of_numbers_may_be_weights():
    text = json.dumps([{"order": o, "shares": n} for o, n in ((NAMES, 9), (NAMES[::-1], 1))])
    assert "weights" in [caveat.kind for caveat in read_text(text).reading.caveats]
    assert read_text(text, weights="shares").voters == 10


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[]", "no ballots"),
        ("{}", "empty"),
        ('["Ana", "Ben"]', "each record must be"),
        ('[["a"],\n["b"]', "line 2: .*cut off"),
        ('[["a"]] [["b"]]', "more after its end"),
        ('["a", "b"]\n["b", "a"]\n["a", \n', "line 3: .*malformed"),
        ('[["a", "b", 3], ["b", "a", 2]]', "mix names and numbers"),
        ('[{"models": ["a", "b"]}]', "columns="),
        ('[{"ranking": ["a"], "preferences": ["b"]}]', "not clear which field"),
        ('[{"models": ["a", "b"], "order": [1, 0]}]', "may give the rank"),
        ('[{"model_a": "x", "model_b": "y", "scores": {"a": 1, "b": 2}}]', "columns="),
        ('[{"ranking": ["a"], "count": -1}]', "record 1: .*negative"),
        (
            '[{"ranking": ["a"]}, {"ranking": ["b"]}, {"ranking": 5}]',
            "record 3: a ranking is a list",
        ),
        ('[{"scores": [4, 5]}]', "whose they are"),
        ('{"candidates": ["a", "b", "c"], "ballots": [[1, 2], [2]]}', "from 0 or from 1"),
        ('{"metadata": {}, "atl": [], "btl": []}', "ConcreteSTV"),
        ('{"votes": {"Ana": 3, "Ben": 2}}', "not a ballot for each voter"),
        ("[" * 5000 + "1" + "]" * 5000, "nested too deeply"),
    ],
    ids=lambda value: value[:30],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        read_text(text, "x.json")


TEXTS = st.sampled_from(['{"a"', '},{"a":', "]", "\\", '\\"', "a", "é\n"])
VALUES = st.recursive(
    st.none() | st.integers() | TEXTS,
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(TEXTS, inner, max_size=3),
)


@given(
    st.dictionaries(TEXTS, VALUES | st.lists(st.fixed_dictionaries({"a": VALUES}))),
    st.integers(8, 200),
    st.sampled_from([None, 1]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_streaming_json_agrees_with_loading_it_wherever_the_chunks_end(value, chunk, indent, codec):
    data = json.dumps(value, indent=indent, ensure_ascii=False).encode(codec)
    with mock.patch.object(jsonstream, "CHUNK", chunk):
        stream, found = jsonstream.JsonStream(io.BytesIO(data)), {}
        for key in stream.keys():  # noqa: SIM118
            is_array = stream.peek() == b"["
            found[key] = list(chain.from_iterable(stream.batches())) if is_array else stream.value()
        stream.finish()
    assert found == value


@pytest.mark.parametrize("chunk", [8, 13, 1000])
def test_streaming_xml_gives_whole_records(monkeypatch, chunk):
    monkeypatch.setattr(xmlstream, "CHUNK", chunk)
    text = "<all>" + "".join(f"<one><a>{i}</a><b>x</b></one>" for i in range(20)) + "</all>"
    found = ["".join(child.itertext()) for child in xmlstream.children(io.BytesIO(text.encode()))]
    assert found == [f"{i}x" for i in range(20)]
