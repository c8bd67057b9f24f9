import re
import subprocess
import sys

import pytest

from stablevote import InputError, qbf
from stablevote.qbf.recognition import is_formula
from support import EXAMPLES


@pytest.mark.parametrize(
    "text",
    [
        "forall x exists y: (x | y) & (~x | ~y)",
        "∀x.x",
        "exists rain (rain)",
        "x & y",
        "x or not y",
        "~x1",
        "(rain) & (wind)",
        "rain -> wet",
        "a|b",
        "true",
    ],
)
def test_a_typed_formula_in_place_of_a_path(text):
    assert is_formula(text)
    assert qbf.load(text) == qbf.parse(text)


@pytest.mark.parametrize(
    "name",
    [
        "R&D",
        "Parks & Rec",
        "yes or no",
        "~/votes",
        "a|b.csv",
        "ballots (1)",
        "ballots (1).csv",
        "C:\\votes",
        "https://example.org/votes",
        "votes 12:30",
        "a",
        "-",
        "",
    ],
)
def test_a_missing_file_is_not_a_formula(name):
    assert not is_formula(name)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("c made by hand\nc\np cnf 1 1\n1 0\n", True),
        ("\ufeff# a comment, with > in it\nforall x\nexists y:\n(x <-> y)\n", True),
        ("(a | b) &\n(~a)\n", True),
        ("a & (b -> c)", True),
        ("(a | b)", True),
        ("a|b|c\n1|2|3\n", False),
        ("Tom & Jerry\n", False),
        ("(a | b) > c\n", False),
        ("(none)\n", False),
        ("Exists A. Smith > Jones\n", False),
        ("exists,forall\n1,2\n", False),
        ("a -> b -> c\nb -> a -> c\n", False),
        ("3 1\n1 2 3 0\n0\n", False),
        ("", False),
    ],
)
def test_a_file_is_known_by_its_content(saved, content, expected):
    path = saved(content, "input.txt")
    assert is_formula(path) == is_formula("elsewhere.txt", content.encode()) == expected
    if expected:
        assert qbf.load(path) == qbf.load("elsewhere.txt", content.encode())


@pytest.mark.parametrize("text", ["# true\nexists x:\n(x)\n", "c true\np cnf 1 1\n1 0\n"])
@pytest.mark.parametrize(("encoding", "line_end"), [("utf-16", "\r\n"), ("utf-8", "\r")])
def test_however_the_text_was_saved(cli, saved, text, encoding, line_end):
    path = saved(text.replace("\n", line_end).encode(encoding), "input.txt")
    assert cli("winner", path).stdout.startswith("Winner under Stable Voting: C\n")


@pytest.mark.parametrize("command", ["winner", "explain", "rank", "report -o out.html"])
def test_a_typed_formula_works_where_a_file_does(cli, tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    typed = "forall x exists y: (x -> ~y) & (~x -> y)"
    for source, stdin in ((EXAMPLES / "xor.qdimacs", None), (typed, None), ("-", typed)):
        result = cli(*command.split(), source, stdin=stdin)
        assert result.exit_code == 0
        assert re.search(r"(Voting:|1\.) C\b", result.stdout)


def test_a_file_comes_before_a_formula_of_the_same_name(saved, monkeypatch):
    monkeypatch.chdir(saved("A > B\n", "x | y").parent)
    assert not is_formula("x | y")


def test_only_one_example_is_a_formula():
    assert [path.name for path in EXAMPLES.iterdir() if is_formula(path)] == ["xor.qdimacs"]


def test_where_only_a_formula_will_do():
    assert str(qbf.load("R&D")) == "exists R exists D: (R) & (D)"
    with pytest.raises(InputError, match="is no file, and as a formula: found the end"):
        qbf.load("x |")
    with pytest.raises(InputError, match=r"~/absent\.qdimacs"):
        qbf.load("~/absent.qdimacs")


def test_asking_imports_nothing_heavy():
    code = "import sys, stablevote.qbf.recognition; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
