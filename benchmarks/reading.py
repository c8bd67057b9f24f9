"""How often clean files get a caveat, and how quickly hostile ones are refused."""

from __future__ import annotations

import gzip
import json
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from measure import duration, in_process, table
from stablevote import InputError, read

# Every file of ballots in these is taken to be clean, although a few do hold true misspellings.
CLEAN_FOLDERS = ("paper", "random", "polls", "preflib-hard", "preflib-tail", "formats")
NOT_BALLOTS = ("expected.json", "LICENSE", "README.md", "SOURCES.tsv")
NEEDED_OPTIONS = {
    "nixos_sc_2024_inverted.csv": {"scores": True},
    "glue_leaderboard.csv": {"transpose": True},
    "msforms_data.xlsx": {"columns": "Question"},
}


def clean_inputs(data: Path) -> Iterator[tuple[str, Path, dict[str, object]]]:
    for folder in CLEAN_FOLDERS:
        for path in sorted((data / folder).rglob("*")):
            if path.is_file() and path.name not in NOT_BALLOTS and path.parent.name != "qdimacs":
                yield folder, path, NEEDED_OPTIONS.get(path.name, {})
    for name, case in json.loads((data / "records/expected.json").read_text()).items():
        if case["must"] == "read":
            options = {flag.removeprefix("--"): True for flag in case.get("args", ())}
            yield "records", data / "records" / name, {**options, "contest": case.get("contest")}


def false_alarms(data: Path) -> None:
    """`read` gives every caveat but the one on unranked candidates. A refusal is an alarm too."""
    files: Counter[str] = Counter()
    alarms: dict[str, list[str]] = {}
    for folder, path, options in clean_inputs(data):
        files[folder] += 1
        try:
            kinds = {caveat.kind for caveat in read(path, **options).reading.caveats}
        except InputError:
            kinds = {"refused"}
        if kinds:
            alarms.setdefault(folder, []).append(f"{path.name} ({', '.join(sorted(kinds))})")
    total = sum(map(len, alarms.values()))
    rows = [(f, files[f], len(alarms.get(f, ())), ", ".join(alarms.get(f, ()))) for f in files]
    rows.append(("All", files.total(), f"{total} ({total / files.total():.2%})", ""))
    table("Caveats on clean files", ("Folder", "Inputs", "With a caveat", "Which"), rows)


def hostile_inputs() -> Iterator[tuple[str, str, bytes]]:
    yield "One 200 MB line of text", "line.txt", b"A > " * 50_000_000
    yield "One 200 MB line of CSV", "line.csv", b"A,B," * 50_000_000
    titles = ",".join(f"c{i}" for i in range(100_000))
    ranks = ",".join(str(i + 1) for i in range(100_000))
    yield "A CSV with 100,000 columns", "wide.csv", f"{titles}\n{ranks}\n{ranks}\n".encode()
    rows = "".join(f"a{i},b{i},c{i}\n" for i in range(2700))
    yield "2,700 ballots, 8,100 names, as CSV", "names.csv", f"1st,2nd,3rd\n{rows}".encode()
    yield "The same as text", "names.txt", rows.replace(",", " > ").encode()
    yield "A 1 MB gzip of 1 GB", "bomb.gz", gzip.compress(b"A>B\n" * 2_500_000) * 100


def limits(data: Path) -> None:
    def rows(folder: str) -> Iterator[tuple[str, str, str]]:
        for title, name, content in hostile_inputs():
            path = Path(folder, name)
            path.write_bytes(content)
            seconds, memory = in_process(
                "import contextlib, stablevote\ndef work():\n"
                "    with contextlib.suppress(stablevote.InputError):\n"
                f"        stablevote.count({str(path)!r})"
            )
            path.unlink()
            yield title, duration(seconds), f"{memory:.0f} MiB"

    with tempfile.TemporaryDirectory() as folder:
        table("Input at the limits", ("Input", "Answer or refusal in", "Memory"), rows(folder))


def reading(data: Path) -> None:
    false_alarms(data)
    limits(data)
