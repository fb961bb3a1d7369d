"""Only this computer's own pages may talk to the server, and its pages may talk to nothing else."""

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from quakerank.messages import translate

HOST = "127.0.0.1"
UPLOAD_PATH = "/api/files"
LARGEST_REQUEST = 1_000_000
_HEADERS = {
    "content-security-policy": "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
    "connect-src 'self'; frame-src 'self'; frame-ancestors 'none'; base-uri 'none'; form-action 'none'; "
    "require-trusted-types-for 'script'",
    "x-content-type-options": "nosniff",
    "referrer-policy": "no-referrer",
    "cross-origin-resource-policy": "same-origin",
    "cross-origin-opener-policy": "same-origin",
    "cache-control": "no-store",
}


class Guard:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        answer = self.app
        if scope["type"] == "http" and (refusal := _refusal(scope)):
            status, code = refusal
            answer = JSONResponse({"code": code, "text": translate(code, "en"), "controls": []}, status)
        await answer(scope, receive, send_with_headers)


def _refusal(scope: Scope) -> tuple[int, str] | None:
    headers = Headers(scope=scope)
    host = headers.get("host", "")
    # Any port will do, since a tunnel may change it; a name that a stranger's DNS points here will not.
    name, _, port = host.partition(":")
    if name not in (HOST, "localhost") or (port and not port.isdigit()):
        return 403, "app.error.foreign_host"
    from_elsewhere = headers.get("sec-fetch-site", "none") not in ("none", "same-origin") and scope["path"] != "/"
    if from_elsewhere or headers.get("origin", f"http://{host}") != f"http://{host}":
        return 403, "app.error.foreign_origin"
    # An upload is counted as it arrives. Any other body is read whole, so it must state a small size.
    unbounded = "transfer-encoding" in headers or int(headers.get("content-length", 0)) > LARGEST_REQUEST
    if unbounded and scope["path"] != UPLOAD_PATH:
        return 413, "app.error.request_too_large"
    return None
