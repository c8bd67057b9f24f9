"""Files with one trap each: they are counted right, or where allowed, refused or warned of."""

import csv
import io
import json
import shlex

import pytest

import stablevote
from support import ROOT, margins_by_name

FOLDER = ROOT / "tests/data/readings"
CASES = json.loads((FOLDER / "expected.json").read_text())
READABLE = [name for name, case in CASES.items() if case["must"] == "read"]


def named(part, names):
    found = [n for n in names if n == part] or [n for n in names if part.lower() in n.lower()]
    return found[0] if len(found) == 1 else None


def arguments(name):
    case = CASES[name]
    if name.endswith(".parquet"):
        pytest.importorskip("pyarrow")
    return [FOLDER / case.get("file", name), *case.get("args", ())]


def margins(cli, path, *flags):
    text = cli("convert", path, "-", "--to", "margins", *flags).stdout
    (_, *names), *rows = csv.reader(io.StringIO(text))
    return {
        (a, b): float(cell)
        for a, (_, *cells) in zip(names, rows, strict=True)
        for b, cell in zip(names, cells, strict=True)
    }


@pytest.mark.parametrize("name", CASES)
def test_a_trap(cli, name):
    case, given = CASES[name], arguments(name)
    done = cli("winner", *given, "--json")
    if case["must"] == "not misread" and done.exit_code == 2:
        assert str(given[0]) in done.stderr
        return
    assert done.exit_code == 0, done.stderr
    report = json.loads(done.stdout)
    if "or_warns_of" in case and any(case["or_warns_of"] in c["text"] for c in report["caveats"]):
        return
    names = report["candidates"]
    assert set(report["winners"]) == {named(part, names) for part in case["winners"] or ()}
    assert report["ballots"] == case["ballots"]
    assert len(names) == case.get("candidates", len(names))
    found = margins(cli, *given)
    for a, b, margin in case.get("margins", ()):
        assert found[named(a, names), named(b, names)] == margin


@pytest.mark.parametrize("name", READABLE)
def test_the_options_shown_and_the_saved_layout_give_the_same_reading(cli, tmp_path, name):
    path, *flags = arguments(name)
    layout = tmp_path / "layout.json"
    seen = json.loads(cli("inspect", path, *flags, "--json", "--save", layout).stdout)
    wanted = margins(cli, path, *flags)
    assert margins(cli, path, *seen["flags"]) == wanted, shlex.join(seen["flags"])
    assert margins(cli, path, "--layout", layout) == wanted
    by_keywords = stablevote.read(path, **seen["options"])
    assert margins_by_name(by_keywords) == margins_by_name(stablevote.read(path, layout=layout))


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if "args" not in case])
def test_every_option_that_is_offered_reads(name):
    path, *_ = arguments(name)
    try:
        rivals = stablevote.inspect(path).rivals
    except stablevote.InputError as error:
        rivals = error.rivals
    assert all(stablevote.read(path, **rival.options).candidates for rival in rivals)
