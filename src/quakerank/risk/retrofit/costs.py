"""What the work costs at the user's rates, and Kalem's rule for demolishing instead."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from quakerank.hazard.sites import column_values
from quakerank.inventory.model import Inventory
from quakerank.inventory.remarks import Array, Mask, Remark
from quakerank.messages import Message
from quakerank.risk.retrofit.needs import Needs
from quakerank.risk.retrofit.walls import FLOORS, HEIGHT, HEIGHT_ASSUMED
from quakerank.risk.retrofit_options import RetrofitOptions
from quakerank.risk.vulnerability import building_counts, rejected


@dataclass(frozen=True, eq=False)
class Costs:
    """Totals for each row, NaN where unknown."""

    retrofit: Array
    rebuild: Array
    ratio: Array
    demolish: Mask
    # Of what is to be done: the walls, or a new building.
    cost: Array
    # In m², of all the buildings that the row stands for.
    floors: Array
    gaps: tuple[Remark, ...]
    assumed: tuple[Remark, ...]


def cost_of_work(inventory: Inventory, needs: Needs, options: RetrofitOptions, storey_height: float) -> Costs:
    number = np.where(rejected(inventory, "number"), np.nan, building_counts(inventory))
    floors, height = (column_values(needs.buildings, name) for name in (FLOORS, HEIGHT))
    walls = column_values(needs.table, "add_wall_x") + column_values(needs.table, "add_wall_y")
    priced = ((options.wall_rate, walls * height), (options.floor_rate, floors))
    each = sum(rate * quantity for rate, quantity in priced if rate) if options.has_rates else np.nan
    retrofit = _tidy(np.where(needs.sized, each * number, np.nan))

    given = column_values(inventory.table, "replacement_cost")
    # Exports often hold a zero for "not known", and no building is rebuilt for nothing.
    by_rate = ~(given > 0) & ~rejected(inventory, "replacement_cost")
    rebuild = np.where(by_rate, _tidy((options.rebuild_rate or np.nan) * floors * number), given)
    # A row that stands for no building costs nothing either way.
    with np.errstate(invalid="ignore"):
        ratio = _tidy(retrofit / rebuild)
    demolish = ratio > options.demolish_above
    cost = np.select([needs.passes, demolish | needs.infeasible], [0.0, rebuild], retrofit)

    lacking = {"number": number}
    lacking |= {"height (storeys)": height} if options.wall_rate else {}
    lacking |= {"total_floor_area": floors} if options.floor_rate else {}
    gaps = [
        Remark(needs.sized & np.isnan(values), Message("retrofit.gap.cost_needs", column=name))
        for name, values in lacking.items()
    ]
    gaps = gaps if options.has_rates else [Remark(needs.sized, Message("retrofit.gap.no_rates"))]
    gaps += [
        Remark(~np.isnan(retrofit) & np.isnan(rebuild), Message("retrofit.gap.no_rule")),
        Remark(needs.infeasible & np.isnan(rebuild), Message("retrofit.gap.no_rebuild_cost")),
    ]
    guessed_height = needs.buildings[HEIGHT_ASSUMED].to_numpy() & ~np.isnan(retrofit) & bool(options.wall_rate)
    assumed = (
        Remark(guessed_height, Message("retrofit.assumed.height", height=f"{storey_height:g}")),
        Remark(by_rate & ~np.isnan(rebuild), Message("retrofit.assumed.rebuild_rate")),
    )
    return Costs(retrofit, rebuild, ratio, demolish, cost, floors * number, tuple(gaps), assumed)


def _tidy(values: Array) -> Array:
    """Without the last bits' noise, so that a cost of exactly 40% on paper is so here."""
    return pl.Series(values).round_sig_figs(12).to_numpy()
