from typing import TYPE_CHECKING, Annotated

import typer

from quakerank.cli.commands.screen import FittedModelOption
from quakerank.cli.shared import InventoryArgument, command

if TYPE_CHECKING:
    from quakerank.api.result import Result
    from quakerank.api.run import SharedOptions

_SPLIT = "The mildest state that counts as damaged: light, moderate, severe (the default) or collapse."


@command
def validate(
    inventory: InventoryArgument,
    split: Annotated[str | None, typer.Option(metavar="STATE", help=_SPLIT)] = None,
    by: Annotated[str | None, typer.Option(metavar="COLUMN", help="Repeat for each value of a column.")] = None,
    model: FittedModelOption = None,
    *,
    shared: "SharedOptions",
) -> "Result":
    """Test every method against the observed damage.

    Where the damage column holds codes, say what each means: --option damage_codes.3=severe
    """
    from quakerank.api.validate import validate

    return validate(inventory, split=split, by=by, model=model, **shared)
