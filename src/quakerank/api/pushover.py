"""`pushover`: nonlinear static analysis of one described building, or of a generated frame for every row."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Unpack

from quakerank.api.pushover_building import BuildingPushover, push_building
from quakerank.api.pushover_inventory import InventoryPushover, push_inventory
from quakerank.api.run import FilePath, InventoryLike, SharedOptions, start
from quakerank.frame.options import Direction, Pattern
from quakerank.messages import InputError


def pushover(
    source: InventoryLike,
    *,
    pattern: Pattern | None = None,
    directions: Sequence[Direction] | Direction | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    checkpoint: FilePath | None = None,
    **shared: Unpack[SharedOptions],
) -> BuildingPushover | InventoryPushover:
    """Push a building file (`.toml`) in `directions`, or estimate the curves of every building of an inventory.

    An inventory runs on `workers` processes (default: every core), or on the Dask cluster at `scheduler`. Each finished
    building is added to the file `checkpoint`, and a later call with that file does not repeat it.
    """
    listed = [directions] if isinstance(directions, str) else directions
    with start(shared, pushover={"pattern": pattern, "directions": listed}) as run:
        if workers is not None and workers < 1:
            raise InputError("frame.error.workers", count=workers)
        if isinstance(source, str | os.PathLike) and Path(source).suffix.lower() == ".toml":
            return push_building(Path(source), run)
        if directions:
            raise InputError("frame.error.directions")
        return push_inventory(run.read(source), run, workers, scheduler, Path(checkpoint) if checkpoint else None)
