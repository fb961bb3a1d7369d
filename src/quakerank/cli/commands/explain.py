from typing import TYPE_CHECKING, Annotated

import typer

from quakerank.cli.commands.screen import FittedModelOption
from quakerank.cli.shared import InventoryArgument, command

if TYPE_CHECKING:
    from quakerank.api.result import Result
    from quakerank.api.run import SharedOptions


@command
def explain(
    inventory: InventoryArgument,
    id: Annotated[str, typer.Argument(metavar="ID", help="The building's id, as typed in the inventory.")],
    model: FittedModelOption = None,
    *,
    shared: "SharedOptions",
) -> "Result":
    """Show one building's calculation sheet."""
    from quakerank.api.explain import explain

    return explain(inventory, id, model=model, **shared)
