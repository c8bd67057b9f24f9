"""Tables as programs export them, and as people write them."""

import json
import re

import pytest

from exports import ELECTION, EXPORTS, NAMES, ORDERS, long_table, ranks, table
from layouts import outcomes
from stablevote import Content, InputError, count, inspect, read
from stablevote.formats.tables.layout import Layout
from support import margins_by_name, read_text


def content(text):
    return Content("votes.csv", text.encode())


def ballots(text, **options):
    """Each different ballot as typed text, with its weight."""
    found = read_text(text, **options).ballots()
    return {" > ".join(map("=".join, ranking)): weight for weight, ranking in found}


@pytest.mark.parametrize("name", EXPORTS)
def test_an_export_is_read_with_no_options_and_no_caveat(name):
    kind, text = EXPORTS[name]
    election = read_text(text)
    assert margins_by_name(election) == margins_by_name(ELECTION)
    reading = election.reading
    assert (reading.format, reading.ballots, reading.caveats) == (kind, len(ORDERS), ())


@pytest.mark.parametrize("name", EXPORTS)
def test_its_options_and_its_layout_each_read_it_again(name):
    source = content(EXPORTS[name][1])
    seen = json.loads(json.dumps(inspect(source).to_dict()))
    for options in (seen["options"], {"layout": {**seen["layout"], "options": {}}}):
        assert margins_by_name(read(source, **options)) == margins_by_name(ELECTION)


@pytest.mark.parametrize("name", ["Scottish", "VoteKit 3.2", "Dominion", "SurveyMonkey"])
@pytest.mark.parametrize("above", ["sep=,\n", "Results 2026\n\n"])
def test_a_line_above_an_export_changes_nothing(name, above):
    assert margins_by_name(read_text(above + EXPORTS[name][1])) == margins_by_name(ELECTION)


def test_random_layouts_are_never_misread_in_silence():
    found = outcomes(range(400))
    assert not found[True, "misread"] + found[False, "misread"]
    large = sum(times for (is_large, _), times in found.items() if is_large)
    assert found[True, "right"] >= 0.95 * large > 0


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("Team,A,B\nx,1,2\ny,2,1\nz,1,2\n", {}, {"A > B": 2, "B > A": 1}),
        ("A,Ward,B\n1,2,3\n2,1,3\n", {"format": "ranks"}, {"A > Ward > B": 1, "Ward > A > B": 1}),
        ("A,B,C\n" + "1,2,3\n2,1,3\n" * 3, {"scores": True}, {"C > B > A": 3, "C > A > B": 3}),
        (
            "Wybór 1,Wybór 2,Wybór 3\nA,B,C\nB,A,\n",
            {"format": "choices"},
            {"A > B > C": 1, "B > A": 1},
        ),
        ("1 point,2 points,3 points\nA,B,C\nB,A,C\n", {}, {"C > B > A": 1, "C > A > B": 1}),
        (
            "1st,2nd\nA\nA,B,C\nB,A,C\nB,A\n",
            {},
            {"A": 1, "A > B > C": 1, "B > A > C": 1, "B > A": 1},
        ),
        ("1st,1st place (%),2nd,2nd place (%)\nA,50.5,B,9.5\n", {}, {"A > B": 1}),
        ("Who,A,B\nx,1,2\ny,1,2\nResult,2,1\n", {}, {"A > B": 2}),
        ("A,B,C\n1,2,99\n2,99,1\n1,3,2\n", {}, {"A > B": 1, "C > A": 1, "A > C > B": 1}),
        ("Price,Weight\n1,2\n2,1\n2,1\n", {}, {"Price > Weight": 1, "Weight > Price": 2}),
        ('Q [A],Q [B]\n1st,"2nd, 3rd"\n2nd,1st\n', {}, {"A > B": 1, "B > A": 1}),
        ("| Who | A | B |\n|---|:---:|---|\n| x | 1 | 2 |\n", {}, {"A > B": 1}),
        (
            "Voters,5,3\n1st,A,B\n2nd,B,C\n3rd,C,A\n",
            {"transpose": True},
            {"A > B > C": 5, "B > C > A": 3},
        ),
        ("A,B,C,overvote_rank\n1,3,,2\n2,1,3,\n", {}, {"A": 1, "B > A > C": 1}),
        ("A,B,C,overvote_rank\n1,3,,2\n", {"overvote": "skip"}, {"A > B": 1}),
        ("A,B,Count\n1,2,5\n", {"weights": "none", "columns": "1-2"}, {"A > B": 1}),
        ("3,Ann,Bo\n2,Bo,Ann\n", {"weights": 1}, {"Ann > Bo": 3, "Bo > Ann": 2}),
        ("id,order\n1,A;?;B;\n", {"overvote_label": "?"}, {"A": 1}),
        ("A,B\n1,x\n2,1\n", {"blank_label": "x"}, {"A": 1, "B > A": 1}),
        ('Rank 1,Rank 2\n"{A, B}",C\n', {}, {"A=B > C": 1}),
        (
            "Model,F1,Errors,Loss ↓\nx,0.9,7,0.5\ny,0.8,2,0.25\n",
            {"transpose": True, "lower_is_better": "Errors"},
            {"x > y": 1, "y > x": 2},
        ),
        (
            "Modelo,T1,T2,T3,Media\nx,70,50,30,50\ny,60,55,41,52\nz,50,20,8,26\n",
            {"transpose": True},
            {"x > y > z": 1, "y > x > z": 2},
        ),
        (
            "race,position,driver\nr1,1,A\nr1,2,B\nr1,DNF,C\nr2,1,C\nr2,2,A\nr2,EX,B\n",
            {},
            {"A > B": 1, "C > A": 1},
        ),
        (
            "ballot,rank,choice,weight\n1,1,A,2\n1,2,$OVERVOTE,2\n1,3,B,2\n2,1,B,1\n2,1,A,1\n",
            {},
            {"A": 2, "A=B": 1},
        ),
        (
            "ballot,rank,choice\n1,1,A\n1,2,B\n1,2,C\n1,3,D\n2,1,B\n2,2,A\n",
            {"overvote": "skip"},
            {"A > D": 1, "B > A": 1},
        ),
        (
            "ballot,contest,rank,candidate\n1,Mayor,1,A\n1,Mayor,2,B\n1,Clerk,1,C\n1,Clerk,2,D\n"
            "2,Mayor,1,B\n2,Mayor,2,A\n2,Clerk,1,C\n2,Clerk,2,D\n",
            {"contest": "clerk"},
            {"C > D": 2},
        ),
    ],
)
def test_what_the_cells_mean(text, options, expected):
    assert ballots(text, **options) == expected


def test_a_long_table_sorted_by_candidate_is_known_by_its_titles():
    rows = [f"{name},{v},{(v + i) % 3 + 1}" for i, name in enumerate("ABC") for v in range(2500)]
    profile = read_text("\n".join(["candidate,voter,rank", *rows]))
    assert (profile.voters, profile.tournament().margin("A", "B")) == (2500, 834)


def test_a_late_write_in_counts_last_although_others_are_not_compared():
    margin = read_text("A,B,C (write-in)\n2,1\n1,No opinion\n3,2,1\n").tournament().margin
    assert (margin("A", "C (write-in)"), margin("B", "C (write-in)")) == (1, 0)


@pytest.mark.parametrize(
    "text",
    [
        "White,Black,Result\nA,B,1-0\nB,A,1/2-1/2\nC,A,0-1\n",
        "home_team,away_team,home_score,away_score\nA,B,2,1\nB,A,0,0\nC,A,1,3\n",
        "HomeTeam,AwayTeam,FTR\nAyr,Bury,H\nBury,Ayr,D\nCork,Ayr,A\n",
        "left,right,result\nA,B,1\nB,A,0.5\nC,A,0\n",
        "generator_1,generator_2,preference\nA,B,1.02\nB,A,1.5\nC,A,2.0\n",
        "winner,model_b,model_a,turn\nmodel_a,B,A,1\ntie (bothbad),A,B,1\nmodel_b,A,C,2\n",
        'model_a,model_b,said,winner_model_a,winner_model_b,winner_tie\nA,B,"x;\ny",1,0,0\n'
        "B,A,,0,0,1\nC,A,,0,1,0\nC,C,,1,0,0\n",
    ],
)
def test_battles_keep_their_wins_and_draws(text):
    battles = read_text(text).battles
    assert battles.wins.tolist() == [[0, 1, 1], [0, 0, 0], [0, 0, 0]]
    assert battles.draws.tolist() == [[0, 1, 0], [1, 0, 0], [0, 0, 0]]


def test_wins_have_battles_and_stated_margins_have_none():
    wins = read_text("winner_name,loser_name\nA,B\nB,A\nA,B\n").battles.wins
    assert wins.tolist() == [[0, 2], [1, 0]]
    assert read_text("winner,loser,margin\nA,B,1\n").battles is None


@pytest.mark.parametrize(
    ("text", "options", "kind", "words"),
    [
        ("Email,A,B\na@x.org,1,2\nb@x.org,2,1\nA@x.org,1,2\n", {}, "voters", "lines 2 and 4"),
        ("Haus,A,B\n40,1,2\n7,2,1\n12,1,2\n", {}, "weights", "weights='Haus'"),
        ("A,B,C,D,E\n3,2,1,0,0\n0,3,2,1,0\n0,0,1,3,2\n", {}, "scores", "points"),
        ("A,B,C,D,E\n5,4,4,2,3\n4,4,5,3,3\n5,3,3,2,4\n", {}, "scores", "scores=True"),
        ("rank1,rank2,\n" + "A,B,\n" * 30 + "A,B,C\n", {}, "column", "column 3"),
        ("1,2,3\n2,3,1\n2,3,1\n1,3,2\n", {}, "layout", "format='choices'"),
        ("Status,A,B\nValid,1,2\nSpoiled,2,1\n", {}, "void", "'Spoiled'"),
        (
            "Model,Average,X,Y,Hub\na,2,1,3,70\nb,5,4,6,9\nc,5.5,9,2,31\nd,4,7,1,5\ne,3.5,2,5,88\n",
            {"transpose": True},
            "column",
            "'Hub'",
        ),
        ("Rate [A],Rate [B]\n1,2\n2,1\n1,2\n", {}, "scores", "speaks of rating"),
        ("Term,A,B,C\n1,1,2,3\n2,2,3,1\n1,3,1,2\n", {}, "column", "'Term'"),
        ("Wer,A,B,C\nx,1,2,3\ny,2,3,1\nz,3,1,2\n", {}, "orientation", "transpose=True"),
        ("Model,A,B\nx,70,50\ny,60,55\n", {"scores": True}, "orientation", "transpose=True"),
        ("Model,F1,WER\nx,0.7,3\ny,0.6,4\n", {"transpose": True}, "scores", "lower_is_better"),
        ("Model,A,B,Votes\nx,7,5,90\ny,6,8,400\n", {"transpose": True}, "column", "'Votes'"),
        ("A,B,C,D\n1,2,1,2\n2,1,1,2\n2,1,2,1\n", {}, "contest", "two contests"),
        ("Chair,Clerk,Cook\nAl,Bo,Cy\nBo,Al,Cy\nAl,Cy,Bo\nCy,Bo,Al\n", {}, "layout", "No title"),
        ("id,Days\n1,Mo;Tu;\n2,Tu;We;\n3,Mo;We;\n", {}, "layout", "ticks"),
    ],
)
def test_a_doubt_is_a_caveat_that_names_its_option(text, options, kind, words):
    caveats = read_text(text, **options).reading.caveats
    assert any(caveat.kind == kind and words in caveat.text for caveat in caveats), caveats


def test_a_plain_doubt_that_changes_the_winner_is_refused_until_it_is_settled():
    source = content("Owner,A,B,Stimmen\nu,1,2,20\nv,1,2,30\nw,2,1,90\n")
    with pytest.raises(InputError, match="weights='Stimmen'"):
        count(source)
    assert count(source, weights="Stimmen").winners == ("B",)
    assert count(source, weights="none").winners == ("A",)


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("State,Paper No,A:Red,B:Blue,A:ROE Ed,B:DOE Jo\nNT,1,1,2,,\n", 1, "Australian Senate"),
        ("A,B,C,D,E\n" + "1,2,3,1,2\n2,1,3,2,1\n3,1,2,1,2\n" * 2, 1, "columns=['4-5']"),
        ("P [a],P [b],Q [a],Q [b]\n1,2,2,1\n", 1, "choose 'P' or 'Q'"),
        ("A,B,C\n1,2,3\n3,1,22\n2,1,3\n", 3, "blank_label=['22']"),
        ("A,B\n1,2\n#REF!,1\n", 3, "the error #REF!"),
        ("Model,A,B\nx,70,50\ny,60,55\n", 2, "give transpose=True for"),
        ('id,prefs\n1,"1,3,2"\n2,"2,1,3"\n', 1, "format='ranking'"),
        ("Who,Best,Worst\nu,Al,Bo\nv,Bo,Al\nw,Al,Cy\n", 1, "no ballots were recognised"),
        ("Candidate,1st,2nd\nAl,7,4\nBo,4,7\n", 1, "counts how often"),
        ("Contest 1,Contest 2\nAl,Cy\nBo,Cy\nAl,Di\nAl,Cy\n", 1, "no ballots were recognised"),
        ("left,right,result\nA,B,1\nB,C,0\n", 2, "scores=True"),
        ('2,1\n4,1,3\n"Candidate 1","A"\n"Candidate 2","B"\n', 2, "unknown candidate '3'"),
        ('3,1\n4,1,2\n"Candidate 1","A"\n"Candidate 2","B"\n', 4, "names 2 of its 3"),
        ("VoteKit RankProfile\n(A:a)\n=,=\nRanking_1,&,Weight,&\n{'b'},&,1,&\n", 5, "unknown"),
        ("ballot,rank,choice,count\n1,1,A,2\n1,2,B,3\n2,1,B,1\n2,2,A,1\n", 3, "differ in weight"),
        (",".join(f"c{i}" for i in range(20_000)) + "\n1,2\n", 1, "20,000 columns are over"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_refusal_names_the_line_and_the_cause(text, line, cause):
    with pytest.raises(InputError, match=f"^votes, line {line}: .*{re.escape(cause)}"):
        read_text(text, "votes")


def saved_layout(text, **options):
    return {**inspect(content(text), **options).to_dict()["layout"], "options": {}}


def test_a_saved_layout_follows_its_titles_and_takes_in_a_new_candidate():
    layout = saved_layout("Shares,Chair [A],Chair [B]\n5,1,2\n7,2,1\n", weights="Shares")
    later = "Vote of 2027\nChair [B],Chair [C],Chair [A],Age,Shares\n1,2,3,50,4\n3,1,2,31,9\n"
    assert ballots(later, layout=layout) == {"B > C > A": 4, "C > A > B": 9}
    assert any("'Chair [C]'" in text for text in read_text(later, layout=layout).reading.notices)
    with pytest.raises(InputError, match="there is no column 'Shares'"):
        read_text("Chair [A],Chair [B]\n1,2\n", layout=layout)


def test_any_role_can_be_changed_in_a_layout():
    text = table(["Size", *NAMES], row=lambda i, order: [i % 2 + 2, *ranks(order)])
    saved = saved_layout(text)
    layout = Layout.from_dict(saved["table"])
    assert Layout.from_dict(json.loads(json.dumps(layout.to_dict()))) == layout
    assert (
        read_text(text, layout={**saved, "table": layout.with_role(0, "weight").to_dict()}).voters
        == 30
    )
    with pytest.raises(InputError, match="cannot have the role 'left'"):
        read_text(text, layout={**saved, "table": layout.with_role(0, "left").to_dict()})


@pytest.mark.parametrize(
    "data",
    [
        [],
        {"kind": "poll"},
        {"kind": "ranks", "scores": 1},
        {"kind": "ranks", "header_rows": -1},
        {"kind": "ranks", "blank_labels": [3]},
        {"kind": "ranks", "columns": [{"title": "A", "role": "king"}]},
        {"kind": "ranks", "colour": "red"},
    ],
)
def test_a_damaged_layout_is_refused(data):
    with pytest.raises(InputError, match="layout"):
        Layout.from_dict(data)


def test_the_columns_of_a_long_table_can_be_named():
    text = long_table(
        ["race", "grid", "finish", "driver"],
        lambda i, place, name: [i, 5 - place, place, name],
    )
    by_grid = read_text(text, format="long", columns=["race", "driver", "grid"]).tournament()
    assert by_grid.margin(*NAMES[:2]) == -ELECTION.tournament().margin(*NAMES[:2])
