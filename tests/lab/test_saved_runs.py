"""Files saved by release 1.0 open and resume."""

import csv
import shutil
from pathlib import Path

import pytest

from stablevote.lab.api import experiment, summarise
from stablevote.lab.summary import write_summary
from support import rows_in

SAVED = Path(__file__).parent / "saved_by_1.0"
EXPERIMENT = "--models uniform,spatial:10,spatial:2 --candidates 12 --voters 5 --samples 4 -j1"


@pytest.fixture
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(SAVED, tmp_path / "study"))
    return Path()


def without_last_line(path):
    path.write_text("".join(path.read_text().splitlines(keepends=True)[:-1]))


def test_a_batch_is_read_again_and_loses_nothing(cli, study):
    old = {Path(row["file"]).name: row for row in rows_in(study / "results.jsonl")}
    (study / "elections/plain.txt").unlink()
    command = ("batch", "elections", "-o", "results.jsonl", "-j1")
    assert cli(*command, "--overvote", "skip").exit_code == 2
    result = cli(*command)
    assert "Counting 2 rows again" in result.stderr
    assert '"previous": elections/misread.txt.' in result.stderr
    new = {Path(row["file"]).name: row for row in rows_in(study / "results.jsonl")}
    assert new["plain.txt"] == old["plain.txt"] | {"missing": True}
    assert new["bad.csv"]["error"]
    assert new["cycle.txt"]["winners"] == old["cycle.txt"]["winners"] == ["Ana"]
    assert new["cycle.txt"]["caveats"] == []
    assert "previous" not in new["cycle.txt"]
    assert (old["misread.txt"]["winners"], new["misread.txt"]["winners"]) == (["Joss/5"], ["Ira"])
    assert new["misread.txt"]["previous"] == old["misread.txt"]

    before = (study / "results.jsonl").read_bytes()
    assert "again" not in cli(*command, "--csv", "results.csv").stderr
    assert (study / "results.jsonl").read_bytes() == before


def test_rows_in_a_file_named_csv_stay_rows(cli, study):
    for ending in ("", ".run.json"):
        (study / f"results.jsonl{ending}").rename(f"results.csv{ending}")
    assert cli("batch", "elections", "-o", "results.csv", "-j1").exit_code == 0
    assert len(rows_in(study / "results.csv")) == 4


def test_an_experiment_keeps_its_old_spatial_rows_apart(cli, study, monkeypatch):
    monkeypatch.setattr("stablevote.lab.experiment.plot", lambda *_: None)
    folder = study / "experiment"
    without_last_line(folder / "elections.jsonl")
    before = {path.name: path.read_bytes() for path in folder.iterdir()}
    old = rows_in(folder / "elections.jsonl")
    result = cli("experiment", "-o", folder, *EXPERIMENT.split())
    assert "Drawing 4 spatial elections again" in result.stderr
    assert "Keeping 7 rows from another release" in result.stderr
    assert {p.name: p.read_bytes() for p in (folder / "before-euclidean").iterdir()} == before

    new = rows_in(folder / "elections.jsonl")
    fresh = list(experiment(["spatial:10", "spatial:2"], 12, 5, 4, workers=1))
    assert new == old[:4] + fresh[:4] + old[8:] + fresh[-1:]

    def outcomes(rows):
        return [(row["sv_winners"], row["smith_size"]) for row in rows]

    assert outcomes(fresh[:4]) != outcomes(old[4:8])
    assert outcomes(fresh[4:7]) == outcomes(old[8:])  # in the plane, the old rows were right

    assert "Drawing" not in cli("experiment", "-o", folder, *EXPERIMENT.split()).stderr
    assert rows_in(folder / "elections.jsonl") == new


def test_a_second_copy_does_not_replace_the_first(study):
    folder = study / "experiment"
    (folder / "before-euclidean").mkdir()
    (folder / "before-euclidean/elections.jsonl").write_text("another run")
    next(experiment("uniform,spatial:10,spatial:2", 12, 5, 4, output=folder))
    assert (folder / "before-euclidean/elections.jsonl").read_text() == "another run"
    assert len(rows_in(folder / "before-euclidean-2/elections.jsonl")) == 12
    # Stopped before any new row: what is left holds no old spatial figure.
    assert "spatial:10" not in (folder / "elections.jsonl").read_text()
    assert not (folder / "summary.csv").exists()


def test_the_summary_of_old_rows_is_the_old_summary(tmp_path):
    write_summary(summarise(rows_in(SAVED / "experiment/elections.jsonl")), tmp_path / "new.csv")
    new, old = (
        list(csv.DictReader(path.read_text().splitlines()))
        for path in (tmp_path / "new.csv", SAVED / "experiment/summary.csv")
    )
    assert new == old


def test_a_search_over_orders_resumes(cli, study):
    without_last_line(study / "orders.jsonl")
    assert cli("qbf", "orders", "--sample=6", "--formulas=4", "-o", "orders.jsonl").exit_code == 0
    assert (study / "orders.jsonl").read_bytes() == (SAVED / "orders.jsonl").read_bytes()
