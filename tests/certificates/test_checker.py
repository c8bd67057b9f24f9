"""The checker, as an adversary would try it."""

import ast
import copy
import itertools
import json
import random
import subprocess
import sys

import numpy as np
import pytest

from certificates.forging import (
    FORGERIES,
    SOURCE,
    STEP_CONDITIONS,
    Truth,
    accepts,
    judged_steps,
    random_margins,
    requirements,
    weakened,
)
from stablevote import Tournament, certify
from stablevote.certificates import checker
from stablevote.certificates.checker import Fact, Malformed, Refuted
from support import FOUR, RULES, SEVEN, reference, rules_differ


def verdict(certificate, module=checker):
    try:
        module.check(certificate)
    except (module.Refuted, module.Malformed) as fault:
        return type(fault).__name__
    return "holds"


def test_it_stands_alone(tmp_path):
    imported = set()
    for node in ast.walk(ast.parse(SOURCE)):
        if isinstance(node, ast.Import):
            imported |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            imported.add("." * node.level + node.module.partition(".")[0])
    assert imported <= sys.stdlib_module_names

    (script := tmp_path / "copy.py").write_text(SOURCE)
    good = certify(FOUR).to_dict()
    for code, text in enumerate((json.dumps(good), json.dumps(good | {"winners": ["b"]}), "{")):
        (path := tmp_path / "c.json").write_text(text)
        done = subprocess.run([sys.executable, "-I", "-S", script, path], capture_output=True)
        assert (done.returncode, b"Traceback" in done.stderr) == (code, False)


def test_a_step_that_it_accepts_is_true():
    accepted = set()
    for step, true in itertools.islice(judged_steps(1, [SEVEN.margins.tolist()]), 12_000):
        if accepts(checker, step):
            assert true, step
            accepted.add((step["voting_rule"], step["rule"], step["fact"].only))
    assert len(accepted) == 2 * 4 * 2


@pytest.mark.parametrize("rule", RULES)
def test_a_blocked_candidate_wins_no_subset_that_holds_the_blocker(rule):
    rng, blocks = random.Random(2), 0
    elections = [random_margins(rng) for _ in range(150)]
    for margins in elections + [rules_differ(8, seed).margins.tolist() for seed in range(5)]:
        election, truth = checker.Election(margins, rule), Truth(margins, rule)
        for d in range(len(margins)):
            blocked = election.blocked_by(d, election.everyone)
            assert not any(won & blocked for won in truth.over(1 << d, election.everyone))
            blocks += blocked.bit_count()
    assert blocks > 500


@pytest.mark.parametrize("condition", STEP_CONDITIONS)
def test_each_condition_of_a_step_stops_a_forgery(condition):
    step = json.loads(FORGERIES.read_text())[condition]
    truth = Truth(step["margins"], step["voting_rule"])
    assert all(truth.holds(Fact(*used)) for used in step["uses"])
    assert truth.holds(Fact(*step["fact"])) == step["true"]
    assert not accepts(checker, step)
    assert accepts(weakened(condition, STEP_CONDITIONS[condition]), step)


def forged(winners, *proof):
    """On an election in which a beats b, and both beat c."""
    steps = [
        dict(
            zip(("rule", "kind", "members", "zone", "winners", "uses"), step, strict=True), pivot=1
        )
        for step in proof
    ]
    return {
        "format_version": 1,
        "rule": "sv",
        "candidates": ["a", "b", "c"],
        "margins": [[0, 1, 1], [-1, 0, 1], [-1, -1, 0]],
        "winners": winners,
        "proof": steps,
    }


A_WINS = ("leaf", "only", "7", "1", "1", [])
A_AMONG_WINNERS = ("leaf", "some", "7", "1", "1", [])
A_OR_B = ("leaf", "some", "7", "1", "3", [])
B_WITHOUT_A = ("leaf", "only", "6", "2", "2", [])
ONLY_A_OR_B = ("leaf", "only", "7", "1", "3", [])
A_OR_C = ("leaf", "some", "7", "1", "5", [])


def removal(text):
    calls = requirements("check", "check_conclusion")
    return next(pair for pair in calls if text in pair[0])


WHOLE_FORGERIES = [
    (removal("not those whom"), forged(["b"], A_WINS)),
    (removal("ties"), forged(["a", "b"], ONLY_A_OR_B, A_AMONG_WINNERS)),
    ((" if fact.members == e.everyone", ""), forged(["b"], B_WITHOUT_A)),
    (("fact.winners == 1 << q", "fact.winners >> q & 1"), forged(["a", "b"], ONLY_A_OR_B)),
    ((" for fact in whole if fact.only", " for fact in whole"), forged(["a"], A_OR_B, A_OR_C)),
    (removal("not earlier"), forged(["a"], A_WINS, ("split", "only", "7", "1", "1", [-1, -1]))),
]


@pytest.mark.parametrize(("condition", "certificate"), WHOLE_FORGERIES)
def test_each_condition_of_the_whole_stops_a_forgery(condition, certificate):
    assert verdict(certificate) == "Refuted"
    assert verdict(certificate, weakened(*condition)) == "holds"


def test_no_condition_is_without_a_forgery():
    covered = STEP_CONDITIONS.keys() | {condition[0] for condition, _ in WHOLE_FORGERIES}
    assert sum(text.startswith("require(") for text in covered) == SOURCE.count("  require(")


MALFORMED = [
    ({"proof": ...}, "no certificate"),
    ({"format_version": 2}, "format_version"),
    ({"format_version": True}, "format_version"),
    ({"rule": "irv"}, "rule"),
    ({"candidates": ["a", "a", "c"]}, "candidates"),
    ({"candidates": ["a", 1, "c"]}, "candidates"),
    ({"candidates": [], "margins": []}, "candidates"),
    ({"margins": [[0, 1], [-1, 0]]}, "a row for each"),
    ({"margins": [[0, 1], [-1, 0, 1], [-1, -1, 0]]}, "bad row"),
    ({"margins": [[0, True, 1], [-1, 0, 1], [-1, -1, 0]]}, "bad row"),
    ({"margins": [[0, 1, 1], [1, 0, 1], [-1, -1, 0]]}, "skew"),
    ({"margins": [[1, 1, 1], [-1, 0, 1], [-1, -1, 0]]}, "skew"),
    ({"margins": [[0, np.nan, 1], [np.nan, 0, 1], [-1, -1, 0]]}, "skew"),
    ({"margins": [[0, np.inf, 1], [-np.inf, 0, 1], [-1, -1, 0]]}, "skew"),
    ({"winners": ["z"]}, "winners"),
    ({"winners": ["a", "a"]}, "winners"),
    ({"winners": "a"}, "winners"),
    ({"proof": [1]}, "list of steps"),
    ({"step": {"rule": "trust"}}, "rule or kind"),
    ({"step": {"kind": ["only"]}}, "rule or kind"),
    ({"step": {"uses": ["0"]}}, "uses"),
    ({"step": {"rule": "split", "uses": [0]}}, "uses"),
    ({"step": {"rule": "guard", "uses": [0], "pivot": 3}}, "pivot"),
    ({"step": {"rule": "guard", "uses": [0], "pivot": None}}, "pivot"),
    ({"step": {"zone": "-1"}}, "bad set"),
    ({"step": {"zone": 1}}, "bad set"),
    ({"step": {"zone": "9"}}, "unknown candidate"),
]


@pytest.mark.parametrize(("change", "complaint"), MALFORMED)
def test_malformed(change, complaint):
    certificate = forged(["a"], A_WINS)
    assert verdict(certificate) == "holds"
    certificate["proof"][0].update(change.get("step", {}))
    certificate = {key: value for key, value in (certificate | change).items() if value is not ...}
    with pytest.raises(Malformed, match=complaint):
        checker.check(certificate)


@pytest.mark.parametrize("text", [b'{"winners": ["a"], "winners": ["b"]}', b"[" * 10**5, b"\xff"])
def test_text_that_is_not_plain_json(text):
    with pytest.raises(Malformed):
        checker.parse(text)


def test_the_failing_step_is_named():
    with pytest.raises(Refuted, match=r"step 1 \(leaf\) fails: candidate 0 may win without"):
        checker.check(forged(["b"], A_WINS, ("leaf", "only", "7", "2", "2", [])))


def tamper(certificate, rng):
    size, proof = len(certificate["candidates"]), certificate["proof"]
    step = rng.choice(proof) if proof else {"uses": [], "zone": "0", "members": "0", "winners": "0"}
    match rng.choice(("margin", "margin", "rule", "set", "set", "uses", "field", "order")):
        case "margin":
            a, b = rng.sample(range(size), 2)
            w = certificate["margins"]
            w[a][b] = rng.choice((-w[a][b], 0, w[a][b] + 1, rng.choice(rng.choice(w))))
            w[b][a] = -w[a][b]
        case "rule":
            certificate["rule"] = rng.choice(RULES)
        case "set":
            key = rng.choice(("zone", "members", "winners"))
            step[key] = f"{int(step[key], 16) ^ 1 << rng.randrange(size):x}"
        case "uses":  # later steps and the step itself too, which would make a loop
            step["uses"] = [
                rng.choice((used, rng.randint(-1, len(proof)))) for used in step["uses"]
            ]
        case "field":
            step.update(rng.choice(({"kind": "only"}, {"rule": "leaf"}, {"pivot": 0})))
        case "order" if proof:
            moved = proof.pop(rng.randrange(len(proof)))
            if rng.random() < 0.5:
                proof.insert(rng.randint(0, len(proof)), moved)
    if rng.random() < 0.3:  # claim other winners, and make the proof end in them
        claimed = rng.sample(range(size), rng.choice((1, 1, 2)))
        certificate["winners"] = [certificate["candidates"][q] for q in claimed]
        for last in proof[-1:]:
            last["winners"] = f"{sum(1 << q for q in claimed):x}"


@pytest.mark.parametrize("rule", RULES)
def test_tampering_never_proves_a_wrong_winner(rule):
    rng, seen = random.Random(rule), set()
    for tournament in [SEVEN, *(Tournament(random_margins(rng)) for _ in range(80))]:
        original = certify(tournament, rule).to_dict()
        for _ in range(60):
            certificate = copy.deepcopy(original)
            for _ in range(rng.randint(1, 3)):
                tamper(certificate, rng)
            seen.add(found := verdict(certificate))
            if found == "holds":
                own = Tournament(certificate["margins"], certificate["candidates"])
                assert set(certificate["winners"]) == set(reference(own, certificate["rule"]))
    assert seen >= {"holds", "Refuted"}
