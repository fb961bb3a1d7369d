"""The `[pushover]` table of the config file."""

from quakerank.inventory.options import Options


class PushoverOptions(Options):
    pass
