"""Reading the election that a command names."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path

from .. import counting
from ..errors import InputError
from ..formats import Options
from .progress import bar
from .terminal import notify


def load(files: Sequence[str], reading: Options, without: Sequence[str] = ()) -> counting.Loaded:
    with bar() as progress:
        loaded = counting.load(files, reading, without, progress)
    notify(loaded.notices)
    return loaded


def refuse_overwrite(files: str | Sequence[str], output: Path) -> None:
    for file in [files] if isinstance(files, str) else files:
        if output.exists() and os.path.exists(file) and output.samefile(file):
            raise InputError("the output would overwrite the input; give it another name", file)
