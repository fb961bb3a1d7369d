"""The entry point: one command per module of `commands`."""

import atexit
import gc
import signal
import sys
from importlib import import_module
from typing import Annotated

import typer

from quakerank.version import __version__

COMMANDS = (
    "screen",
    "explain",
    "check",
    "template",
    "validate",
    "calibrate",
    "damage",
    "retrofit",
    "assess",
    "pushover",
    "serve",
)

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"quakerank {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Which reinforced-concrete buildings to strengthen first, and why.

    Try: quakerank screen example:erzincan --report report.html
    """


for _name in COMMANDS:
    app.command(_name)(getattr(import_module(f"quakerank.cli.commands.{_name}"), _name))


def main() -> None:
    # Leaving by an exception lets a half-written output be cleared away.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    # Python's last sweep through the libraries' objects takes a fifth of a second, and frees nothing that matters.
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    app(prog_name="quakerank")
