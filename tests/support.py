"""Elections for tests, and the oracle."""

import json
import re
import sys
import time
from pathlib import Path

import numpy as np
from hypothesis import strategies as st

from stablevote import Profile, Tournament, solve_many
from stablevote.formats import Options, read_file
from stablevote.rules import Definition

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared" / "data"
EXAMPLES = ROOT / "examples"
COMMAND = [sys.executable, "-m", "stablevote"]
RULES = ("sv", "ssv")

# Figure 3 of the paper.
FOUR = Tournament.from_edges(
    [("a", "b", 6), ("b", "c", 5), ("c", "a", 4), ("a", "d", 3), ("b", "d", 2), ("d", "c", 1)]
)


# Figure 2 of the paper, after Holliday and Pacuit: SSV elects a, and SV elects b.
SEVEN = Tournament.from_edges(
    [
        (pair[0], pair[1], margin)
        for margin, pair in enumerate(
            re.findall("..", "dggadefddccefabddafbacbaebcbbggcfgcfefaege"), 1
        )
    ],
    "abcdefg",
)


def skew(upper):
    upper = np.triu(upper, 1)
    return upper - upper.T


def uniform(n, seed=0):
    """Distinct random margins."""
    rng = np.random.default_rng(seed)
    return Tournament(
        skew((rng.permutation(n * n) + 1).reshape(n, n) * rng.choice((-1, 1), (n, n)))
    )


def few_voters(n, voters, seed, spread=1.0):
    """Ballots that stray from one order: a few leaders, many also-rans, and ties everywhere."""
    rng = np.random.default_rng(seed)
    rankings = np.argsort(np.arange(n) + rng.random((voters, n)) * n * spread, axis=1)
    return Profile(rankings.tolist(), candidates=range(n)).tournament()


def leaders_and_rest(n, leaders, seed):
    rng = np.random.default_rng(seed)
    margins = rng.integers(-2, 3, (n, n))
    margins[:leaders, :leaders] = rng.integers(-1, 2, (leaders, leaders)) * rng.integers(2)
    margins[:leaders, leaders:] = rng.integers(2, 4, (leaders, n - leaders))
    return Tournament(skew(margins))


def rules_differ(n, seed):
    """SV and SSV almost never differ by chance. This grows SEVEN at random while they still do."""
    rng = np.random.default_rng(seed)
    margins = 2 * SEVEN.margins
    for turn in range(4 * n):
        size = min(len(margins) + (turn % 2), n)
        tries = np.zeros((40, size, size), np.int64)
        tries[:, : len(margins), : len(margins)] = margins
        for matrix in tries:
            if size > len(margins):
                like = margins[rng.integers(size - 1)] if rng.random() < 0.5 else -rng.integers(45)
                matrix[-1, :-1] = like + rng.integers(-12, 13, size - 1)
                matrix[:-1, -1] = -matrix[-1, :-1]
            a, b = rng.choice(size, 2, replace=False)
            matrix[a, b] += rng.integers(-4, 5)
            matrix[b, a] = -matrix[a, b]
        differ = (solve_many(tries, "sv") != solve_many(tries, "ssv")).any(axis=1)
        margins = tries[differ.argmax()] if differ.any() else margins
    order = rng.permutation(len(margins))
    return Tournament(margins[np.ix_(order, order)])


def reference(tournament, rule, members=None):
    members = range(len(tournament.candidates)) if members is None else members
    found = Definition(tournament.margins.tolist(), rule).winners(frozenset(members))
    return tuple(tournament.candidates[i] for i in sorted(found))


def read_text(text, name="ballots", **options):
    return read_file(name, Options(**options), text if isinstance(text, bytes) else text.encode())


def margins_by_name(election):
    t = election.tournament() if isinstance(election, Profile) else election
    return {(a, b): t.margin(a, b) for a in t.candidates for b in t.candidates}


def rows_in(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


def wait_for(condition, seconds=120):
    end = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < end, "gave up waiting"
        time.sleep(0.01)


@st.composite
def rankings(draw, candidates):
    ranks = draw(st.dictionaries(st.sampled_from(candidates), st.integers(1, len(candidates))))
    return [[c for c in ranks if ranks[c] == rank] for rank in sorted(set(ranks.values()))]


@st.composite
def profiles(draw, names=None, weights=None, unranked=("last", "ignore")):
    candidates = list(range(draw(st.integers(1, 7)))) if names is None else draw(names)
    ballots = draw(
        st.lists(rankings(candidates) | st.permutations(candidates), min_size=1, max_size=6)
    )
    counts = [draw(st.integers(1, 3) if weights is None else weights) for _ in ballots]
    return Profile(ballots, counts, candidates, draw(st.sampled_from(unranked)))


@st.composite
def tournaments(draw, most=8):
    """Tied, zero and distinct margins, and margins from a few ballots."""
    n, seed = draw(st.integers(1, most)), draw(st.integers(0, 2**32))
    kind = draw(st.sampled_from(("tied", "distinct", "voters", "ballots", "differ")))
    if kind == "differ":
        return rules_differ(min(most, 8), seed)
    if kind == "tied":
        size = draw(st.integers(1, 4))
        return Tournament(skew(np.random.default_rng(seed).integers(-size, size + 1, (n, n))))
    if kind == "voters":
        return few_voters(n, draw(st.integers(2, 5)), seed, spread=3)
    return uniform(n, seed) if kind == "distinct" else draw(profiles()).tournament()
