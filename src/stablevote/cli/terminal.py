"""Printing, exit codes, and progress on a terminal."""

from __future__ import annotations

import json
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any

import click

from ..wording import printable

if TYPE_CHECKING:
    from ..engine import Progress, ProgressCallback

COUNTEREXAMPLE, BAD_INPUT, UNDECIDED, INTERRUPTED = 1, 2, 3, 130


def say(lines: Iterable[str]) -> None:
    """The first line is the answer, and is bold on a terminal."""
    first, *rest = map(printable, lines)
    click.echo("\n".join([click.style(first, bold=True), *rest]))


def say_json(data: object) -> None:
    click.echo(json.dumps(data))


def warn(text: str) -> None:
    click.echo(printable(text), err=True)


def notify(notices: Iterable[str]) -> None:
    for notice in notices:
        warn(f"Note: {notice}")


def finish(*, decided: bool) -> None:
    if not decided:
        raise click.exceptions.Exit(UNDECIDED)


@contextmanager
def _bar() -> Iterator[Callable[[str, float, float | None], None]]:
    """Appears after a second, and only on a terminal."""
    start = time.monotonic()
    shown: list[Any] = []
    with ExitStack() as stack:

        def update(text: str, done: float, total: float | None) -> None:
            if time.monotonic() - start < 1 or not sys.stderr.isatty():
                return
            if not shown:
                from rich.console import Console
                from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

                columns = (
                    TextColumn("{task.description}", markup=False),
                    BarColumn(),
                    TaskProgressColumn(),
                )
                display = Progress(
                    *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
                )
                shown.append(stack.enter_context(display))
                display.add_task("")
            task = shown[0].tasks[0]
            task.description, task.completed, task.total = text, done, total

        yield update


@contextmanager
def solver_progress() -> Iterator[ProgressCallback]:
    with _bar() as update:

        def report(progress: Progress) -> None:
            text = (
                f"Searching: {progress.subsets:,} subsets visited, {progress.possible:,}"
                " candidates still possible"
            )
            # A search runs many small sweeps of its own, and a bar for each would only flicker.
            if progress.total and progress.total >= 2**28:
                update(f"Sweeping {progress.total:,} subsets", progress.subsets, progress.total)
            elif progress.method == "search":
                update(text, 0, None)

        yield report


@contextmanager
def row_progress(noun: str) -> Iterator[Callable[[int, int], None]]:
    with _bar() as update:
        yield lambda done, total: update(f"{done:,} of {total:,} {noun}", done, total)
