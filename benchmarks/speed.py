"""Uniformly random margins, small elections, and large files."""

from __future__ import annotations

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import numpy as np

from measure import (
    RULES,
    SEEDS,
    duration,
    in_process,
    margin_graph,
    pref_voting,
    table,
    their_method,
    timed,
    uniform,
)
from stablevote import solve, solve_many

Row = tuple[object, ...]
RATIO_HEADER = ("Case", "Rule", "stablevote", "Other", "Ratio")


def ratio_row(
    case: str, rule: str, ours: list[float], theirs: list[float], *, capped: bool = False
) -> Row:
    ratio = median(other / own for own, other in zip(ours, theirs, strict=True))
    bound = "≥ " * capped
    return (
        case,
        rule.upper(),
        duration(median(ours)),
        bound + duration(median(theirs)),
        f"{bound}{ratio:,.{0 if ratio > 20 else 1}f}",
    )


def random_margins(_: Path) -> None:
    def rows() -> Iterator[Row]:
        for rule in RULES:
            ours = [timed(solve, uniform(20, seed), rule, repeat=5) for seed in SEEDS]
            theirs = [pref_voting(uniform(20, seed).margins, rule, 20) for seed in SEEDS]
            assert all(
                w in (None, list(r.winners)) for (_, r), (_, w) in zip(ours, theirs, strict=True)
            )
            capped = any(winners is None for _, winners in theirs)
            yield ratio_row(
                "20 candidates, against pref_voting",
                rule,
                [t for t, _ in ours],
                [t for t, _ in theirs],
                capped=capped,
            )

    table("Uniformly random margins", RATIO_HEADER, rows())


def small(data: Path) -> None:
    def rows() -> Iterator[Row]:
        for rule in RULES:
            elections = [uniform(5, seed) for seed in range(200)]
            ours = [timed(solve, election, rule, repeat=9)[0] for election in elections]
            theirs = [
                timed(their_method(rule), margin_graph(e.margins), repeat=9)[0] for e in elections
            ]
            yield ratio_row("`solve`, 5 candidates", rule, ours, theirs)
        stack = np.array([uniform(7, seed).margins for seed in range(100_000)])
        graphs = [margin_graph(margins) for margins in stack[:5000]]
        for rule in RULES:
            own, marks = timed(solve_many, stack, rule, repeat=5)
            other, winners = timed(list, map(their_method(rule), graphs))
            assert winners == [np.flatnonzero(row).tolist() for row in marks[:5000]]
            yield ratio_row("`solve_many`, 100,000 of 7 candidates", rule, [own], [other * 20])
        burlington = data / "formats/preflib/burlington_00005-00000002.toi"
        if burlington.exists():
            commands = (
                ["-m", "stablevote", "winner", burlington],
                ["-c", "import pref_voting.margin_based_methods"],
            )
            own, other = (
                timed(subprocess.check_output, [sys.executable, *c], repeat=5)[0] for c in commands
            )
            yield ratio_row("`winner` on Burlington, against the import", "sv", [own], [other])

    table("Small elections, against pref_voting", RATIO_HEADER, rows())


def _write_record(path: Path, ballots: int, candidates: int, ranks: int) -> None:
    rng = np.random.default_rng(0)
    cells = np.array(
        [*(f"Candidate Number {i}" for i in range(candidates)), "undervote", "overvote"]
    )
    odds = np.array([*[1.0] * candidates, candidates / 3, 0.02])
    with path.open("w") as stream:
        stream.write(
            ",".join(["Ballot ID", "Precinct", *(f"Rank {i + 1}" for i in range(ranks))]) + "\n"
        )
        for start in range(0, ballots, 100_000):
            rows = cells[rng.choice(len(cells), (100_000, ranks), p=odds / odds.sum())].tolist()
            stream.writelines(
                f"{i},P{i % 300},{','.join(row)}\n" for i, row in enumerate(rows, start)
            )


def cast_vote_records(_: Path) -> None:
    def rows() -> Iterator[Row]:
        with tempfile.TemporaryDirectory() as folder:
            path = str(Path(folder, "record.csv"))
            for ballots, candidates, ranks in (
                (10**6, 35, 3),
                (10**6, 13, 10),
                (10**6, 13, 5),
                (10**7, 13, 5),
            ):
                _write_record(Path(path), ballots, candidates, ranks)
                walk = (
                    f"import csv\ndef work():\n  for _ in csv.reader(open({path!r},"
                    " newline='')): pass"
                )
                count = f"from stablevote import read, solve\ndef work(): solve(read({path!r}))"
                runs = [
                    (in_process(walk)[0], *in_process(count))
                    for _ in range(3 if ballots < 10**7 else 1)
                ]
                other, own, memory = map(median, zip(*runs, strict=True))
                yield (
                    f"{ballots:,}",
                    candidates,
                    ranks,
                    duration(own),
                    f"{own / other:.1f}",
                    f"{memory:.0f} MiB",
                )

    table(
        "Cast vote records",
        ("Ballots", "Candidates", "Ranks", "Time", "Over `csv.reader`", "Peak memory"),
        rows(),
    )
