"""The checks on names, and the caveats that come of them."""

import contextlib
import json

import pytest

import stablevote
from stablevote import Content, InputError, Profile, count
from stablevote.formats import weigh
from stablevote.formats.likeness import alike
from support import read_text


def split_vote(usual, slip, other="Bo Lind"):
    """`usual` wins by 4 to 3, unless one ballot's `slip` is taken for someone else."""
    return f'3: "{usual}" > "{other}"\n1: "{slip}" > "{other}"\n3: "{other}" > "{usual}"\n'


def counted(text, name="ballots", **options):
    return count(Content(name, text.encode()), **options)


def doubts(text, **options):
    return [(c.kind, c.text) for c in read_text(text, **options).reading.caveats]


@pytest.mark.parametrize(
    ("a", "b", "difference"),
    [
        ("José Núñez", "Jose Nunez", "form"),
        ("Michał O'Neil", "Michal ONeil", "form"),
        ("Oak, Ada (101)", "Oak, Ada", "tag"),
        ("Oak, Ada (101)", "Oak, Ada (207)", "tag"),
        ("DEM Oak, Ada", "Oak, Ada", "tag"),
        ("Ada Oak - GRN", "Ada Oak", "tag"),
        ("Oak, Ada", "Ada Oak", "order"),
        ("Ada Okafor", "Ada Okafo", "slip"),
        ("Ada Okafor", "Ada Okfaor", "slip"),
        ("Jon", "John", "slip"),
        ("Владимир", "Владимер", "slip"),
        ("Ada Okafor", "Okafor", "part"),
        ("Ada B. Okafor", "Ada Okafor", "part"),
        ("Model 7B", "Model 8B", None),
        ("Model (7B)", "Model (13B)", None),
        ("Version 1.5", "Version 15", None),
        ("Plan A", "Plan B", None),
        ("OptionA", "OptionB", None),
        ("Rocky II", "Rocky III", None),
        ("C++", "C#", None),
        ("Al", "El", None),
    ],
)
def test_which_names_are_alike(a, b, difference):
    assert [pair.difference for pair in alike([a, b])] == ([difference] if difference else [])


@pytest.mark.parametrize("ending", ["toi", "abif", "blt", "csv"])
def test_a_slip_is_found_in_every_format_and_merging_mends_it(tmp_path, ending):
    path = tmp_path / f"votes.{ending}"
    stablevote.write(read_text(split_vote("Ada Okafor", "Ada Okafo")), path)
    result = count(path)
    caveat = result.caveats[0]
    assert (result.winners, caveat.kind, caveat.changes_winner) == (("Bo Lind",), "names", True)
    assert "merge={'Ada Okafo': 'Ada Okafor'}" in caveat.text
    mended = count(path, merge={"Ada Okafo": "Ada Okafor"})
    assert (mended.winners, mended.caveats) == (("Ada Okafor",), ())


def test_a_caveat_names_flags_on_the_command_line(cli):
    done = cli("winner", "-", "--json", stdin=split_vote("Ada Okafor", "Ada Okafo"))
    caveat = json.loads(done.stdout)["caveats"][0]
    assert set(caveat) == {"kind", "text", "changes_winner"}
    assert "--merge 'Ada Okafo=Ada Okafor'" in caveat["text"]
    assert caveat["text"] in done.stderr


def test_a_plain_doubt_is_refused_only_if_it_changes_the_winner():
    text = split_vote("José Paz", "Jose Paz")
    with pytest.raises(InputError, match="Bo Lind wins as read, and José Paz wins") as caught:
        counted(text)
    winners = [counted(text, **rival.options).winners for rival in caught.value.rivals]
    assert winners == [("José Paz",), ("Bo Lind",)]
    caveat = counted(text + "9: Bo Lind > José Paz\n").caveats[0]
    assert (caveat.kind, caveat.changes_winner) == ("names", False)
    assert read_text(text).reading.caveats[0].changes_winner is None


@pytest.mark.parametrize(
    ("usual", "slip", "plain"),
    [
        ("DEM Oak, Ada (101)", "DEM Oak, Ada", True),
        ("Ada Oak (GRN)", "Ada Oak", True),
        ("Pizza", "Pizza (vegan)", False),
        ("Dune (1984)", "Dune (2021)", False),
    ],
)
def test_only_an_id_or_a_party_code_is_a_plain_difference(usual, slip, plain):
    with pytest.raises(InputError) if plain else contextlib.nullcontext():
        assert counted(split_vote(usual, slip)).caveats[0].changes_winner


def test_slips_that_matter_only_together_are_counted_together():
    text = "3: Ada Okafor > Bo\n1: Ada Okafo > Bo\n1: Ada Okfaor > Bo\n4: Bo > Ada Okafor\n"
    assert counted(text).caveats[0].changes_winner


def test_a_winner_who_is_only_respelt_is_the_same_winner():
    text = "2: Ada Okafo > Bo\n1: Bo > Ada Okafor\n9: Cy\n20: Ada Okafor > Cy\n"
    assert counted(text).caveats[0].changes_winner is False


def test_those_left_out_are_left_out_of_the_other_reading_too():
    text = split_vote("Ada Okafor", "Ada Okafo") + "20: Cy\n"
    assert counted(text).caveats[0].changes_winner is False
    assert counted(text, without=["Cy"]).caveats[0].changes_winner is True


def test_an_undecided_count_leaves_the_question_open():
    loaded = stablevote.load(Content("votes", split_vote("José Paz", "Jose Paz").encode()))
    for winners in (None, ("Bo Lind",)):
        (caveat,) = weigh(loaded.election, loaded.doubts, winners, lambda election: None)
        assert caveat.changes_winner is None


def test_unranked_candidates_are_a_caveat_only_where_they_matter():
    (caveat,) = counted("3: A\n2: B > A\n").caveats
    assert (caveat.kind, caveat.changes_winner) == ("unranked", True)
    assert "unranked='ignore'" in caveat.text
    assert counted("3: A > B\n2: B\n").caveats == ()
    assert weigh(Profile([["A", "B"]]), (), ("A",), lambda election: ("B",)) == ()


@pytest.mark.parametrize(
    ("name", "kind", "advice"),
    [
        ("Abstain", "marker", "blank_label=['Abstain']"),
        ("Enthaltung", "marker", "blank_label="),
        ("#REF!", "marker", "blank_label="),
        ("???", "marker", "blank_label="),
        ("Over Vote", "marker", "overvote_label="),
        ("OV", "marker", "overvote_label=['OV']"),
        ("417", "marker", "blank_label=['417']"),
        ("2026-03-02 09:14", "marker", "a date"),
        ("1st choice", "marker", "title of a column"),
        ("Timestamp", "marker", "title of a column"),
        ("Ada/Bo", "names", "overvote_label=['Ada/Bo']"),
        ("Ada & Cleo", "names", "overvote_label="),
    ],
)
def test_odd_names(name, kind, advice):
    text = f'3: Ada > Bo > Cleo\n2: Bo > Cleo\n1: "{name}" > Bo\n'
    ((found, said),) = doubts(text)
    assert (found, advice in said) == (kind, True)
    assert doubts(text, candidates=["Ada", "Bo", "Cleo", name]) == []


@pytest.mark.parametrize(
    "text",
    [
        "3: Model 7B > Model 8B\n2: Model 8B\n1: Model 7B\n",
        "3: Ana > Ann > Bo\n2: Ann > Bo\n2: Ana\n",
        "3: Ana\n2: Ann\n1: Bo\n",
        "3: Ada > None of the above\n2: Further Discussion > Ada\n",
        "3: Tea > Cake > Tea and Cake\n2: Tea and Cake > Cake > Tea\n1: Tea\n",
        "3: 1 > 2 > 3\n2: 2 > 3\n",
        "3: JB > OV\n2: OV > KL\n",
        "3: X > Y\n2: Y > Z\n",
        "3: Choice 1 > Choice 2\n2: Choice 3\n",
        "3: Model A > Model B\n2: Model C > Model D > Model E\n",
        '3 1\n3 1 3 0\n2 2 3 0\n0\n"Ann Lee"\n"Ann Lee"\n"Bo"\n"Namesakes"\n',
    ],
)
def test_clean_names_raise_no_doubt(text):
    assert doubts(text) == []


def test_a_marker_in_any_language_shows_by_filling_several_ranks():
    orders = ["Ada,Ingen,Ingen", "Bo,Ingen,Ingen", "Cy,Ingen,Ingen", "Ada,Bo,Cy", "Bo,Ada,Ingen"]
    text = "".join(f"{order}\n" for order in [*orders, "Ingen,Ingen,Ingen"])
    assert "blank_label=['Ingen']" in doubts(text.replace(",", " > "))[0][1]
    assert doubts("Ada > Ada > Ada\nBo > Ada > Cy\nCy > Bo\n") == []


def test_a_name_of_its_own_on_each_ballot():
    last = "".join(f"Ada > Bo > voter{i}\n" for i in range(12))
    assert "12 of the 14 names" in doubts(last)[0][1]
    first = "".join(f"voter{i} > Ada > Bo\n" for i in range(12))
    with pytest.raises(InputError, match="look like voters or labels"):
        read_text(first)
    everyone = ["Ada", "Bo", *(f"voter{i}" for i in range(12))]
    assert read_text(first, candidates=everyone).voters == 12


def test_thousands_of_names_that_all_differ_are_refused_before_any_tally():
    text = "".join(f"a{i} > b{i} > c{i}\n" for i in range(2700))
    with pytest.raises(InputError, match="8,100 of the 8,100 names"):
        read_text(text)


def test_rankings_that_were_not_split_are_refused():
    with pytest.raises(InputError, match="look like whole rankings"):
        read_text("3: Ada-Bo-Cy\n2: Bo-Cy-Ada\n2: Cy-Ada-Bo\n")


def test_battles_are_checked_too():
    rows = ["GPT-4,Claude,left"] * 2 + ["GPT4,Claude,left"] * 2 + ["Claude,GPT-4,left"] * 3
    text = "left,right,winner\n" + "\n".join(rows)
    assert "merge=" in doubts(text)[0][1]
    assert read_text(text, merge={"GPT4": "GPT-4"}).margin("GPT-4", "Claude") == 1
    assert doubts(text + "\nGPT4,GPT-4,tie") == []
