"""The `[assess]` table of the config file."""

from quakerank.inventory.options import Options


class AssessOptions(Options):
    pass
