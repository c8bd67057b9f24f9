import contextlib
import hashlib
import json
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings

import stablevote
from stablevote import InputError, NoCertificate, Profile, Tournament, certify, qbf, verify
from stablevote.certificates import making
from stablevote.counting import Loaded
from stablevote.engine import Session, Solving
from support import EXAMPLES, RULES, few_voters, reference, tournaments, uniform

CLUB = EXAMPLES / "club.txt"


@settings(max_examples=80)
@given(tournaments())
def test_any_election_is_certified(tournament):
    for rule in RULES:
        certificate = certify(tournament, rule)
        assert certificate.result.winners == reference(tournament, rule)
        assert verify(json.loads(certificate.to_json()), tournament)


@pytest.mark.parametrize("rule", RULES)
def test_larger_elections(rule):
    formula = qbf.random_formula(5, 6, 0)
    for election in (
        uniform(16, 1),
        few_voters(70, 4, 3, 0.2),
        Tournament(np.zeros((40, 40))),
        formula,
    ):
        assert verify(certify(election, rule), election).failure is None


@pytest.mark.parametrize("rule", RULES)
def test_hard_real_elections(data, rule):
    """Those that the search decides at once. Their proofs use every rule."""
    used = set()
    for name in list(json.loads((data / "preflib-hard/expected.json").read_text()))[::3]:
        election = stablevote.read(data / "preflib-hard" / name)
        brief = Solving(rule, threads=1, step_limit=10**6)
        if len(election.candidates) < 100 and Session(election, brief).result().decided:
            with contextlib.suppress(NoCertificate):
                certificate = making.certify(Loaded(election), brief).to_dict()
                assert verify(certificate).failure is None, name
                used |= {step["rule"] for step in certificate["proof"]}
    assert used == {"leaf", "guard", "grow", "split"}


@pytest.mark.parametrize("rule", RULES)
def test_every_poll(data, rule):
    polls = sorted((data / "polls/abif").iterdir())
    assert len(polls) > 400
    for path in polls:
        for unranked in ("last", "ignore"):
            assert verify(certify(stablevote.read(path, unranked), rule)), path.name


def test_margins_that_floats_cannot_tell_apart():
    tiny = Fraction(1, 10**30)
    ballots = Profile(map(list, ("abc", "bca", "cab")), [1 + tiny, 1, 1])
    data = certify(ballots).to_dict()
    assert (data["winners"], data["margins_are_ranks"]) == (["a"], True)
    assert verify(data, ballots)
    halves = certify(Profile([["a", "b"]], [0.5])).to_dict()
    assert (halves["margins"], halves["margins_are_ranks"]) == ([[0, 0.5], [-0.5, 0]], False)


def test_names_must_differ_in_print():
    with pytest.raises(InputError, match="print alike"):
        certify(Profile([[1, "1"]]))


def test_the_commands(cli, tmp_path, saved):
    path = tmp_path / "proof.json"
    made = cli("winner", CLUB, "--certificate", path, "--json")
    assert (made.exit_code, json.loads(made.stdout)["winners"]) == (0, ["Ana"])
    data = json.loads(path.read_text())
    assert data["margins"] == stablevote.read(CLUB).tournament().margins.tolist()
    assert [file["sha256"] for file in data["files"]] == [
        hashlib.sha256(CLUB.read_bytes()).hexdigest()
    ]
    assert cli("verify", path).stdout.startswith("Verified: Ana wins under Stable Voting.")
    assert "The ballots give" in cli("verify", path, CLUB).stdout

    more = cli("verify", path, saved(CLUB.read_text() + "1: Ana > Ben > Dev > Chloe\n"))
    assert (more.exit_code, "as 16, but the ballots give 17" in more.stdout) == (1, True)
    fewer = cli("verify", path, saved("Ana > Ben"))
    assert (fewer.exit_code, "do not have 'Dev' and 'Chloe'" in fewer.stdout) == (1, True)
    cli("convert", CLUB, tmp_path / "same.blt")
    same = cli("verify", path, tmp_path / "same.blt")
    assert (same.exit_code, "hashes differ" in same.stdout) == (0, True)

    data["proof"][-1]["winners"] = "2"
    wrong = cli("verify", saved(json.dumps(data)))
    assert (wrong.exit_code, f"step {len(data['proof']) - 1}" in wrong.stdout) == (1, True)
    for bad in (CLUB, tmp_path / "absent.json", saved("[]")):
        assert cli("verify", bad).exit_code == 2
    assert cli("winner", saved("A > B"), "--certificate", tmp_path / "ballots").exit_code == 2


def test_the_reading_is_repeated_and_shown(cli, tmp_path, saved):
    ballots, path = saved("3: A\n1: B > A > C\n"), tmp_path / "proof.json"
    cli("winner", ballots, "--unranked", "ignore", "--without", "C", "--certificate", path)
    checked = cli("verify", path, ballots)
    assert checked.exit_code == 0
    assert all(part in checked.stdout for part in ("B wins", "--unranked ignore", "without C"))
    assert cli("verify", path, ballots, "--unranked", "last").exit_code == 1
    assert "leaves out 'C'" in verify(path, stablevote.read(ballots, "ignore")).failure


@pytest.mark.parametrize("options", [{"layout": "some/path.json"}, {"columns": 5.5}, {"x": 1}, []])
def test_bad_recorded_options(options):
    with pytest.raises(InputError, match="malformed"):
        verify(certify(stablevote.load(CLUB)).to_dict() | {"reading_options": options}, CLUB)


def test_past_the_limit_there_is_a_winner_and_no_file(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(making, "MAX_STEPS", 1)
    with pytest.raises(NoCertificate) as lack:
        certify(election := uniform(16, 2))
    assert lack.value.result.winners == stablevote.solve(election).winners
    stablevote.write(election, tmp_path / "dense.csv")
    done = cli("winner", tmp_path / "dense.csv", "--certificate", tmp_path / "proof.json")
    assert (done.exit_code, (tmp_path / "proof.json").exists()) == (3, False)
    assert done.stdout.startswith("Winner under")
    assert "There is no certificate" in done.stderr


def test_an_undecided_election_has_no_certificate():
    with pytest.raises(NoCertificate, match="undecided"):
        certify(uniform(90, 1), time_limit=0.05)
