"""The HTTP interface, against a real server."""

import json
import os
import shlex
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from serving import is_alive, random_margins, serving, until
from support import EXAMPLES, ROOT

BALLOTS = "2: Ana > Ben > Cy\n1: Ben > Cy\n"
HARD = random_margins(200)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("server")


@pytest.fixture(scope="module")
def server(folder):
    with serving(folder) as running:
        yield running


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def events_of(response):
    return (json.loads(line) for line in response.iter_lines())


def first(events, kind):
    return next(event for event in events if event["event"] == kind)


@pytest.mark.parametrize(
    ("name", "fields", "flags"),
    [
        ("lunch.csv", {}, ""),
        ("xor.qdimacs", {}, ""),
        ("sv-differs-from-ssv.csv", {"rule": "ssv"}, "--rule ssv"),
        (
            "club.txt",
            {"without": ["Ana"], "options": '{"unranked": "ignore", "merge": {"Ben": "Dev"}}'},
            "--without Ana --unranked ignore --merge Ben=Dev",
        ),
    ],
)
def test_count_returns_what_winner_prints(server, cli, monkeypatch, name, fields, flags):
    monkeypatch.chdir(EXAMPLES)
    response = server.post("count", (EXAMPLES / name).read_bytes(), name, **fields)
    assert response.text == cli("winner", name, "--json", *flags.split()).stdout
    assert response.headers["content-type"] == "application/json"


def test_several_files_are_one_election(server):
    files = [("file", ("a.txt", BALLOTS)), ("file", ("b.txt", "4: Ben > Ana > Cy"))]
    result = server.client.post("/api/count", files=files).json()
    assert (result["winners"], result["ballots"]) == (["Ben"], 7)


@pytest.mark.parametrize(
    ("content", "fields", "flags"),
    [
        (b"", {}, ""),
        (b"%PDF-1.7\n\x00\x01", {}, ""),
        (b"2: Ana > Ben\n-1: Ben > Ana\n", {}, ""),
        (BALLOTS.encode(), {"without": "Zed"}, "--without Zed"),
    ],
)
def test_bad_input_has_the_message_of_the_command_line(server, cli, here, content, fields, flags):
    (here / "votes").write_bytes(content)
    response = server.post("count", content, "votes", **fields)
    assert response.status_code == 400
    assert f"Error: {response.json()['error']}\n" == cli("winner", "votes", *flags.split()).stderr


@pytest.mark.parametrize(
    "fields",
    [
        {"rule": "borda"},
        {"time_limit": "nan"},
        {"time_limit": "601"},
        {"scores": "perhaps"},
        {"colour": "red"},
        {"options": "[1]"},
        {"options": '{"path": "x"}'},
        {"options": '{"without": [1]}'},
        {"options": '{"title": 1}'},
        {"options": '{"merge": 1.5}'},
    ],
    ids=str,
)
def test_bad_options(server, fields):
    response = server.post("count", BALLOTS, **fields)
    assert (response.status_code, bool(response.json()["error"])) == (400, True)


def test_requests_that_are_no_form(server):
    multipart = {"Content-Type": "multipart/form-data; boundary=x"}
    for request in ({}, {"json": {"file": "club.txt"}}, {"content": "?", "headers": multipart}):
        assert server.client.post("/api/count", **request).status_code == 400


def test_no_request_names_a_path(server, saved):
    path = saved("Secret > Other\n", "secret.txt")
    for name in (str(path), "../secret.txt", "C:\\Users\\secret.txt"):
        result = server.post("count", BALLOTS, name).json()
        assert (result["winners"], result["reading"]["file"]) == (["Ana"], "secret.txt")
    layout = saved(json.dumps(server.post("inspect", BALLOTS).json()["layout"]))
    assert server.post("count", BALLOTS, layout=layout.read_text()).status_code == 200
    for fields in ({"layout": str(layout)}, {"options": json.dumps({"layout": str(layout)})}):
        assert server.post("count", BALLOTS, **fields).status_code == 400
    assert server.client.get("/static/%2e%2e/app.py").status_code == 404


def test_nothing_is_written_to_disk(server, folder):
    assert server.post("report", "Ana > Ben\n" * 200_000).status_code == 200
    assert not list(folder.iterdir())


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "elsewhere.example"},
        {"Host": "localhost.elsewhere.example"},
        {"Origin": "https://elsewhere.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ],
    ids=str,
)
def test_foreign_requests_are_refused(server, headers):
    assert server.client.get("/", headers=headers).status_code == 403
    response = server.client.post("/api/count", files={"file": BALLOTS.encode()}, headers=headers)
    assert response.status_code == 403


def test_pages_have_a_strict_policy(server):
    page = server.client.get("/", headers={"Origin": server.address})
    policy = page.headers["content-security-policy"]
    assert page.status_code == 200
    assert "default-src 'none'" in policy
    assert "unsafe" not in policy
    assert server.client.get("/docs").status_code == 404


def test_a_time_limit_gives_undecided(server):
    result = server.post("count", HARD, "hard.csv", time_limit=0.2).json()
    assert (result["winners"], result["stopped_by"]) == (None, "time")


def test_the_command_gives_the_same_result(server, cli, here):
    """With a name like a flag, and a merge that no flag can say."""
    content = "Voter,It's,x=1,y\nv1,1,2,3\nv2,3,1,\nv3,2,,1\nv4,3,2,1\n"
    (here / "-a b.csv").write_text(content)
    response = server.client.post(
        "/api/report",
        files={"file": ("-a b.csv", content)},
        data={"options": '{"merge": {"x=1": "y"}, "rule": "ssv", "without": ["It\'s"]}'},
        headers={"Accept": "application/x-ndjson"},
    )
    event = first(events_of(response), "result")
    (here / "layout.json").write_text(json.dumps(event["command"]["layout"]))
    printed = json.loads(cli(*shlex.split(event["command"]["text"])[1:], "--json").stdout)
    assert (printed["winners"], printed["candidates"], printed["rule"]) == (["y"], ["y"], "ssv")
    assert json.loads(event["json"])["candidates"] == ["y"]


def test_stop_gives_what_is_known(server):
    with server.events("count", HARD, "hard.csv") as response:
        events = events_of(response)
        name = first(events, "started")["id"]
        first(events, "progress")
        assert server.client.post(f"/api/stop/{name}").status_code == 204
        result = json.loads(first(events, "done")["body"])
    assert (result["winners"], result["stopped_by"]) == (None, "interrupt")
    assert 1 < len(result["possible_winners"]) < 200
    assert server.client.post(f"/api/stop/{name}").status_code == 404


def test_leaving_ends_the_worker(server):
    httpx = pytest.importorskip("httpx")
    with pytest.raises(httpx.ReadTimeout):
        server.client.post(
            "/api/count", files={"file": HARD.encode()}, data={"time_limit": 600}, timeout=2
        )
    until(lambda: server.running() == 0 and len(server.workers()) == 1)


def test_a_crash_is_an_answer_and_the_server_lives(server):
    with server.events("count", HARD, "hard.csv") as response:
        events = events_of(response)
        first(events, "progress")
        os.kill(server.workers()[0], signal.SIGKILL)
        assert first(events, "error")["status"] == 500
    assert server.post("count", BALLOTS).json()["winners"] == ["Ana"]


def test_twenty_requests_at_once_with_five_hard(server):
    def ask(i):
        return server.post("count", BALLOTS if i % 4 else HARD, "votes", time_limit=1)

    with ThreadPoolExecutor(20) as threads:
        asked = [threads.submit(ask, i) for i in range(20)]
        assert server.client.get("/").status_code == 200
        responses = [future.result() for future in asked]
    for i, response in enumerate(responses):
        if response.status_code == 200:
            assert response.json()["winners"] == (["Ana"] if i % 4 else None)
        else:
            assert (response.status_code, "busy" in response.json()["error"]) == (503, True)
    assert sum(response.status_code == 200 for response in responses) >= 6
    assert server.post("count", BALLOTS).json()["winners"] == ["Ana"]


def test_limits_on_uploads_and_on_counts_under_way():
    with serving(workers=1, waiting=0, upload_bytes=400_000) as server:
        assert server.post("count", "Ana > Ben\n" * 50_000).status_code == 413
        unmeasured = iter(
            [b"--x\r\nContent-Disposition: form-data; name=file\r\n\r\n", bytes(10**6)]
        )
        headers = {"Content-Type": "multipart/form-data; boundary=x"}
        response = server.client.post("/api/count", content=unmeasured, headers=headers)
        assert response.status_code == 413
        with server.events("count", HARD, "hard.csv"):
            busy = server.post("count", BALLOTS)
        assert (busy.status_code, busy.headers["retry-after"]) == (503, "5")
        until(lambda: server.post("count", BALLOTS).status_code == 200)


def test_a_worker_is_ended_at_its_time_limit():
    with serving(reading_seconds=0.001) as server:
        response = server.post("count", BALLOTS, time_limit=0)
        assert (response.status_code, "limit" in response.json()["error"]) == (422, True)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux limits mapped memory")
def test_a_worker_keeps_to_its_memory():
    crowd = " > ".join(f"Entry {i}" for i in range(8000))
    with serving(worker_bytes=300 << 20) as server:
        response = server.post("count", crowd)
        assert (response.status_code, "300 MiB" in response.json()["error"]) == (413, True)
        assert server.post("count", BALLOTS).json()["winners"] == ["Ana"]


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_workers_end_with_the_server(ending):
    with serving() as server, server.events("count", HARD, "hard.csv") as response:
        events = events_of(response)
        first(events, "progress")
        workers = server.workers()
        server.process.send_signal(ending)
        assert server.process.wait(30) == (0 if ending == signal.SIGINT else -ending)
        until(lambda: not any(map(is_alive, workers)))


def test_a_port_that_is_taken():
    pytest.importorskip("fastapi")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        command = [sys.executable, "-m", "stablevote", "serve", "--no-browser", "--port", port]
        done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert done.returncode == 2
    assert done.stderr.startswith(f"Error: port {port} cannot be used")


def test_without_the_extra(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "fastapi", None)
    result = cli("serve", "--no-browser")
    assert (result.exit_code, "stablevote[web]" in result.stderr) == (2, True)


def test_the_docs_state_every_limit(server):
    text = (ROOT / "docs/web.md").read_text()
    for name, value in server.client.get("/api/status").json()["limits"].items():
        shown = f"{value >> 20:,} MiB" if name.endswith("bytes") else f"{value:,}"
        assert f"| `{name}` | {shown}" in text
