from typing import TYPE_CHECKING, Annotated

import typer

from quakerank.cli.shared import InventoryArgument, command

if TYPE_CHECKING:
    from quakerank.api.result import Result
    from quakerank.api.run import SharedOptions

_VARIABLES = "Numeric columns. Default: those of Askan and Yucemen's seven that the inventory gives."
_SPLIT = "The states at which a group begins; severe alone makes two groups. Default: light,moderate,severe."
_BY = "The column that names the earthquake. Each is left out of the fit in turn."
_CATCH = "Set cut-offs to catch this share of severe damage, such as 0.9. Default: the best balance."


@command
def calibrate(
    inventory: InventoryArgument,
    variables: Annotated[str | None, typer.Option(metavar="A,B,C", help=_VARIABLES)] = None,
    split: Annotated[str | None, typer.Option(metavar="STATES", help=_SPLIT)] = None,
    by: Annotated[str | None, typer.Option(metavar="COLUMN", help=_BY)] = None,
    catch: Annotated[float | None, typer.Option(metavar="SHARE", help=_CATCH)] = None,
    *,
    shared: "SharedOptions",
) -> "Result":
    """Fit discriminant functions and cut-offs to the observed damage.

    -o MODEL.json saves the model, for `screen --model`. Where the damage column holds codes, say what each means:
    --option damage_codes.3=severe
    """
    from quakerank.api.calibrate import calibrate

    return calibrate(inventory, variables=variables, split=split, by=by, catch=catch, **shared)
