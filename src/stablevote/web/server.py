"""Listens on this machine alone, until Ctrl-C."""

from __future__ import annotations

import os
import socket
from collections.abc import Callable

import uvicorn

from ..errors import InputError
from .app import create_app
from .limits import Limits
from .pool import Pool

HOST = "127.0.0.1"
USUAL_PORT = 8765


class _Server(uvicorn.Server):
    def __init__(self, config: uvicorn.Config, pool: Pool) -> None:
        super().__init__(config)
        self._pool = pool

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        await self._pool.close()  # or uvicorn would wait for the counts under way
        await super().shutdown(sockets)


def serve(port: int | None, ready: Callable[[str], None], limits: Limits | None = None) -> None:
    """`ready` gets the address once it takes connections. With no port, any free one will do."""
    limits = limits or Limits()
    pool = Pool(limits)
    config = uvicorn.Config(
        create_app(pool, limits),
        loop="asyncio",
        ws="none",
        log_level="warning",
        access_log=False,
        proxy_headers=False,
        server_header=False,
        timeout_graceful_shutdown=2,
    )
    with _listening(port) as listener:
        ready(f"http://{HOST}:{listener.getsockname()[1]}/")
        _Server(config, pool).run([listener])


def _listening(port: int | None) -> socket.socket:
    try:
        return socket.create_server((HOST, USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listening(0)
        reason = os.strerror(error.errno or 0).lower()
        raise InputError(f"port {port} cannot be used ({reason}); give another") from None
