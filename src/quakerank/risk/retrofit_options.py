"""The `[retrofit]` table of the config file."""

from quakerank.inventory.options import Options


class RetrofitOptions(Options):
    pass
