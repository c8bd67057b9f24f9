"""Inspection, saved layouts, and the options that errors offer."""

import json
import os
import pty
import subprocess

import pytest

import stablevote
from stablevote import Content, InputError, inspect, read
from stablevote.errors import Rival
from stablevote.formats import FORMATS, read_in_memory
from stablevote.formats.tables.layout import LAYOUTS
from support import COMMAND, read_text

FORM = "Voter,Ada,Bo,Cy,Shares\nv1,1,2,3,10\nv2,2,1,,250\nv3,1,1,2,31\nv4,,,,7\n"


def test_every_layout_can_be_asked_for():
    assert FORMATS[FORMATS.index("table") + 1 :] == tuple(LAYOUTS)


def test_what_an_inspection_holds(saved):
    seen = inspect(saved(FORM), weights="Shares").to_dict()
    assert json.loads(json.dumps(seen))["version"] == 1
    roles = [column["role"] for column in seen["table"]["columns"]]
    assert roles[1:] == ["candidate"] * 3 + ["weight"]
    assert seen["table"]["rows"][1] == ["v1", "1", "2", "3", "10"]
    assert seen["first_ballots"] == [
        {"weight": 10, "ranking": [["Ada"], ["Bo"], ["Cy"]]},
        {"weight": 250, "ranking": [["Bo"], ["Ada"]]},
        {"weight": 31, "ranking": [["Ada", "Bo"], ["Cy"]]},
        {"weight": 7, "ranking": []},
    ]
    assert seen["candidates"] == [
        {"name": "Ada", "ranked": 291, "first": 41},
        {"name": "Bo", "ranked": 291, "first": 281},
        {"name": "Cy", "ranked": 41, "first": 0},
    ]
    assert seen["reasons"]


def test_inspecting_counts_nothing_and_so_refuses_no_doubt(cli, saved, monkeypatch):
    monkeypatch.delattr(stablevote.engine.Session, "result")
    path = saved("3: José > Bo\n1: Jose > Bo\n3: Bo > José\n")
    (caveat,) = json.loads(cli("inspect", path, "--json").stdout)["caveats"]
    assert (caveat["changes_winner"], caveat["rival"]["flags"]) == (None, ["--merge", "Jose=José"])
    text = cli("inspect", path).stdout
    assert all(part in text for part in ("3: José > Bo", "Caveats:", "--format text"))


def test_battles_and_margins_are_inspected_too():
    battles = inspect(Content("log", b"left,right,winner\nA,B,left\nA,B,tie\nC,A,right\n"))
    assert [(c.ranked, c.first) for c in battles.candidates] == [(3, 2), (2, 0), (1, 0)]
    assert "Candidates:\n  a\n  b" in str(inspect(Content("m", b",a,b\na,0,1\nb,-1,0\n")))


def test_a_refused_table_is_still_shown_with_its_readings(cli, saved, tmp_path):
    path = saved("P [a],P [b],Q [a],Q [b]\n1,2,2,1\n2,1,2,1\n1,2,2,1\n")
    seen = inspect(path)
    assert (seen.election, len(seen.rivals), seen.rows[0][0]) == (None, 2, "P [a]")
    done = cli("inspect", path, "--save", tmp_path / "layout")
    assert (done.exit_code, "Readings:" in done.stdout) == (2, True)
    assert not (tmp_path / "layout").exists()


def test_a_saved_layout_reads_next_years_export(cli, saved, tmp_path):
    layout = tmp_path / "layout.json"
    cli("inspect", saved(FORM), "--weights", "Shares", "--merge", "Cy=Cyd", "--save", layout)
    assert json.loads(layout.read_text())["version"] == 1
    later = read(saved("Shares,Voter,Cy,Bo,Ada\n2,w1,1,2,3\n1,w2,3,2,1\n", "next"), layout=layout)
    assert (later.voters, later.tournament().margin("Cyd", "Ada")) == (3, 1)
    for other in ("Voter,Ada,Bo,Cy\nw1,1,2,3\n", '2 1\n1 1 2 0\n0\n"A"\n"B"\n"T"\n'):
        with pytest.raises(InputError, match="layout"):
            read(saved(other, "other"), layout=layout)


def test_a_saved_merge_may_find_nothing_to_merge(saved, tmp_path):
    inspect(saved("Jon > Bo\nBo > John\n"), merge="Jon=John").save(tmp_path / "layout")
    assert read(saved("John > Bo\n"), layout=tmp_path / "layout").candidates == ("John", "Bo")


def test_saving_does_not_overwrite_the_ballots(cli, saved):
    path = saved(FORM)
    assert (cli("inspect", path, "--save", path).exit_code, path.read_text()) == (2, FORM)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("A > B", "not valid JSON"),
        ("[]", "not a layout"),
        ('{"kind": "stablevote layout", "version": 2}', "version 2"),
        ('{"kind": "stablevote layout", "version": 1, "options": {"x": 1}}', "'x' is not"),
        ('{"kind": "stablevote layout", "version": 1, "options": {"layout": "a"}}', "damaged"),
    ],
)
def test_bad_layouts(cli, saved, content, cause):
    done = cli("winner", saved("A > B\n"), "--layout", saved(content, "layout.json"))
    assert (done.exit_code, "layout.json" in done.stderr, cause in done.stderr) == (2, True, True)


def test_an_error_offers_only_the_options_that_work():
    def reader(options, notes):
        if options.sheet == "junk":
            return read_text("Rank 1 > Rank 2\n")
        if options.sheet == "two" and not options.scores:
            raise InputError("again", rivals=[Rival("scores", {"scores": True})])
        if options.sheet in ("good", "two"):
            return read_text("A > B\n")
        names = ("bad", "junk", "good", "two")
        raise InputError("which?", rivals=[Rival(f"the {n} one", {"sheet": n}) for n in names])

    with pytest.raises(InputError) as caught:
        read_in_memory(reader, "book")
    assert str(caught.value) == (
        "book: which?; give sheet='good' for the good one, or sheet='two', scores=True for the"
        " two one and scores"
    )


@pytest.mark.parametrize("command", [["convert", "-", "--to", "toi"], ["inspect"]])
def test_a_name_cannot_steer_the_terminal(cli, saved, command):
    path = saved("A\x1b]0;title\x07 > B\n")
    ours, theirs = pty.openpty()
    subprocess.run([*COMMAND, command[0], path, *command[1:]], stdout=theirs, check=True)
    shown = os.read(ours, 9999)
    os.close(ours)
    os.close(theirs)
    assert (b"\x1b]" in shown, b"A\\x1b]0;title\\x07" in shown) == (False, True)
    assert "\x1b]0;title\x07" in cli("convert", path, "-", "--to", "toi").stdout
