"""The `[damage]` table of the config file."""

from quakerank.inventory.options import Options


class DamageOptions(Options):
    pass
