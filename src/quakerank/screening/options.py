"""The `[demand]`, `[ranking]` and `[methods.*]` tables of the config file."""

from quakerank.hazard.options import DemandOptions
from quakerank.inventory.options import Options


class ScreeningOptions(Options):
    demand: DemandOptions = DemandOptions()
