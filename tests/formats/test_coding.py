import io

from hypothesis import given, settings
from hypothesis import strategies as st

from stablevote.formats import Options
from stablevote.formats.source import Source
from stablevote.formats.tables.coding import code_rows
from stablevote.formats.tables.delimited import Delimited
from support import read_text

PIECES = st.sampled_from(["a", "é", ",", ",", '"', '""', '"a,b"', " ", "\t", "\n", "\r\n", "\r"])


@settings(max_examples=1500)
@given(st.lists(PIECES, max_size=12).map("".join))
def test_the_native_coder_agrees_with_the_csv_module_or_gives_up(text):
    rows = Delimited(Source(io.BytesIO(f"sep=,\nx\n{text}".encode()), "x", Options()))
    if quick := rows.code_quickly(2, 4, [2, 0]):
        plain = code_rows(list(rows.numbered())[1:], 4, [2, 0])
        assert [text.replace(" ", "") for text in quick.texts] == [
            text.replace(" ", "") for text in plain.texts
        ]
        assert quick.codes.tolist() == plain.codes.tolist()


def test_a_file_of_several_chunks():
    body = "".join(f'{i},"Doe, ""{i % 300}""",B\r\n' for i in range(120_000))
    profile = read_text("id,rank1,rank2\n" + body)
    assert (profile.voters, len(profile.candidates)) == (120_000, 301)
    assert profile.tournament().margin('Doe, "299"', "B") == 400 - 119_600
    # One irregular row hands the whole file to the csv module.
    assert read_text("id,rank1,rank2\n" + body + "0,,,\n").tournament() == profile.tournament()


def test_a_quoted_cell_may_run_across_the_end_of_a_chunk():
    said = "well, " * 30_000 + '\n""quite""\n' * 30_000
    text = "left,right,said,winner\n" + f'A,B,"{said}",left\n' * 5
    rows = Delimited(Source(io.BytesIO(text.encode()), "x", Options()))
    coded = rows.code_quickly(2, 4, [0, 3])
    assert (coded.texts, coded.codes.tolist()) == (["A", "left"], [[0, 1]] * 5)
