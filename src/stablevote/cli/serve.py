from __future__ import annotations

import sys
import threading
import webbrowser
from contextlib import suppress

import click

from ..errors import import_extra
from .terminal import say


@click.command()
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    metavar="N",
    help="Listen on this port; 0 for any.  [default: 8765, or any if that is taken]",
)
@click.option("--no-browser", is_flag=True, help="Do not open the page.")
def serve(port: int | None, no_browser: bool) -> None:
    """Count in the browser.

    The page is served to this machine alone, and needs no network. Ballots are never saved.
    """
    for module in ("fastapi", "uvicorn", "python_multipart"):
        import_extra(module, "web", "stablevote serve")
    from ..web import server

    def ready(address: str) -> None:
        say([f"Serving on {address}", "Press Ctrl-C to stop."])
        sys.stdout.flush()
        if not no_browser:  # some browsers do not return until they are closed
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    with suppress(KeyboardInterrupt):
        server.serve(port, ready)
