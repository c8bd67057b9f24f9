import csv
import re

import pytest

from stablevote import InputError, qbf, read
from stablevote.lab.api import experiment, search_orders, summarise
from stablevote.lab.models import MODELS, Model
from stablevote.lab.orders import ORDERS, nth_order
from stablevote.lab.summary import wilson
from support import SEVEN, rows_in


def summary_in(folder):
    rows = csv.DictReader((folder / "summary.csv").read_text().splitlines())
    return {(row["model"], row["candidates"], row["measure"]): row for row in rows}


@pytest.fixture
def no_plot(monkeypatch):
    """Drawing one takes longer than the rest of a small experiment."""
    monkeypatch.setattr("stablevote.lab.experiment.plot", lambda *_: None)


def test_any_number_of_workers_and_a_resume_give_the_same_rows(cli, tmp_path, no_plot):
    pytest.importorskip("prefsampling")
    design = [
        "experiment",
        "--models",
        ",".join(MODELS),
        "--candidates",
        "3,8",
        "--voters",
        "4",
        "--samples",
        "60",
    ]
    one, two = tmp_path / "one", tmp_path / "two"
    assert cli(*design, "-o", one, "-j", 1).exit_code == 0
    assert cli(*design, "-o", two, "-j", 2).exit_code == 0
    rows = (one / "elections.jsonl").read_bytes()
    assert (two / "elections.jsonl").read_bytes() == rows
    (two / "elections.jsonl").write_bytes(rows[: len(rows) // 3])
    assert cli(*design, "-o", two).exit_code == 0
    assert (two / "elections.jsonl").read_bytes() == rows
    assert cli(*design, "-o", two, "--seed", 1).exit_code == 2

    share = summary_in(one)["uniform", "3", "condorcet_winner"]
    assert float(share["low"]) < 0.75 < float(share["high"])  # 6 of the 8 tournaments on three


def test_elections_on_which_the_rules_differ_are_saved(cli, tmp_path, monkeypatch, no_plot):
    # They are too rare to wait for, so the model is replaced, and the jobs run in this process.
    monkeypatch.setattr(
        "stablevote.lab.experiment.run_jobs", lambda task, jobs, *_: ((j, task(j, 0)) for j in jobs)
    )
    monkeypatch.setattr(Model, "sample", lambda *_: SEVEN)
    cli("experiment", "--candidates", "7", "--samples", "2", "-o", tmp_path)
    saved = [read(tmp_path / row["file"]) for row in rows_in(tmp_path / "elections.jsonl")]
    assert saved == [SEVEN, SEVEN]
    assert summary_in(tmp_path)["uniform", "7", "rules_differ"]["value"] == "1.0"


def test_undecided_elections_widen_the_intervals(cli, tmp_path, no_plot):
    cli(
        "experiment", "--candidates", "70", "--samples", "8", "--step-limit", "5000", "-o", tmp_path
    )
    summary = summary_in(tmp_path)
    differ, steps = (
        summary["uniform", "70", "rules_differ"],
        summary["uniform", "70", "sv_steps_median"],
    )
    assert (differ["undecided"], differ["value"], differ["low"], differ["high"]) == (
        "8",
        "",
        "0.0",
        "1.0",
    )
    assert (steps["value"], steps["high"]) == ("", "")
    assert float(summary["uniform", "70", "ssv_undecided"]["value"]) == 1


def test_the_wilson_interval():
    assert wilson(5, 20) == pytest.approx((0.1119, 0.4687), abs=1e-4)


def test_the_search_over_group_orders(cli, tmp_path):
    assert (nth_order(0), nth_order(ORDERS - 1)) == (tuple(range(1, 13)), tuple(range(12, 0, -1)))
    assert cli("qbf", "orders", "--range", "0:2", "-o", tmp_path / "a").exit_code == 0
    assert rows_in(tmp_path / "a")[0]["correct"] is True
    assert cli("qbf", "orders", "--sample", "20", "-o", tmp_path / "b").exit_code == 0
    wrong = next(row for row in rows_in(tmp_path / "b") if row["correct"] is False)
    order = ",".join(map(str, wrong["order"]))
    codes = {
        cli("qbf", "solve", wrong["formula"], "--rule", wrong["rule"], *extra).exit_code
        for extra in ((), ("--group-order", order))
    }
    assert len(codes) == 2


def test_the_function_yields_and_writes_what_the_command_does(cli, tmp_path):
    pytest.importorskip("matplotlib")
    rows = list(experiment("uniform", range(3, 5), samples=5, output=tmp_path, workers=1))
    assert [(row["candidates"], row["sample"]) for row in rows] == [
        (size, sample) for size in (3, 4) for sample in range(5)
    ]
    assert rows == rows_in(tmp_path / "elections.jsonl")
    assert len(summarise(rows)) == len(summary_in(tmp_path))
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")
    resumed = cli("experiment", "--candidates", "3-4", "--samples", 5, "-o", tmp_path)
    assert (resumed.exit_code, resumed.stderr) == (0, "")


def test_the_first_of_all_orders_comes_at_once():
    rows = search_orders(qbf.parse("forall x: x"), indices=range(ORDERS), workers=1)
    assert (next(rows)["correct"], next(rows)["order"][-2:]) == (True, [12, 11])
    rows.close()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: experiment(candidates=[]), "candidates= is empty"),
        (lambda: experiment(voters=2.5), "voters= takes a whole number"),
        (lambda: experiment(samples=0), "samples= takes a whole number"),
        (lambda: next(experiment(memory_limit="1MiB")), "this step_limit= needs 191 MiB"),
        (lambda: search_orders(), "either sample= or"),
        (lambda: search_orders(indices=range(-1, 5)), "indices= must rise"),
        (lambda: search_orders(["x | y"], sample=1), "formulas= takes formulas"),
        (lambda: search_orders(sample=1, rule="irv"), "'sv' or 'ssv'"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(InputError, match=re.escape(message)):
        call()
