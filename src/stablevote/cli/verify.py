from __future__ import annotations

import click

from .. import certificates
from ..formats import Options
from . import reading_options
from .progress import bar
from .terminal import REFUTED, say


@click.command()
@click.argument("certificate", type=click.Path(allow_dash=True, readable=False))
@click.argument(
    "files", nargs=-1, metavar="[FILE]...", type=click.Path(allow_dash=True, readable=False)
)
@reading_options.reading
def verify(certificate: str, files: tuple[str, ...], reading: Options) -> None:
    """Check a certificate from 'winner --certificate', without the solver.

    With FILE, also check that its ballots give the certificate's margins. They are read with the
    options that the certificate records, and any given here. The exit code is 0 if the certificate
    holds, 1 if it does not, and 2 if it is malformed.
    """
    with bar() as progress:
        verification = certificates.verify(certificate, files or None, reading, progress)
    say(verification.lines())
    if not verification.holds:
        raise click.exceptions.Exit(REFUTED)
