"""Runs a job for as long as its client listens, and sends the answer whole or as events."""

from __future__ import annotations

import asyncio
import json
from collections.abc import Awaitable, Callable

from starlette.requests import Request
from starlette.responses import Response
from starlette.types import Receive, Scope, Send

from .jobs import Event, Job
from .pool import Pool

EVENTS = "application/x-ndjson"


def error_response(event: Event) -> Response:
    """In ASCII, since a message may quote text that is not valid Unicode."""
    body = {name: value for name, value in event.items() if name not in ("event", "status")}
    headers = {"Retry-After": "5"} if event["status"] == 503 else None
    return Response(json.dumps(body), event["status"], headers, "application/json")


class Answer(Response):
    """`release` gives back the job's place in the pool."""

    def __init__(
        self, request: Request, pool: Pool, job: Job, release: Callable[[], Awaitable[None]]
    ) -> None:
        super().__init__()
        self._streamed = EVENTS in request.headers.get("accept", "")
        self._pool = pool
        self._job = job
        self._release = release

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        work = self._stream(send) if self._streamed else self._whole(scope, receive, send)
        working, leaving = asyncio.create_task(work), asyncio.create_task(_left(receive))
        try:
            await asyncio.wait([working, leaving], return_when=asyncio.FIRST_COMPLETED)
        finally:
            working.cancel()
            leaving.cancel()
            await asyncio.wait([working, leaving])
            await self._release()
        if not working.cancelled():
            working.result()

    async def _whole(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def ignore(event: Event) -> None:
            pass

        last = await self._pool.run(self._job, ignore)
        if last["event"] == "error":
            response = error_response(last)
        else:
            response = Response(last["body"].encode(errors="replace"), media_type=last["type"])
        await response(scope, receive, send)

    async def _stream(self, send: Send) -> None:
        async def tell(event: Event) -> None:
            line = f"{json.dumps(event)}\n".encode()
            await send({"type": "http.response.body", "body": line, "more_body": True})

        headers = [(b"content-type", EVENTS.encode())]
        await send({"type": "http.response.start", "status": 200, "headers": headers})
        await tell(await self._pool.run(self._job, tell))
        await send({"type": "http.response.body"})


async def _left(receive: Receive) -> None:
    while (await receive())["type"] != "http.disconnect":
        pass
