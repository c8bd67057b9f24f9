"""The statements of the paper, as printed.

Each takes one graph and returns None if its hypotheses do not hold there, and otherwise whether
its conclusion does. A statement with several parts has a test for each, so that a part that no
graph reached is seen not to have been tested.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from operator import attrgetter

import numpy as np

from ..election import Tournament, realize
from .families import Family, Graph, Subject

Test = Callable[[Subject, Graph], bool | None]


@dataclass(frozen=True)
class Statement:
    key: str
    label: str
    """Its number in the paper."""
    claim: str
    family: Callable[[Subject], Family]
    parts: Mapping[str, Test]
    """By name, such as "(a)". The only part of a simple statement has the empty name."""


STATEMENTS: list[Statement] = []


def _statement(label: str, claim: str, family: str) -> Callable[[Test], Test]:
    def register(test: Test) -> Test:
        _in_parts(test.__name__.replace("_", "-"), label, claim, family, {"": test})
        return test

    return register


def _in_parts(key: str, label: str, claim: str, family: str, parts: Mapping[str, Test]) -> None:
    STATEMENTS.append(Statement(key, label, claim, attrgetter(family), parts))


def _of_kind(graph: Graph, kinds: str) -> set[str]:
    return {name for name in graph if name[0] in kinds}


def _is_literal(name: str) -> bool:
    return name[0] in "TF"


def _verdict(truth: bool) -> str:
    return "C" if truth else "D"


def _assignment(s: Subject, graph: Graph) -> list[bool]:
    present = ((f"T{i}" in graph, f"F{i}" in graph) for i in range(1, s.n + 1))
    return [true for true, false in present if true != false]


def _paired_core(graph: Graph) -> Graph:
    return graph - {name for name in _of_kind(graph, "TF") if f"X{name[1:]}" not in graph}


@_statement("Section 3", "G(Φ) has 3n+m+2 candidates and the margins 1, 2, 3, ...", "whole")
def construction(s: Subject, graph: Graph) -> bool:
    sizes = np.abs(s.reduction.tournament.margins[np.triu_indices(len(graph), 1)])
    return len(graph) == 3 * s.n + s.m + 2 and sorted(sizes) == list(range(1, len(sizes) + 1))


@_statement("Theorem 4.1", "SSV elects C if Φ is true, and D if not", "whole")
def ssv_decides(s: Subject, graph: Graph) -> bool:
    return s.winner(graph) == _verdict(s.reduction.formula.evaluate())


@_statement("P(j)", "A prefix graph's winner is the truth of the rest of Φ", "prefixes")
def prefix(s: Subject, graph: Graph) -> bool:
    return s.winner(graph) == _verdict(s.reduction.formula.evaluate(_assignment(s, graph)))


@_statement("Lemma 4.2", "Guard Xi wins exactly if FirstX = i", "subsets")
def guard(s: Subject, graph: Graph) -> bool:
    first, winner = s.reduction.first_x(graph), s.winner(graph)
    return winner == f"X{first}" if first else winner[0] != "X"


@_statement("Lemma 4.3", "C wins a SAT full-assignment graph", "full_assignments")
def sat(s: Subject, graph: Graph) -> bool | None:
    return s.winner(graph) == "C" if s.reduction.formula.evaluate(_assignment(s, graph)) else None


@_statement(
    "Proof of Lemma 4.3", "C wins with D, paired literals and clauses that they satisfy", "paired"
)
def sat_induction(s: Subject, graph: Graph) -> bool | None:
    return None if s.reduction.first_unsat(graph) else s.winner(graph) == "C"


@_statement("Lemma 4.4", "D wins an UNSAT admissible graph with C and D", "admissible")
def unsat(s: Subject, graph: Graph) -> bool | None:
    return (
        s.winner(graph) == "D" if graph >= {"C", "D"} and s.reduction.first_unsat(graph) else None
    )


@_statement("Lemma 4.5", "Without D, clause Lk wins exactly if FirstUnsat = k", "admissible")
def clause(s: Subject, graph: Graph) -> bool | None:
    if "D" in graph:
        return None
    first, winner = s.reduction.first_unsat(graph), s.winner(graph)
    return winner == f"L{first}" if first else winner[0] != "L"


@_statement("Claim 4.6", "Adding single literals keeps a winner C or D", "admissible")
def adding_literals(s: Subject, graph: Graph) -> bool | None:
    core = _paired_core(graph)
    return s.winner(graph) == s.winner(core) if core and s.winner(core) in ("C", "D") else None


@_statement("Claim 4.7", "D wins an admissible graph without C", "admissible")
def d_without_c(s: Subject, graph: Graph) -> bool | None:
    return s.winner(graph) == "D" if _of_kind(graph, "CD") == {"D"} else None


@_statement("Claim 4.8", "D wins with C and one clause, which is unsatisfied", "admissible")
def one_unsat_clause(s: Subject, graph: Graph) -> bool | None:
    return unsat(s, graph) if len(_of_kind(graph, "L")) == 1 else None


@_statement("Claim 4.9", "C wins with D and no clauses", "admissible")
def no_clauses(s: Subject, graph: Graph) -> bool | None:
    return s.winner(graph) == "C" if _of_kind(graph, "CDL") == {"C", "D"} else None


@_statement("Claim 4.10", "C wins a SAT admissible graph without D", "admissible")
def c_without_d(s: Subject, graph: Graph) -> bool | None:
    applies = _of_kind(graph, "CD") == {"C"} and not s.reduction.first_unsat(graph)
    return s.winner(graph) == "C" if applies else None


@_statement("Section 4.2.1", "The elimination order of an UNSAT graph", "full_assignments")
def unsat_order(s: Subject, graph: Graph) -> bool | None:
    clauses = [f"L{k}" for k in range(1, s.m + 1)]
    literals = _of_kind(graph, "TF")
    false = [name for name in clauses if s.reduction.first_unsat(literals | {name})]
    if not false:
        return None
    clauses.remove(false[-1])
    pairs = [name for i in range(s.n, 0, -1) for name in (f"X{i}", *literals & {f"T{i}", f"F{i}"})]
    return s.elimination_order(graph) == [*clauses, "C", false[-1], *pairs]


@_statement("Observation 5.1", "B defeats A if nothing as strong leaves A or enters B", "subsets")
def blocking(s: Subject, graph: Graph) -> bool | None:
    members = s.members(graph)
    w = s.reduction.tournament.margins[members][:, members]
    loss = w.T  # [a, b]: by how much b beats a
    blocked = (loss > 0) & ((w.max(axis=1)[:, None] < loss) | (w.max(axis=0) < loss))
    return bool(s.defeats(graph)[blocked].all()) if blocked.any() else None


@_statement(
    "Claim 5.2", "The recursion meets only prefix, admissible and FirstX graphs", "reachable"
)
def reachability(s: Subject, graph: Graph) -> bool:
    r = s.reduction
    return r.is_admissible(graph) or bool(r.first_x(graph)) or r.is_prefix_graph(graph)


def _admissible_without_guards(s: Subject, graph: Graph) -> bool | None:
    return None if _of_kind(graph, "X") else s.reduction.is_admissible(graph)


def _admissible_if_a_clause_wins(s: Subject, graph: Graph) -> bool | None:
    return s.reduction.is_admissible(graph) if s.winner(graph)[0] == "L" else None


def _admissible_if_a_literal_wins(s: Subject, graph: Graph) -> bool | None:
    return s.reduction.is_admissible(graph) if _is_literal(s.winner(graph)) else None


_in_parts(
    "families",
    "Corollary 5.3",
    "With no guard, or a clause or literal winner, it is admissible",
    "reachable",
    {
        "(1)": _admissible_without_guards,
        "(2) clause winner": _admissible_if_a_clause_wins,
        "(2) literal winner": _admissible_if_a_literal_wins,
    },
)


def _c_or_d_wins_with_both(s: Subject, graph: Graph) -> bool | None:
    return s.winner(graph) in ("C", "D") if graph >= {"C", "D"} else None


def _c_wins_only_if_sat(s: Subject, graph: Graph) -> bool | None:
    return not s.reduction.first_unsat(graph) if s.winner(graph) == "C" else None


def _only_the_first_unsat_clause_wins(s: Subject, graph: Graph) -> bool | None:
    if s.winner(graph)[0] != "L":
        return None
    return "D" not in graph and s.winner(graph) == f"L{s.reduction.first_unsat(graph)}"


def _a_literal_wins_only_without_c_and_d(s: Subject, graph: Graph) -> bool | None:
    if not _is_literal(s.winner(graph)):
        return None
    return not _of_kind(graph, "CD") and not s.reduction.first_unsat(graph)


_in_parts(
    "admissible-winners",
    "Claim 5.4",
    "The winners of admissible graphs, (a) to (d)",
    "admissible",
    {
        "(a)": _c_or_d_wins_with_both,
        "(b)": _c_wins_only_if_sat,
        "(c)": _only_the_first_unsat_clause_wins,
        "(d)": _a_literal_wins_only_without_c_and_d,
    },
)


@_statement("Lemma 5.5", "An SSV winner that is no literal is undefeated", "reachable")
def undefeated(s: Subject, graph: Graph) -> bool | None:
    winner = s.winner(graph)
    return None if _is_literal(winner) else not s.defeaters(graph)[winner]


def _the_winner_defeats_every_literal(s: Subject, graph: Graph) -> bool | None:
    winner, literals = s.winner(graph), _of_kind(graph, "TF")
    if _is_literal(winner) or not literals:
        return None
    defeaters = s.defeaters(graph)
    return all(winner in defeaters[literal] for literal in literals)


def _only_literals_are_undefeated(s: Subject, graph: Graph) -> bool | None:
    if not _is_literal(s.winner(graph)):
        return None
    standing = [name for name, defeaters in s.defeaters(graph).items() if not defeaters]
    return all(map(_is_literal, [*standing, s.winner(graph, "sv")]))


_in_parts(
    "literals",
    "Lemma 5.6",
    "Literals are immaterial, (a) and (b)",
    "reachable",
    {"(a)": _the_winner_defeats_every_literal, "(b)": _only_literals_are_undefeated},
)


def _the_rules_agree(s: Subject, graph: Graph) -> bool | None:
    return None if _is_literal(s.winner(graph)) else s.winner(graph, "sv") == s.winner(graph)


def _both_elect_literals(s: Subject, graph: Graph) -> bool | None:
    return _is_literal(s.winner(graph, "sv")) if _is_literal(s.winner(graph)) else None


_in_parts(
    "sv-agrees",
    "Lemma 5.7",
    "SV agrees with SSV, or both elect literals",
    "reachable",
    {"other winner": _the_rules_agree, "literal winner": _both_elect_literals},
)


@_statement("Theorem 5.8", "SV elects C if Φ is true, and D if not", "whole")
def sv_decides(s: Subject, graph: Graph) -> bool:
    return s.winner(graph, "sv") == _verdict(s.reduction.formula.evaluate())


@_statement("Appendix A", "K(K+1) ballots give the K doubled margins", "whole")
def ballots(s: Subject, graph: Graph) -> bool:
    doubled = Tournament(2 * s.reduction.tournament.margins, s.names)
    profile, pairs = realize(doubled).profile, len(graph) * (len(graph) - 1) // 2
    return profile.tournament() == doubled and profile.voters == pairs * (pairs + 1)


@_statement(
    "Observation D.1", "An admissible graph is a paired core plus single literals", "admissible"
)
def decomposition(s: Subject, graph: Graph) -> bool:
    core = _paired_core(graph)
    indices = [sorted(name[1:] for name in _of_kind(core, kinds)) for kinds in ("X", "TF")]
    return indices[0] == indices[1] and adding_literals(s, graph) is not False


@_statement("Claim D.2", "D wins without C or clauses", "admissible")
def d_alone(s: Subject, graph: Graph) -> bool | None:
    return s.winner(graph) == "D" if _of_kind(graph, "CDL") == {"D"} else None


@_statement("Claim D.3", "C wins without D or clauses", "admissible")
def c_alone(s: Subject, graph: Graph) -> bool | None:
    return s.winner(graph) == "C" if _of_kind(graph, "CDL") == {"C"} else None
