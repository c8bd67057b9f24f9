import contextlib
import itertools
import random
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from stablevote import InputError, qbf

CLAUSES = st.lists(st.lists(st.integers(-5, 5).filter(bool), max_size=4), max_size=6)
PREFIXES = st.lists(st.tuples(st.sampled_from("ea"), st.integers(1, 6)), unique_by=lambda q: q[1])


def by_brute_force(prefix, clauses, true=frozenset()):
    if not prefix:
        return all(any((abs(x) in true) == (x > 0) for x in clause) for clause in clauses)
    (quantifier, variable), *rest = prefix
    branches = (by_brute_force(rest, clauses, true | extra) for extra in ({variable}, set()))
    return any(branches) if quantifier == "e" else all(branches)


@given(PREFIXES, CLAUSES)
def test_normalising_keeps_the_truth_and_the_text_reads_back(prefix, clauses):
    formula = qbf.Formula(prefix, clauses)
    free = [("e", v) for v in range(1, 7) if v not in [v for _, v in prefix]]
    truth = by_brute_force(free + prefix, clauses)
    assert formula.evaluate() == truth
    assert all(len({abs(x) for x in clause}) == len(clause) for clause in formula.clauses)
    assert qbf.parse(formula.to_qdimacs()) == formula
    assert str(qbf.parse(str(formula))) == str(formula)
    assert qbf.solve(formula).truth == qbf.solve(formula, "ssv").truth == truth


@pytest.mark.parametrize(
    ("text", "normal"),
    [
        ("∀x ∃y. (x ∨ y) ∧ (¬x ∨ ¬y)", "forall x exists y: (x | y) & (~x | ~y)"),
        ("exists a, b: (a or not b) and c", "exists c exists a exists b: (a | ~b) & (c)"),
        ("x | !x", "true"),
        ("false", "()"),
        ("forall x exists y: x -> y", "forall x exists y: (~x | y)"),
        ("exists a b c: a & b -> c", "exists a exists b exists c: (~a | ~b | c)"),
        ("exists a b: (a => b => ~a) & ((b) → a | b) & a", "exists a exists b: (~a | ~b) & (a)"),
        ("exists a b: (a <-> -b)", "exists a exists b: (~a | ~b) & (a | b)"),
        ("exists a b: ~(a & b) & ~(a | b)", "exists a exists b: (~a | ~b) & (~a) & (~b)"),
        ("p cnf 0 0", "true"),
        ("p cnf 0 1\n0", "()"),
        ("c hi\np cnf 2 2\na 1 0\n1 1\n-2 0 2 0\n%\n0", "exists x2 forall x1: (x1 | ~x2) & (x2)"),
    ],
)
def test_parsing(text, normal):
    assert str(qbf.parse(text)) == normal


def test_writing_plain_dimacs(tmp_path):
    qbf.write(qbf.parse("(a | ~b) & b"), tmp_path / "x.cnf")
    assert (tmp_path / "x.cnf").read_text() == "p cnf 2 2\n1 -2 0\n2 0\n"
    with pytest.raises(InputError, match="universal"):
        qbf.write(qbf.parse("forall a: a"), tmp_path / "x.cnf")


def test_wrong_header_counts_get_a_warning():
    assert "declares 1 variables and 5 clauses" in qbf.parse("p cnf 1 5\n1 2 0").notices[0]
    assert qbf.parse("p cnf 2 1\n1 2 0").notices == ()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("p cnf 1 1\n1 x 0", "line 2: the literal 'x'"),
        ("p cnf 1 1\ne 1 0\na 1 0", "line 3: variable 1 is quantified twice"),
        ("p cnf 1 1\n1 0\ne 1 0", "line 3: a quantifier line"),
        ("(a & b) | c", "conjunction of clauses"),
        ("a | b & c", "brackets"),
        ("a & b | c", "conjunction of clauses"),
        ("forall x forall x: x", "not yet quantified"),
        ("a &", "last '&'"),
        ("a | b -> c", "conjunction of clauses"),
        ("a & b <-> c", "'<->' joins two literals"),
        ("a ->", "found the end, but expected a variable"),
        ("-> a", "found '->', but expected a variable"),
        ("a & forall x: x", "all quantifiers come first"),
        ("(" * 2000, "nested"),
        ("forall x:", "a clause"),
    ],
)
def test_errors(text, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        qbf.parse(text)


@pytest.mark.parametrize(
    "text", ["forall x exists y: (x | y) & (~x | ~y)", "p cnf 2 2\na 1 0\ne 2 0\n1 2 0\n-1 -2 0"]
)
def test_damage_gives_a_formula_or_our_own_error(text):
    rng, parsed = random.Random(0), 0
    for _ in range(2000):
        at = rng.randrange(len(text))
        with contextlib.suppress(InputError):
            qbf.parse(
                text[:at]
                + rng.choice(["", *"()|&~:-0 9\nep²#"])
                + text[at + rng.choice((0, 1, 5, 99)) :]
            )
            parsed += 1
    assert 0 < parsed < 2000


EXPRESSIONS = st.recursive(
    st.sampled_from("abc").map(lambda name: (name, name)),
    lambda inner: (
        inner.map(lambda x: (f"~{x[0]}", f"(not {x[1]})"))
        | st.tuples(
            inner, st.sampled_from([("&", "&"), ("|", "|"), ("->", "<="), ("<->", "==")]), inner
        ).map(lambda parts: tuple(f"({' '.join(side)})" for side in zip(*parts, strict=True)))
    ),
    max_leaves=5,
)


@given(EXPRESSIONS)
def test_connectives_mean_what_they_do_in_python(expression):
    typed, python = expression
    try:
        formula = qbf.parse(f"exists a b c: {typed}")
    except InputError as error:
        assert "conjunction of clauses" in error.cause or "two literals" in error.cause
        return
    for values in itertools.product((True, False), repeat=3):
        assert formula.evaluate(values) == eval(python, dict(zip("abc", values, strict=True)))
