"""Timing, and the two yardsticks: pref_voting and the paper's method."""

from __future__ import annotations

import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from stablevote import Tournament
from stablevote.lab.models import Model
from stablevote.rules import Rule

RULES: tuple[Rule, Rule] = ("sv", "ssv")
SEEDS = range(5)


def uniform(n: int, seed: int) -> Tournament:
    return Tournament(Model("uniform").sample(n, None, seed).margins)


def timed(
    function: Callable[..., Any], *arguments: Any, repeat: int = 1, **options: Any
) -> tuple[float, Any]:
    """The median seconds, and the result."""
    times = []
    for _ in range(repeat):
        start = time.perf_counter()
        result = function(*arguments, **options)
        times.append(time.perf_counter() - start)
    return float(np.median(times)), result


def margin_graph(margins: Any) -> Any:
    from pref_voting.weighted_majority_graphs import MarginGraph

    edges = [(a, b, int(margin)) for (a, b), margin in np.ndenumerate(margins) if margin > 0]
    return MarginGraph(list(range(len(margins))), edges)


def their_method(rule: Rule) -> Any:
    from pref_voting.margin_based_methods import simple_stable_voting, stable_voting

    return stable_voting if rule == "sv" else simple_stable_voting


def pref_voting(margins: Any, rule: Rule, limit: float) -> tuple[float, list[int] | None]:
    """Seconds and winners; `limit` and None if it takes longer. Building its graph is not timed."""

    def give_up(*_: object) -> None:
        raise TimeoutError

    graph, method = margin_graph(margins), their_method(rule)
    sys.setrecursionlimit(10000)
    signal.signal(signal.SIGALRM, give_up)
    signal.setitimer(signal.ITIMER_REAL, limit)
    try:
        try:
            return timed(method, graph)
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
    except TimeoutError:
        return limit, None


@cache
def baseline(n: int, rule: Rule) -> list[tuple[float, int]]:
    """Seconds and winner on each of the uniform tournaments."""
    with tempfile.TemporaryDirectory() as folder:
        program, source = Path(folder, "baseline"), Path(__file__).with_name("baseline.cpp")
        subprocess.run([os.environ.get("CXX", "c++"), "-O3", "-o", program, source], check=True)
        texts = (" ".join(map(str, [rule, n, *uniform(n, seed).margins.flat])) for seed in SEEDS)
        outputs = [
            subprocess.check_output([program], input=text, text=True).split() for text in texts
        ]
    return [(float(seconds), int(winner)) for winner, seconds in outputs]


def in_process(code: str) -> tuple[float, float]:
    """Seconds and peak MiB of a fresh Python that runs the `work()` which `code` defines."""
    script = (
        f"import time\n{code}\nstart = time.perf_counter()\nwork()\n"
        "status = open('/proc/self/status').read().split()\n"
        "print(time.perf_counter() - start, int(status[status.index('VmHWM:') + 1]) / 1024)"
    )
    output = subprocess.check_output([sys.executable, "-c", script], cwd=Path(__file__).parent)
    seconds, memory = map(float, output.split())
    return seconds, memory


def table(title: str, header: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    """As Markdown, a row at a time."""
    titles = list(header)
    print(f"\n## {title}\n\n| {' | '.join(titles)} |\n|{'---|' * len(titles)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def duration(seconds: float) -> str:
    if seconds < 1e-3:
        return f"{seconds * 1e6:.3g} µs"
    return f"{seconds * 1e3:.3g} ms" if seconds < 1 else f"{seconds:.3g} s"
