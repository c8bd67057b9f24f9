"""Progress on a terminal. It appears after a second, and is gone when the work ends."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

from ..wording import listed, printable

if TYPE_CHECKING:
    from rich.console import RenderableType
    from rich.live import Live

    from ..engine import Progress, ProgressCallback

_SHOW_AFTER = 1.0  # seconds; sooner would only flicker
_REDRAW_EVERY = 0.1
# A search that has run this long is more likely to take hours than to end in the next second.
_WARN_AFTER = 4.0


class _Display:
    def __init__(self, stack: ExitStack) -> None:
        self._stack = stack
        self._next = time.monotonic() + _SHOW_AFTER
        self._live: Live | None = None

    def due(self) -> bool:
        return time.monotonic() >= self._next and sys.stderr.isatty()

    def draw(self, text: str, share: float | None, *notes: str) -> None:
        from rich.console import Console
        from rich.live import Live

        if self._live is None:
            console = Console(stderr=True)
            live = Live(console=console, auto_refresh=False, transient=True, redirect_stdout=False)
            self._live = self._stack.enter_context(live)
        self._live.update(_picture(text, share, notes), refresh=True)
        self._next = time.monotonic() + _REDRAW_EVERY


def _picture(text: str, share: float | None, notes: tuple[str, ...]) -> RenderableType:
    from rich.console import Group
    from rich.progress_bar import ProgressBar
    from rich.table import Table
    from rich.text import Text

    line = Table.grid(padding=(0, 1))
    label = Text(printable(text), no_wrap=True, overflow="ellipsis")
    if share is None:
        line.add_row(label)
    else:
        line.add_row(label, ProgressBar(1, share, width=24), Text(f"{int(100 * share)}%"))
    return Group(line, *(Text(printable(note), "dim") for note in notes))


@contextmanager
def bar() -> Iterator[Callable[[str, float, float | None], None]]:
    """Yields a function of the text, the amount done, and the whole amount if that is known."""
    with ExitStack() as stack:
        display = _Display(stack)

        def update(text: str, done: float, total: float | None) -> None:
            if display.due():
                display.draw(text, min(done / total, 1) if total else None)

        yield update


@contextmanager
def row_progress(noun: str) -> Iterator[Callable[[int, int], None]]:
    with bar() as update:
        yield lambda done, total: update(f"{done:,} of {total:,} {noun}", done, total)


@contextmanager
def solver_progress(time_limit: float | None = None) -> Iterator[ProgressCallback]:
    with ExitStack() as stack:
        display = _Display(stack)

        def report(progress: Progress) -> None:
            if display.due():
                text, *notes = solver_lines(progress, time_limit)
                display.draw(text, progress.share, *notes)

        yield report


def solver_lines(progress: Progress, time_limit: float | None) -> list[str]:
    spent = _clock(progress.seconds)
    if progress.possible == 1:
        return [f"{spent}  The winner is known. Working out the rest; Ctrl-C gives what is known."]
    lines = [f"{spent}  Counting: {progress.possible:,} can still win"]
    if progress.candidates:
        lines.append(listed(progress.candidates, 6))
    if progress.seconds >= _WARN_AFTER and progress.share is None:
        if time_limit is None or time_limit == float("inf"):
            stop = "--time-limit SECONDS does so unattended."
        else:
            stop = f"so will --time-limit, at {_clock(time_limit)}."
        lines.append(
            "This election is hard, and the count may not finish. Ctrl-C stops it and prints who"
            f" can still win; {stop}"
        )
    return lines


def _clock(seconds: float) -> str:
    minutes, rest = divmod(int(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    return f"{hours}:{minutes:02}:{rest:02}" if hours else f"{minutes}:{rest:02}"
