import signal

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

from stablevote.cli import program
from support import SHARED

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# A shell starts background jobs with Ctrl-C ignored, which the programs under test would inherit.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def data():
    if not SHARED.is_dir():
        pytest.skip("the shared test data is absent")
    return SHARED


@pytest.fixture
def cli():
    """Runs the command line in this process. An exception that escapes it fails the test."""

    def run(*arguments, stdin=None):
        return CliRunner().invoke(program, list(map(str, arguments)), stdin, catch_exceptions=False)

    return run


@pytest.fixture
def saved(tmp_path):
    def save(content, name="ballots"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save
