import json
import os
import signal
import subprocess
import sys

import pytest

from stablevote import write
from stablevote.lab.workers import Placement, open_pool
from support import COMMAND, few_voters, rows_in, uniform, wait_for


def has_rows(path, count):
    return path.exists() and path.read_bytes().count(b"\n") >= count


@pytest.fixture
def folder(tmp_path):
    """Enough slow files that a run can be caught in the middle."""
    (tmp_path / "in/deep").mkdir(parents=True)
    for i in range(24):
        write(uniform(26, i) if i % 2 else few_voters(9, 4, i), tmp_path / f"in/{i:02}.csv")
    (tmp_path / "in/deep/bad.csv").write_text(",a,b\na,0,1\nb,1,0\n")
    return tmp_path / "in"


def test_rows_match_winner_and_bad_files_do_not_stop_the_run(cli, folder):
    write(uniform(90, 1), folder / "hard.csv")
    output = folder / "results.jsonl"
    arguments = (
        "batch",
        folder,
        folder / "00.csv",
        folder / "absent",
        "-o",
        output,
        "--time-limit",
        2,
    )
    assert cli(*arguments).exit_code == 0
    rows = {os.path.basename(row["file"]): row for row in rows_in(output)}
    assert len(rows) == len(rows_in(output)) == 27
    assert rows["00.csv"] == {"file": str(folder / "00.csv")} | json.loads(
        cli("winner", folder / "00.csv", "--json").stdout
    )
    assert "line 3" in rows["bad.csv"]["error"]
    assert "cannot be read" in rows["absent"]["error"]
    assert rows["hard.csv"]["winners"] is None

    before = output.read_bytes()
    assert cli(*arguments).exit_code == 0
    refused = cli(*arguments, "--rule", "ssv")
    assert (refused.exit_code, output.read_bytes()) == (2, before)
    assert 'rule was "sv"' in refused.stderr


def test_a_file_of_unknown_origin_is_left_alone(cli, folder, saved):
    output = saved("precious")
    assert cli("batch", folder, "-o", output).exit_code == 2
    assert output.read_text() == "precious"


@pytest.mark.parametrize("blow", [signal.SIGINT, signal.SIGKILL])
def test_resuming(cli, folder, tmp_path, blow):
    whole, resumed = tmp_path / "whole.jsonl", tmp_path / "resumed.jsonl"
    cli("batch", folder, "-o", whole)
    command = [*COMMAND, "batch", folder, "-o", resumed, "-j", "1"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, start_new_session=True) as child:
        wait_for(lambda: has_rows(resumed, 3))
        (os.killpg if blow == signal.SIGINT else os.kill)(child.pid, blow)
        # The pipe closes only once the workers have gone too.
        assert b"Traceback" not in child.communicate(timeout=60)[1]
    assert not has_rows(resumed, 25)
    with resumed.open("a") as stream:
        stream.write('{"file": "half a ro')
    assert cli("batch", folder, "-o", resumed).exit_code == 0
    assert resumed.read_bytes() == whole.read_bytes()


def test_a_job_that_kills_its_worker_is_singled_out():
    jobs = ["1", "2", "__import__('os')._exit(1)", *"3456789"]
    with open_pool(Placement(workers=2, memory_limit=2**20)) as pool:
        assert pool.memory_per_job == 2**19
        assert dict(pool.run(eval, jobs)) == {
            job: int(job) if job.isdigit() else None for job in jobs
        }


def test_a_dask_cluster_that_loses_a_worker(cli, folder, tmp_path):
    pytest.importorskip("distributed")
    dask, info = [sys.executable, "-m", "dask"], tmp_path / "scheduler.json"
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "cwd": tmp_path}
    local = [
        "--host",
        "127.0.0.1",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
        "--scheduler-file",
        info,
    ]
    processes = [subprocess.Popen([*dask, "scheduler", "--port", "0", *local], **quiet)]
    try:
        wait_for(lambda: info.exists() and info.read_text().rstrip().endswith("}"))
        address = json.loads(info.read_text())["address"]
        worker = [
            *dask,
            "worker",
            "--nthreads",
            "1",
            "--no-nanny",
            "--memory-limit",
            "4GiB",
            *local,
        ]
        processes += [subprocess.Popen(worker, **quiet) for _ in range(2)]
        with pytest.importorskip("distributed").Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)

        # A relative path, which the workers cannot resolve: the files must travel with the jobs.
        here, there = tmp_path / "here.jsonl", tmp_path / "there.jsonl"
        subprocess.run([*COMMAND, "batch", ".", "-o", here], cwd=folder, check=True)
        processes.append(
            subprocess.Popen(
                [*COMMAND, "batch", ".", "-o", there, "--scheduler", address], cwd=folder
            )
        )
        wait_for(lambda: has_rows(there, 3))
        processes[1].kill()
        assert not has_rows(there, 25)
        assert processes[-1].wait(300) == 0
        assert there.read_bytes() == here.read_bytes()

        for command in (
            ["experiment", "--candidates", "5,19", "--samples", "20"],
            ["qbf", "orders", "--sample", "60"],
        ):
            assert cli(*command, "-o", tmp_path / f"{command[0]}-here").exit_code == 0
            assert (
                cli(
                    *command, "-o", tmp_path / f"{command[0]}-there", "--scheduler", address
                ).exit_code
                == 0
            )
        for name in ("experiment-{}/elections.jsonl", "qbf-{}"):
            assert rows_in(tmp_path / name.format("there")) == rows_in(
                tmp_path / name.format("here")
            )
    finally:
        for process in processes:
            process.kill()
            process.wait()
