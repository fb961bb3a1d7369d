from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from quakerank.cli.shared import command

if TYPE_CHECKING:
    from quakerank.api.result import Result
    from quakerank.api.run import SharedOptions


@command
def pushover(
    context: typer.Context,
    source: Annotated[
        str,
        typer.Argument(
            metavar="BUILDING.toml|INVENTORY",
            help="One described building, or a table of buildings (such as example:schools) to estimate.",
        ),
    ],
    pattern: Annotated[
        Literal["triangular", "uniform", "modal"] | None,
        typer.Option(help="The lateral load pattern. [default: triangular]"),
    ] = None,
    direction: Annotated[
        list[str] | None,
        typer.Option(metavar="x|y|x-|y-", help="Push a building file this way. May be repeated. [default: x and y]"),
    ] = None,
    workers: Annotated[
        int | None, typer.Option(metavar="N", help="Processes for an inventory. [default: every core]")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run an inventory on this Dask cluster.")
    ] = None,
    checkpoint: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Keep finished buildings here, and skip those already in it. [default: beside -o, until it is saved]",
        ),
    ] = None,
    *,
    shared: "SharedOptions",
) -> "Result":
    """Nonlinear static analysis of one building, or estimates for an inventory."""
    from quakerank.api import pushover as api
    from quakerank.api.pushover_inventory import InventoryPushover

    output = context.params["output"]
    automatic = Path(f"{output}.checkpoint") if output and not checkpoint else None
    own: dict[str, Any] = {
        "pattern": pattern,
        "directions": direction or None,
        "workers": workers,
        "scheduler": scheduler,
    }
    result = api.pushover(source, checkpoint=checkpoint or automatic, **own, **shared)
    return replace(result, _spent_checkpoint=automatic) if isinstance(result, InventoryPushover) else result
