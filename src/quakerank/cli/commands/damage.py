from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from quakerank.cli.scenario import with_scenario
from quakerank.cli.shared import InventoryArgument, Pairs, command, named_values

if TYPE_CHECKING:
    from quakerank.api.result import Result
    from quakerank.api.scenario import ScenarioOptions

_EXPORTS = "Also save: model (for --model), fragility, vulnerability, exposure (NRML), pelicun, totals or matrix."


@command
@with_scenario
def damage(
    inventory: InventoryArgument,
    by: Annotated[list[str] | None, typer.Option(metavar="COLUMN", help="Give totals for each of its values.")] = None,
    fit: Annotated[
        Literal["matrix", "fragility"] | None, typer.Option(help="Make the model from the observed damage.")
    ] = None,
    pool: Annotated[
        list[str] | None, typer.Option(metavar="NAME|FILE", help="Pool with another matrix, by building count.")
    ] = None,
    expert_weight: Annotated[
        float | None, typer.Option(metavar="0..1", help="Blend the matrix with expert opinion; the paper takes 0.25.")
    ] = None,
    compare: Annotated[bool, typer.Option("--compare", help="Show the methods side by side at each MMI.")] = False,
    calibration: Annotated[
        Path | None, typer.Option(metavar="MODEL.json", help="Add a model from `calibrate` to the comparison.")
    ] = None,
    export: Annotated[Pairs, typer.Option(metavar="KIND=FILE", help=_EXPORTS)] = None,
    *,
    shared: "ScenarioOptions",
) -> "Result":
    """Estimate damage and loss in an earthquake, or per year.

    Name one source of shaking; with none, the inventory's mmi, pga and pgv columns are used. INVENTORY may also be
    an OpenQuake or ESRM20 exposure model.

    Try: quakerank damage example:erzincan --mmi 8 --model reliability
    """
    from quakerank.api.damage import damage

    return damage(
        inventory,
        by=by,
        fit=fit,
        pool=pool,
        expert_weight=expert_weight,
        compare=compare,
        calibration=calibration,
        export=named_values("--export", export),
        **shared,
    )
