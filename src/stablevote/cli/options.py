"""Options that several commands share."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import fields
from functools import wraps
from pathlib import Path
from typing import Any, TypeVar

import click

from ..engine.options import METHODS, Solving
from ..engine.resources import check_seconds, parse_size
from ..errors import InputError

F = TypeVar("F", bound=Callable[..., Any])


def together(*decorators: Callable[[Any], Any]) -> Callable[[F], F]:
    def apply(function: F) -> F:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


def bundled(
    name: str, kind: type[Any], *decorators: Callable[[Any], Any]
) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Options that reach the command as the one argument `name`, a dataclass of this `kind`."""
    own = {field.name for field in fields(kind)}

    def apply(command: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(command)
        def run(**parsed: object) -> object:
            bundle = kind(**{key: value for key, value in parsed.items() if key in own})
            others = {key: value for key, value in parsed.items() if key not in own}
            return command(**others, **{name: bundle})

        return together(*decorators)(run)

    return apply


def _size(context: click.Context, parameter: click.Parameter, text: str | None) -> int | None:
    if text is None:
        return None
    try:
        size = parse_size(text)
    except InputError as error:
        raise click.BadParameter(error.cause) from None
    if text.isdecimal() and size < 65536:
        raise click.BadParameter(f"that is only {size} bytes; add a unit, as in {text}MiB")
    return size


def _seconds(
    context: click.Context, parameter: click.Parameter, value: float | None
) -> float | None:
    try:
        check_seconds(value)
    except InputError as error:
        raise click.BadParameter(error.cause) from None
    return value


def choice(*names: str) -> click.Choice[str]:
    return click.Choice(names, case_sensitive=False)


def time_limit(text: str, default: float | None = None) -> Callable[[F], F]:
    return click.option(
        "--time-limit",
        type=float,
        metavar="SECONDS",
        callback=_seconds,
        default=default,
        show_default=True,
        help=text,
    )


def memory_limit(text: str) -> Callable[[F], F]:
    return click.option(
        "--memory-limit",
        metavar="SIZE",
        callback=_size,
        help=f"{text}, such as 512MiB.  [default: most of what is free]",
    )


def output(text: str, *, folder: bool = False) -> Callable[[F], F]:
    kind = click.Path(file_okay=not folder, dir_okay=folder, path_type=Path)
    return click.option("-o", "--output", type=kind, required=True, help=text)


input_file = click.argument("file", type=click.Path(allow_dash=True, readable=False))
input_files = click.argument(
    "files",
    nargs=-1,
    required=True,
    metavar="FILE...",
    type=click.Path(allow_dash=True, readable=False),
)
as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
seed = click.option(
    "--seed", type=int, default=0, show_default=True, help="Fixes all random choices."
)
rule = click.option(
    "--rule",
    type=choice("sv", "ssv"),
    default="sv",
    show_default=True,
    help="Stable Voting or Simple Stable Voting.",
)
method = click.option(
    "--method",
    type=choice(*METHODS),
    default="auto",
    show_default=True,
    help="Force one algorithm.",
)
without = click.option(
    "--without", multiple=True, metavar="NAME", help="Leave this candidate out. Repeatable."
)

solving = bundled(
    "solving",
    Solving,
    rule,
    time_limit("Say 'undecided' after this long."),
    memory_limit("Memory for the solver's tables"),
    click.option(
        "--threads",
        type=click.IntRange(1),
        metavar="N",
        help="For the solver.  [default: all cores]",
    ),
    method,
)
