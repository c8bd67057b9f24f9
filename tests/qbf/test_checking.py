"""The check of the paper's statements: that it can fail, and that it says what it tested."""

import json
from dataclasses import replace

import pytest

from stablevote import InputError, Tournament, qbf, realize
from stablevote.qbf.families import Subject
from stablevote.qbf.statements import STATEMENTS
from support import EXAMPLES

XOR = qbf.read(EXAMPLES / "xor.qdimacs")
PARTS = [(statement, part) for statement in STATEMENTS for part in statement.parts]


def built(reduction):
    return lambda patch: patch.setattr("stablevote.qbf.checking.reduce", lambda *_: reduction)


def edge_scaled(a, b, factor):
    reduction = qbf.reduce(XOR)
    tournament, margins = reduction.tournament, reduction.tournament.margins.copy()
    i, j = tournament.index(a), tournament.index(b)
    margins[[i, j], [j, i]] *= factor
    return built(replace(reduction, tournament=Tournament(margins, tournament.candidates)))


def defeats_backwards(patch):
    true_defeats = Subject.defeats
    patch.setattr(Subject, "defeats", lambda self, graph: true_defeats(self, graph).T)


def sv_prefers_guards(patch):
    true_winner = Subject.winner

    def winner(self, graph, rule="ssv"):
        guards = sorted(name for name in graph if name[0] == "X")
        return guards[0] if guards and rule == "sv" else true_winner(self, graph, rule)

    patch.setattr(Subject, "winner", winner)


def ballots_for_other_margins(patch):
    patch.setattr(
        "stablevote.qbf.statements.realize", lambda t: realize(Tournament(-t.margins, t.candidates))
    )


# Each fault, with the statements that must catch it. A key alone stands for all its parts.
FAULTS = [
    (edge_scaled("C", "D", 2), ["construction"]),
    (
        edge_scaled("D", "F1", -1),
        [
            *("prefix", "unsat", "adding-literals", "d-without-c", "one-unsat-clause"),
            *("unsat-order", "reachability", "decomposition", "d-alone"),
            *(f"admissible-winners({part})" for part in "acd"),
        ],
    ),
    (
        edge_scaled("C", "F1", -1),
        ["ssv-decides", "sat", "sat-induction", "no-clauses", "c-without-d", "sv-decides"],
    ),
    (edge_scaled("C", "T2", -1), ["c-alone"]),
    (edge_scaled("F1", "X1", -1), ["guard", "clause"]),
    (edge_scaled("L1", "F1", -1), ["admissible-winners(b)"]),
    (edge_scaled("X1", "F2", -1), ["families(2) clause winner", "families(2) literal winner"]),
    (built(qbf.reduce(XOR, [*range(2, 13), 1])), ["families(1)", "literals"]),
    (defeats_backwards, ["blocking", "undefeated"]),
    (sv_prefers_guards, ["sv-agrees"]),
    (ballots_for_other_margins, ["ballots"]),
]


@pytest.mark.parametrize(("statement", "part"), PARTS, ids=[s.key + part for s, part in PARTS])
def test_a_planted_fault_makes_each_part_of_each_statement_fail(monkeypatch, statement, part):
    alone = replace(statement, parts={part: statement.parts[part]})
    monkeypatch.setattr("stablevote.qbf.checking.STATEMENTS", [alone])
    assert qbf.check(XOR)[0].status == "holds"
    (plant,) = (fault for fault, keys in FAULTS if {statement.key, statement.key + part} & {*keys})
    plant(monkeypatch)
    assert qbf.check(XOR)[0].status == "fails"


def test_sampling_reaches_literal_and_clause_winners():
    formulas = qbf.random_formulas(3, variables=4, clauses=5)
    findings = qbf.check(formulas, only=["5.3", "5.6", "5.7"], sample=60)
    assert [(f.status, f.exhaustive, len(f.parts)) for f in findings] == [
        ("holds", False, parts) for parts in (3, 2, 2)
    ]


def test_the_steered_sample_holds_only_graphs_that_the_recursion_meets():
    reduction = qbf.reduce(qbf.random_formula(3, 3, 1, width=2))
    every, some = (Subject(reduction, limit, 200, 0, 10).reachable for limit in (20000, 1))
    assert (every.exhaustive, some.exhaustive) == (True, False)
    assert set(some.graphs) < set(every.graphs)


def test_a_statement_gets_the_same_sample_alone():
    formula = qbf.random_formula(4, 5)
    together = qbf.check(formula, limit=50, sample=20)
    assert qbf.check(formula, only="clause", limit=50, sample=20)[0] in together


def test_no_cases_is_not_a_success(cli):
    never_sat = "exists x: (x) & (~x)"
    asked = cli("qbf", "check", never_sat, "--only", "4.3")
    assert (asked.exit_code, "not tested" in asked.stdout, "holds" in asked.stdout) == (3, 1, 0)
    whole = cli("qbf", "check", never_sat, "--json")
    status = {row["key"]: row["status"] for row in json.loads(whole.stdout)["statements"]}
    assert (whole.exit_code, status["sat"], status["unsat"]) == (0, "not tested", "holds")
    assert cli("qbf", "check", never_sat, "--limit", 1, "--sample", 1).exit_code == 3

    (finding,) = qbf.check(qbf.parse("exists x: true"), only="5.4")
    assert (finding.status, finding.untested_parts) == ("partly tested", ("(c)",))


@pytest.mark.parametrize(
    ("only", "keys", "parts"),
    [
        ("4.2", ["guard"], []),
        ("Lemma 4.3", ["sat"], []),
        ("4.10,4.1", ["ssv-decides", "c-without-d"], []),
        ("4.2.1", ["unsat-order"], []),
        ("proof of lemma 4.3", ["sat-induction"], []),
        ("P(j)", ["prefix"], []),
        ("d.2, A", ["ballots", "d-alone"], []),
        ("5.6", ["literals"], ["(a)", "(b)"]),
        ("Lemma 5.6(b)", ["literals"], ["(b)"]),
        ("5.4c", ["admissible-winners"], ["(c)"]),
        ("5.3(2)", ["families"], ["(2) clause winner", "(2) literal winner"]),
    ],
)
def test_only_takes_the_papers_numbers(only, keys, parts):
    findings = qbf.check([], only=only)
    assert [finding.key for finding in findings] == keys
    assert [name for name, _ in findings[0].parts] == parts


@pytest.mark.parametrize("only", ["4.11", "5.31", "Lemma 4.6", "5.6(c)", ""])
def test_an_unknown_statement(only):
    with pytest.raises(InputError, match=r"4\.2 \(guard\)"):
        qbf.check(XOR, only=only)


def test_an_order_that_elects_neither_c_nor_d(cli):
    order = "12,11,10,9,8,7,6,5,4,3,2,1"
    decision = qbf.solve(XOR, group_order=order)
    assert (decision.truth, decision.result.winners) == (None, (decision.stray_winner,))
    assert qbf.solve(XOR).stray_winner is None
    result = cli("qbf", "solve", str(XOR), "--group-order", order)
    assert result.exit_code == 1
    assert "neither C nor D" in result.stdout
    assert "undecided" not in result.output.lower()
