"""The routes. docs/web.md documents them."""

from __future__ import annotations

import base64
import hashlib
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any, get_args

from fastapi import FastAPI, Request, Response
from fastapi.responses import HTMLResponse
from fastapi.staticfiles import StaticFiles
from jinja2 import PackageLoader
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from ..pictures.templates import asset, environment
from ..version import __version__
from . import forms
from .answers import Answer, error_response
from .guard import Guard
from .jobs import Refusal, Task
from .limits import Limits
from .pool import Pool

EXAMPLES = {
    "book-club.csv": "A Google Forms vote",
    "club.txt": "A close club election",
    "two-spellings.csv": "A file with a slip in it",
}

_HERE = Path(__file__).parent


def create_app(pool: Pool, limits: Limits) -> FastAPI:
    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        pool.open()
        yield
        await pool.close()

    # FastAPI's own documentation pages load their scripts from another host.
    app = FastAPI(lifespan=lifespan, openapi_url=None, redirect_slashes=False)
    app.add_middleware(Guard, policy=_policy())
    app.add_exception_handler(Refusal, _refused)
    app.add_exception_handler(HTTPException, _refused)
    template = environment(PackageLoader(__package__)).get_template("app.html")
    page = template.render(examples=EXAMPLES, limits=limits, version=__version__)

    @app.api_route("/", methods=["GET", "HEAD"])
    async def home() -> Response:
        return HTMLResponse(page)

    @app.get("/static/base.css")
    async def shared_styles() -> Response:
        return Response(asset("base.css"), media_type="text/css")

    @app.get("/api/status")
    async def status() -> dict[str, Any]:
        return {
            "program_version": __version__,
            "running": pool.running,
            "waiting": pool.waiting,
            "limits": asdict(limits),
        }

    @app.post("/api/stop/{name}")
    async def stop(name: str) -> Response:
        if not pool.stop(name):
            raise Refusal(404, "no such count is under way")
        return Response(status_code=204)

    for task in get_args(Task):
        app.post(f"/api/{task}")(_endpoint(task, pool, limits))
    app.mount("/static", StaticFiles(directory=_HERE / "static"))
    app.mount("/examples", StaticFiles(directory=_HERE / "examples"))
    return app


def _endpoint(task: Task, pool: Pool, limits: Limits) -> Callable[[Request], Awaitable[Response]]:
    async def endpoint(request: Request) -> Response:
        forms.check_declared(request, limits)
        async with AsyncExitStack() as held:
            await held.enter_async_context(pool.place())
            try:
                job = await forms.job_of(request, task, limits)
            except ClientDisconnect:
                raise Refusal(400, "the upload was cut short") from None
            return Answer(request, pool, job, release=held.pop_all().aclose)

    return endpoint


async def _refused(request: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        error = Refusal(error.status_code, error.detail.lower())
    assert isinstance(error, Refusal)
    return error_response(error.event())


def _policy() -> str:
    """The page shows the report in a frame, which inherits this policy. The report's own style
    sheet and script are the only inline ones allowed."""

    def digest(text: str) -> str:
        return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"

    return "; ".join(
        [
            "default-src 'none'",
            f"script-src 'self' {digest(asset('report.js'))}",
            f"style-src 'self' {digest(asset('base.css') + asset('report.css'))}",
            "img-src 'self' data:",
            "connect-src 'self'",
            "base-uri 'none'",
            "form-action 'none'",
            "frame-ancestors 'none'",
        ]
    )
