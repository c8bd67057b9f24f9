"""What a worker does with a job. It calls the public library, as any other program could."""

from __future__ import annotations

import json
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from stablevote import (
    Content,
    Explanation,
    InputError,
    Inspection,
    Interrupted,
    Loaded,
    NoCertificate,
    Options,
    Progress,
    Report,
    Result,
    certify,
    count,
    explain,
    inspect,
    load,
)

from ..errors import MissingExtraError, spelling
from ..wording import printable
from .command import command
from .jobs import Event, Job, Refusal
from .limits import MIB

Tell = Callable[[Event], None]

_JSON, _HTML = "application/json", "text/html"
_SECONDS_BETWEEN_REPORTS = 0.25
# With no time limit, `explain` takes up to about this many times a second more than the count.
_EXPLAINING_FACTOR = 17
# An undecided result has little to explain, and counting it again in full would not decide it.
_SECONDS_FOR_UNDECIDED = 1


def answer(job: Job, tell: Tell) -> Event:
    """The job's last event. Messages name options as the command line does."""
    try:
        with spelling("flags"):
            kind, body = _Work(job, tell).answer()
        return {"event": "done", "type": kind, "body": body}
    except InputError as error:
        rivals = [{"text": rival.text, "options": dict(rival.options)} for rival in error.rivals]
        details = {"file": error.file, "line": error.line, "rivals": rivals}
        return Refusal(400, printable(error)).event() | details
    except Refusal as refusal:
        return refusal.event()
    except MissingExtraError as error:
        return Refusal(400, str(error)).event()
    except MemoryError:
        most = job.limits.worker_bytes // MIB
        return Refusal(413, f"the input does not fit in the limit of {most:,} MiB").event()
    except KeyboardInterrupt:
        return Refusal(409, "the work was stopped before it had an answer").event()


class _Work:
    def __init__(self, job: Job, tell: Tell) -> None:
        self._job = job
        self._tell = tell
        self._files = [Content(name, data) for name, data in job.files]
        self._options = Options.from_dict(job.reading)
        self._keywords = self._options.to_dict()
        self._last_report = time.monotonic()

    def answer(self) -> tuple[str, str]:
        job = self._job
        if job.task == "inspect":
            return _JSON, _json(self._inspect())
        loaded = load(self._files, without=job.without, **self._keywords)
        if job.task == "certificate":
            return _JSON, self._certificate(loaded)
        result = self._count(loaded)
        if job.task == "count":
            return _JSON, _json(result.to_dict())
        self._announce(result)
        explanation = self._explain(loaded, result)
        places = explanation.ranking.places if explanation.ranking else ()
        self._tell(
            {
                "event": "explained",
                "why": explanation.to_dict()["summary"],
                "ranking": [[str(candidate) for candidate in place] for place in places],
            }
        )
        return _HTML, Report(explanation, job.title, loaded.reduction).html()

    def _inspect(self) -> dict[str, Any]:
        try:
            return inspect(self._files, **self._keywords).to_dict()
        except InputError:
            # A formula has no reading to inspect, but can be counted. Other input fails again.
            election = load(self._files, **self._keywords).election
        names = [{"name": str(c), "ranked": None, "first": None} for c in election.candidates]
        seen = Inspection(file=self._files[0].name, election=election)
        return seen.to_dict() | {"candidates": names}

    def _count(self, loaded: Loaded) -> Result:
        job = self._job
        try:
            return count(
                loaded, job.rule, job.seconds, job.limits.solver_bytes, progress=self._progress
            )
        except Interrupted as stop:
            partial: Result = stop.partial
            return partial

    def _certificate(self, loaded: Loaded) -> str:
        job = self._job
        try:
            return certify(
                loaded, job.rule, job.seconds, job.limits.solver_bytes, progress=self._progress
            ).to_json()
        except NoCertificate as error:
            raise Refusal(422, printable(error)) from None

    def _announce(self, result: Result) -> None:
        """The winner need not wait for the report."""
        self._tell(
            {
                "event": "result",
                "json": _json(result.to_dict()),
                "summary": str(result).split("\n"),
                "command": command(self._job, self._files, self._options, result),
            }
        )

    def _explain(self, loaded: Loaded, result: Result) -> Explanation:
        job = self._job
        seconds: float | None = job.seconds
        if not result.decided:
            seconds = min(job.seconds, _SECONDS_FOR_UNDECIDED)
        elif _EXPLAINING_FACTOR * (1 + result.work.seconds) < job.seconds:
            seconds = None
        try:
            found = explain(loaded, job.rule, seconds, job.limits.solver_bytes, ranked=True)
        except Interrupted as stop:
            found = stop.partial
        if found.result.decided:
            if not result.decided:
                self._announce(found.result)
            return found
        if result.decided:
            raise Refusal(409, "the winner was found, but the work ended before the report")
        reasons = {c: why for c, why in found.reasons.items() if c not in result.possible_winners}
        return replace(found, result=result, reasons=reasons)

    def _progress(self, progress: Progress) -> None:
        if time.monotonic() - self._last_report >= _SECONDS_BETWEEN_REPORTS:
            self._last_report = time.monotonic()
            self._tell(
                {
                    "event": "progress",
                    "seconds": progress.seconds,
                    "candidates": [str(candidate) for candidate in progress.candidates],
                    "share": progress.share,
                }
            )


def _json(value: dict[str, Any]) -> str:
    return f"{json.dumps(value)}\n"
