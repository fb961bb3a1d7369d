"""The JSON routes. They are public, and described at /api/openapi.json."""

from typing import Annotated, Any

from fastapi import APIRouter, Depends, Header, Query, Request, Response
from starlette.requests import ClientDisconnect

from quakerank.api.run import Progress as Advance
from quakerank.api.run import start
from quakerank.app import downloads, models
from quakerank.app.catalogue import page_catalogue
from quakerank.app.curves import curves_of
from quakerank.app.jobs import outcome_of
from quakerank.app.ranking import RankedTable
from quakerank.app.reading import reading_of
from quakerank.app.sheet import sheet_of
from quakerank.app.workspace import Workspace
from quakerank.formats.config import config_text
from quakerank.messages import InputError, Language

_BYTES: dict[str, Any] = {"content": {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}}


def language_of(request: Request) -> Language:
    return "tr" if request.headers.get("accept-language", "").lower().startswith("tr") else "en"


def _workspace(request: Request) -> Workspace:
    workspace: Workspace = request.app.state.workspace
    return workspace


Lang = Annotated[Language, Depends(language_of)]
Space = Annotated[Workspace, Depends(_workspace)]


def _advance(workspace: Space, progress_ticket: Annotated[str | None, Header(max_length=64)] = None) -> Advance | None:
    return workspace.advance(progress_ticket)


def _ranked(workspace: Space, id: str) -> RankedTable:
    if (ranked := workspace.held(id).ranked) is None:
        raise InputError("app.error.not_a_ranking")
    return ranked


Advancing = Annotated[Advance | None, Depends(_advance)]
Ranked = Annotated[RankedTable, Depends(_ranked)]

router = APIRouter(
    prefix="/api",
    responses={"4XX": {"model": models.Failure, "description": "What is wrong, in the language of Accept-Language."}},
    generate_unique_id_function=lambda route: route.name,
)


@router.get("/catalogue")
def catalogue(workspace: Space, lang: Lang) -> models.Catalogue:
    """Columns, methods, examples and the page's words, in the language of Accept-Language."""
    return page_catalogue(lang, workspace.uploads.largest)


@router.get("/template", response_class=Response, responses={200: _BYTES})
def template(workspace: Space, lang: Lang) -> Response:
    """An empty inventory workbook."""
    return downloads.template_file(workspace, lang)


@router.post("/files", status_code=201, openapi_extra={"requestBody": {"required": True, **_BYTES}})
async def upload(workspace: Space, request: Request, name: Annotated[str, Query(max_length=500)]) -> models.StoredFile:
    """Keep the request's body as a file. `name` is only a label, whose extension tells the format."""
    workspace.uploads.check_size(name, int(request.headers.get("content-length", 0)))
    try:
        with workspace.uploads.receiving(name) as (stored, write):
            async for chunk in request.stream():
                write(chunk)
    except ClientDisconnect:
        raise InputError("app.error.file_gone") from None
    return models.StoredFile(id=stored.id, name=stored.path.name, size=stored.size)


@router.post("/config")
def config(workspace: Space, request: models.ConfigRequest) -> models.Config:
    """Check a config file or settings, and give what differs from the defaults both as data and as TOML."""
    with start({"config": workspace.path(request.file) if request.file else request.settings}) as run:
        changed = run.settings.model_dump(mode="json", exclude_defaults=True, exclude_none=True)
        return models.Config(settings=changed, text=config_text(run.settings))


@router.post("/check")
def check(workspace: Space, study: models.Study, lang: Lang, advance: Advancing) -> models.Reading:
    """How each header was read, the problems by row, and what each method lacks."""
    return reading_of(workspace, study, lang, advance)


@router.post("/sheet")
def sheet(workspace: Space, building: models.Building) -> models.Sheet:
    """One building's calculation sheet, after any changes to its values."""
    return sheet_of(workspace, building)


@router.post("/curves")
def curves(workspace: Space, building: models.Building) -> models.Curves:
    """One building's estimated pushover curves, after any changes to its values."""
    return curves_of(workspace, building)


@router.post("/results")
def run(workspace: Space, job: models.Job, advance: Advancing) -> models.Outcome:
    """Run a command. The same job always has the same id; post it again if that id has been forgotten."""
    return outcome_of(workspace, job, advance)


@router.post("/results/{id}/rows")
def rows(ranked: Ranked, request: models.RowsRequest) -> models.Rows:
    """One page of a ranking, filtered and sorted."""
    return ranked.rows(request)


@router.post("/results/{id}/points")
def points(ranked: Ranked, request: models.PointsRequest) -> models.Points:
    """Two numeric columns of a ranking, for a plot or a map."""
    return ranked.points(request)


@router.get("/results/{id}/files/{format}", response_class=Response, responses={200: _BYTES})
def download(workspace: Space, id: str, format: models.FileFormat) -> Response:
    """The whole result as a table, as a report (html), or as the config file that repeats it (toml)."""
    return downloads.result_file(workspace, workspace.held(id), format)


@router.get("/progress/{ticket}")
async def progress(request: Request, ticket: str) -> models.Progress:
    """How far the request with this Progress-Ticket header has come."""
    return _workspace(request).progress.get(ticket) or models.Progress()
