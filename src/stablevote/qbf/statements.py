"""The statements of the paper, as printed.

Each takes one graph and returns None if its hypotheses do not hold there, and otherwise whether
its conclusion does.
"""

from __future__ import annotations

from collections.abc import Callable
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
    test: Test


STATEMENTS: list[Statement] = []


def _statement(label: str, claim: str, family: str) -> Callable[[Test], Test]:
    def register(test: Test) -> Test:
        key = test.__name__.replace("_", "-")
        STATEMENTS.append(Statement(key, label, claim, attrgetter(family), test))
        return test

    return register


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


@_statement(
    "Corollary 5.3", "With no guard, or a clause or literal winner, it is admissible", "reachable"
)
def families(s: Subject, graph: Graph) -> bool | None:
    applies = not _of_kind(graph, "X") or s.winner(graph)[0] in "LTF"
    return s.reduction.is_admissible(graph) if applies else None


@_statement("Claim 5.4", "The winners of admissible graphs, (a) to (d)", "admissible")
def admissible_winners(s: Subject, graph: Graph) -> bool:
    winner, first = s.winner(graph), s.reduction.first_unsat(graph)
    return (
        (not graph >= {"C", "D"} or winner in ("C", "D"))
        and (winner != "C" or first == 0)
        and (winner[0] != "L" or ("D" not in graph and winner == f"L{first}"))
        and (not _is_literal(winner) or (not _of_kind(graph, "CD") and first == 0))
    )


@_statement("Lemma 5.5", "An SSV winner that is no literal is undefeated", "reachable")
def undefeated(s: Subject, graph: Graph) -> bool | None:
    winner = s.winner(graph)
    return None if _is_literal(winner) else not s.defeaters(graph)[winner]


@_statement("Lemma 5.6", "Literals are immaterial, (a) and (b)", "reachable")
def literals(s: Subject, graph: Graph) -> bool:
    winner, defeaters = s.winner(graph), s.defeaters(graph)
    if not _is_literal(winner):
        return all(winner in defeaters[literal] for literal in _of_kind(graph, "TF"))
    standing = [name for name in graph if not defeaters[name]]
    return all(map(_is_literal, [*standing, s.winner(graph, "sv")]))


@_statement("Lemma 5.7", "SV agrees with SSV, or both elect literals", "reachable")
def sv_agrees(s: Subject, graph: Graph) -> bool:
    simple, stable = s.winner(graph), s.winner(graph, "sv")
    return _is_literal(stable) if _is_literal(simple) else stable == simple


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
