"""Holding fresh pushover curves against their sites, as `assess` does."""

import polars as pl

from quakerank.capacity import remarks
from quakerank.capacity.assessment import assess_curves
from quakerank.capacity.curves import with_buildings
from quakerank.inventory.model import Inventory
from quakerank.messages import translate
from quakerank.settings import Settings


def assess_pushes(curves: pl.DataFrame, inventory: Inventory, settings: Settings) -> pl.DataFrame:
    """`curves` has the idealised parameters, `stop_reason`, and each building's `index` in the inventory."""
    curves = curves.with_columns(rejected=False, cut_short=pl.col("stop_reason").eq_missing("drift_limit"))
    assessed = assess_curves(with_buildings(curves, inventory), settings.assess, settings.demand, settings.lang)
    # `pushover` shows no target by TBDY, so the limits of that method would only distract.
    unwanted = [translate(key, settings.lang) for key in remarks.tbdy_limits()]
    kept = pl.col("problems").str.split("; ").list.filter(~pl.element().is_in(unwanted))
    return assessed.with_columns(kept.list.join("; ").replace("", None))
