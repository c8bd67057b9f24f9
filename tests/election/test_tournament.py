from fractions import Fraction

import numpy as np
import pytest

from stablevote import InputError, Tournament, solve


def test_names_default_to_numbers_and_the_matrix_is_a_private_copy():
    matrix = np.array([[0, 2], [-2, 0]])
    tournament = Tournament(matrix)
    matrix[0, 1] = 9
    assert tournament.candidates == (0, 1)
    assert tournament.margin(0, 1) == 2
    with pytest.raises(ValueError, match="read-only"):
        tournament.margins[0, 1] = 9


@pytest.mark.parametrize(
    ("margins", "cause"),
    [
        ([[0, 1], [1, 0]], "not skew-symmetric"),
        ([[1, 1], [-1, 0]], "diagonal"),
        ([[0, 1], [-1]], "differ in length"),
        ([[0, 1, 2], [-1, 0, 3]], "square"),
        ([], "square"),
        ([[0, float("nan")], [float("nan"), 0]], "finite"),
        ([[0, float("inf")], [-float("inf"), 0]], "finite"),
        ([["a", "b"], ["c", "d"]], "numbers"),
        ([[0, None], [None, 0]], "finite"),
        (np.array([[0, 255], [1, 0]], np.uint8), "not skew-symmetric"),
        (np.array([[0, -(2**63)], [-(2**63), 0]]), "not skew-symmetric"),
        (range(10**9), "over the limit"),
    ],
)
def test_bad_matrices(margins, cause):
    with pytest.raises(InputError, match=cause):
        Tournament(margins)


def test_bad_names():
    with pytest.raises(InputError, match="two candidates are named 'a'"):
        Tournament([[0, 1], [-1, 0]], "aa")
    with pytest.raises(InputError, match="3 names"):
        Tournament([[0, 1], [-1, 0]], "abc")


def test_edge_lists():
    tournament = Tournament.from_edges([("a", "b", 3), ("b", "a", -3), ("c", "a", 0.5)], "abcd")
    assert tournament.margins.tolist()[0] == [0, 3, -0.5, 0]
    with pytest.raises(InputError, match="disagree"):
        Tournament.from_edges([("a", "b", 3), ("b", "a", 1)])
    with pytest.raises(InputError, match="unknown candidate 'z'"):
        Tournament.from_edges([("a", "z", 3)], "ab")


@pytest.mark.parametrize(
    ("base", "step"),
    [(2**40, 1), (2**60, 1), (10**30, 1), (1.0, 2**-50), (Fraction(1, 3), Fraction(1, 10**30))],
)
def test_margins_that_barely_differ_do_not_tie(base, step):
    x, y, z = base + 2 * step, base, base + step
    cycle = Tournament([[0, x, -z], [-x, 0, y], [z, -y, 0]])
    assert solve(cycle).winners == (2,)
    assert solve(cycle.without(2)).winners == (0,)
