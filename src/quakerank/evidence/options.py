"""The `[validation]` and `[calibration]` tables of the config file."""

from quakerank.inventory.options import Options


class ValidationOptions(Options):
    pass


class CalibrationOptions(Options):
    pass
