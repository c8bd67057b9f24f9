"""The sweep on uniformly random margins, and resampling."""

from __future__ import annotations

import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from unittest import mock

from measure import RULES, SEEDS, baseline, duration, in_process, table, timed, uniform
from stablevote import _native, solve

Row = tuple[object, ...]
SIZE_HEADER = ("Candidates", "Rule", "Tournaments", "Median time", "Largest peak memory")


def against_the_baseline(_: Path) -> None:
    def rows() -> Iterator[Row]:
        for rule in RULES:
            theirs, winners = zip(*baseline(26, rule), strict=True)
            for kernel in _native.available_kernels():
                with mock.patch.dict(os.environ, STABLEVOTE_SIMD=kernel):
                    runs = [timed(solve, uniform(26, seed), rule, repeat=9) for seed in SEEDS]
                ours, results = zip(*runs, strict=True)
                assert [result.winners for result in results] == [(a,) for a in winners]
                ratio = median(other / own for own, other in zip(ours, theirs, strict=True))
                times = duration(median(ours)), duration(median(theirs))
                yield rule.upper(), kernel, *times, f"{ratio:.0f}"

    table("26 random candidates", ("Rule", "Kernel", "stablevote", "Baseline", "Ratio"), rows())


def _size_row(n: int, rule: str, seeds: range) -> Row:
    code = (
        "from measure import uniform\nfrom stablevote import solve\n"
        "def work(): assert solve(uniform({}, {}), {!r}, memory_limit='20GiB').decided"
    )
    seconds, memory = zip(*(in_process(code.format(n, seed, rule)) for seed in seeds), strict=True)
    return n, rule.upper(), len(seeds), duration(median(seconds)), f"{max(memory):,.0f} MiB"


def large(_: Path) -> None:
    rows = (_size_row(n, rule, SEEDS) for n in (30, 34) for rule in RULES)
    table("Larger random fields", SIZE_HEADER, rows)


def largest(_: Path) -> None:
    rows = (_size_row(n, "sv", range(1)) for n in (38, 40))
    table("The largest random fields, within 20 GiB", SIZE_HEADER, rows)


def stability(data: Path) -> None:
    def rows() -> Iterator[Row]:
        file = data / "formats/preflib/burlington_00005-00000002.toi"
        if not file.exists():
            return
        times: dict[str, list[float]] = {"stability": [], "winner": []}
        for _ in range(9):
            for name, seconds in times.items():
                command = [sys.executable, "-m", "stablevote", name, file]
                seconds.append(timed(subprocess.run, command, check=True, capture_output=True)[0])
        resampled, counted = map(median, times.values())
        yield "Burlington", duration(resampled), duration(counted), f"{resampled / counted:.2f}"

    table("1,000 samples", ("Election", "`stability`", "`winner`", "Ratio"), rows())
