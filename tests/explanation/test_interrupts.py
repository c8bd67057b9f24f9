"""Ctrl-C keeps what was found. A progress callback or a sub-election raises it here."""

import json

import pytest

from stablevote import explain, rank, write
from stablevote.engine import Session
from support import EXAMPLES, FOUR, uniform

CLUB = EXAMPLES / "club.txt"


def interrupt(*_):
    raise KeyboardInterrupt


@pytest.fixture
def in_a_sub_election(monkeypatch):
    """Ctrl-C comes during the second one."""
    calls, solve = [], Session.winners

    def winners(*arguments):
        calls.append(arguments)
        return interrupt() if len(calls) == 2 else solve(*arguments)

    monkeypatch.setattr(Session, "winners", winners)


@pytest.fixture
def hard_file(tmp_path, monkeypatch):
    """Ctrl-C comes with the count's first report of progress."""
    write(uniform(90, 1), tmp_path / "hard.csv")
    start = Session.__init__

    def started(session, election, solving, progress=None):
        start(session, election, solving, interrupt)

    monkeypatch.setattr(Session, "__init__", started)
    return tmp_path / "hard.csv"


def partial(work, *arguments, **keywords):
    with pytest.raises(KeyboardInterrupt) as stop:
        work(*arguments, **keywords)
    return stop.value.partial


def test_during_the_count():
    found = partial(explain, uniform(90, 1), "ssv", progress=interrupt)
    assert (found.winners, found.result.stopped_by, found.interrupted) == (None, "interrupt", True)
    assert set(found.reasons) == set(range(90)) - set(found.result.possible_winners)
    ranking = partial(rank, uniform(90, 1), "ssv", progress=interrupt)
    assert (ranking.places, ranking.stopped_by) == ((), "interrupt")
    assert sum(map(len, ranking.split_cycle_tiers)) == 90


def test_an_explanation_keeps_its_sub_elections(in_a_sub_election):
    found = partial(explain, FOUR)
    assert (found.winners, found.complete) == (("a",), False)
    assert found.winners_without == {"a": ("b",), "b": None, "c": None, "d": None}
    assert "Undecided when interrupted: who wins without b, c or d." in str(found)
    assert "a wins or ties for first without d" in str(found)


def test_a_ranking_keeps_its_places(in_a_sub_election):
    ranking = partial(rank, FOUR)
    assert (ranking.places, ranking.split_cycle_tiers) == ((("a",), ("b",)), (("d",), ("c",)))
    assert "Undecided from place 3: the count was interrupted." in str(ranking)


@pytest.mark.parametrize("command", ["explain", "rank"])
def test_commands_print_what_is_known(cli, hard_file, command):
    text, data = (cli(command, hard_file, "--rule", "ssv", *flags) for flags in ([], ["--json"]))
    assert (text.exit_code, data.exit_code) == (130, 130)
    assert "the count was interrupted" in text.stdout
    assert json.loads(data.stdout)["stopped_by"] == "interrupt"


def test_the_report_of_an_interrupted_count_is_written(cli, hard_file, tmp_path):
    assert cli("report", hard_file, "--rule", "ssv", "-o", tmp_path / "x.html").exit_code == 130
    page = (tmp_path / "x.html").read_text()
    assert "The count was interrupted. The winner is among" in page
    assert "Split Cycle tiers" in page


def test_a_report_interrupted_after_the_count_names_the_winner(cli, in_a_sub_election, tmp_path):
    assert cli("report", CLUB, "--stability", "-o", tmp_path / "x.html").exit_code == 130
    page = (tmp_path / "x.html").read_text()
    assert all(part in page for part in ("Ana wins", "Undecided from place 3", "are missing"))
    assert "How firm" not in page
