import csv
from contextlib import nullcontext
from types import SimpleNamespace

import pytest

from stablevote import InputError, read
from stablevote.lab.models import MODELS, Model
from stablevote.lab.orders import ORDERS, nth_order
from stablevote.lab.summary import wilson
from support import SEVEN, rows_in


def summary_in(folder):
    rows = csv.DictReader((folder / "summary.csv").read_text().splitlines())
    return {(row["model"], row["candidates"], row["measure"]): row for row in rows}


@pytest.mark.parametrize("name", MODELS)
def test_each_model_follows_its_seed(name):
    pytest.importorskip("prefsampling")
    model = Model.parse(name)
    assert model.sample(8, 31, 1) == model.sample(8, 31, 1) != model.sample(8, 31, 2)
    assert model.sample(1, 1, 1).candidates == ("c0",)
    assert Model.parse(str(model)) == model


@pytest.mark.parametrize("text", ["magic", "uniform:1", "mallows:2", "urn:x", "spatial:1.5"])
def test_bad_models(text):
    pytest.importorskip("prefsampling")
    with pytest.raises(InputError):
        Model.parse(text)


def test_any_number_of_workers_and_a_resume_give_the_same_rows(cli, tmp_path):
    pytest.importorskip("prefsampling")
    pytest.importorskip("matplotlib")
    design = [
        "experiment",
        "--models",
        ",".join(MODELS),
        "--candidates",
        "3,8",
        "--voters",
        "4",
        "--samples",
        "120",
    ]
    one, two = tmp_path / "one", tmp_path / "two"
    assert (
        cli(*design, "-o", one, "-j", 1).exit_code
        == cli(*design, "-o", two, "-j", 2).exit_code
        == 0
    )
    rows = (one / "elections.jsonl").read_bytes()
    assert (two / "elections.jsonl").read_bytes() == rows
    (two / "elections.jsonl").write_bytes(rows[:70001])
    assert cli(*design, "-o", two).exit_code == 0
    assert (two / "elections.jsonl").read_bytes() == rows
    assert cli(*design, "-o", two, "--seed", 1).exit_code == 2

    assert (one / "plot.png").read_bytes().startswith(b"\x89PNG")
    share = summary_in(one)["uniform", "3", "condorcet_winner"]
    assert float(share["low"]) < 0.75 < float(share["high"])  # 6 of the 8 tournaments on three


def test_elections_on_which_the_rules_differ_are_saved(cli, tmp_path, monkeypatch):
    # They are too rare to wait for, so the model is replaced, and the jobs run in this process.
    pool = SimpleNamespace(
        memory_per_job=2**30, run=lambda task, jobs: ((j, task(j)) for j in jobs)
    )
    monkeypatch.setattr("stablevote.lab.experiment.open_pool", lambda _: nullcontext(pool))
    monkeypatch.setattr(Model, "sample", lambda *_: SEVEN)
    cli("experiment", "--candidates", "7", "--samples", "2", "-o", tmp_path)
    saved = [read(tmp_path / row["file"]) for row in rows_in(tmp_path / "elections.jsonl")]
    assert saved == [SEVEN, SEVEN]
    assert summary_in(tmp_path)["uniform", "7", "rules_differ"]["value"] == "1.0"


def test_undecided_elections_widen_the_intervals(cli, tmp_path):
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
