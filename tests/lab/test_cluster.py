"""Real Dask schedulers and workers, each a process of its own on the loopback interface."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from stablevote import InputError, __version__
from stablevote.lab.api import batch, experiment, search_orders
from support import COMMAND, EXAMPLES, rows_in, wait_for

distributed = pytest.importorskip("distributed")
dask = pytest.importorskip("dask")

# Each of these runs in a scheduler or worker as it starts.
NO_STABLEVOTE = "import sys; sys.modules['stablevote'] = None"
NO_PREFSAMPLING = "import sys; sys.modules['prefsampling'] = None"
OTHER_VERSION = "import stablevote; stablevote.__version__ = '0.9'"
MINED = """
import os, pathlib, time
from stablevote import counting
true_count = vars(counting).setdefault("true_count", counting.count)  # Dask loads this twice
def count(loaded, solving, *more):
    name = getattr(loaded.election.reading, "file", "")
    if "fatal" in name:
        os._exit(1)
    while "held" in name and not pathlib.Path("released").exists():
        time.sleep(0.01)
    if "memory" in name:
        raise ValueError(solving.memory_limit)
    return true_count(loaded, solving, *more)
counting.count = count
"""


class Cluster:
    """Its processes run in a folder of their own, so files must travel with their jobs."""

    def __init__(self, folder):
        self.folder, self.file, self.processes = folder, folder / "scheduler.json", []
        self.environment = dict(os.environ)

    def start(self, *arguments, preload=None):
        loopback = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
        command = [sys.executable, "-m", "dask", *arguments, *loopback]
        command += ["--scheduler-file", self.file]
        if preload:
            script = self.folder / f"preload{len(self.processes)}.py"
            script.write_text(preload)
            command += ["--preload", script]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        self.processes.append(
            subprocess.Popen(command, cwd=self.folder, env=self.environment, **quiet)
        )
        return self.processes[-1]

    def scheduler(self, *arguments, preload=None):
        process = self.start("scheduler", "--port", "0", *arguments, preload=preload)
        wait_for(lambda: self.file.exists() and self.file.read_text().rstrip().endswith("}"))
        self.address = json.loads(self.file.read_text())["address"]
        return process

    def worker(self, name, preload=None, memory="2GiB"):
        arguments = ("--name", name, "--nthreads", "1", "--no-nanny", "--memory-limit", memory)
        return self.start("worker", *arguments, preload=preload)

    def client(self):
        return distributed.Client(self.address, set_as_default=False)

    def wait_for_workers(self, count):
        with self.client() as client:
            client.wait_for_workers(count, timeout=120)

    def command(self, *arguments):
        """Starts a batch of the folder `in`, with its notes and errors piped to us."""
        command = [*COMMAND, "batch", "in", "-o", "out.jsonl", *arguments]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        self.processes.append(subprocess.Popen(command, env=self.environment, **pipes))
        return self.processes[-1]


@pytest.fixture
def cluster(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "far").mkdir()
    cluster = Cluster(tmp_path / "far")
    yield cluster
    for process in cluster.processes:
        process.kill()
        process.communicate()


@pytest.fixture
def files(tmp_path):
    def make(*names):
        (tmp_path / "in").mkdir(exist_ok=True)
        for name in names:
            shutil.copy(EXAMPLES / "club.txt", tmp_path / "in" / name)

    return make


def test_a_cluster_gives_the_rows_that_this_machine_does(cluster, cli):
    shutil.copytree(EXAMPLES, "in")
    cluster.scheduler()
    cluster.worker("only", NO_PREFSAMPLING)
    with cluster.client() as client:
        for rows in (
            lambda **where: batch(["in", "forall x: x"], **where),
            lambda **where: experiment("uniform,spatial", [5, 12], samples=3, **where),
            lambda **where: search_orders(4, sample=60, **where),
        ):
            assert list(rows(scheduler=client)) == list(rows(workers=1))
        assert client.status == "running"
        with pytest.raises(InputError, match=r"\(only\) has 1,024 MiB for each job, but this step"):
            next(experiment(step_limit=10**9, scheduler=client))
        pytest.importorskip("prefsampling")
        with pytest.raises(InputError, match=r"\(only\) lacks prefsampling"):
            next(experiment("urn", scheduler=client))

    club = "in/club.txt"
    assert next(batch(club, scheduler=cluster.file))["winners"] == ["Ana"]
    with dask.config.set({"scheduler-file": str(cluster.file)}):
        assert cli("batch", club, "-o", "out", "--scheduler", "auto").exit_code == 0


def test_every_unfit_machine_is_named_before_any_job(cluster, cli, files, tmp_path):
    files("a.txt")
    cluster.scheduler(preload=NO_STABLEVOTE)
    cluster.worker("bare", NO_STABLEVOTE)
    cluster.worker("stale", OTHER_VERSION)
    cluster.wait_for_workers(2)
    result = cli("batch", "in", "-o", "out.jsonl", "--scheduler", cluster.address)
    assert (result.exit_code, result.stderr.count("\n")) == (2, 1)
    assert f"the scheduler {cluster.address} lacks stablevote {__version__}" in result.stderr
    assert "(bare) lacks stablevote" in result.stderr
    assert f"(stale) has stablevote 0.9, not {__version__}" in result.stderr
    assert not rows_in(tmp_path / "out.jsonl")


def test_workers_that_come_and_go(cluster, files, tmp_path):
    files("1-held.txt", "2.txt", "3.txt", "4-memory.txt")
    output = tmp_path / "out.jsonl"
    cluster.scheduler()
    run = cluster.command("--scheduler-file", cluster.file)
    waiting = f"Note: Waiting for workers to join {cluster.address}.\n"
    assert run.stderr.readline() == waiting

    first = cluster.worker("first", MINED)
    with cluster.client() as client:
        wait_for(lambda: any(client.processing().values()))
        client.run(
            lambda dask_worker: setattr(dask_worker.memory_manager, "memory_pause_fraction", 0.001)
        )
    assert "has paused" in run.stderr.readline()
    cluster.worker("stale", OTHER_VERSION)
    assert "(stale) has stablevote 0.9" in run.stderr.readline()
    first.kill()
    assert run.stderr.readline() == waiting
    assert not rows_in(output)

    (cluster.folder / "released").touch()
    cluster.worker("small", MINED, memory="1GiB")
    assert run.wait(120) == 0
    *sound, memory = rows_in(output)
    assert [row["winners"] for row in sound] == [["Ana"]] * 3
    assert memory["error"].endswith(f"ValueError: {2**29}")


def test_a_file_that_kills_every_worker_and_then_a_lost_scheduler(cluster, files, tmp_path):
    files("1.txt", "2-fatal.txt", "3.txt", "4.txt", "5-held.txt")
    output = tmp_path / "out.jsonl"
    scheduler = cluster.scheduler()
    workers = [cluster.worker(name, MINED) for name in "abc"]
    cluster.wait_for_workers(3)
    (cluster.folder / "released").touch()
    rows = list(batch("in", output, scheduler=cluster.address))
    assert "killed every worker" in rows.pop(1)["error"]
    assert [row["winners"] for row in rows] == [["Ana"]] * 4
    assert [worker.poll() for worker in workers].count(None) == 1

    (cluster.folder / "released").unlink()
    files("6-held.txt")
    run = cluster.command("--scheduler", cluster.address)
    with cluster.client() as client:
        wait_for(lambda: any(client.processing().values()))
    scheduler.kill()
    lost = f"Error: the scheduler {cluster.address} was lost; run the same again to resume\n"
    assert (run.communicate(timeout=120), run.returncode) == (("", lost), 2)
    assert len(rows_in(output)) == 5


@pytest.mark.skipif(not shutil.which("openssl"), reason="OpenSSL is not installed")
def test_tls_from_dasks_configuration(cluster, cli, files, tmp_path):
    files("a.txt")
    key, certificate = str(tmp_path / "key.pem"), str(tmp_path / "certificate.pem")
    request = (
        "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=x"
    )
    command = [*request.split(), "-keyout", key, "-out", certificate]
    subprocess.run(command, check=True, capture_output=True)
    tls = dict.fromkeys(("scheduler", "worker", "client"), {"key": key, "cert": certificate})  # noqa: RUF024
    settings = {"comm": {"require-encryption": True, "tls": {"ca-file": certificate, **tls}}}
    (tmp_path / "dask.yaml").write_text(json.dumps({"distributed": settings}))
    cluster.environment["DASK_CONFIG"] = str(tmp_path / "dask.yaml")
    cluster.scheduler("--protocol", "tls")
    cluster.worker("only")
    assert cluster.address.startswith("tls://")
    assert cluster.command("--scheduler", cluster.file).wait(120) == 0
    assert rows_in(tmp_path / "out.jsonl")[0]["winners"] == ["Ana"]

    unconfigured = cli("batch", "in", "-o", "other", "--scheduler", cluster.address)
    assert (unconfigured.exit_code, unconfigured.stderr.count("\n")) == (2, 1)
    assert "distributed.comm.tls" in unconfigured.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--scheduler", "auto"], "no scheduler-address or scheduler-file"),
        (["--scheduler", "pigeon://127.0.0.1"], "cannot reach the scheduler"),
        (["--scheduler-file", "absent"], "absent: cannot be read"),
        (["--scheduler-file", "in/a.txt"], "not a Dask scheduler file"),
        (["--scheduler-file", "x", "--scheduler", "auto"], "not both"),
    ],
)
def test_a_scheduler_that_is_not_there(cluster, cli, files, arguments, message):
    files("a.txt")
    settings = {"scheduler-address": None, "scheduler-file": None}
    with dask.config.set({**settings, "distributed.comm.timeouts.connect": "0.1s"}):
        result = cli("batch", "in", "-o", "out", *arguments)
    assert result.exit_code == 2
    assert message in result.stderr
