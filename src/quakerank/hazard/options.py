"""The `[demand]` table of the config file."""

from typing import Literal

from pydantic import PositiveFloat

from quakerank.inventory.options import Options

Code = Literal["year_built", "current", "pre1975", "tec1975", "tec2007", "tbdy2018", "ec8", "asce7"]
ByZone = tuple[PositiveFloat, PositiveFloat, PositiveFloat, PositiveFloat]


class DemandOptions(Options):
    # "year_built": the Turkish code in force that year. "current": TBDY 2018, or TEC 2007 where only the zone is known.
    code: Code = "year_built"
    # R, or Eurocode's q. None takes the code's value for a frame of low ductility.
    behaviour_factor: PositiveFloat | None = None
    # None takes the code's value for the occupancy.
    importance: PositiveFloat | None = None
    overstrength: PositiveFloat = 2.5
    structure_factor: PositiveFloat = 1.0
    pre1975_coefficients: ByZone = (0.06, 0.04, 0.04, 0.03)
    tec1975_coefficients: ByZone = (0.10, 0.08, 0.06, 0.03)
    ec8_spectrum_type: Literal[1, 2] = 1
    asce7_long_period: PositiveFloat = 8.0
    # For the code's period formula, where the height is unknown.
    storey_height: PositiveFloat = 3.0
