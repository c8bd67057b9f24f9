"""`count` and `load`, and what a result says of limits and gaps."""

import hashlib
import json
import pickle

import pytest

import stablevote
from stablevote import Content, InputError, Interrupted, Tournament, count, load, solve
from stablevote.engine import Session, Solving
from support import EXAMPLES, uniform

TRUNCATED = Content("ballots.txt", b"3: A\n1: B > A\n")


@pytest.mark.parametrize("name", ["club.txt", "four-candidates.csv", "xor.qdimacs"])
def test_count_is_the_winner_command(cli, name):
    assert json.loads(json.dumps(count(EXAMPLES / name).to_dict())) == json.loads(
        cli("winner", EXAMPLES / name, "--json").stdout
    )


def test_a_formula_keeps_its_hash_and_reduction():
    path = EXAMPLES / "xor.qdimacs"
    loaded = load(path)
    assert loaded.election.reading.sha256 == hashlib.sha256(path.read_bytes()).hexdigest()
    assert solve(loaded.reduction).winners == solve(loaded.reduction.formula).winners == ("C",)


def test_every_answer_from_a_loaded_election_has_its_caveats():
    loaded = load(TRUNCATED)
    results = [
        count(loaded),
        solve(loaded),
        *(
            ask(loaded).result
            for ask in (stablevote.explain, stablevote.rank, stablevote.stability)
        ),
        stablevote.certify(loaded).result,
    ]
    for result in results:
        ((kind, text, changes_winner),) = (c.values() for c in result.to_dict()["caveats"])
        assert (kind, changes_winner) == ("unranked", True)
        assert "unranked='ignore'" in text
        assert "--" not in text


def test_options_of_count():
    assert count(TRUNCATED, unranked="ignore").winners == ("B",)
    assert count(TRUNCATED, without="a").winners == ("B",)
    assert count(load(TRUNCATED), without=["A"]).winners == ("B",)
    with pytest.raises(InputError, match="without=: 'Z' is not one candidate"):
        count(TRUNCATED, without=["Z"])
    with pytest.raises(TypeError, match="already read"):
        count(load(TRUNCATED), unranked="ignore")


@pytest.mark.parametrize(
    ("solving", "limit", "words"),
    [
        (Solving(time_limit=0.05), "time", "time limit"),
        (Solving(step_limit=10**5), "steps", "step limit"),
        (Solving(method="sweep"), "memory", "memory limit"),
    ],
)
def test_an_undecided_result_names_its_limit_and_the_strongest_first(solving, limit, words):
    election = uniform(90, 1)
    result = Session(election, solving).result()
    assert (result.winners, result.stopped_by) == (None, limit)
    assert words in str(result)
    assert sorted(result.strongest_first) == list(result.possible_winners)
    worst = [election.margins[c].min() for c in result.strongest_first]
    assert worst == sorted(worst, reverse=True)
    assert f"strongest first: {result.strongest_first[0]}, " in str(result)


def test_ctrl_c_carries_what_is_known():
    def press(progress):
        if progress.possible < 90:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as stop:
        solve(uniform(90, 1), time_limit=60, progress=press)
    assert isinstance(stop.value, Interrupted)
    partial = pickle.loads(pickle.dumps(stop.value)).partial
    assert (partial.winners, partial.stopped_by) == (None, "interrupt")
    assert 1 < len(partial.possible_winners) < 90


def test_pairs_that_never_met_are_no_ties():
    rows = ["model_a,model_b,winner", *["Ada,Cy,model_a", "Bo,Cy,model_a", "Cy,Di,tie"] * 2]
    result = count(Content("battles.csv", "\n".join(rows).encode()))
    assert (result.sparsity.pairs, result.sparsity.never_met) == (6, 3)
    assert result.sparsity.worth_collecting[0] == ("Ada", "Bo")
    assert result.to_dict()["sparsity"]["worth_collecting"][0] == ["Ada", "Bo"]
    text = str(result)
    assert "3 of 6 pairs (50%) never met" in text
    assert "Ada against Bo" in text
    assert "tie or cycle" not in text
    assert solve(Tournament([[0, 0], [0, 0]])).sparsity is None
