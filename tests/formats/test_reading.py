import csv
import hashlib
import io

import pytest

from samples import SAMPLES, STRICT, TIED
from stablevote import InputError, read, solve
from support import margins_by_name, read_text

TABLES = [
    name
    for name, (_, kind, _) in SAMPLES.items()
    if kind in ("ranks", "choices", "ranking", "ovals", "margins", "edges", "pairwise")
]


def rows_of(name):
    return list(csv.reader(io.StringIO(SAMPLES[name][0])))


def as_csv(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def assert_holds(election, name):
    assert margins_by_name(election) == margins_by_name(SAMPLES[name][2])


@pytest.mark.parametrize("name", SAMPLES)
def test_each_format_is_detected_by_content(name):
    text, kind, _ = SAMPLES[name]
    election = read_text(text)
    assert_holds(election, name)
    assert election.reading.format == kind
    assert election.reading.sha256 == hashlib.sha256(text.encode()).hexdigest()
    assert_holds(read_text(text, "misnamed.csv"), name)
    assert_holds(read_text(text, format=kind), name)


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("newline", ["\r\n", "\r", "  \n\n"])
def test_encodings_and_line_ends(name, encoding, newline):
    assert_holds(read_text(SAMPLES[name][0].replace("\n", newline).encode(encoding)), name)


RESAVED = {
    "semicolons": lambda rows: (
        as_csv(rows, delimiter=";").replace("1.0", "1,0").replace("2.0", "2,0")
    ),
    "tabs": lambda rows: as_csv(rows, delimiter="\t"),
    "quoted": lambda rows: as_csv(rows, quoting=csv.QUOTE_ALL),
    "title": lambda rows: as_csv([["Results 2026"], [], *rows]),
    "padded title": lambda rows: as_csv([["Results"] + [""] * (len(rows[0]) - 1), *rows]),
    "blank rows": lambda rows: as_csv(
        [rows[0], [""] * len(rows[0]), *rows[1:], [" "] * len(rows[0])]
    ),
    "spaces": lambda rows: as_csv([[f" {cell}\u00a0" for cell in row] for row in rows]),
    "empty columns": lambda rows: as_csv([["", *row, ""] for row in rows]),
    "sep line": lambda rows: "sep=;\n" + as_csv(rows, delimiter=";"),
}


@pytest.mark.parametrize("name", TABLES)
@pytest.mark.parametrize("change", RESAVED)
def test_a_table_saved_another_way(name, change):
    assert_holds(read_text(RESAVED[change](rows_of(name))), name)


def workbook(path, **sheets):
    book = pytest.importorskip("openpyxl").Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(
                [int(cell) if cell.lstrip("-").isdigit() else cell or None for cell in row]
            )
    book.save(path)
    return path


@pytest.mark.parametrize("name", TABLES)
def test_spreadsheets(tmp_path, name):
    assert_holds(read(workbook(tmp_path / "x.xlsx", Votes=rows_of(name), Notes=[["Hello"]])), name)


def test_several_sheets(tmp_path):
    path = workbook(tmp_path / "x.xlsx", One=rows_of("ranks"), Two=rows_of("choices"))
    with pytest.raises(InputError, match=r"sheet='One'.* sheet='Two'"):
        read(path)
    assert_holds(read(path, sheet="two"), "choices")


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        (("Владимир Иванов", "Наталья Петрова"), "cp1251"),
        (("Michał Wałęsa", "Małgorzata Żółć"), "cp1250"),
    ],
)
def test_other_code_pages(names, encoding):
    content = f"3: {names[0]} > {names[1]}\n".encode(encoding)
    assert "encoding=" in read_text(content).reading.notices[0]
    assert read_text(content, encoding=encoding).candidates == names


def test_a_name_in_two_encodings_is_one_candidate():
    assert read_text("José > Cy\n".encode() + "Cy > José\n".encode("cp1252")).candidates == (
        "José",
        "Cy",
    )


@pytest.mark.parametrize(
    ("overvote", "ballot", "cut"),
    [
        ("end", (("A",),), 1),
        ("skip", (("A",), ("D",)), 0),
        ("tie", (("A",), ("B", "C"), ("D",)), 0),
    ],
)
def test_overvotes(overvote, ballot, cut):
    profile = read_text("rank1,rank2,rank3,rank4\nA,B|C,A,D\n", overvote=overvote)
    assert [ranks for _, ranks in profile.ballots()] == [ballot]
    assert (profile.candidates, profile.reading.cut_short) == (("A", "B", "C", "D"), cut)


def test_nothing_is_dropped_in_silence():
    text = (
        "Time stamp,1st Choice,2nd Choice,Remarks\n1,Mary"
        " Ann,B,hi\n2,,undervote,\n3,maryann,MARY ANN,\nTotal,3,1,\n"
    )
    reading = read_text(text).reading
    assert (reading.ballots, reading.counted, reading.blank) == (3, 2, 1)
    assert reading.columns_used == ("1st Choice", "2nd Choice")
    assert reading.columns_left_out == ("Time stamp", "Remarks")
    notices = " ".join(reading.notices)
    assert all(word in notices for word in ("'Total'", "one candidate", "repeated on 1 ballot"))


def test_names_that_differ_in_more_than_case_stay_apart_with_a_caveat():
    profile = read_text("José > Cy\nJose > Ｃｙ\n")
    assert profile.candidates == ("José", "Cy", "Jose")
    assert [caveat.kind for caveat in profile.reading.caveats] == ["names"]


def test_not_compared():
    for text in (
        "A,B,C\n1,2,No opinion\n",
        "#/Candidates: A;B;C\n#/Implicit Ranking: false\nA > B\n",
    ):
        assert read_text(text).tournament().margin("A", "C") == 0
        assert read_text(text, unranked="last").tournament().margin("A", "C") == 1


def test_cvotes_weights_need_permission():
    assert read_text("#/Candidates: A;B\nA ^5 * 2\n/EMPTY_RANKING/\n").voters == 3


def test_a_candidate_called_ward():
    assert read_text("Ward,Lee,Ng\n1,2,3\n3,1,2\n").candidates == ("Ward", "Lee", "Ng")
    assert read_text("Ward,Lee,Ng\n1,2,1\n2,1,2\n").candidates == ("Lee", "Ng")


def test_a_candidate_called_box():
    assert read_text("Box,Drive,Sync\n1,2,3\n3,1,2\n").candidates == ("Box", "Drive", "Sync")
    assert read_text("Box,Drive,Sync\n1,2,1\n3,1,2\n").candidates == ("Drive", "Sync")


def test_a_remark_with_a_semicolon_is_no_ranking():
    assert read_text("A,B,Feedback\n1,2,good; thanks\n2,1,\n").candidates == ("A", "B")


def test_stars_that_could_be_ranks_get_a_caveat():
    (caveat,) = read_text("A,B,C\n" + "3,3,2\n2,3,1\n" * 6).reading.caveats
    assert "scores=True" in caveat.text


def test_civs_names_with_commas():
    assert read_text("Doe, Jane,Roe, Ed,Cy\n1,2,3\n2,1,3\n").candidates == (
        "Doe, Jane",
        "Roe, Ed",
        "Cy",
    )


def test_scores_and_leaderboards():
    assert margins_by_name(
        read_text("Ana;José;Cy;n\n9,5;0;0;3\n-1;;7;2\n;3;;1\n", scores=True)
    ) == margins_by_name(TIED)
    board = "Rank,Model,Average,t1,t2,t3\n1,m1,9,80%,0.5/0.7,-\n2,m2,1,70%,0.59,1\n"
    for options in ({}, {"scores": True}):
        profile = read_text(board, transpose=True, **options)
        assert (profile.voters, profile.tournament().margin("m1", "m2")) == (3, 1)
    assert solve(read_text(board, transpose=True, columns="t3")).winners == ("m2",)


@pytest.mark.parametrize("columns", ["Chair", "4-5", ["Chair [X]", "chair [y]"], [4, 5], "4,5"])
def test_choosing_a_question(columns):
    text = "Timestamp,Food [P],Food [Q],Chair [X],Chair [Y]\n1,1,2,2,1\n"
    assert solve(read_text(text, columns=columns)).winners == ("Y",)


def test_layouts_that_must_be_named():
    assert read_text("A,B,3\nB,C,1\n", format="edges").margin("A", "B") == 3
    assert read_text("A,B\n0,1\n", format="ranks").tournament().margin("A", "B") == 1
    assert read_text("0 2\n-2 0\n", format="margins").margin("0", "1") == 2
    plain = "Top,Middle,Bottom\n" + SAMPLES["no header"][0]
    assert margins_by_name(read_text(plain, columns="1-3")) == margins_by_name(STRICT)


def test_thousands_and_decimals():
    text = "A;B;count\n1;2;1.234\n"
    assert [read_text(text, decimal=mark).voters for mark in ("point", "comma")] == [1.234, 1234]


def test_a_cut_off_preflib_file_is_noticed():
    assert "cut off" in read_text(SAMPLES["preflib"][0].removesuffix("1: 2\n")).reading.notices[0]
