import shutil
import subprocess

import pytest

from stablevote import InputError, qbf
from stablevote.qbf.statements import STATEMENTS
from support import RULES

SMALL = qbf.parse("forall x exists y: (x | ~y) & (y)")
FORMULAS = [qbf.random_formula(3 + seed % 4, 4 + seed % 4, seed) for seed in range(60)]

# Worked out line by line from BuildTournament, appendix C.
EDGES = """
D-F1 D-T1 C-F1 C-T1 C-F2 C-T2 D-F2 D-T2
F1-X1 T1-X1 F2-X2 T2-X2
T1-L1 F2-L1 T2-L2
L1-F1 L1-T2 L2-F1 L2-T1 L2-F2
X1-F2 X1-T2 X2-F1 X2-T1
X1-L1 X1-L2 X2-L1 X2-L2
L1-C L2-C D-L1 D-L2
X1-C X1-D X2-C X2-D
F1-T1 F1-T2 T1-F2 F2-T2 F1-F2 T1-T2
X1-X2
L1-L2
C-D
"""


def test_the_tournament_edge_for_edge():
    reduction = qbf.reduce(SMALL)
    groups = enumerate(EDGES.strip().splitlines(), 1)
    listed = [(*edge.split("-"), group) for group, line in groups for edge in line.split()]
    assert list(reduction.edges()) == [
        (a, b, 45 - i, group) for i, (a, b, group) in enumerate(listed)
    ]
    assert all(reduction.group(b, a) == group for a, b, group in listed)
    assert " ".join(reduction.tournament.candidates) == "C D T1 F1 X1 T2 F2 X2 L1 L2"


def test_the_graphs_of_the_proofs():
    r = qbf.reduce(SMALL)
    assert [r.first_x(g) for g in ({"X1", "X2", "F1"}, {"X1", "X2"}, {"T1"})] == [2, 1, 0]
    assert [r.first_unsat(g) for g in ({"L1", "L2", "T1"}, {"L1", "T2"}, {"C"})] == [2, 1, 0]
    assert r.prefix_graph([True]) == set(r.tournament.candidates) - {"F1"}
    assert r.is_admissible(r.full_assignment_graph([True, False]))
    assert not r.is_admissible(r.prefix_graph([True]))
    assert r.is_prefix_graph(r.prefix_graph([False]))
    assert not r.is_prefix_graph(r.prefix_graph([]) - {"T2"})


@pytest.mark.parametrize("rule", RULES)
def test_the_election_decides_the_formula_and_shows_the_play(rule):
    assert 20 <= sum(formula.evaluate() for formula in FORMULAS) <= 40
    for formula in FORMULAS:
        decision = qbf.solve(formula, rule, explain=True)
        assert decision.truth == formula.evaluate()
        assert list(decision.assignment) == [variable for _, variable in formula.prefix]
        values = list(decision.assignment.values())
        assert all(formula.evaluate(values[:i]) == decision.truth for i in range(len(values) + 1))
        assert (decision.failed_clause is None) == decision.truth
        if decision.failed_clause:
            clause = formula.clauses[decision.failed_clause - 1]
            assert all(decision.assignment[abs(x)] != (x > 0) for x in clause)


@pytest.mark.skipif(not shutil.which("depqbf"), reason="DepQBF is not installed")
def test_depqbf_agrees(tmp_path):
    for formula in [*FORMULAS, *(qbf.random_formula(12, 16, seed) for seed in range(3))]:
        qbf.write(formula, tmp_path / "f.qdimacs")
        code = subprocess.run(["depqbf", tmp_path / "f.qdimacs"], capture_output=True).returncode
        assert all(code == (10 if qbf.solve(formula, rule).truth else 20) for rule in RULES)


def test_every_statement_holds_and_has_cases():
    findings = qbf.check([SMALL, *map(qbf.parse, ("exists x: (x) & ()", "true", "false"))])
    assert len(findings) == len(STATEMENTS)
    assert all(
        f.cases and f.exhaustive and not f.counterexample and not f.undecided for f in findings
    )


def test_a_large_formula_is_sampled_by_seed():
    first, second = (qbf.check(FORMULAS[2], sample=30, limit=500) for _ in range(2))
    assert first == second
    assert {f.key: f.exhaustive for f in first}.items() >= {("guard", False), ("prefix", True)}
    assert not any(f.counterexample for f in first)


def test_the_check_can_fail():
    findings = {f.key: f for f in qbf.check(SMALL, group_order=range(12, 0, -1))}
    assert findings["guard"].counterexample
    assert findings["construction"].counterexample is None
    assert sum(bool(f.counterexample) for f in findings.values()) > 10
    with pytest.raises(InputError, match="each of 1 to 12"):
        qbf.reduce(SMALL, "1,2,3")
