from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from quakerank.cli.shared import command

if TYPE_CHECKING:
    from quakerank.api.result import Result
    from quakerank.api.run import SharedOptions


@command
def assess(
    curves: Annotated[
        str,
        typer.Argument(
            metavar="CURVES",
            help="Bilinear parameters, the points of pushover curves, or an inventory (given Kalem's mean curves).",
        ),
    ],
    hazard_scale: Annotated[
        float | None, typer.Option(metavar="FACTOR", help="Multiply the site's elastic spectrum. [default: 1]")
    ] = None,
    reactions: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="An OpenSees recorder of base reactions. CURVES is then the roof's recorder."
        ),
    ] = None,
    *,
    shared: "SharedOptions",
) -> "Result":
    """Target displacement and performance level of capacity curves."""
    from quakerank.api import assess as api

    return api.assess(curves, hazard_scale=hazard_scale, reactions=reactions, **shared)
