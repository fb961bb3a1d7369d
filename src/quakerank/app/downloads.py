"""A result as a file to save, or as a report to show inside the page."""

import re
import tempfile
from collections.abc import Callable
from pathlib import Path
from urllib.parse import quote

from starlette.responses import Response

from quakerank.api.template import template
from quakerank.app.models import FileFormat
from quakerank.app.wording import reworded_page
from quakerank.app.workspace import Held, Workspace
from quakerank.formats.config import config_text
from quakerank.formats.examples import PREFIX
from quakerank.formats.uploads import plain_name
from quakerank.messages import InputError, Language, translate

# The page has its own heading, and the frame grows to fit its content.
_EMBEDDED_STYLE = """<style>
html { font-size: 14px; overflow: hidden; }
html body { display: flow-root; background: #fff; }
body .page { max-width: none; margin: 0; padding: 1rem 1.4rem; box-shadow: none; }
.page > header, .page > footer { display: none; }
.page .scroll { max-height: 32rem; }
</style></head>"""


def result_file(workspace: Workspace, held: Held, format: FileFormat) -> Response:
    result, lang = held.result, held.result._run.lang
    if held.job.command == "explain" and result._inventory:
        stem = Path(plain_name(f"{result._inventory.table['id'][0]}.html".replace("/", "-"))).stem
    else:
        stem = Path(plain_name(result._run.sources[0].name.removeprefix(PREFIX))).stem
    name = f"{stem}-{translate(f'app.file.{held.job.command}', lang)}.{format}"
    if format == "html":
        return _attachment(name, _report(workspace, held).encode())
    if format == "toml":
        if held.job.command == "explain":
            raise InputError("app.error.no_config")
        comment = translate("app.download.config_comment", lang)
        command = f'{held.command_line} --config "{name}"'
        return _attachment(name, f"# {comment}\n# {command}\n{config_text(result._run.settings)}".encode())
    with workspace.heavy:
        return _written(workspace, name, result.write)


def template_file(workspace: Workspace, lang: Language) -> Response:
    return _written(workspace, f"{translate('app.file.template', lang)}.xlsx", lambda path: template(path, lang=lang))


def embedded_report(workspace: Workspace, held: Held) -> Response:
    page = workspace.uploads.without_folders(_report(workspace, held))
    page = reworded_page(page, held.result._run.lang).replace("</head>", _EMBEDDED_STYLE, 1)
    # The report's own policy, which lets it reach nothing, with leave to stand in this page.
    own = re.search(r'http-equiv="Content-Security-Policy" content="([^"]*)"', page)
    policy = own[1] if own else "default-src 'none'"
    headers = {"content-security-policy": f"{policy}; frame-ancestors 'self'"}
    return Response(page, media_type="text/html", headers=headers)


def _report(workspace: Workspace, held: Held) -> str:
    if held.report is None:
        with workspace.heavy, held.result._run.speaking():
            held.report = held.result._html()
    return held.report


def _written(workspace: Workspace, name: str, write: Callable[[Path], None]) -> Response:
    with tempfile.TemporaryDirectory(dir=workspace.uploads.folder) as folder:
        write(Path(folder) / name)
        return _attachment(name, (Path(folder) / name).read_bytes())


def _attachment(name: str, content: bytes) -> Response:
    disposition = f"attachment; filename*=UTF-8''{quote(name)}"
    return Response(content, media_type="application/octet-stream", headers={"content-disposition": disposition})
