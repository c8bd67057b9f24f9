"""Prints the benchmarks as Markdown. Needs the `test` extra, a compiler and a quiet machine."""

from __future__ import annotations

import argparse
import os
import platform
from pathlib import Path

import certificates
import dominion
import reach
import reading
import speed
import sweeps
from stablevote import __version__, _native

SECTIONS = {
    "random": speed.random_margins,
    "baseline": sweeps.against_the_baseline,
    "large": sweeps.large,
    "largest": sweeps.largest,
    "real": reach.real_elections,
    "tail": reach.tail,
    "ballots": reach.random_ballots,
    "reduction": reach.reduction,
    "certificates": certificates.certificates,
    "small": speed.small,
    "stability": sweeps.stability,
    "records": speed.cast_vote_records,
    "dominion": lambda _: dominion.main(),
    "reading": reading.reading,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"from {', '.join(SECTIONS)}; all by default")
    default = Path(__file__).resolve().parents[2] / "shared/data"
    parser.add_argument(
        "--data", type=Path, default=default, help="the folder that holds the published elections"
    )
    arguments = parser.parse_args()
    for name in set(arguments.sections) - set(SECTIONS):
        parser.error(f"there is no section {name}")
    print(
        f"stablevote {__version__}, Python {platform.python_version()}, {os.cpu_count()}"
        f" cores, {_native.chosen_kernel()}"
    )
    for name in arguments.sections or SECTIONS:
        SECTIONS[name](arguments.data)


if __name__ == "__main__":
    main()
