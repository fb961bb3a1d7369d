from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from quakerank.cli.shared import InventoryArgument, command

if TYPE_CHECKING:
    from quakerank.api.result import Result
    from quakerank.api.run import SharedOptions

FittedModelOption = Annotated[Path | None, typer.Option(metavar="MODEL.json", help="Apply a model from `calibrate`.")]


@command
def screen(
    inventory: InventoryArgument,
    details: Annotated[bool, typer.Option("--details", help="Add every intermediate value.")] = False,
    model: FittedModelOption = None,
    *,
    shared: "SharedOptions",
) -> "Result":
    """Rank buildings by every method that their columns allow."""
    from quakerank.api.screen import screen

    return screen(inventory, details=details, model=model, **shared)
