import contextlib
import random
import re

import pytest

from samples import SAMPLES
from stablevote import InputError, read, solve
from stablevote.errors import spelling
from support import read_text

HEAD = "# NUMBER ALTERNATIVES: 2\n# ALTERNATIVE NAME 1: A\n# ALTERNATIVE NAME 2: B\n"


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("", 1, "empty"),
        (" \n\n", 1, "empty"),
        (HEAD + "1: 1,2\n1: 3\n", 5, "unknown candidate 3"),
        (HEAD + "-2: 1,2\n", 4, "negative"),
        (HEAD + "2: 1,{2\n", 4, "malformed"),
        (HEAD + "2 1,2\n", 4, "count: order"),
        ("# DATA TYPE: cat\n", 1, "no rankings"),
        ("# NUMBER ALTERNATIVES: 1000000000\n", 1, "over the limit"),
        ("# NUMBER UNIQUE ORDERS: 1000000000000\n", 1, "over the limit"),
        ("1000000000\n1,A\n", 1, "over the limit"),
        ("1000000000 1\n1 1 0\n0\n", 1, "over the limit"),
        ("2 1\n1 1 2 0\n", 2, "ends before"),
        ('2 1\n1 1 3 0\n0\n"A"\n"B"\n', 2, "unknown candidate '3'"),
        ('2 1\n1 1 2\n0\n"A"\n"B"\n', 2, "final 0"),
        ("=a:[A]\n1: a, b\n", 2, "no order"),
        ("#/Candidates: A\n#/Implicit Ranking: maybe\nA\n", 2, "true or false"),
        ("Option 1->: A\nOption 2->: B\nV: 1 x\n", 3, "each of 2 options"),
        ('{"rankings":\n[}', 2, "malformed"),
        ("A > B\n2: A > > B\n", 2, "name is missing"),
        ("A > B\n-2: B > A\n", 2, "negative"),
        ("A > B\nA < B\n", 2, "best first"),
        ("A > B\nB, A\n", 2, "lists several"),
        ("A > B\n3 B > A\n", 2, "count or a label"),
        ("Al: A > B\nBo: B > A\n", 1, "count or a label"),
        ("A > B * 3\nB > A\n", 1, "count or a label"),
        (",a,b\na,0,1\nb\n", 3, "ragged"),
        (",a,b,c\na,0,1,2\nb,-1,0\nc,-2,0,0\n", 3, "ragged"),
        (",a,b\na,0,1,5\nb,-1,0\n", 2, "ragged"),
        (",a,b\na,0,1\n\nb,1,0\n", 4, "not skew-symmetric"),
        (",a,b\na,0,nan\nb,nan,0\n", 2, "finite"),
        (",a,b\na,0,x\nb,-1,0\n", 2, "'x' is not a finite number"),
        (",a,b\na,0,1\nz,-1,0\n", 3, "unknown candidate 'z'"),
        (",a,b\na,0,1\n", 2, "no row for 'b'"),
        (",a,a\na,0,1\na,-1,0\n", 1, "two candidates"),
        ("A,B\n1,2\n2,x\n", 3, "'x' is not a rank"),
        ("A,B\n1,2\n2,1,1\n", 3, "3 cells"),
        ("A,B\n85,90\n", 2, "--scores"),
        ("A,B\n0,1\n1,0\n", 2, "--format ranks"),
        ("A,B,Count\n1,2,-1\n", 2, "negative"),
        ("A;B;Count\n1;2;1,234\n", 2, "--decimal"),
        ("A,B,Votes,Weight\n1,2,1,1\n", 1, "--weights Votes"),
        ("2,1,3\n1,2,3\n", 1, "header"),
        ("Al,A,B\nBo,B,A\nCy,A,B\n", 1, "no header"),
        ("rank1,rank2,X,Y\nA,B,1,2\n", 1, "--columns 3-4"),
        ("x,y,3\ny,z,2\nz,x,1\n", 1, "--format edges"),
        ("A,B\n", 1, "no ballots"),
        ('rank1,rank2,note\nA,B,"x\nB,A,y\n', 2, "quote"),
        ("P [a],P [b],Q [a],Q [b]\n1,2,2,1\n", 1, "--contest"),
        ("left,right,winner\nA,B,C\n", 2, "neither side"),
        ("winner,loser,margin\nA,B,1\nB,A,2\n", 3, "different margins"),
    ],
)
def test_an_error_names_the_file_line_and_cause(text, line, cause):
    with (
        spelling("flags"),
        pytest.raises(InputError, match=f"^votes, line {line}: .*{re.escape(cause)}"),
    ):
        read_text(text, "votes")


def test_files_that_cannot_be_opened(tmp_path, saved):
    (tmp_path / "empty").mkdir()
    for path in (
        tmp_path / "absent",
        tmp_path / "empty",
        saved(b"PK\x03\x04junk"),
        saved(b"\x89PNG\0\0\1\0" * 9, "x"),
    ):
        with pytest.raises(InputError) as caught:
            read(path)
        assert caught.value.file == str(path)


JUNK = [
    *(bytes([c]) for c in b',;:\t\n\r"{}[]()<>=#|*^-/0 9\0\xff'),
    b"nan",
    b"1e999",
    b"9" * 5000,
    "²٣".encode(),
]


@pytest.mark.parametrize("name", SAMPLES)
def test_damage_gives_an_answer_or_our_own_error(name):
    rng, outcomes = random.Random(name), set()
    options = [{}] * 6 + [
        {"scores": True},
        {"transpose": True},
        {"columns": "1-2"},
        {"overvote": "tie"},
    ]
    options += [{"format": kind} for _, kind, _ in SAMPLES.values()][::2]
    for _ in range(300):
        content = bytearray(SAMPLES[name][0].encode())
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(content) + 1)
            content[at : at + rng.choice((0, 1, 1, 8, 999))] = rng.choice((b"", rng.choice(JUNK)))
        outcome = "refused"
        with contextlib.suppress(InputError):
            outcome = solve(read_text(bytes(content), **rng.choice(options))).decided
        outcomes.add(outcome)
    assert outcomes == {True, "refused"}
