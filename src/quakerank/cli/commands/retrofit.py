from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from quakerank.cli.scenario import with_scenario
from quakerank.cli.shared import InventoryArgument, command
from quakerank.risk.retrofit_options import Objective, Target

if TYPE_CHECKING:
    from quakerank.api.result import Result
    from quakerank.api.scenario import ScenarioOptions

_METHODS = "The method to pass: hassan_sozen (default), yakut, yakut_wcee, ozcebe, mvp, mvp_directional or jbdpa."
_CALIBRATION = "Use the cut-offs from `calibrate`. With --method model, pass its function."
_OBJECTIVES = "What the budget is to reduce most. All but shortfall need an earthquake, such as --mmi 8."


def _amount(description: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(metavar="AMOUNT", help=description)
    return option


@command
@with_scenario
def retrofit(
    inventory: InventoryArgument,
    method: Annotated[str | None, typer.Option(metavar="NAME", help=_METHODS)] = None,
    target: Annotated[Target | None, typer.Option(help="The risk to reach. Default: moderate, out of high.")] = None,
    calibration: Annotated[Path | None, typer.Option(metavar="MODEL.json", help=_CALIBRATION)] = None,
    wall_rate: Annotated[float | None, _amount("Cost per m³ of new wall.")] = None,
    floor_rate: Annotated[float | None, _amount("Cost of the other works, per m² of total floor area.")] = None,
    rebuild_rate: Annotated[
        float | None, _amount("Cost per m² of a new building, for a blank replacement_cost.")
    ] = None,
    budget: Annotated[float | None, _amount("Choose the works that do most within this sum. Needs rates.")] = None,
    objective: Annotated[Objective | None, typer.Option(help=_OBJECTIVES)] = None,
    *,
    shared: "ScenarioOptions",
) -> "Result":
    """Find the walls that each building needs, their cost, and the best use of a budget."""
    from quakerank.api.retrofit import retrofit

    return retrofit(
        inventory,
        method=method,
        target=target,
        calibration=calibration,
        budget=budget,
        objective=objective,
        wall_rate=wall_rate,
        floor_rate=floor_rate,
        rebuild_rate=rebuild_rate,
        **shared,
    )
