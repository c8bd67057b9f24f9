"""Files whose usual reading is wrong, and the signs in them that show it."""

import pytest

from stablevote import Content, InputError, Profile, count
from support import margins_by_name, read_text


def doubts(election):
    return {c.kind: c.text for c in election.reading.caveats if c.kind != "unranked"}


BLT = "3 1\n3 1 2 0\n2 3 0\n0\n"


@pytest.mark.parametrize(
    "names",
    [
        'Chair of the club\n"Ana"\n"Ben"\n"Cy"',
        '"Chair"\nAna\nBen\nCy',
        '"Chair"\n"Ana" "Red"\n"Ben" "Blue"\n"Cy" ""',
        'Ana\n"Ben B"\n"Cy C"\n"Club chair"',
        '"Ana"\n"Ben"\n"Cy"\nClub chair',
    ],
)
def test_a_blt_title_is_told_by_how_it_is_written(names):
    election = read_text(BLT + names, "x.blt")
    assert [name.split()[0] for name in election.candidates] == ["Ana", "Ben", "Cy"]
    assert not doubts(election)


@pytest.mark.parametrize(
    "names", ['"Chair 2031"\n"Ana"\n"Ben"\n"Cy"', '"Chair"\n"Ana (R)"\n"Ben (B)"\n"Cy (G)"']
)
def test_a_blt_whose_first_name_reads_like_a_title_is_doubted(names):
    assert "one place off" in doubts(read_text(BLT + names, "x.blt"))["names"]


def test_votekits_older_layout_keeps_its_candidates_and_its_scores():
    top = "Candidates\nAna,Ben,Cy\nBallot Index,"
    ranks = "Ranking_1,Ranking_2,Weight,Voter Set\n0,frozenset({'Ben'}),frozenset({'Ana'}),2,set()"
    scores = "Ana,Ben,Cy,Weight,Voter Set\n0,1,2,,2,set()"
    expected = margins_by_name(Profile([["Ben", "Ana", "Cy"]] * 2))
    for table in (ranks, scores):
        assert margins_by_name(read_text(top + table, "x.csv")) == expected


ORDERS = [["Ana", "Ben", "Cy", "Di"]] * 3 + [["Ben", "Di", "Ana", "Cy"], ["Cy", "Ana", "Di", "Ben"]]


@pytest.mark.parametrize("header", ["Top pick,Next,Then,Finally", "pickFirst,pickNext,after,end"])
def test_one_title_of_a_first_choice_starts_the_ranking(header):
    election = read_text("\n".join([header, *map(",".join, ORDERS)]), "x.csv")
    assert margins_by_name(election) == margins_by_name(Profile(ORDERS))
    assert not doubts(election)


def test_two_numbered_columns_beside_a_result_may_be_sides():
    text = "duo1,duo2,uitslag\nAna,Ben,G\nBen,Cy,V\nCy,Ana,V\nBen,Ana,V\nAna,Cy,G"
    assert "'uitslag'" in doubts(read_text(text, "x.csv"))["layout"]


def test_one_race_is_not_cut_into_ballots_by_a_column_that_recurs():
    rows = zip(["Red", "Blue", "Tan", "Red", "Blue", "Tan"], "001122", strict=True)
    text = "Person,Team,Position,Points,Stops\n" + "".join(
        f"P{'abcdef'[i]},{team},{i + 1},{20 - 3 * i},{stops}\n"
        for i, (team, stops) in enumerate(rows)
    )
    with pytest.raises(InputError):
        read_text(text, "x.csv")


def test_a_favourite_who_is_always_ranked_0_is_not_dropped():
    with pytest.raises(InputError, match="Ben wins as read, and Ana wins otherwise"):
        count(Content("x.csv", b"Ana,Ben,Cy\n0,1,2\n0,2,1\n0,1,2"))


def test_short_rows_may_list_the_numbers_of_the_names_above():
    with pytest.raises(InputError, match="Ana wins as read, and Ben wins otherwise"):
        count(Content("x.csv", b"Ana,Ben,Cy\n2,3,1\n3,1\n2,1\n3\n2,3"))


@pytest.mark.parametrize("word", ["*", "ei sijaa"])
def test_any_one_word_among_ranks_may_mean_unranked(word):
    text = "Ana,Ben,Cy,Di\n1,2,_,_\n2,_,1,_\n_,_,1,_\n1,2,3,_".replace("_", word)
    orders = [["Ana", "Ben"], ["Cy", "Ana"], ["Cy"], ["Ana", "Ben", "Cy"]]
    election = read_text(text, "x.csv")
    assert margins_by_name(election) == margins_by_name(Profile(orders, None, ORDERS[0]))
    assert not doubts(election)


def test_a_word_beside_blank_cells_is_not_taken_for_unranked():
    with pytest.raises(InputError):
        read_text("Ana,Ben,Cy\n1,veto,veto\n2,1,\n1,,2\n1,2,3", "x.csv")


@pytest.mark.parametrize("cells", [(4, 5, 3, 5, 2, 2), (0.53, 0.56, 0.47, 0.56, 0.44, 0.44)])
def test_a_matrix_of_wins_gives_their_differences(cells):
    election = read_text(",Ana,Ben,Cy\nAna,,{},{}\nBen,{},,{}\nCy,{},{},".format(*cells), "x.csv")
    assert election.margin("Ana", "Ben") == pytest.approx(cells[0] - cells[2])
    assert election.margin("Ana", "Cy") == election.margin("Ben", "Cy") > 0


def test_a_matrix_with_no_common_sum_is_refused():
    with pytest.raises(InputError, match="not skew-symmetric"):
        read_text(",Ana,Ben,Cy\nAna,,4,9\nBen,3,,1\nCy,2,2,", "x.csv")


@pytest.mark.parametrize("title,way", [("clip1 wins", 1), ("clip2_won", -1)])
def test_one_column_may_say_whether_a_side_won(title, way):
    rows = "Ana,Ben,True,0\nBen,Ana,False,0\nAna,Ben,False,1\nCy,Ana,True,0"
    election = read_text(f"clip1,clip2,{title},tie\n{rows}", "x.csv")
    assert (election.margin("Ana", "Ben"), election.margin("Cy", "Ana")) == (2 * way, way)


def test_facts_at_the_end_are_doubted_among_few_ballots():
    text = "Ana,Ben,Cy,Di,Floor,Pets\n,1,,,3,2\n,,,1,2,\n3,2,1,,3,2\n1,,,,1,2"
    texts = [caveat.text for caveat in read_text(text, "x.csv").reading.caveats]
    assert any("'Floor'" in text for text in texts)


@pytest.mark.parametrize("cell", ["{}", "Sija {}"])
def test_an_empty_column_at_the_end_is_a_candidate_in_doubt(cell):
    one, two = cell.format(1), cell.format(2)
    election = read_text(f"Ana,Ben,Cy\n{one},{two},\n{two},{one},\n{one},{two},", "x.csv")
    assert election.candidates == ("Ana", "Ben", "Cy")
    assert "'Cy' is empty" in doubts(election)["column"]


def test_a_column_that_is_tied_on_every_ballot_may_be_a_fact():
    text = "Ana,Ben,Cy,Di,Floor\n1,2,2,3,1\n3,1,2,1,2\n1,2,3,4,3\n2,1,1,3,1"
    assert "'Floor'" in doubts(read_text(text, "x.csv"))["column"]


def test_an_empty_column_with_a_facts_title_may_be_a_candidate():
    assert "'Ward'" in doubts(read_text("Ward,Ana,Ben\n,1,2\n,2,1\n,1,", "x.csv"))["column"]


def test_ranks_in_brackets_after_names_are_refused():
    rows = ["Ana[1],Ben[2]", "Ben[1],Ana[2]"] * 3
    with pytest.raises(InputError, match="one name with a rank"):
        read_text("\n".join(rows), "x.csv")


@pytest.mark.parametrize(
    "name,kind", [("**ANA**", "names"), ("<b>ANA</b>&nbsp;", "names"), ("XXX", "marker")]
)
def test_markup_and_crosses_are_not_counted_in_silence(name, kind):
    rows = ["1st,2nd", *["ANA,BEN", "BEN,COR"] * 3, f"COR,{name}"]
    assert name in doubts(read_text("\n".join(rows), "x.csv"))[kind]


def test_a_row_above_the_header_may_declare_more_candidates():
    text = "Ana,Ben,Cy\nID,Name,Town,Rank 1,Rank 2\n1,Flo,Ely,Ana,Ben\n2,Gus,Rye,Ben,Ana"
    assert "also 'Cy'" in doubts(read_text(text, "x.csv"))["names"]


def test_a_row_with_no_name_does_not_hide_that_rows_are_candidates():
    text = "Candidate,J1,J2,J3,J4,J5\n,-,-,-,-,-\nAna,1,1,2,1,3\nBen,2,3,1,2,2\nCy,3,2,3,3,1"
    assert "orientation" in doubts(read_text(text, "x.csv"))


def test_win_rates_may_have_decimal_commas():
    text = ";Ana;Ben;Cy\nAna;;0,6;0,7\nBen;0,4;;0,5\nCy;0,3;0,5;"
    assert read_text(text, "x.csv").margin("Ana", "Cy") == 0.4


def test_a_long_form_that_ranks_both_ways_is_doubted():
    places = {"v0": "1233", "v1": "1331", "v2": "1111"}
    rows = [f"{v},{n},{p}" for v in places for n, p in zip(ORDERS[0], places[v], strict=True)]
    assert "layout" in doubts(read_text("\n".join(["wie,wat,plek", *rows]), "x.csv"))


def test_tabs_below_a_title_make_a_table_although_outer_cells_are_empty():
    rows = ["Results", "Remark\tNr\tChair", "\t1\tAna > Ben", "ok\t2\tBen > Ana", "\t3\tAna > Ben"]
    assert read_text("\n".join(rows), "x.csv").candidates == ("Ana", "Ben")


@pytest.mark.parametrize(
    "text,column",
    [("Ana,Ben,Ward\n,,1\n2,1,\n1,2,2", "Ward"), ("Pets,Wish,Nr\n2,,1\n2,,2\n1,,3", "Nr")],
)
def test_a_facts_title_among_three_ballots_is_doubted(text, column):
    assert repr(column) in doubts(read_text(text, "x.csv"))["column"]


def test_three_ballots_of_worded_ranks_are_no_battles():
    rows = [",".join(f"Sija {place}" for place in row) for row in ("121345", "133245", "212435")]
    election = read_text("\n".join(["Ana,Ben,Cy,Di,Ed,Flo", *rows]), "x.csv")
    assert election.candidates == ("Ana", "Ben", "Cy", "Di", "Ed", "Flo")
