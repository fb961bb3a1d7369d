"""The `[retrofit]` table of the config file."""

from typing import Annotated, Literal

from pydantic import Field

from quakerank.inventory.options import Options

Target = Literal["moderate", "low"]
Objective = Literal["loss", "occupants", "area", "shortfall"]
Rate = Annotated[float, Field(gt=0, le=1e12)]


class RetrofitOptions(Options):
    method: str = "hassan_sozen"
    # The worst verdict that counts as passing.
    target: Target = "moderate"
    budget: Annotated[float, Field(ge=0)] | None = None
    # None: the first that the scenario and the columns allow.
    objective: Objective | None = None
    # Per m³ of new wall, per m² of floor of a strengthened building, and per m² of floor of a new one.
    wall_rate: Rate | None = None
    floor_rate: Rate | None = None
    rebuild_rate: Rate | None = None
    # Where the rates come from. It is shown beside the costs.
    rates_source: str | None = None
    # Kalem (2010) §3.4, as a share of the cost of rebuilding.
    demolish_above: Annotated[float, Field(gt=0, le=10)] = 0.4
    # In m². Wall areas are whole multiples of it.
    wall_step: Annotated[float, Field(ge=0.001, le=10)] = 0.01
    # The most wall that can be added in one direction, as a share of the ground floor.
    max_wall_share: Annotated[float, Field(gt=0, le=0.5)] = 0.05
    # In m, for the new walls' moment of inertia. Kalem (2010) counts nothing stockier than 7 to 1 as a wall.
    wall_thickness: Annotated[float, Field(ge=0.1, le=1)] = 0.25
    wall_length: Annotated[float, Field(ge=0.5, le=20)] = 1.75

    @property
    def has_rates(self) -> bool:
        return self.wall_rate is not None or self.floor_rate is not None
