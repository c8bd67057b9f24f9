import contextlib
import json
import os
import pty
import signal
import subprocess
from dataclasses import replace

import pytest

from stablevote import Profile, Progress, Tournament, qbf, read, write
from stablevote.cli.progress import solver_lines
from support import COMMAND, EXAMPLES, FOUR, uniform

CLUB, XOR = EXAMPLES / "club.txt", EXAMPLES / "xor.qdimacs"


def test_winner_in_words_and_as_json(cli):
    plain = cli("winner", CLUB)
    assert (plain.exit_code, plain.stderr) == (0, "")
    assert all(
        part in plain.stdout
        for part in ("Ana", "84 ballots", "4 candidates", "count last", "cycle")
    )
    data = json.loads(cli("winner", "-", "--json", stdin=CLUB.read_bytes()).stdout)
    assert (data["format_version"], data["winners"], data["undefeated"]) == (
        1,
        ["Ana"],
        ["Ana", "Dev"],
    )
    assert data["reading"]["file"] == "standard input"
    assert (
        "Tie under Simple Stable Voting: A and B"
        in cli("winner", "-", "--rule", "ssv", stdin="A = B > C").stdout
    )


def test_the_other_reading_is_mentioned_only_if_it_matters(cli):
    ballots = "3: A\n1: B > A\n"
    assert "With --unranked ignore" in cli("winner", "-", stdin=ballots).stderr
    assert "A would win" in cli("winner", "-", "--unranked", "ignore", stdin=ballots).stderr
    assert cli("winner", "-", stdin="3: A\n1: A > B\n").stderr == ""


@pytest.mark.parametrize(
    "arguments",
    [
        ("winner", "absent.csv"),
        ("winner", CLUB, "--time-limit", "nan"),
        ("winner", CLUB, "--memory-limit", "512"),
        ("winner", CLUB, "--format", "doc"),
        ("winner", CLUB, "--encoding", "rot13"),
        ("winner", CLUB, "--scores"),
        ("explain", CLUB, "--why-not", "Zed"),
        ("report", CLUB, "-o", "absent/x.html"),
        ("report", CLUB, "-o", CLUB),
        ("draw", CLUB, "-o", "x.gif"),
        ("qbf", "check"),
        ("qbf", "solve", "(a & b) | c"),
        ("experiment", "-o", "x", "--candidates", "0"),
    ],
)
def test_bad_input_exits_2(cli, arguments):
    result = cli(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert "Error: " in result.stderr


def test_undecided_exits_3(cli, tmp_path):
    write(uniform(90, 1), tmp_path / "hard.csv")
    for command in ("winner", "explain", "rank"):
        result = cli(
            command,
            tmp_path / "hard.csv",
            "--json",
            "--time-limit",
            0.05,
            "--memory-limit",
            "16MiB",
        )
        data = json.loads(result.stdout)
        assert (result.exit_code, data["winners"], result.stderr) == (3, None, "")
        assert len(data["possible_winners"]) > 1


def test_names_cannot_steer_the_terminal(cli):
    for command in ("winner", "explain", "rank"):
        output = cli(command, "-", stdin='"[bold]\x1b[2Jx" > y').stdout
        assert "[bold]\\x1b[2Jx" in output


def test_explain_and_rank(cli, tmp_path):
    write(FOUR, path := tmp_path / "four.csv")
    data = json.loads(cli("explain", path, "--json", "--rule", "ssv").stdout)
    assert data["elimination_orders"] == {"a": ["d", "c", "b"]}
    assert data["critical_edges"][0].items() >= {("winner", "a"), ("removed", "d"), ("margin", 3)}
    assert cli("explain", path, "--why-not", "B").stdout.endswith(
        "b loses to a by 6, and no cycle cancels that defeat.\n"
    )
    assert json.loads(cli("explain", path, "--without", "a", "--json").stdout)["winners"] == ["b"]
    assert json.loads(cli("rank", path, "--top", 2, "--json").stdout)["ranking"] == [["a"], ["b"]]


def test_convert(cli, tmp_path):
    assert cli("convert", CLUB, tmp_path / "x.blt").exit_code == 0
    result = cli("convert", tmp_path / "x.blt", "-", "--to", "margins")
    assert result.stdout.startswith(",Ana,Ben,Dev,Chloe\nAna,0,16,-14,21\n")
    assert "not the ballots" in result.stderr


def test_qbf_commands(cli, tmp_path):
    true, false = cli("qbf", "solve", XOR), cli("qbf", "solve", "forall x: x", "--explain")
    assert (true.exit_code, true.stdout, false.exit_code) == (10, "s cnf 1 2 2\n", 20)
    assert all(
        part in false.stdout for part in ("c forall x = false", "L1 = (x) fails", "s cnf 0 1 1")
    )

    tournament = qbf.reduce(qbf.read(XOR)).tournament
    cli("qbf", "reduce", XOR, "-o", tmp_path / "g.csv", "--edges", tmp_path / "edges.csv")
    assert read(tmp_path / "g.csv") == tournament
    assert (tmp_path / "edges.csv").read_text().splitlines()[1] == "D,F1,45,g1"
    assert "doubled" in cli("qbf", "reduce", XOR, "-o", tmp_path / "g.soc").stderr
    ballots = read(tmp_path / "g.soc")
    assert isinstance(ballots, Profile)
    assert ballots.tournament() == Tournament(2 * tournament.margins, tournament.candidates)

    assert cli("qbf", "check", "--random", 2).exit_code == 0
    failed = cli(
        "qbf", "check", XOR, "--only", "guard", "--group-order", "12,11,10,9,8,7,6,5,4,3,2,1"
    )
    assert failed.exit_code == 1
    assert "} for forall" in failed.stdout


@pytest.mark.parametrize("shell", ["bash", "zsh", "fish"])
def test_completion(cli, shell):
    assert "_STABLEVOTE_COMPLETE" in cli("completion", shell).stdout


def test_completing_a_command():
    words = {
        "_STABLEVOTE_COMPLETE": "bash_complete",
        "COMP_WORDS": "stablevote wi",
        "COMP_CWORD": "1",
    }
    assert b"winner" in subprocess.check_output(COMMAND, env=os.environ | words)


@pytest.mark.parametrize(
    ("size", "method", "shown"), [(90, "search", b"can still win"), (36, "sweep", b"%")]
)
def test_progress_on_a_terminal_and_ctrl_c(tmp_path, size, method, shown):
    write(uniform(size, 1), tmp_path / "hard.csv")
    ours, theirs = pty.openpty()
    command = [*COMMAND, "winner", tmp_path / "hard.csv", "--method", method, "--json"]
    with subprocess.Popen(
        [*command, "--time-limit", "60"],
        stdout=subprocess.PIPE,
        stderr=theirs,
        env=os.environ | {"TERM": "xterm", "COLUMNS": "150"},
    ) as child:
        os.close(theirs)
        screen = b""
        while shown not in screen:
            screen += os.read(ours, 4096)
        child.send_signal(signal.SIGINT)
        with contextlib.suppress(OSError):  # how a terminal reports that the other side has gone
            while more := os.read(ours, 4096):
                screen += more
        known = json.load(child.stdout)
    os.close(ours)
    assert child.returncode == 130
    assert b"Traceback" not in screen
    assert (b"%" in screen) == (method == "sweep")
    assert (known["winners"], known["stopped_by"]) == (None, "interrupt")
    assert 1 < len(known["possible_winners"]) < size


def test_progress_warns_only_of_a_long_search():
    early = Progress("search", 10, None, 2, seconds=2, candidates=("Ana", "Ben"))
    assert solver_lines(early, None) == ["0:02  Counting: 2 can still win", "Ana and Ben"]
    late = replace(early, seconds=3700)
    assert solver_lines(late, None)[0].startswith("1:01:40")
    assert all(
        part in solver_lines(late, None)[2] for part in ("may not", "Ctrl-C", "--time-limit")
    )
    assert "at 2:00:00" in solver_lines(late, 7200)[2]
    assert len(solver_lines(replace(late, share=0.5), None)) == 2


def test_a_name_is_found_without_its_accents(cli):
    ballots = "3: Ana > Chloé Dubois > Søren\n2: Chloé Dubois > Søren > Ana\n"
    assert "Chloé Dubois loses" in cli("explain", "-", "--why-not", "Chloe", stdin=ballots).stdout
    assert "without Søren" in cli("winner", "-", "--without", "soren", stdin=ballots).stderr


def test_a_typed_formula_stands_for_its_tournament(cli):
    assert json.loads(cli("winner", "forall x: (x)", "--json").stdout)["winners"] == ["D"]
    assert json.loads(cli("winner", "-", "--json", stdin=XOR.read_text()).stdout)["winners"] == [
        "C"
    ]
