"""Reading a large Dominion export, against `json.load` on the same files.

    python benchmarks/dominion.py [BALLOTS] [FOLDER]

Each ballot has one ranked contest and nine others, with every field of a real export. A million
ballots take 3 GB of disk in FOLDER, and `json.load` of the single file takes 15 GiB of memory.
"""

from __future__ import annotations

import json
import random
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from measure import duration, in_process, table

CONTESTS = 10
CANDIDATES = 8
BALLOTS_PER_FILE = 100
LOAD_MEMORY = 5
"""`json.load` needs about this many times the size of its file."""

OPENING = '{"Version":"5.17.18.1","ElectionId":"Benchmark","Sessions":['


def compact(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"))


def manifests() -> dict[str, str]:
    contests = [
        {"Description": f"Contest {k}", "Id": k, "NumOfRanks": CANDIDATES if k == 1 else 0}
        for k in range(1, CONTESTS + 1)
    ]
    candidates = [
        {"Description": f"Candidate {chr(65 + c) * 3}", "Id": 100 * k + c, "ContestId": k}
        for k in range(1, CONTESTS + 1)
        for c in range(CANDIDATES)
    ]
    return {
        "ContestManifest.json": compact({"List": contests}),
        "CandidateManifest.json": compact({"List": candidates}),
    }


def contest(number: int, ranking: list[int], rng: random.Random) -> str:
    marks = ",".join(
        f'{{"CandidateId":{100 * number + c},"ManifestationId":{10 * c + rank},"PartyId":{c},'
        f'"Rank":{rank},"MarkDensity":{rng.randrange(70, 101)},"IsAmbiguous":false,'
        '"IsVote":true,"OutstackConditionIds":[]}'
        for rank, c in enumerate(ranking, 1)
    )
    return (
        f'{{"Id":{number},"ManifestationId":{number},"Undervotes":0,"Overvotes":0,'
        f'"OutstackConditionIds":[],"Marks":[{marks}]}}'
    )


def sessions(ballots: int) -> Iterator[str]:
    rng = random.Random(0)
    others = [
        [contest(k, [rng.randrange(CANDIDATES)], rng) for _ in range(200)]
        for k in range(2, CONTESTS + 1)
    ]
    for number in range(ballots):
        batch, record = divmod(number, BALLOTS_PER_FILE)
        ranked = contest(1, rng.sample(range(CANDIDATES), rng.randint(1, CANDIDATES)), rng)
        contests = ",".join([ranked, *map(rng.choice, others)])
        yield (
            f'{{"TabulatorId":1,"BatchId":{batch},"RecordId":{record},"CountingGroupId":1,'
            f'"ImageMask":"D:\\\\Results\\\\Batch{batch}\\\\{batch:05}_{record:06}*.*",'
            '"SessionType":"ScannedVote","VotingSessionIdentifier":"","UniqueVotingIdentifier":"",'
            '"Original":{"PrecinctPortionId":1,"BallotTypeId":1,"IsCurrent":true,"Cards":[{"Id":1,'
            f'"KeyInId":1,"PaperIndex":0,"Contests":[{contests}],"OutstackConditionIds":[]}}]}}}}'
        )


def generate(folder: Path, ballots: int) -> tuple[Path, Path]:
    """The same export as one file beside its manifests, and as a zip of many files."""
    single, archive = folder / "single" / "CvrExport.json", folder / "export.zip"
    single.parent.mkdir(exist_ok=True)
    with (
        single.open("w") as file,
        zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as packed,
    ):
        for name, text in manifests().items():
            single.with_name(name).write_text(text)
            packed.writestr(name, text)
        file.write(OPENING)
        remaining = sessions(ballots)
        for number, batch in enumerate(iter(lambda: list(islice(remaining, BALLOTS_PER_FILE)), [])):
            text = ",".join(batch)
            file.write(f",{text}" if number else text)
            packed.writestr(f"CvrExport_{number}.json", f"{OPENING}{text}]}}")
        file.write("]}")
    return single, archive


def ours(path: Path, ballots: int) -> tuple[float, float]:
    return in_process(
        "from stablevote import read\n"
        f"def work(): assert read({str(path)!r}).reading.ballots == {ballots}"
    )


def json_load(path: Path) -> tuple[float, float] | None:
    """None if it would not fit in memory. Each file of the zip is dropped once it is loaded."""
    if path.suffix == ".zip":
        return in_process(
            f"import json, zipfile\ndef work():\n archive = zipfile.ZipFile({str(path)!r})\n"
            " for name in archive.namelist(): json.load(archive.open(name))"
        )
    status = Path("/proc/meminfo").read_text().split()
    if LOAD_MEMORY * path.stat().st_size > 1024 * int(status[status.index("MemAvailable:") + 1]):
        return None
    # Keeping the value leaves out the time that it takes to free it.
    return in_process(
        f"import json\nkept = []\ndef work(): kept.append(json.load(open({str(path)!r})))"
    )


def row(label: str, path: Path, ballots: int) -> list[str]:
    seconds, memory = ours(path, ballots)
    cells = [label, f"{path.stat().st_size / 1e6:,.0f} MB", duration(seconds), f"{memory:.0f} MiB"]
    if (theirs := json_load(path)) is None:
        return [*cells, "out of memory", "", ""]
    return [*cells, duration(theirs[0]), f"{theirs[1]:,.0f} MiB", f"{seconds / theirs[0]:.2f}"]


def main(ballots: int = 1_000_000, parent: str | None = None) -> None:
    with tempfile.TemporaryDirectory(dir=parent) as folder:
        single, archive = generate(Path(folder), ballots)
        inputs = {"One file": single, f"Zip of {-(-ballots // BALLOTS_PER_FILE):,} files": archive}
        table(
            f"A Dominion export of {ballots:,} ballots with {CONTESTS} contests",
            ["Input", "Size", "`read`", "Peak", "`json.load`", "Peak", "Ratio of times"],
            (row(label, path, ballots) for label, path in inputs.items()),
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:2]), *sys.argv[2:3])
