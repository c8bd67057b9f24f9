"""How far the solver gets: real elections, random ballots, and the reduction."""

from __future__ import annotations

import json
from collections.abc import Iterator
from itertools import count, takewhile
from multiprocessing import Pool
from pathlib import Path
from statistics import median

from measure import RULES, SEEDS, baseline, duration, pref_voting, table, timed
from stablevote import qbf, read, solve
from stablevote.lab.models import Model

Row = tuple[object, ...]
LIMIT = 2  # seconds for each election
TAIL_LIMIT = 5
PLOT = Path(__file__).parent.parent / "docs/images/preflib-hard.png"


def real_elections(data: Path) -> None:
    folder = data / "preflib-hard"
    if not folder.is_dir():
        print(f"\nReal elections are skipped: there is no folder {folder}.")
        return
    expected = json.loads((folder / "expected.json").read_text())
    times: dict[tuple[str, str], list[float]] = {
        (who, rule): [] for who in ("stablevote", "pref_voting") for rule in RULES
    }
    tournaments = {name: read(folder / name).tournament() for name in expected}
    cases = [(name, rule) for name in expected for rule in RULES]
    own_runs = [timed(solve, tournaments[name], rule, LIMIT) for name, rule in cases]
    with Pool() as pool:  # pref_voting uses one core, so each core takes another election
        jobs = [(tournaments[name].margins, rule, LIMIT) for name, rule in cases]
        other_runs = pool.starmap(pref_voting, jobs, chunksize=1)
    for (name, rule), (own, result), (other, theirs) in zip(
        cases, own_runs, other_runs, strict=True
    ):
        if result.decided:
            ours = list(map(tournaments[name].index, result.winners))
            assert theirs in (None, ours), name
            assert expected[name][rule] in (None, [i + 1 for i in ours]), name
            times["stablevote", rule].append(own)
        if theirs:
            times["pref_voting", rule].append(other)
    rows = [
        (rule.upper(), len(times["stablevote", rule]), len(times["pref_voting", rule]))
        for rule in RULES
    ]
    table(
        f"Of {len(expected)} hard PrefLib elections, solved in {LIMIT} s each",
        ("Rule", "stablevote", "pref_voting"),
        rows,
    )
    _plot(times, len(expected))


def tail(data: Path) -> None:
    folder = data / "preflib-tail"
    if not folder.is_dir():
        print(f"\nThe hardest real elections are skipped: there is no folder {folder}.")
        return
    expected = json.loads((folder / "expected.json").read_text())
    solved = 0
    for name, known in expected.items():
        tournament = read(folder / name).tournament()
        result = solve(tournament, "sv", TAIL_LIMIT)
        numbers = {tournament.index(who) + 1 for who in result.possible_winners}
        if known["sv"]:
            assert numbers == set(known["sv"]) if result.decided else numbers >= set(known["sv"])
        solved += result.decided
    title = f"Of the {len(expected)} hardest PrefLib elections, solved in {TAIL_LIMIT} s each"
    table(title, ("Rule", "stablevote"), [("SV", solved)])


def _plot(times: dict[tuple[str, str], list[float]], total: int) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.add_subplot(
        xscale="log", xlabel="seconds allowed for each election", ylabel=f"solved, of {total}"
    )
    for (who, rule), seconds in times.items():
        style = {
            "color": "C0" if who == "stablevote" else "C1",
            "linestyle": "-" if rule == "sv" else "--",
        }
        solved = [*range(1, len(seconds) + 1), len(seconds)]
        axes.step(
            [*sorted(seconds), LIMIT], solved, where="post", label=f"{who}, {rule.upper()}", **style
        )
    axes.set(ylim=(0, total), xlim=(1e-5, LIMIT))
    axes.grid(alpha=0.25)
    axes.legend()
    figure.savefig(PLOT, dpi=100)


def random_ballots(_: Path) -> None:
    samples, sizes = 20, (50, 100, 200)

    def rows() -> Iterator[Row]:
        for model in map(Model.parse, ("impartial", "mallows:0.9", "mallows:0.5")):
            elections = [[model.sample(n, 25, seed) for seed in range(samples)] for n in sizes]
            for rule in RULES:
                solved = (sum(solve(e, rule, LIMIT).decided for e in group) for group in elections)
                yield model, rule.upper(), *(f"{share / samples:.0%}" for share in solved)

    header = ("Model", "Rule", *(f"{n} candidates" for n in sizes))
    table(f"Share of {samples} elections of 25 voters solved in {LIMIT} s each", header, rows())


def _decide(variables: int, clauses: int, seed: int, rule: str) -> float | None:
    formula = qbf.random_formula(variables, clauses, seed)
    seconds, decision = timed(qbf.solve, formula, rule, 60)
    assert decision.truth in (None, formula.evaluate())
    return None if decision.truth is None else seconds


def reduction(_: Path) -> None:
    def against_baseline() -> Iterator[Row]:
        for rule, variables, clauses in (("sv", 12, 16), ("ssv", 8, 10), ("ssv", 12, 16)):
            times = [_decide(variables, clauses, seed, rule) or 60 for seed in SEEDS]
            other = median(seconds for seconds, _ in baseline(26, rule))
            yield (
                variables,
                clauses,
                rule.upper(),
                duration(median(times)),
                duration(max(times)),
                f"{median(times) / other:.4f}",
            )

    def largest() -> Iterator[Row]:
        for rule in RULES:
            best: Row = ()
            for variables in count(21, 2):
                clauses = variables * 4 // 3
                times = list(
                    takewhile(bool, (_decide(variables, clauses, seed, rule) for seed in range(3)))
                )
                if len(times) < 3:
                    break
                best = variables, clauses, 3 * variables + clauses + 2, duration(max(times))
            yield rule.upper(), *best

    header = ("Variables", "Clauses", "Rule", "Median", "Slowest", "Median over the baseline at 26")
    table("Random 3-CNF formulas", header, against_baseline())
    header = ("Rule", "Variables", "Clauses", "Candidates", "Slowest")
    table(
        "The largest odd size at which three formulas each take under a minute",
        header,
        largest(),
    )
