import math
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest

from stablevote import InputError, Tournament, _native, solve
from stablevote.engine import Interrupted, Session, Solving
from stablevote.engine.resources import free_memory, parse_size
from support import ROOT, RULES, few_voters, skew, uniform


@pytest.mark.parametrize(
    ("method", "n"), [("auto", 90), ("search", 90), ("sweep", 36), ("reference", 30)]
)
def test_a_time_limit_gives_undecided(method, n):
    result = solve(uniform(n, 1), "ssv", time_limit=0.05, method=method)
    assert result.winners is None
    assert len(result.possible_winners) > 1
    assert result.to_dict()["winners"] is None
    assert result.stopped_by == "time"


@pytest.mark.parametrize("rule", RULES)
def test_possible_winners_always_hold_the_truth(rule):
    stopped = 0
    for seed in range(12):
        tournament = few_voters(19, 4 + seed % 3, seed, spread=6)
        truth = set(solve(tournament, rule, method="sweep").winners)
        for steps in (1, 3000, 30000, 300000):
            result = Session(tournament, Solving(rule, method="search", step_limit=steps)).result()
            assert truth <= set(result.possible_winners)
            assert result.winners is None or set(result.winners) == truth
            assert result.stopped_by == (None if result.decided else "steps")
            stopped += result.winners is None
    assert stopped >= 5


@pytest.mark.parametrize("rule", RULES)
def test_a_step_limit_gives_the_same_work_whatever_the_threads_and_spare_memory(rule):
    for tournament in (few_voters(60, 8, 1, spread=9), uniform(24, 2)):
        one, four = (
            Session(tournament, Solving(rule, None, memory, threads, step_limit=3 * 10**6)).result()
            for threads, memory in ((1, "3GiB"), (4, "2.3GiB"))
        )
        assert one == four
        assert one.work.steps > 10**4


@pytest.mark.parametrize("tournament", [uniform(22, 1), few_voters(30, 6, 3, spread=9)])
def test_more_steps_never_give_less(tournament):
    possible = set(tournament.candidates)
    for steps in (4**power for power in range(4, 14)):
        result = Session(tournament, Solving(step_limit=steps)).result()
        assert set(result.possible_winners) <= possible
        possible = set(result.possible_winners)
    assert result.decided


def test_the_plan_does_not_depend_on_the_time_limit():
    tournament = uniform(24, 1)
    results = [solve(tournament, time_limit=seconds, threads=1) for seconds in (600, 10**6, None)]
    assert results[0] == results[1] == results[2]


@pytest.mark.parametrize("threads", [1, 3])
def test_a_full_table_forgets_and_goes_on(threads):
    tournament = uniform(24, 1)
    solver = _native.Solver(
        tournament.margins, _native.Rule.sv, _native.Method.search, 2**20, threads, None
    )
    swept = solve(tournament, method="sweep")
    assert tuple(solver.solve(math.inf, None).possible) == swept.winners
    assert solver.events()["forgotten"] > 1000


def test_a_sweep_that_does_not_fit():
    tournament = uniform(21, 3)
    assert solve(tournament, method="sweep", memory_limit="64KiB").stopped_by == "memory"
    assert solve(tournament, memory_limit="300KiB").winners == solve(tournament).winners
    assert solve(uniform(50), method="sweep").stopped_by == "memory"


def test_progress_and_stopping_from_the_callback():
    def stop(progress):
        raise LookupError(progress)

    with pytest.raises(LookupError) as caught:
        solve(uniform(90, 1), progress=stop)
    progress = caught.value.args[0]
    assert 1 < progress.possible == len(progress.candidates) <= 90
    assert (progress.method, progress.share) == ("search", None)
    with pytest.raises(LookupError) as caught:
        solve(uniform(36), method="sweep", progress=stop)
    assert (caught.value.args[0].method, caught.value.args[0].total) == ("sweep", 2**36)
    assert 0 <= caught.value.args[0].share < 1


def test_the_sweep_of_a_sub_election_has_no_share():
    def stop(progress):
        raise LookupError(progress)

    with pytest.raises(LookupError) as caught:
        Session(uniform(37), Solving(method="sweep"), stop).winners(range(36))
    assert (caught.value.args[0].method, caught.value.args[0].share) == ("sweep", None)


@pytest.mark.parametrize("error", [KeyboardInterrupt, LookupError])
def test_what_is_known_outlives_an_exception(error):
    tournament = uniform(90, 1)
    undefeated = Session(tournament, Solving(step_limit=1)).result().undefeated

    def stop(progress):
        if progress.possible <= len(undefeated):
            raise error

    session = Session(tournament, progress=stop)
    with pytest.raises(error) as caught:
        session.result()
    known = caught.value.partial if isinstance(caught.value, Interrupted) else session.known()
    assert (known.winners, known.stopped_by, known.undefeated) == (None, "interrupt", undefeated)
    assert set(known.possible_winners) <= set(undefeated)


def test_other_threads_run_meanwhile():
    solving, ran = threading.Event(), threading.Event()
    threading.Thread(target=lambda: solving.wait() and ran.set()).start()

    def stop_once_it_ran(progress):
        if ran.is_set():
            raise LookupError
        solving.set()

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)  # so that only a release of the GIL lets the other thread in
    try:
        with pytest.raises(LookupError):
            solve(uniform(90, 1), time_limit=60, progress=stop_once_it_ran)
    finally:
        sys.setswitchinterval(interval)


@pytest.mark.parametrize(
    "call",
    [
        "solve(uniform(90, 1), progress=ready)",
        "solve(uniform(37), method='sweep', progress=ready)",
        "solve(uniform(30, 1), 'ssv', method='reference', progress=ready)",
        "Timer(0.3, ready, [0]).start(); solve_many([uniform(90, 1).margins] * 3)",
    ],
)
def test_ctrl_c(call):
    script = (
        "from threading import Timer\nfrom stablevote import *\nfrom support import uniform\n"
        f"def ready(_): print(flush=True)\ntry: {call}\nexcept KeyboardInterrupt: exit(7)"
    )
    with subprocess.Popen(
        [sys.executable, "-c", script], stdout=subprocess.PIPE, cwd=ROOT / "tests"
    ) as child:
        try:
            child.stdout.readline()
            child.send_signal(signal.SIGINT)
            assert child.wait(60) == 7
        finally:
            child.kill()


def test_deep_recursion_on_a_tiny_stack():
    margins = np.random.default_rng(0).integers(1, 1000, (3000, 3000))
    margins[0, 1] = 0
    results = []

    def work():
        results.append(
            Session(Tournament(skew(margins)), Solving(method="search", step_limit=10**8)).result()
        )
        results.append(solve(uniform(20), method="sweep"))

    size = threading.stack_size(128 * 1024)
    try:
        thread = threading.Thread(target=work)
        thread.start()
        thread.join()
    finally:
        threading.stack_size(size)
    assert set(results[0].possible_winners) <= {0, 1}
    assert results[1].decided


def test_sizes():
    assert [parse_size(s) for s in ("16MiB", "2g", "1.5 KB", 100)] == [2**24, 2**31, 1500, 100]
    with pytest.raises(InputError):
        parse_size(math.nan)


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({}, 1024000),
        (
            {
                "a/b/memory.max": "max",
                "a/memory.max": "9000",
                "a/memory.current": "5000",
                "a/memory.stat": "inactive_file 100",
            },
            4100,
        ),
        ({"memory/memory.limit_in_bytes": "7000", "memory/memory.usage_in_bytes": "1000"}, 6000),
    ],
)
def test_free_memory_follows_the_cgroup(tmp_path, files, expected):
    tree = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    tree |= {"proc/meminfo": "MemAvailable: 1000 kB", "proc/self/cgroup": "4:memory:/x\n0::/a/b\n"}
    for name, text in tree.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert free_memory(tmp_path) == expected
