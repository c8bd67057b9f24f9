"""Turns a multipart request into a job. Uploads stay in memory, and their names are only labels."""

from __future__ import annotations

import asyncio
import json
import math
import re
import sys
from collections.abc import AsyncGenerator
from typing import Any

from starlette.datastructures import FormData, UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser
from starlette.requests import Request

from ..errors import quoted
from .jobs import Job, Refusal, Task
from .limits import MIB, Limits

_FLAGS = ("scores", "transpose")
_TEXTS = (
    *("rule", "time_limit", "title", "unranked", "format", "overvote", "columns", "sheet"),
    *("encoding", "decimal", "weights", "contest", "candidates"),
)
_LISTS = ("without", "merge", "overvote_label", "blank_label", "lower_is_better")
_TRUTHS = {"true": True, "1": True, "on": True, "false": False, "0": False, "off": False}
_NO_FILE = "send the ballots as multipart/form-data, in the field 'file'"


class _Parser(MultiPartParser):
    spool_max_size = sys.maxsize  # Starlette would move a large upload to a temporary file


def check_declared(request: Request, limits: Limits) -> None:
    """What can be refused before the request waits for a worker."""
    if not request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        raise Refusal(400, _NO_FILE)
    _check_size(int(request.headers.get("content-length", 0)), limits)


async def job_of(request: Request, task: Task, limits: Limits) -> Job:
    form = await _form(request, limits)
    files = []
    for part in form.getlist("file"):
        if isinstance(part, UploadFile):
            files.append((label(part.filename or ""), await part.read()))
            await part.close()
        else:
            files.append((label(""), part.encode()))
    if not files:
        raise Refusal(400, _NO_FILE)
    given = await _options(form)
    rule = given.pop("rule", "sv")
    if rule not in ("sv", "ssv"):
        raise Refusal(400, f"the rule must be 'sv' or 'ssv', not {quoted(rule)}")
    without, title = given.pop("without", []), given.pop("title", None)
    if not isinstance(without, list) or not all(isinstance(name, str) for name in without):
        raise Refusal(400, "'without' takes a list of names")
    if not isinstance(title, str | None):
        raise Refusal(400, "'title' takes text")
    if not isinstance(given.get("layout", {}), dict):  # the library would take text for a path
        raise Refusal(400, "'layout' takes the content of a saved layout, not its name")
    seconds = _seconds(given.pop("time_limit", limits.default_seconds), limits)
    return Job(
        task=task,
        files=tuple(files),
        reading=given,
        rule=rule,
        without=tuple(without),
        title=title,
        seconds=seconds,
        limits=limits,
    )


def label(filename: str) -> str:
    """The name of an upload in messages and commands. Only a plain relative path is kept whole."""
    parts = re.split(r"[/\\]", filename)
    if any(part in ("", ".", "..") or part.endswith(":") for part in parts):
        parts = parts[-1:]
    name = "/".join(parts)
    return "ballots.txt" if name in ("", ".", "..", "-") else name


async def _form(request: Request, limits: Limits) -> FormData:
    async def body() -> AsyncGenerator[bytes, None]:
        size = 0
        async for chunk in request.stream():
            size += len(chunk)
            _check_size(size, limits)
            yield chunk

    parser = _Parser(request.headers, body(), max_files=limits.files, max_part_size=16 * MIB)
    try:
        async with asyncio.timeout(limits.upload_seconds):
            return await parser.parse()
    except TimeoutError:
        raise Refusal(408, f"the upload took over {limits.upload_seconds:g} seconds") from None
    except (MultiPartException, ValueError) as error:
        raise Refusal(400, f"the form cannot be read: {error}") from None


def _check_size(size: int, limits: Limits) -> None:
    if size > limits.upload_bytes:
        raise Refusal(
            413,
            f"the upload is over the limit of {limits.upload_bytes / MIB:g} MiB;"
            " zip it, or count it on the command line",
        )


async def _options(form: FormData) -> dict[str, Any]:
    """The JSON in the field `options`, and over it the fields that each give one option."""
    fields: dict[str, list[str]] = {}
    for name, part in form.multi_items():
        if name != "file":
            text = part if isinstance(part, str) else (await part.read()).decode(errors="replace")
            fields.setdefault(name.replace("-", "_"), []).append(text)
    given = _object("options", fields.pop("options", ["{}"])[-1])
    for name, texts in fields.items():
        if name in _LISTS:
            given[name] = texts
        elif name in _TEXTS:
            given[name] = texts[-1]
        elif name in _FLAGS:
            given[name] = _TRUTHS.get(texts[-1].lower(), texts[-1])
        elif name == "layout":
            given[name] = _object(name, texts[-1])
        else:
            raise Refusal(400, f"there is no field {quoted(name)}")
    for name in _FLAGS:
        if not isinstance(given.get(name), bool | None):
            raise Refusal(400, f"{name!r} takes true or false, not {quoted(given[name])}")
    return {name: value for name, value in given.items() if value is not None}


def _object(name: str, text: str) -> dict[str, Any]:
    try:
        value = json.loads(text)
    except (ValueError, RecursionError):
        value = None
    if not isinstance(value, dict):
        raise Refusal(400, f"the field {name!r} must hold a JSON object")
    return value


def _seconds(given: Any, limits: Limits) -> float:
    try:
        seconds = float(given)
    except (TypeError, ValueError, OverflowError):
        seconds = math.nan
    if not 0 <= seconds <= limits.most_seconds:
        raise Refusal(
            400, f"'time_limit' takes 0 to {limits.most_seconds:g} seconds, not {quoted(given)}"
        )
    return seconds
