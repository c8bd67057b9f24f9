import re

import pytest

from stablevote import read, solve
from support import EXAMPLES, FOUR, RULES, SEVEN, margins_by_name, reference

TABLE = re.findall(
    r"^\| `(.*?)` \|.*\| (\w+) \| (\w+) \|$", (EXAMPLES / "README.md").read_text(), re.MULTILINE
)


def test_every_example_is_described():
    assert {name for name, *_ in TABLE} | {"README.md"} == {p.name for p in EXAMPLES.iterdir()}


@pytest.mark.parametrize(("name", "sv", "ssv"), TABLE)
def test_the_winners_are_those_listed(cli, name, sv, ssv):
    for rule, winner in (("sv", sv), ("ssv", ssv)):
        first_line = cli("winner", EXAMPLES / name, "--rule", rule).stdout.splitlines()[0]
        assert first_line.endswith(f"Voting: {winner}")


def test_the_small_tournaments_are_the_papers():
    assert margins_by_name(read(EXAMPLES / "four-candidates.csv")) == margins_by_name(FOUR)
    seven = read(EXAMPLES / "sv-differs-from-ssv.csv")
    assert margins_by_name(seven) == margins_by_name(SEVEN)
    assert solve(seven).undefeated == ("b", "c", "d")
    assert [reference(seven, rule) for rule in RULES] == [("b",), ("a",)]


def test_the_almost_condorcet_winner_loses():
    tournament = read(EXAMPLES / "almost-condorcet.csv")
    wins = dict(zip(tournament.candidates, (tournament.margins > 0).sum(axis=1), strict=True))
    assert (wins["c1"], wins["c5"]) == (10, 1)
    assert sorted(tournament.margins[tournament.margins > 0]) == list(range(1, 106))
    assert solve(tournament, "ssv", method="sweep").winners == ("c5",)
