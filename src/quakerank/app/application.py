"""The web application: the page's files, the JSON routes, and one form for every error."""

import mimetypes
from pathlib import Path

from fastapi import APIRouter, FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse, JSONResponse
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp

from quakerank.app.downloads import embedded_report
from quakerank.app.guard import Guard
from quakerank.app.routes import Space, language_of, router
from quakerank.app.workspace import Workspace
from quakerank.formats import colours
from quakerank.messages import InputError
from quakerank.report.page import asset
from quakerank.version import __version__

STATIC = Path(__file__).parent / "static"
_STATUS = {"app.error.file_gone": 404, "app.error.result_gone": 404, "app.error.too_large": 413}

_page = APIRouter(include_in_schema=False)


@_page.get("/")
def _index() -> Response:
    return FileResponse(STATIC / "index.html")


@_page.get("/colours.css")
def _colours() -> Response:
    """The colours of the reports and workbooks, so that a risk looks the same everywhere."""
    names = {"ink": colours.INK, "muted": colours.MUTED, "rule": colours.RULE, **colours.RISK_COLOURS}
    rules = [f":root {{ {' '.join(f'--{name}: {colour};' for name, colour in names.items())} }}"]
    for risk in colours.RISK_COLOURS:
        fill, ink = colours.RISK_TINTS.get(risk, ("#e9ecef", colours.INK))
        rules.append(f".{risk} {{ --tone: var(--{risk}); --tint: {fill}; --tint-ink: {ink}; }}")
    return Response("\n".join(rules), media_type="text/css")


@_page.get("/outline.json")
def _outline() -> Response:
    return Response(asset("outline.json"), media_type="application/json")


@_page.get("/reports/{id}")
def _report(workspace: Space, id: str) -> Response:
    return embedded_report(workspace, workspace.held(id))


def create_app(workspace: Workspace) -> ASGIApp:
    async def answer(request: Request, error: Exception) -> Response:
        status, fault = _as_input_error(error)
        return JSONResponse(workspace.failure(fault, language_of(request)).model_dump(), status)

    # The Windows registry may call these plain text, which a browser then refuses to use.
    for kind, extension in (("text/javascript", ".js"), ("text/css", ".css"), ("image/svg+xml", ".svg")):
        mimetypes.add_type(kind, extension)
    app = FastAPI(
        title="quakerank",
        version=__version__,
        openapi_url="/api/openapi.json",
        docs_url=None,
        redoc_url=None,
        exception_handlers=dict.fromkeys((InputError, RequestValidationError, HTTPException, Exception), answer),
    )
    app.state.workspace = workspace
    app.include_router(router)
    app.include_router(_page)
    app.mount("/static", StaticFiles(directory=STATIC))
    return Guard(app)


def _as_input_error(error: Exception) -> tuple[int, InputError]:
    if isinstance(error, InputError):
        return _STATUS.get(error.message.key, 422), error
    if isinstance(error, RequestValidationError):
        faults = [f"{'.'.join(map(str, fault['loc']))}: {fault['msg']}" for fault in error.errors()[:5]]
        return 422, InputError("app.error.bad_request", cause=faults)
    if isinstance(error, HTTPException):
        return error.status_code, InputError("app.error.bad_request", cause=error.detail)
    return 500, InputError("app.error.internal", cause=type(error).__name__)
