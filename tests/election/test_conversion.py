"""`solve` and `solve_many` compare margins exactly, whatever holds them."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from stablevote import InputError, Tournament, solve, solve_many
from stablevote.rules import Definition

LONG = np.longdouble
LONG_STEP = np.finfo(LONG).eps


def cycle(small, middle, large):
    """Candidate 2 has the smallest loss, and wins alone unless two margins are rounded to one."""
    return [[0, large, -middle], [-large, 0, small], [middle, -small, 0]]


def both_ways(margins):
    many = tuple(np.flatnonzero(solve_many([margins])[0]))
    assert solve(Tournament(margins)).winners == many
    if isinstance(margins, np.ndarray):
        assert tuple(np.flatnonzero(solve_many(margins[None])[0])) == many
    return many


@pytest.mark.parametrize(
    "margins",
    [
        cycle(2.0**53, 2**53 + 1, 2**53 + 2),
        cycle(2**60 - 1, 2.0**60, 2**60 + 1),
        cycle(2**63, 2**63 + 1, 1e30),
        cycle(10**400, 10**400 + 1, 10**400 + Fraction(3, 2)),
        cycle(np.float32(2**60), np.int64(2**60 + 1), np.float64(2**61)),
        cycle(np.float64(2**70), 2**70 + 1, LONG(2**71)),
        cycle(LONG(1), 1 + LONG_STEP, 2),
        np.array(cycle(1, 1 + LONG_STEP, 1 + 2 * LONG_STEP), LONG),
        np.array(cycle(1, 2, 3), LONG) * np.finfo(LONG).smallest_normal,
        np.array(cycle(1, 2, 3), LONG) * (np.finfo(LONG).max / 4),
        np.array(cycle(2**63 - 3, 2**63 - 2, 2**63 - 1)),
        np.array(cycle(1, 2, 3), np.float16),
        np.asfortranarray(cycle(1, 2, 3)),
        cycle(Decimal("0.1"), Decimal("0.1000000000000000000001"), Fraction(1, 9)),
        cycle(Fraction(1, 10**400), Fraction(2, 10**400), 0.5),
    ],
)
def test_close_margins_stay_apart(margins):
    assert both_ways(margins) == (2,)


def test_equal_margins_of_different_kinds_tie():
    assert both_ways(cycle(2.0**60, 2**60, Fraction(2**60))) == (0, 1, 2)
    edges = [(0, 1, 2.0**60), (1, 2, 2**60), (2, 0, np.float32(2**60))]
    assert solve(Tournament.from_edges(edges)).winners == (0, 1, 2)


def test_a_stack_may_mix_arrays_of_integers_and_floats():
    stack = [np.array(cycle(2**60, 2**60 + 1, 2**60 + 2)), np.array(cycle(0.5, 0.5, 0.5))]
    assert solve_many(stack).tolist() == [[False, False, True], [True, True, True]]


def test_a_frame_may_mix_columns_of_integers_and_floats():
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame(cycle(2**60, 2**60 + 1, 2**61))
    padded = frame.reindex(index=range(4), columns=range(4), fill_value=0)
    padded.loc[3] = [-1, -1, -1, 0]
    padded[3] = [1.0, 1.0, 1.0, 0.0]
    assert both_ways(padded) == (2,)


def test_large_integers_beside_floats_are_shown_whole():
    margins = cycle(0.5, 2**60 + 1, 2**60 + 2)
    assert Tournament(margins).margins.tolist() == margins


def test_tournaments_that_differ_only_beyond_a_float_are_unequal():
    third, step = Fraction(1, 3), Fraction(1, 10**30)
    assert Tournament(cycle(third, third, 1)) != Tournament(cycle(third, third + step, 1))
    assert Tournament(cycle(1, 2, 3)) == Tournament(cycle(1.0, Fraction(2), 3))


@pytest.mark.parametrize(
    "margins",
    [
        [[0, 2**60 + 1], [-(2.0**60), 0]],
        np.array([[0, 1 + LONG_STEP], [-1, 0]], LONG),
        np.array([[0, 2**64 - 1], [1, 0]], np.uint64),
        [[10**30, 10**30], [-(10**30), 10**30]],
        [[0, 10**30], [float("nan"), 0]],
        np.array([[0, np.inf], [-np.inf, 0]], LONG),
        [[0, 1j], [-1j, 0]],
        [[0, None], [None, 0]],
    ],
)
def test_both_refuse_what_only_rounding_would_mend(margins):
    with pytest.raises(InputError):
        Tournament(margins)
    with pytest.raises(InputError):
        solve_many([margins])


NEAR = st.builds(
    lambda kind, base, step, sign: sign * kind(base + step),
    st.sampled_from([int, float, Fraction, Decimal]),
    st.sampled_from([2, 2**53, 2**63, 2**70]),
    st.integers(-2, 2),
    st.sampled_from([1, -1]),
)


@given(st.lists(NEAR, min_size=6, max_size=6))
def test_any_mixture_agrees_with_the_definition(values):
    margins = [[0] * 4 for _ in range(4)]
    for a, b, value in zip(*np.triu_indices(4, 1), values, strict=True):
        margins[a][b], margins[b][a] = value, -value
    fractions = [[Fraction(cell) for cell in row] for row in margins]
    assert set(both_ways(margins)) == Definition(fractions, "sv").winners(frozenset(range(4)))
