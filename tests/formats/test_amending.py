"""The options that speak of names: merge, the two labels, and candidates."""

import json
import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from stablevote import InputError, Options, Profile
from stablevote.errors import spelled, spelling
from stablevote.formats.amending import amended, declared_names
from stablevote.formats.notes import Notes
from support import margins_by_name, profiles, read_text

NAMES = list("abcdef")


@given(
    profiles(st.just(NAMES)),
    st.dictionaries(st.sampled_from("abc"), st.sampled_from(["d", "new"])),
    st.sampled_from(["end", "skip"]),
)
def test_against_ballots_that_are_rewritten_by_hand(profile, merge, overvote):
    rankings, weights = [], []
    for weight, ranking in profile.ballots():
        ranks, seen = [], {"e", "f"}
        for rank in ranking:
            if "f" in rank and overvote == "end":
                break
            ranks.append({merge.get(name, name) for name in rank} - seen)
            seen |= ranks[-1]
        rankings.append([rank for rank in ranks if rank])
        weights.append(weight)
    names = dict.fromkeys(merge.get(name, name) for name in "abcd")
    wanted = Profile(rankings, weights, names, profile.unranked)
    options = Options(merge=merge, blank_label="e", overvote_label="f", overvote=overvote)
    assert margins_by_name(amended(profile, options, Notes())) == margins_by_name(wanted)


def test_labels_are_accounted_for():
    text = "3: Ada > Bo\n2: OV > Bo\n1: Bo > ov > Ada\n4: Pass\n"
    reading = read_text(text, overvote_label="OV", blank_label="pass").reading
    assert (reading.ballots, reading.counted, reading.blank, reading.cut_short) == (10, 4, 6, 3)


def test_merges_chain_and_may_hold_an_equals_sign():
    text = '1: A > Z\n1: B > Z\n1: "x=1" > Z\n2: Z > C\n'
    election = read_text(text, merge=["a=B", "B=C", "x=1=C"])
    assert (election.candidates, election.tournament().margin("C", "Z")) == (("C", "Z"), 1)


def test_merging_margins_is_exact():
    text = ",a,b,c\na,0,1,0.1\nb,-1,0,0.2\nc,-0.1,-0.2,0\n"
    assert read_text(text, merge={"b": "a"}).margin("a", "c") == 0.3


@pytest.mark.parametrize(
    ("merge", "cause"),
    [
        ("Nobody=A", "no candidate 'Nobody'"),
        (["A=B", "B=A"], "circle"),
        (["A=B", "A=C"], "two new names"),
        ("A", "OLD=NEW"),
        ("A=", "OLD=NEW"),
    ],
)
def test_bad_merges(merge, cause):
    with pytest.raises(InputError, match=cause):
        read_text("A > B > C\n", merge=merge)


def test_any_other_name_is_an_error_with_its_line_and_a_mend():
    text = "Ada Okafor > Bo\nBo > Ada Okafo\n"
    with pytest.raises(InputError, match="line 2: 'Ada Okafo' is not in candidates=") as caught:
        read_text(text, candidates="Ada Okafor,Bo")
    assert caught.value.rivals[0].options == {"merge": {"Ada Okafo": "Ada Okafor"}}


def test_a_declared_candidate_whom_nobody_ranked_takes_part():
    election = read_text("2: A > B\n", candidates="A, B, C")
    assert election.tournament().margin("B", "C") == 2
    assert "'C'" in election.reading.notices[0]


@pytest.mark.parametrize(
    "given",
    [
        ["Oak, Ada,Bo,Elm, Cy"],
        ["Oak, Ada; Bo; Elm, Cy"],
        ['"Oak, Ada", Bo, "Elm, Cy"'],
        ["Oak, Ada", "Bo", "Elm, Cy"],
    ],
)
def test_lists_of_names_with_commas(given):
    names = ["Oak, Ada", "Bo", "Elm, Cy"]
    assert declared_names(given, names) == names


def test_options_are_values_that_go_to_json_and_to_flags():
    options = Options(scores=True, columns=[2, "B"], merge="a b=c", blank_label="-", weights=1)
    again = Options.from_dict(json.loads(json.dumps(options.to_dict())))
    assert again == options == pickle.loads(pickle.dumps(options))
    assert hash(again) == hash(options)
    with spelling("flags"):
        assert spelled(options.to_dict()) == (
            "--scores --columns 2 --columns B --weights 1 --merge 'a b=c' --blank-label -"
        )
    assert options.changed({"blank_label": "?", "scores": False}).to_dict() == {
        "columns": [2, "B"],
        "weights": 1,
        "merge": {"a b": "c"},
        "blank_label": ["-", "?"],
    }


@pytest.mark.parametrize(
    "given",
    [
        {"colour": 1},
        {"sheet": 2.5},
        {"overvote": "x"},
        {"merge": [[1]]},
        {"scores": "no"},
        {"columns": [[1]]},
        {"candidates": 2.5},
        {"layout": {}},
        {"weights": []},
    ],
)
def test_options_of_the_wrong_type(given):
    with pytest.raises(InputError):
        Options.from_dict(given)
