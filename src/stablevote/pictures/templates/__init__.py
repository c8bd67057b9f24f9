"""The Jinja templates, styles and script of the report. The server's pages build on them."""

from __future__ import annotations

from functools import cache
from importlib.resources import files
from typing import TYPE_CHECKING

from ...wording import counted, listed, number, printable

if TYPE_CHECKING:
    from jinja2 import BaseLoader, Environment


@cache
def environment(*loaders: BaseLoader) -> Environment:
    """Templates are looked up in `loaders`, and then here.

    Whatever they print is escaped, and has its control codes spelled out.
    """
    import jinja2  # a count that draws nothing should not wait for it

    found = jinja2.Environment(
        loader=jinja2.ChoiceLoader([*loaders, jinja2.PackageLoader(__name__, "")]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_as_text,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    found.filters |= {"number": number, "counted": counted, "listed": listed}
    return found


@cache
def asset(name: str) -> str:
    """A style sheet or script of this folder."""
    return files(__name__).joinpath(name).read_text("utf-8")


def _as_text(value: object) -> object:
    is_markup = isinstance(value, str) and hasattr(value, "__html__")
    return value if is_markup else printable(value)
