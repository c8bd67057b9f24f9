"""How many elections get a certificate, how long those are, and how quickly they are checked."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from statistics import median

from measure import RULES, SEEDS, duration, table, timed
from stablevote import NoCertificate, certify, qbf, read
from stablevote.certificates import checker

LIMIT = 10  # seconds to count an election and find its proof


def _check(text: bytes) -> None:
    checker.check(checker.parse(text))


def _row(title: str, elections: list[object], rule: str) -> tuple[object, ...]:
    steps, checks = [], []
    for election in elections:
        try:
            certificate = certify(election, rule, LIMIT)
        except NoCertificate:
            continue
        steps.append(certificate.steps)
        checks.append(timed(_check, certificate.to_json().encode())[0])
    return (
        title,
        rule.upper(),
        f"{len(steps)} of {len(elections)}",
        f"{median(steps):,.0f}",
        f"{max(steps):,}",
        duration(median(checks)),
        duration(max(checks)),
    )


def _sets(data: Path) -> Iterator[tuple[str, Iterable[object]]]:
    if data.is_dir():
        yield "Polls", map(read, sorted((data / "polls/abif").iterdir()))
        names = json.loads((data / "preflib-hard/expected.json").read_text())
        yield "Hard PrefLib elections", (read(data / "preflib-hard" / name) for name in names)
    yield "Reduction, 12 variables, 16 clauses", (qbf.random_formula(12, 16, s) for s in SEEDS)


def certificates(data: Path) -> None:
    sets = [(title, list(elections)) for title, elections in _sets(data)]
    header = ("Certified", "Median steps", "Most steps", "Median check", "Slowest check")
    table(
        f"Certificates found within {LIMIT} s each",
        ("Elections", "Rule", *header),
        (_row(title, elections, rule) for title, elections in sets for rule in RULES),
    )
