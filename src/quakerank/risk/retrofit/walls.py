"""What new concrete walls change in a building's row. They run its full height, and replace no infill."""

import polars as pl

from quakerank.inventory.derived import DIRECTIONS, derivation_of
from quakerank.inventory.model import Inventory
from quakerank.inventory.remarks import Array
from quakerank.inventory.steps import apply_steps, rejected_flag, with_blank_columns, working_table
from quakerank.risk.retrofit_options import RetrofitOptions

CONCRETE_UNIT_WEIGHT = 25.0
# EN 1998-1 Eq. 4.6, for a building with walls: T = 0.05 H^0.75.
WALLED_PERIOD_FACTOR = 0.05
# A ready-made index this close to that of the row's own members is taken to come from them.
INDEX_AGREEMENT = 0.02

FLOORS, FOOTPRINT, HEIGHT, HEIGHT_ASSUMED = (f"walls:{name}" for name in ("floors", "footprint", "height", "assumed"))
# Cells that walls would leave out of date, and what it takes to update each.
UPDATED_WITH = {
    "strength_index": FLOORS,
    "stiffness_index": FLOORS,
    "weight": HEIGHT,
    "period_x": HEIGHT,
    "period_y": HEIGHT,
}
MEMBERS = ("wall_area_x", "wall_area_y", "inertia_x", "inertia_y")
UPDATED = (*MEMBERS, *UPDATED_WITH)
# Variables of a fitted function that a survey may give ready-made, and that nothing here updates.
NEVER_UPDATED = ("srssi", "density_ratio")


def lead(index: str, direction: str) -> str:
    """The column that says how far a direction is known to be ahead of the weaker one, in the index's units."""
    return f"walls:{index}_{direction}"


def ready_for_walls(inventory: Inventory, storey_height: float) -> pl.DataFrame:
    """The working table, with the sizes and leads that `with_walls` reads."""
    table = working_table(inventory)
    steps = derivation_of("ground_floor_area", "height", "strength_index", "stiffness_index")
    rows = apply_steps(with_blank_columns(table.lazy(), ("length_x", "length_y")), steps)
    floors, height = pl.col("total_floor_area"), pl.col("height")
    by_storeys = storey_height * pl.col("storeys")
    if rejected_flag("height") in table:
        by_storeys = pl.when(~pl.col(rejected_flag("height"))).then(by_storeys)
    sizes = rows.select(
        floors.alias(FLOORS),
        pl.coalesce("ground_floor_area", pl.col("length_x") * pl.col("length_y"), floors).alias(FOOTPRINT),
        height.fill_null(by_storeys).alias(HEIGHT),
        (height.is_null() & by_storeys.is_not_null()).alias(HEIGHT_ASSUMED),
        *_leads("strength_index", [pl.col(f"strength_ratio_{d}") for d in DIRECTIONS]),
        *_leads("stiffness_index", [1000 * pl.col(f"inertia_{d}") / floors for d in DIRECTIONS]),
    )
    return table.hstack(sizes.collect())


def _leads(index: str, by_direction: list[pl.Expr]) -> list[pl.Expr]:
    """Where the members do not bear the index out, either direction may be the weaker, so neither leads."""
    x, y = by_direction
    weaker = pl.when(x < y).then(x).when(x >= y).then(y)
    agrees = (pl.col(index) - weaker).abs() <= INDEX_AGREEMENT * weaker
    return [
        pl.when(agrees).then(own - weaker).otherwise(0.0).alias(lead(index, direction))
        for direction, own in zip(DIRECTIONS, by_direction, strict=True)
    ]


def with_walls(table: pl.DataFrame, add_x: Array, add_y: Array, options: RetrofitOptions) -> pl.DataFrame:
    """The rows of `ready_for_walls` with these wall areas added, in m². A blank cell stays blank."""
    areas = {"x": pl.col("walls:x"), "y": pl.col("walls:y")}
    inertias = {d: _inertia(area, options) for d, area in areas.items()}
    total = areas["x"] + areas["y"]
    period = WALLED_PERIOD_FACTOR * pl.col(HEIGHT) ** 0.75
    changes = {
        "strength_index": (total, pl.col("strength_index") + _index_gain("strength_index", areas)),
        "stiffness_index": (total, pl.col("stiffness_index") + _index_gain("stiffness_index", inertias)),
        "weight": (total, pl.col("weight") + CONCRETE_UNIT_WEIGHT * pl.col(HEIGHT) * total),
    }
    for d, area in areas.items():
        given = pl.col(f"period_{d}")
        changes[f"wall_area_{d}"] = area, pl.col(f"wall_area_{d}") + area
        changes[f"inertia_{d}"] = area, pl.col(f"inertia_{d}") + inertias[d]
        changes[f"period_{d}"] = area, pl.when(given <= period).then(given).when(given > period).then(period)
    return table.with_columns(pl.Series("walls:x", add_x), pl.Series("walls:y", add_y)).with_columns(
        pl.when(added > 0).then(changed).otherwise(name).alias(name)
        for name, (added, changed) in changes.items()
        if name in table
    )


def _inertia(area: pl.Expr, options: RetrofitOptions) -> pl.Expr:
    """A L² / 12, in m⁴, of walls of the set length, or of one shorter wall where the area makes no more."""
    return area * (area / options.wall_thickness).clip(upper_bound=options.wall_length) ** 2 / 12


def _index_gain(index: str, added: dict[str, pl.Expr]) -> pl.Expr:
    """Kalem (2010) Eqs. 1.14 to 1.19: the weaker direction governs, before and after."""
    return pl.min_horizontal(pl.col(lead(index, d)) + 1000 * added[d] / pl.col(FLOORS) for d in DIRECTIONS)
