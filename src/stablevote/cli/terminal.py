"""Printing, and exit codes."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, TypeVar

import click

from ..wording import printable
from .progress import solver_progress

if TYPE_CHECKING:
    from ..engine import ProgressCallback, Result, Solving

Answer = TypeVar("Answer")

COUNTEREXAMPLE = REFUTED = 1
BAD_INPUT, UNDECIDED, INTERRUPTED = 2, 3, 130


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


def tell_caveats(result: Result) -> None:
    for caveat in result.caveats:
        warn(f"Caveat: {caveat.text}")


def answer(
    work: Callable[[ProgressCallback], Answer], show: Callable[[Answer], object], solving: Solving
) -> Answer:
    """Does the work with progress on view, and shows its answer, or after Ctrl-C what is known."""
    from ..engine import Interrupted

    try:
        with solver_progress(solving.time_limit) as progress:
            found = work(progress)
    except Interrupted as stop:
        show(stop.partial)
        raise
    show(found)
    return found
