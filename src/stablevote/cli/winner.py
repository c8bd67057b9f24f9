from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path

import click

from .. import counting
from ..engine import Result, Solving
from ..engine.result import summary
from ..formats import Options
from ..wording import counted
from . import options, reading_options
from .loading import load, refuse_overwrite
from .terminal import answer, finish, notify, say, say_json, tell_caveats, warn


@click.command()
@options.input_files
@options.as_json
@click.option(
    "--certificate",
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="OUT.json",
    help="Also write a proof of the result, which 'verify' checks.",
)
@options.solving
@reading_options.reading
@options.without
def winner(
    files: tuple[str, ...],
    as_json: bool,
    certificate: Path | None,
    solving: Solving,
    reading: Options,
    without: tuple[str, ...],
) -> None:
    """Say who wins, and why in brief.

    FILE holds ballots or margins, and may be a folder or an archive; - is standard input. Several
    files are one election. The exit code is 0 for an answer, 2 for bad input, and 3 if a limit
    left the election undecided or without the certificate asked for.
    """
    if certificate:
        refuse_overwrite(files, certificate)
    loaded = load(files, reading, without)

    def show(result: Result) -> None:
        tell_caveats(result)
        if as_json:
            say_json(result.to_dict())
        else:
            say(summary(result))

    if certificate:
        _certify(loaded, solving, certificate, show)
    else:
        result = answer(partial(counting.count, loaded, solving), show, solving)
        finish(decided=result.decided)


def _certify(
    loaded: counting.Loaded, solving: Solving, path: Path, show: Callable[[Result], None]
) -> None:
    from ..certificates import Certificate, NoCertificate, certify

    def show_count(found: Certificate | Result) -> None:
        show(found if isinstance(found, Result) else found.result)

    try:
        certificate = answer(partial(certify, loaded, solving), show_count, solving)
    except NoCertificate as lack:
        show(lack.result)
        kept = f" {path} is left from before, and is not of this count." if path.exists() else ""
        warn(f"{lack}{kept}")
        finish(decided=False)
    else:
        certificate.save(path)
        notify([f"Wrote {path}: a proof of {counted(certificate.steps, 'step')}."])
