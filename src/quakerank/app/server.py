"""Listening on this computer only, and opening the browser there."""

import errno
import os
import socket
import sys
import tempfile
import threading
import webbrowser
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import uvicorn

from quakerank.app.application import create_app
from quakerank.app.guard import HOST
from quakerank.app.workspace import Workspace
from quakerank.formats.uploads import Uploads
from quakerank.messages import InputError


def serve(port: int, on_ready: Callable[[str], None]) -> None:
    """Run until interrupted, then delete every upload. `on_ready` gets the address once it takes connections."""
    with (
        listening(port) as listener,
        tempfile.TemporaryDirectory(prefix="quakerank-", ignore_cleanup_errors=True) as folder,
    ):
        server = make_server(Workspace(Uploads(Path(folder))))
        on_ready(address_of(listener))
        server.run([listener])


def make_server(workspace: Workspace) -> uvicorn.Server:
    config = uvicorn.Config(
        create_app(workspace),
        log_level="warning",
        ws="none",
        lifespan="off",
        proxy_headers=False,
        server_header=False,
        timeout_graceful_shutdown=2,
    )
    return uvicorn.Server(config)


def listening(port: int) -> socket.socket:
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise InputError("app.serve.port_busy", port=port, address=f"http://{HOST}:{port}/") from error
        raise InputError("app.serve.port_refused", port=port, cause=os.strerror(error.errno or 0)) from error


def address_of(listener: socket.socket) -> str:
    return f"http://{HOST}:{listener.getsockname()[1]}/"


def open_browser(address: str) -> None:
    """In the background, and only on a desktop: without one, Python would give the terminal to a text browser."""

    def attempt() -> None:
        with suppress(webbrowser.Error, OSError):
            webbrowser.open(address)

    if sys.platform in ("win32", "darwin") or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER"))):
        threading.Thread(target=attempt, daemon=True).start()
