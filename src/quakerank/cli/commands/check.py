from typing import TYPE_CHECKING

from quakerank.cli.shared import InventoryArgument, command

if TYPE_CHECKING:
    from quakerank.api.result import Result
    from quakerank.api.run import SharedOptions


@command
def check(inventory: InventoryArgument, *, shared: "SharedOptions") -> "Result":
    """Show how a file is read, its problems, and what each method lacks."""
    from quakerank.api.check import check

    return check(inventory, **shared)
