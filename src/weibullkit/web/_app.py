"""The page's routes. The server keeps nothing: each request carries its file as its body."""

from __future__ import annotations

from pathlib import Path

import anyio
import jinja2
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.middleware import Middleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from weibullkit._i18n import LANGUAGES, _, language
from weibullkit._version import __version__
from weibullkit.errors import InputError
from weibullkit.reports._html import stylesheet
from weibullkit.web import _forms
from weibullkit.web._guard import MOST_BYTES, LocalOnly, body_of, too_large
from weibullkit.web._job import Job
from weibullkit.web._replies import refusal, reply

_HERE = Path(__file__).parent
_JOBS_AT_ONCE = 4


def application(default_language: str = "en") -> Starlette:
    loader = jinja2.FileSystemLoader(_HERE / "templates")
    templates = jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True)
    templates.globals.update(_=_, forms=_forms, version=__version__, most_bytes=MOST_BYTES, too_large=too_large())
    turns = anyio.Semaphore(_JOBS_AT_ONCE)

    def language_of(request: Request) -> str:
        code = request.query_params.get("lang")
        return code if code in LANGUAGES else default_language

    async def page(request: Request) -> Response:
        with language(code := language_of(request)):
            return HTMLResponse(templates.get_template("page.html").render(lang=code))

    async def compute(request: Request) -> Response:
        form = _forms.FORMS.get(request.path_params["task"])
        if form is None:
            return Response(status_code=404)
        # The language is a context variable, which the worker thread inherits from this request alone.
        with language(language_of(request)):
            try:
                job = Job(form, request.query_params, await body_of(request))
            except InputError as error:
                return refusal(error)
            except ClientDisconnect:
                return Response(status_code=204)
            async with turns:
                return (
                    Response(status_code=204)
                    if await request.is_disconnected()
                    else await run_in_threadpool(reply, job)
                )

    async def document_style(_request: Request) -> Response:
        return Response(stylesheet(), media_type="text/css")

    routes = [
        Route("/", page),
        Route("/api/{task}", compute, methods=["POST"]),
        Route("/document.css", document_style),
        Mount("/static", StaticFiles(directory=_HERE / "static")),
        Mount("/examples", StaticFiles(directory=_HERE / "examples")),
    ]
    return Starlette(routes=routes, middleware=[Middleware(LocalOnly)])
