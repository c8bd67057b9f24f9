"""Takes up an experiment that another release began."""

from __future__ import annotations

import filecmp
import logging
import shutil
from itertools import count
from pathlib import Path
from typing import Any

from ..version import __version__
from ..wording import counted
from .journal import Journal, Row, options_path

SUMMARY_FILE, PLOT_FILE = "summary.csv", "plot.png"
_KEPT_IN = "before-euclidean"

log = logging.getLogger("stablevote")


def upgrade(journal: Journal[Any]) -> None:
    """Rows of the spatial model as it was are drawn again, once a copy of the run is safe."""
    if journal.path is None:
        return
    folder = journal.path.parent
    wrong = {key: row for key in journal if _is_not_euclidean(row := journal[key])}
    if wrong:
        copy = _keep_a_copy(journal.path)
        for name in (SUMMARY_FILE, PLOT_FILE):
            (folder / name).unlink(missing_ok=True)
        for row in wrong.values():
            if row["file"]:
                (folder / "differ" / Path(row["file"]).name).unlink(missing_ok=True)
        journal.keep_only([key for key in journal if key not in wrong])
        log.warning(
            "Drawing %s again, which an earlier release did not rank by Euclidean distance. The"
            " run as it was is kept in %s.",
            counted(len(wrong), "spatial election"),
            copy,
        )
    if others := sum(journal[key].get("program_version") != __version__ for key in journal):
        log.warning(
            "Keeping %s from another release. The winners stand, but the steps, and which"
            " elections are undecided, measure that release's solver.",
            counted(others, "row"),
        )


def _is_not_euclidean(row: Row) -> bool:
    """Release 1.0, whose rows have no version, used the d-norm in d dimensions.

    In one or two dimensions that is the Euclidean distance, and those rows are right.
    """
    name, _, dimensions = row["model"].partition(":")
    return "program_version" not in row and name == "spatial" and float(dimensions) > 2


def _keep_a_copy(rows: Path) -> Path:
    """The copy appears whole or not at all, and never replaces another."""
    folder = rows.parent
    for number in count(1):
        copy = folder / (_KEPT_IN if number == 1 else f"{_KEPT_IN}-{number}")
        if not copy.exists():
            break
        if (copy / rows.name).is_file() and filecmp.cmp(rows, copy / rows.name, shallow=False):
            return copy  # made by a run that was then killed
    unfinished = folder / f".{copy.name}.tmp"
    shutil.rmtree(unfinished, ignore_errors=True)
    unfinished.mkdir()
    for path in (rows, options_path(rows), folder / SUMMARY_FILE, folder / PLOT_FILE):
        if path.exists():
            shutil.copy2(path, unfinished)
    if (folder / "differ").is_dir():
        shutil.copytree(folder / "differ", unfinished / "differ")
    return unfinished.rename(copy)
