"""The `[pushover]` table of the config file."""

from typing import Annotated, Literal

from pydantic import Field

from quakerank.inventory.options import Options

Direction = Literal["x", "y", "x-", "y-"]
Pattern = Literal["triangular", "uniform", "modal"]


class PushoverOptions(Options):
    pattern: Pattern = "triangular"
    # For one described building. A generated frame is symmetric, and always pushed along x and y.
    directions: Annotated[tuple[Direction, ...], Field(min_length=1)] = ("x", "y")
    # The push ends at this roof displacement over height, or when this share of the peak base shear is lost.
    max_drift: Annotated[float, Field(ge=0.001, le=0.1)] = 0.04
    strength_loss: Annotated[float, Field(ge=0.01, le=0.95)] = 0.2
    p_delta: bool = True
    # Whether generated frames count the inventory's infill areas.
    infill: bool = False
