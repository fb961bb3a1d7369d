from pathlib import Path
from typing import Annotated

import typer

from quakerank.cli import terminal
from quakerank.cli.shared import LanguageOption, reporting_errors
from quakerank.messages import translate


def template(
    file: Annotated[Path, typer.Argument(metavar="FILE.xlsx", help="The workbook to make. It must not exist yet.")],
    lang: LanguageOption = None,
) -> None:
    """Write an empty inventory with units, help and drop-down lists."""
    from quakerank.api.template import template as write

    with reporting_errors(lang):
        write(file, lang=lang)
    terminal.say(translate("writing.template.saved", lang or "en", file=str(file)), stderr=True)
