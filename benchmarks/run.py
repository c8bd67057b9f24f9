"""Prints the benchmarks as Markdown. Needs the `test` extra, a compiler and a quiet machine."""

from __future__ import annotations

import argparse
import os
import platform
from pathlib import Path

import reach
import speed
from stablevote import __version__, _native

SECTIONS = {
    "random": speed.random_margins,
    "large": speed.large,
    "small": speed.small,
    "records": speed.cast_vote_records,
    "bound": speed.range_bound,
    "reduction": reach.reduction,
    "ballots": reach.random_ballots,
    "real": reach.real_elections,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"from {', '.join(SECTIONS)}; all by default")
    default = Path(__file__).resolve().parents[2] / "shared/data"
    parser.add_argument(
        "--data", type=Path, default=default, help="the folder that holds preflib-hard and formats"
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
