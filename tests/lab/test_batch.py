import csv
import gzip
import json
import os
import resource
import signal
import subprocess
import sys
import zipfile

import pytest

from stablevote import InputError, write
from stablevote.lab.api import batch
from support import COMMAND, EXAMPLES, ROOT, few_voters, rows_in, uniform, wait_for

ANA, BEN = "2: Ana > Ben\n1: Ben > Ana\n", "1: Ana > Ben\n2: Ben > Ana\n"
BAD = ",a,b\na,0,1\nb,1,0\n"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The tests run beside the folder `in`."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in/deep").mkdir(parents=True)
    for name, text in {"a.txt": ANA, "b.txt": BEN, "deep/bad.csv": BAD, ".hidden": BAD}.items():
        (tmp_path / "in" / name).write_text(text)
    return tmp_path / "in"


@pytest.fixture
def run(cli, folder):
    return lambda *more: cli("batch", "in", "-o", "out.jsonl", "-j", 1, *more)


def by_name(path):
    return {os.path.basename(row["file"]): row for row in rows_in(path)}


def test_rows_are_what_winner_gives(cli, folder):
    (folder / "unranked.txt").write_text("3: Ana\n2: Ben > Ana\n")
    (folder / "typed.txt").write_text("forall x: x")
    (folder / "packed.txt.gz").write_bytes(gzip.compress(BEN.encode()))
    with zipfile.ZipFile(folder / "precincts.zip", "w") as archive:
        archive.writestr("1.txt", ANA)
        archive.writestr("2.txt", "5: Ben > Ana\n")
    output = folder / "results.jsonl"
    arguments = ("batch", "in", "in/a.txt", EXAMPLES / "xor.qdimacs", "x | y", "-o", output, "-j1")
    result = cli(*arguments)
    assert "9 rows: 8 decided, 0 undecided, 1 with an error." in result.stdout
    assert "changes the winner of in/unranked.txt" in result.stderr
    rows = by_name(output)
    assert "line 3" in rows.pop("bad.csv")["error"]
    for row in rows.values():
        alone = json.loads(cli("winner", row["file"], "--json").stdout)
        assert {name: row[name] for name in row if name not in ("file", "sha256")} == alone
    winners = [rows[name]["winners"] for name in ("precincts.zip", "typed.txt", "xor.qdimacs")]
    assert winners == [["Ben"], ["D"], ["C"]]
    assert rows["unranked.txt"]["caveats"][0]["changes_winner"] is True

    before, done = output.read_bytes(), []
    paths = ["in", EXAMPLES / "xor.qdimacs", "x | y"]
    assert list(batch(paths, output, progress=lambda *now: done.append(now))) == rows_in(output)
    assert done == [(9, 9)]  # nothing was counted again
    refused = cli(*arguments, "--rule", "ssv")
    assert (refused.exit_code, output.read_bytes()) == (2, before)
    assert '--rule was "sv"' in refused.stderr


def test_a_rerun_follows_the_files(run, folder, tmp_path):
    run()
    times = (folder / "a.txt").stat()
    (folder / "a.txt").write_text(BEN)  # of the same size, and given the same time
    os.utime(folder / "a.txt", ns=(times.st_atime_ns, times.st_mtime_ns))
    (folder / "deep/bad.csv").write_text(",a,b\na,0,1\nb,-1,0\n")
    (folder / "b.txt").rename(tmp_path / "b.txt")
    (folder / "c.txt").write_text(ANA)
    result = run()
    assert "4 rows: 3 decided, 0 undecided, 0 with an error, 1 whose file is gone" in result.stdout
    assert "counted again: in/a.txt and in/deep/bad.csv." in result.stderr
    assert '"missing": in/b.txt.' in result.stderr
    rows = rows_in(tmp_path / "out.jsonl")
    assert [(row["file"], *row["winners"], row.get("missing")) for row in rows] == [
        ("in/a.txt", "Ben", None),
        ("in/c.txt", "Ana", None),
        ("in/deep/bad.csv", "a", None),
        ("in/b.txt", "Ben", True),
    ]

    (tmp_path / "b.txt").rename(folder / "b.txt")
    run()
    assert rows_in(tmp_path / "out.jsonl") == list(batch("in", workers=1))


def test_a_rerun_follows_the_manifest_beside_a_file(tmp_path):
    with zipfile.ZipFile(ROOT / "tests/data/readings/dominion_json_export.zip") as archive:
        archive.extractall(tmp_path)
    export, manifest = tmp_path / "CvrExport.json", tmp_path / "CandidateManifest.json"
    assert [row["winners"] for row in batch(export, tmp_path / "out")] == [["Cleo"]]
    manifest.write_text(manifest.read_text().replace("Cleo", "Clio"))
    assert [row["winners"] for row in batch(export, tmp_path / "out")] == [["Clio"]]


def test_retry_redoes_what_is_open_and_allows_larger_limits(run, folder):
    write(uniform(22, 1), folder / "hard.csv")
    small, large = (("--method", "sweep", "--memory-limit", size) for size in ("64KiB", "1GiB"))
    assert "2 decided, 1 undecided, 1 with an error" in run(*small).stdout
    assert "add --retry" in run(*large).stderr
    assert "may only grow" in run(*small, "--retry", "--time-limit", 5).stderr

    done = []
    rows = batch(
        "in",
        "out.jsonl",
        method="sweep",
        memory_limit="1GiB",
        time_limit=None,
        retry=True,
        workers=1,
        progress=lambda *now: done.append(now),
    )
    assert [bool(row.get("winners")) for row in rows] == [True, True, True, False]
    assert done == [(2, 4), (3, 4), (4, 4)]
    assert run(*large, "--time-limit", "inf").exit_code == 0


def test_paths_may_come_and_go_but_not_be_another_collection(cli, folder, tmp_path, monkeypatch):
    output = tmp_path / "out.jsonl"
    cli("batch", "in/a.txt", "in/b.txt", "-o", output, "-j1")
    (folder / "b.txt").write_text(ANA)
    assert cli("batch", "in/a.txt", "in/deep", "-o", output, "-j1").exit_code == 0
    assert by_name(output)["b.txt"]["winners"] == ["Ana"]  # no longer named, but still kept true
    before = output.read_bytes()
    assert "other paths" in cli("batch", EXAMPLES / "club.txt", "-o", output).stderr
    (tmp_path / "next year/in").mkdir(parents=True)
    monkeypatch.chdir(tmp_path / "next year")
    (tmp_path / "next year/in/a.txt").write_text(BEN)
    assert cli("batch", "in/a.txt", "-o", output).exit_code == 2
    assert output.read_bytes() == before


def test_results_as_csv(cli, run, folder, tmp_path):
    (folder / "sly.txt").write_text("1: @SUM(A1) > Ben\n1: Ben > @SUM(A1)\n")
    assert run("--csv", "table.csv").exit_code == 0
    with open("table.csv", newline="") as stream:
        rows = list(csv.DictReader(stream))
    assert [(row["file"], row["status"], row["winners"]) for row in rows] == [
        ("in/a.txt", "decided", "Ana"),
        ("in/b.txt", "decided", "Ben"),
        ("in/sly.txt", "decided", "'@SUM(A1); Ben"),
        ("in/deep/bad.csv", "error", ""),
    ]
    for _ in range(2):  # inside the folder, and resumed
        assert cli("batch", "in", "-o", "in/results.csv", "-j1").exit_code == 0
        assert (folder / "results.csv").read_bytes() == (tmp_path / "table.csv").read_bytes()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["absent", "-o", "out"], "absent: there is no such file"),
        (["in", "R&D", "-o", "out"], "R&D: there is no such file"),
        (["in", "-o", "in/a.txt"], "in/a.txt: it exists"),
        (["in", "-o", "in/deep/bad.csv"], "bad.csv: it exists"),
        (["in", "-o", "out", "--csv", "in/deep/bad.csv"], "bad.csv: it exists"),
        (["in", "-o", "out", "--csv", "out"], "different names"),
        (["in", "-o", "absent/out"], "absent/out: No such file"),
        (["in", "-o", "out", "--csv", "absent/out.csv"], "absent/out.csv: its folder"),
        (["in", "-o", os.devnull], "plain file"),
    ],
)
def test_refusals_touch_nothing(cli, folder, tmp_path, arguments, message):
    def contents():
        return {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}

    before = contents()
    result = cli("batch", *arguments)
    assert (result.exit_code, contents()) == (2, before)
    assert message in result.stderr


@pytest.mark.parametrize(
    ("name", "damage", "message"),
    [
        ("out.jsonl", lambda text: '{"file": 1}\n' + text, "line 1: this is not a row"),
        ("out.jsonl.run.json", lambda text: text[:30], "does not say which run"),
        ("out.jsonl.run.json", lambda text: text.replace("60.0", "[]"), "damaged"),
        ("out.jsonl.run.json", lambda text: text.replace(": 1,", ": 2,"), "cannot read"),
    ],
)
def test_damaged_output(run, tmp_path, name, damage, message):
    run()
    (tmp_path / name).write_text(damage((tmp_path / name).read_text()))
    before = (tmp_path / "out.jsonl").read_bytes()
    assert message in run().stderr
    assert (tmp_path / "out.jsonl").read_bytes() == before


def test_a_failed_write_names_its_file_and_the_run_resumes(run, tmp_path):
    def fill_the_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1200, 1200))

    command = [*COMMAND, "batch", "in", "-o", "out.jsonl", "-j1"]
    failed = subprocess.run(command, preexec_fn=fill_the_disk, capture_output=True, text=True)
    assert (failed.returncode, failed.stderr) == (2, "Error: out.jsonl: File too large\n")
    assert "3 rows: 2 decided" in run().stdout


def test_two_runs_cannot_share_an_output(run):
    rows = batch("in", "out.jsonl", workers=1)
    next(rows)
    assert "another run" in run().stderr
    rows.close()
    assert run().exit_code == 0


def test_errors_name_keywords_in_python_and_flags_in_a_command(cli, folder, tmp_path):
    (row,) = batch("in/a.txt", scores=True)
    cli("batch", "in/a.txt", "--scores", "-o", "out")
    assert "scores=" in row["error"]
    assert "--scores" in rows_in(tmp_path / "out")[0]["error"]
    with pytest.raises(InputError, match="workers= takes a whole number"):
        batch("in", workers=0)
    with pytest.raises(InputError, match="no such file"):
        batch("absent")


def test_a_script_needs_no_main_guard(folder, tmp_path):
    (tmp_path / "elsewhere").mkdir()
    script = tmp_path / "elsewhere/study.py"
    script.write_text("from stablevote.lab.api import batch\nprint(*next(batch('in'))['winners'])")
    (tmp_path / "numpy.py").write_text("raise SystemExit('found in the working directory')")
    done = subprocess.run([sys.executable, script], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("Ana\n", "")


def test_a_file_that_kills_its_worker_is_singled_out(folder, tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(
        "import os, sys\n"
        "sys.addaudithook(lambda event, about: event == 'open' and about[0] == 'in/a.txt'"
        " and os._exit(1))"
    )
    monkeypatch.syspath_prepend(tmp_path)
    fatal, sound, _ = batch("in", workers=2)
    assert "killed every worker" in fatal["error"]
    assert sound["winners"] == ["Ben"]

    (tmp_path / "sitecustomize.py").write_text("import os\nos._exit(1)")
    with pytest.raises(OSError, match="could not start"):
        list(batch("in", workers=1))


@pytest.mark.parametrize("blow", [signal.SIGINT, signal.SIGKILL])
def test_resuming(run, folder, tmp_path, blow):
    for i in range(3):
        write(few_voters(9, 4, i), folder / f"{i}.csv")
    write(uniform(200, 1), folder / "3.csv")  # holds the run until the blow falls
    output = tmp_path / "out.jsonl"
    command = [*COMMAND, "batch", "in", "-o", output, "-j1"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, start_new_session=True) as child:
        wait_for(lambda: output.exists() and output.read_bytes().count(b"\n") == 3)
        (os.killpg if blow == signal.SIGINT else os.kill)(child.pid, blow)
        # The pipe closes only once the worker has gone too.
        assert b"Traceback" not in child.communicate(timeout=30)[1]
    with output.open("a") as stream:
        stream.write('{"file": "half a ro')
    (folder / "3.csv").unlink()
    assert run().exit_code == 0
    assert rows_in(output) == list(batch("in", workers=1))
