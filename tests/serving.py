"""A real server on loopback, and inputs for it."""

import os
import re
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import pytest

PATIENCE = 60


@dataclass
class Server:
    process: subprocess.Popen
    address: str
    client: object

    def post(self, task, content, name="ballots.txt", **fields):
        return self.client.post(f"/api/{task}", files={"file": (name, content)}, data=fields)

    def events(self, task, content, name="ballots.txt"):
        headers = {"Accept": "application/x-ndjson"}
        files = {"file": (name, content)}
        return self.client.stream("POST", f"/api/{task}", files=files, headers=headers)

    def running(self):
        return self.client.get("/api/status").json()["running"]

    def workers(self):
        """Process ids, oldest first. The last is the spare."""
        listing = Path(f"/proc/{self.process.pid}/task/{self.process.pid}/children")
        if not listing.exists():
            pytest.skip("this system does not list a process's children")
        return list(map(int, listing.read_text().split()))


@contextmanager
def serving(folder=None, **limits):
    """With no limits given, this is the command as users run it."""
    httpx = pytest.importorskip("httpx")
    pytest.importorskip("fastapi")
    arguments = ["-m", "stablevote", "serve", "--port", "0", "--no-browser"]
    if limits:
        code = "from stablevote.web import limits, server\n"
        arguments = ["-u", "-c", f"{code}server.serve(0, print, limits.Limits(**{limits!r}))"]
    environment = os.environ | ({"TMPDIR": str(folder)} if folder else {})
    command = [sys.executable, *arguments]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, text=True, cwd=folder, env=environment
    ) as process:
        try:
            address = re.search(r"http://127\.0\.0\.1:\d+", process.stdout.readline())[0]
            with httpx.Client(base_url=address, timeout=PATIENCE, trust_env=False) as client:
                yield Server(process, address, client)
        finally:
            process.send_signal(signal.SIGTERM)


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def is_alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


@cache
def random_margins(size, seed=0):
    """As CSV. With 200 candidates, no count of it ends."""
    generator = np.random.default_rng(seed)
    strengths = (2 * generator.permutation(size * size) + 1).reshape(size, size)
    upper = np.triu(strengths * generator.choice([-1, 1], (size, size)), 1)
    names = [f"Model {i + 1}" for i in range(size)]
    rows = [[name, *map(str, row)] for name, row in zip(names, upper - upper.T, strict=True)]
    return "".join(",".join(row) + "\n" for row in [["", *names], *rows])
