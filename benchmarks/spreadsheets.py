"""Time and memory of reading large workbooks, and of refusing hostile ones.

python benchmarks/spreadsheets.py [PYTHON]   PYTHON has another release, to compare with
"""

from __future__ import annotations

import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from itertools import chain, repeat
from pathlib import Path

from measure import duration, table

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from workbooks import ods, ods_cell, ods_row, xlsx

NAMES = ["Ana", "Ben", "Cy", "Dev", "Eli"]
ROWS = 1_000_000
ONE = '<row r="1"><c r="A1"><v>1</v></c><c r="B1"><v>2</v></c></row>'
READ = """
import sys, time, stablevote
start = time.process_time()
try:
    stablevote.read(sys.argv[1])
    outcome = "read"
except stablevote.InputError:
    outcome = "refused"
status = open("/proc/self/status").read().split()
print(outcome, time.process_time() - start, int(status[status.index("VmHWM:") + 1]) // 1024)
"""


def rankings() -> Iterator[list[int]]:
    generator = random.Random(0)
    return (generator.sample(range(1, 6), 5) for _ in range(ROWS))


def xlsx_rows() -> Iterator[str]:
    yield "<row>" + "".join(f'<c t="inlineStr"><is><t>{n}</t></is></c>' for n in NAMES) + "</row>"
    for line, ranks in enumerate(rankings(), 2):
        cells = (f'<c r="{c}{line}"><v>{r}</v></c>' for c, r in zip("ABCDE", ranks, strict=True))
        yield f'<row r="{line}">{"".join(cells)}</row>'


def huge(before: str, after: str) -> Iterator[str]:
    return chain([before], repeat("a" * 1_000_000, 1200), [after])


def stray(address: str) -> str:
    return f'{ONE}<row r="1048576"><c r="{address}"><v>1</v></c></row>'


LARGE = {
    "A million ballots.xlsx": lambda: xlsx(xlsx_rows()),
    "A million ballots.ods": lambda: ods(
        ods_row(*map(ods_cell, row)) for row in chain([NAMES], rankings())
    ),
}
HOSTILE = {
    "A cell of 1.2 GB.xlsx": lambda: xlsx(huge('<row><c t="str"><v>', "</v></c></row>")),
    "A shared string of 1.2 GB.xlsx": lambda: xlsx(ONE, strings=huge("<si><t>", "</t></si>")),
    "A stray cell at Z1048576.xlsx": lambda: xlsx(stray("Z1048576")),
    "A stray cell at XFD1048576.xlsx": lambda: xlsx(stray("XFD1048576")),
    "A cell repeated 16 billion times.ods": lambda: ods(
        ods_row(ods_cell(1, 'table:number-columns-repeated="16384"'), times=ROWS)
    ),
}


def read(python: str, path: Path) -> str:
    outcome, seconds, memory = subprocess.check_output(
        [python, "-c", READ, path], text=True
    ).split()
    return f"{outcome} in {duration(float(seconds))}, {memory} MiB"


def rows(others: list[str]) -> Iterator[list[str]]:
    with tempfile.TemporaryDirectory() as folder:
        for name, make in (LARGE | HOSTILE).items():
            path = Path(folder, name)
            path.write_bytes(make().getvalue())
            compared = [read(python, path) if name in LARGE else "" for python in others]
            yield [name, read(sys.executable, path), *compared]


if __name__ == "__main__":
    header = ["Workbook", "CPU time and peak memory", *(["The other release"] * len(sys.argv[1:]))]
    table("Workbooks", header, rows(sys.argv[1:]))
