"""A program written against a release keeps working. Each JSON file here records one release."""

import json
from pathlib import Path

import pytest

from released.interface import interface

# Sentences and counts of work may be improved. Their fields stay.
FREE = {"program_version", "text", "summary", "layout", "method", "visited", "swept", "steps"}


@pytest.fixture(params=sorted(Path(__file__).parent.glob("*.json")), ids=lambda path: path.stem)
def released(request):
    return json.loads(request.param.read_text())


@pytest.fixture(scope="module")
def today():
    return interface()


def test_calls_keep_working(released, today):
    for name, before in released["library"].items():
        assert name in today["library"]
        if before is None:
            continue
        now = today["library"][name]
        positional = [p[0] for p in before if p[1]]
        assert [p[0] for p in now if p[1]][: len(positional)] == positional, name
        assert {p[0] for p in before} <= {p[0] for p in now}, name
        assert {p[0] for p in now if p[2]} <= {p[0] for p in before if p[2]}, name


def test_flags_stay(released, today):
    for command, flags in released["flags"].items():
        assert set(flags) <= set(today["flags"][command]), command


def assert_holds(now, before, path):
    if isinstance(before, dict):
        for key, value in before.items():
            assert key in now, f"{path}.{key}"
            if key not in FREE:
                assert_holds(now[key], value, f"{path}.{key}")
    elif isinstance(before, list):
        for new, old in zip(now, before, strict=True):
            assert_holds(new, old, path)
    else:
        assert now == before, path


def test_json_fields_keep_their_values(released, today):
    assert_holds(today["json"], released["json"], "json")
