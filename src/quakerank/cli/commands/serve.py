import signal
from contextlib import suppress
from typing import Annotated

import typer

from quakerank.cli import terminal
from quakerank.cli.shared import LanguageOption, reporting_errors
from quakerank.messages import translate


def serve(
    port: Annotated[int, typer.Option(min=0, max=65535, help="The port on 127.0.0.1; 0 takes any free one.")] = 8765,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
    lang: LanguageOption = None,
) -> None:
    """Do the whole job in a browser, on this computer only."""
    from quakerank.app import server

    def announce(address: str) -> None:
        address += f"?lang={lang}" if lang else ""
        terminal.say(translate("app.serve.ready", lang or "en", address=address))
        if not no_browser:
            server.open_browser(address)

    # Closing the terminal's window is how many users will stop it, and that too must clear the uploads away.
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) == signal.SIG_DFL:
        signal.signal(signal.SIGHUP, lambda *_: signal.raise_signal(signal.SIGTERM))
    with reporting_errors(lang), suppress(KeyboardInterrupt):
        server.serve(port, announce)
