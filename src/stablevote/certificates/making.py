"""Counts an election, and writes the solver's proof as a certificate."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from .. import counting
from ..counting import Loaded
from ..election.profile import tournament_of
from ..engine import Interrupted, ProgressCallback, Result, Session, Solving
from ..engine.proof import Proof, Step
from ..engine.result import names
from ..errors import InputError
from ..files import StrPath, write_atomically
from ..version import __version__
from .margins import stated_margins

FORMAT_VERSION = 1

# A file of about 100 MB, which takes minutes to check.
MAX_STEPS = 1_000_000

_WHY_NOT = {
    None: f"the proof would have over {MAX_STEPS:,} steps",
    "time": "the proof was not found within the time limit",
    "memory": "the proof does not fit in the memory limit",
    "steps": "the search for a proof reached its limit of work",
}


class NoCertificate(Exception):
    """No proof was found within the limits. `result` is the count, which may well be decided."""

    def __init__(self, reason: str, result: Result) -> None:
        super().__init__(reason, result)
        self.result = result

    def __str__(self) -> str:
        return f"There is no certificate: {self.args[0]}."


@dataclass(frozen=True)
class Certificate:
    """A result with a proof that can be checked without the solver."""

    result: Result
    _loaded: Loaded = field(repr=False, compare=False)
    _proof: Proof = field(repr=False)

    @property
    def steps(self) -> int:
        return len(self._proof.steps)

    def to_dict(self) -> dict[str, Any]:
        margins, exact = stated_margins(tournament_of(self._loaded.election))
        return {
            "format": "stablevote certificate",
            "format_version": FORMAT_VERSION,
            "program_version": __version__,
            "rule": self.result.rule,
            "winners": names(self.result.winners),
            "candidates": names(self.result.candidates),
            "files": _files(self.result),
            "reading_options": self._loaded.options.to_dict(),
            "without": names(self._loaded.left_out),
            "margins_are_ranks": not exact,
            "margins": margins.tolist(),
            "proof": [_step(step) for step in self._proof.steps],
        }

    def to_json(self) -> str:
        """The text of the file: a line for each field, each row of margins and each step."""
        return "{\n" + ",\n".join(_fields(self.to_dict())) + "\n}\n"

    def save(self, path: StrPath) -> None:
        write_atomically(path, self.to_json())


def certify(
    loaded: Loaded, solving: Solving, progress: ProgressCallback | None = None
) -> Certificate:
    candidates = loaded.election.candidates
    if len(set(map(str, candidates))) < len(candidates):
        raise InputError("two candidates print alike, so a certificate could not tell them apart")
    session = Session(loaded.election, solving, progress)
    result = session.result()
    try:
        result = counting.weighed(loaded, result, solving)
        if not result.decided:
            raise NoCertificate("the election is undecided", result)
        proof = session.proof(MAX_STEPS)
    except KeyboardInterrupt:
        raise Interrupted(result) from None
    if proof is None:
        raise NoCertificate(_WHY_NOT[session.stopped_by], result)
    if session.named(proof.winners) != result.winners:
        raise RuntimeError("the count and its proof disagree; please report this election")
    return Certificate(result, loaded, proof)


def _files(result: Result) -> list[dict[str, str]]:
    """An archive is listed as it is stored, and then each file that was read from it."""
    if result.reading is None:
        return []
    found = [(file.name, file.sha256) for file in result.reading.files]
    if result.reading.sha256 not in (sha256 for _, sha256 in found):
        found.insert(0, (result.reading.file, result.reading.sha256))
    return [{"name": name, "sha256": sha256} for name, sha256 in found if sha256]


def _step(step: Step) -> dict[str, Any]:
    pivot = {} if step.pivot is None else {"pivot": step.pivot}
    return {
        "rule": step.rule,
        "kind": step.kind,
        "members": f"{step.members:x}",
        "zone": f"{step.zone:x}",
        "winners": f"{step.winners:x}",
        **pivot,
        "uses": list(step.uses),
    }


def _fields(data: dict[str, Any]) -> Iterator[str]:
    compact = json.JSONEncoder(separators=(",", ":")).encode
    for key, value in data.items():
        if key in ("margins", "proof") and value:
            yield f'"{key}": [\n' + ",\n".join(map(compact, value)) + "\n]"
        else:
            yield f'"{key}": {json.dumps(value)}'
