import inspect
import itertools
import subprocess
import sys
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings

from samples import TIED
from stablevote import InputError, draw, explain, rank, read, report, solve, write
from stablevote.adapters import as_election
from support import FOUR, margins_by_name, profiles

EDGES = [(a, b, m) for (a, b), m in margins_by_name(FOUR).items() if m > 0]


def test_plain_containers():
    assert solve([["a", "b"], ["b", "a"], ["b", "a"]]).winners == ("b",)
    assert solve([[0, 1, 2], [1, 0, 2], [1, 2, 0]]).winners == (1,)
    assert solve(np.array([[0, 1, 2], [1, 0, 2], [1, 2, 0]])).winners == (1,)
    assert solve(Counter({("a", "b"): 2, ("b", "a"): 3})).winners == ("b",)
    assert solve([[0, -1], [1, 0]]).winners == (1,)
    assert solve([[0, 0], [0, 0]]).winners == (0, 1)
    for thing in ("votes.csv", 5, None, [[0, 1], [-2, 0]]):
        with pytest.raises(InputError):
            solve(thing)


def test_networkx():
    nx = pytest.importorskip("networkx")
    graph = nx.DiGraph()
    graph.add_weighted_edges_from(EDGES)
    assert margins_by_name(as_election(graph)) == margins_by_name(FOUR)
    graph.add_edge("b", "a", weight=2)
    assert as_election(graph).margin("a", "b") == 4
    with pytest.raises(InputError, match="directed"):
        solve(graph.to_undirected())


def test_pandas():
    pd = pytest.importorskip("pandas")
    matrix = pd.DataFrame(FOUR.margins, FOUR.candidates, FOUR.candidates)
    assert as_election(matrix.iloc[::-1]) == FOUR
    assert solve(pd.DataFrame(FOUR.margins)).winners == (0,)
    ranks = pd.DataFrame(
        {"Ana": [1, 2, None], "José": [2, None, 1], "Cy": [2, 1, None], "count": [3, 2, 1]}
    )
    assert margins_by_name(as_election(ranks)) == margins_by_name(TIED)
    assert solve(pd.DataFrame({"rank1": ["x", "y", "y"], "rank2": ["y", None, "x"]})).winners == (
        "y",
    )
    assert solve(pd.DataFrame(EDGES, columns=["winner", "loser", "margin"])).winners == ("a",)


def test_votekit():
    votekit = pytest.importorskip("votekit")
    ballots = [
        votekit.RankBallot(ranking=list(map(set, ranks)), weight=w) for w, ranks in TIED.ballots()
    ]
    assert margins_by_name(
        as_election(votekit.RankProfile(ballots=ballots, max_ranking_length=3))
    ) == margins_by_name(TIED)
    scores = votekit.ScoreProfile(ballots=[votekit.ScoreBallot(scores={"a": 1, "b": 5})])
    assert solve(scores).winners == ("b",)


def test_a_score_that_votekit_omits_is_zero():
    votekit = pytest.importorskip("votekit")
    ballot = votekit.ScoreBallot(scores={"a": -1, "b": 0, "c": -2})
    assert solve(votekit.ScoreProfile(ballots=[ballot], candidates=tuple("abc"))).winners == ("b",)


def frame_of(kind, columns):
    module = pytest.importorskip(kind.partition(".")[0])
    return getattr(module, kind.partition(".")[2])(columns)


each_frame = pytest.mark.parametrize(
    "kind",
    [
        "pandas.DataFrame",
        "polars.DataFrame",
        "polars.LazyFrame",
        "pyarrow.table",
        "pyarrow.record_batch",
    ],
)


@each_frame
@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"Ana": [1, 2, None], "José": [2, None, 1], "Cy": [2, 1, None], "count": [3, 2, 1]}, TIED),
        (
            {"ranking": [[["Ana"], ["José", "Cy"]], [["Cy"], ["Ana"]], [["José"]]], "n": [3, 2, 1]},
            TIED,
        ),
        (
            dict(
                zip(["winner", "loser", "margin"], map(list, zip(*EDGES, strict=True)), strict=True)
            ),
            FOUR,
        ),
        ({"": list("abcd"), **dict(zip("abcd", FOUR.margins.T.tolist(), strict=True))}, FOUR),
    ],
    ids=["ranks", "lists", "edges", "matrix"],
)
def test_all_frames_agree(kind, columns, expected):
    assert margins_by_name(as_election(frame_of(kind, columns))) == margins_by_name(expected)


@each_frame
@pytest.mark.parametrize("columns", [{}, {"Ana": [], "Ben": []}])
def test_an_empty_frame(kind, columns):
    with pytest.raises(InputError, match="empty"):
        solve(frame_of(kind, columns))


def test_frames_without_an_index_and_single_columns():
    square = dict(zip("abcd", FOUR.margins.T.tolist(), strict=True))
    assert as_election(frame_of("polars.DataFrame", square)) == FOUR
    for kind in ("polars.Series", "pyarrow.array", "pandas.Series"):
        assert solve(frame_of(kind, [["a", "b"], ["b", "a"], ["b"]])).winners == ("b",)


def test_preflibtools(tmp_path):
    instances = pytest.importorskip("preflibtools.instances")
    write(TIED, tmp_path / "x.toi")
    assert margins_by_name(
        as_election(instances.OrdinalInstance(str(tmp_path / "x.toi")))
    ) == margins_by_name(TIED)


def as_pref_voting(profile):
    from pref_voting.profiles_with_ties import ProfileWithTies

    weights, rankings = zip(*profile.ballots(), strict=True)
    ranks = [{c: i for i, rank in enumerate(ranking, 1) for c in rank} for ranking in rankings]
    theirs = ProfileWithTies(ranks, list(weights), list(profile.candidates))
    if profile.unranked == "last":
        theirs.use_extended_strict_preference()
    return theirs


@settings(max_examples=40)
@given(profiles())
def test_pref_voting_objects_and_the_drop_ins(profile):
    theirs = pytest.importorskip("pref_voting.margin_based_methods")
    from stablevote import pref_voting as ours

    edata = as_pref_voting(profile)
    assert (
        as_election(edata).tournament() == as_election(edata.margin_graph()) == profile.tournament()
    )
    # The original fails with this option whenever there is no weak Condorcet winner.
    weak = edata.weak_condorcet_winner
    edata.weak_condorcet_winner = lambda curr_cands: weak(curr_cands) or []
    some = edata.candidates[::-1][:5]
    strengths = (None, edata.support, lambda a, b: edata.margin(a, b) ** 3)
    for strength, algorithm in itertools.product(strengths, ("basic", "with_condorcet_check")):
        options = {"curr_cands": some, "strength_function": strength, "algorithm": algorithm}
        assert ours.simple_stable_voting(edata, **options) == theirs.simple_stable_voting(
            edata, **options
        )
        for favor, ending in itertools.product((False, True), ("", "_and_early_termination")):
            name = (algorithm + ending).replace("basic_and", "with")
            options |= {"algorithm": name, "favor_weak_condorcet_winners": favor}
            assert ours.stable_voting(edata, **options) == theirs.stable_voting(edata, **options)


@settings(max_examples=25)
@given(profiles())
def test_the_explanations_are_pref_votings(profile):
    theirs = pytest.importorskip("pref_voting.margin_based_methods")
    from stablevote import pref_voting as ours

    edata = as_pref_voting(profile)
    both = ["basic", "with_condorcet_check"]
    early = ["with_early_termination", "with_condorcet_check_and_early_termination"]
    for name, algorithms in (("stable_voting", both + early), ("simple_stable_voting", both)):
        mine, original = (getattr(m, f"{name}_with_explanation") for m in (ours, theirs))
        assert list(inspect.signature(mine).parameters) == list(
            inspect.signature(original).parameters
        )
        assert mine(edata) == original(edata)
        for arguments in itertools.product(
            [edata.candidates[::-1][:5]], (None, edata.support), algorithms
        ):
            assert mine(edata, *arguments) == original(edata, *arguments)


def test_a_pairwise_profile():
    theirs = pytest.importorskip("pref_voting.pairwise_profiles")
    cycle = [({"a", "b"}, {"a"}), ({"b", "c"}, {"b"}), ({"a", "c"}, {"c"})]
    edata = theirs.PairwiseProfile([cycle, cycle[1:2], cycle[2:]], rcounts=[1, 3, 1])
    assert as_election(edata).margins.tolist() == [[0, 1, -2], [-1, 0, 4], [2, -4, 0]]
    assert solve(edata).winners == ("b",)


@pytest.mark.parametrize("as_margins", [False, True])
def test_a_cmap_is_printed_and_written_but_winners_keep_their_values(tmp_path, as_margins):
    theirs = pytest.importorskip("pref_voting.profiles")
    cmap = {0: "Ana", 1: "Ben", 2: "Cyrus"}
    edata = theirs.Profile([[0, 1, 2], [1, 2, 0], [2, 0, 1]], [4, 3, 2], cmap)
    edata = edata.margin_graph() if as_margins else edata
    result, explanation = solve(edata), explain(edata)
    assert [(type(w), w) for w in result.winners] == [(int, 0)]
    assert list(explanation.elimination_orders) == [0]
    assert "Stable Voting: Ana" in str(result)
    report(edata, tmp_path / "x.html")
    shown = [explanation, rank(edata), result._repr_html_(), draw(edata)._repr_svg_()]
    for text in map(str, [*shown, (tmp_path / "x.html").read_text()]):
        assert all(name in text for name in cmap.values()), text
    assert "Cyrus" in explanation.why_not(2)
    assert "Ben" in str(explain(edata, without=[2])) + str(solve(as_election(edata).without(0)))
    write(edata, tmp_path / "x.toi")
    assert read(tmp_path / "x.toi").candidates == ("Ana", "Ben", "Cyrus")


def test_the_drop_ins_work_in_pref_votings_own_tools():
    theirs = pytest.importorskip("pref_voting.margin_based_methods")
    from pref_voting.analysis import condorcet_efficiency_data
    from pref_voting.dominance_axioms import condorcet_winner
    from pref_voting.profiles import Profile

    from stablevote import pref_voting as ours

    linear = Profile([[0, 1, 2], [1, 0, 2], [1, 2, 0]])
    assert solve(linear).winners == (1,)
    for name in ("stable_voting", "simple_stable_voting"):
        mine, original = getattr(ours, name), getattr(theirs, name)
        assert type(mine) is type(original)
        assert list(inspect.signature(mine.vm).parameters) == list(
            inspect.signature(original.vm).parameters
        )
        assert not condorcet_winner.has_violation(linear, mine)
        table = condorcet_efficiency_data(
            [mine], [4], [5], min_num_samples=30, max_num_samples=30, use_parallel=False
        )
        assert list(table["condorcet_efficiency"]) == [1]


def test_the_import_is_light():
    script = (
        "import sys, stablevote\nassert 'numpy' not in sys.modules\nstablevote.solve([['a',"
        " 'b']])\n"
        "print(*{'pandas', 'narwhals', 'msgspec', 'networkx',"
        " 'pref_voting', 'matplotlib', 'rich', 'click'} &"
        " set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script]).strip() == b""
