"""The command line. Each command parses its options, calls the library and prints."""

from __future__ import annotations

import atexit
import gc
import io
import os
import sys
from importlib import import_module
from typing import Any

import click

from ..errors import InputError, MissingExtraError, spelling
from ..version import __version__
from .terminal import BAD_INPUT, INTERRUPTED, warn

_COMMANDS = (
    "winner",
    "inspect",
    "explain",
    "rank",
    "report",
    "draw",
    "stability",
    "convert",
    "verify",
    "serve",
    "batch",
    "experiment",
    "qbf",
    "completion",
)


class _Program(click.Group):
    """Loads only the command that is run, and turns the user's errors into one line each."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = getattr(import_module(f".{cmd_name}", __name__), cmd_name)
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with spelling("flags"):
                return super().invoke(ctx)
        except (InputError, MissingExtraError) as error:
            warn(f"Error: {error}")
        except BrokenPipeError:
            raise
        except OSError as error:
            warn(
                f"Error: {error.filename}: {error.strerror}"
                if error.filename
                else f"Error: {error}"
            )
        except MemoryError:
            warn("Error: the input does not fit in the memory that is free")
        except KeyboardInterrupt:
            warn("Interrupted.")
            raise click.exceptions.Exit(INTERRUPTED) from None
        raise click.exceptions.Exit(BAD_INPUT)


@click.group(
    cls=_Program, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(__version__, prog_name="stablevote")
def program() -> None:
    """Count and explain elections under Stable Voting and Simple Stable Voting, exactly."""
    if os.environ.get("STABLEVOTE_SIMD"):
        try:
            import_module("stablevote._native").chosen_kernel()
        except ValueError as error:
            raise InputError(str(error)) from None


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    # Nothing here multiplies matrices, and starting NumPy's threads for that takes a while.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects and no garbage. Collecting among them, then and at exit, would add
    # a third to the time of a small count.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    program(prog_name="stablevote")
