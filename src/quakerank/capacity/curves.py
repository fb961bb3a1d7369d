"""The table of curves that every later step reads: one row per building and direction, with its site."""

import polars as pl

from quakerank.capacity.defaults import with_default_curves
from quakerank.capacity.modal import with_modal_factors
from quakerank.capacity.parameters import CURVE, PARAMETERS
from quakerank.hazard.spectra import SITE_COLUMNS
from quakerank.inventory.derived import completed
from quakerank.inventory.doubts import of_other_material
from quakerank.inventory.model import Inventory
from quakerank.inventory.steps import with_blank_columns

BUILDING_COLUMNS = (
    *("id", "storeys", "height", "occupancy", "structural_system", "base_shear_coefficient", "fault_distance"),
    *SITE_COLUMNS,
)
# Without one of these a row would fall back on another, perhaps milder, description of its site.
_NO_SUBSTITUTE = ("site_class", "ss", "s1", "sds", "sd1")


def with_buildings(curves: pl.DataFrame, inventory: Inventory) -> pl.DataFrame:
    """Put BUILDING_COLUMNS beside each curve, by its `index`, and reject a curve whose site has a bad cell."""
    faults = inventory.problems.filter(pl.col("severity") == "error", pl.col("column").is_in(_NO_SUBSTITUTE))
    bad_site = pl.col("index").is_in(faults["index"].implode())
    buildings = completed(inventory, BUILDING_COLUMNS)[curves["index"]]
    return curves.hstack(buildings.get_columns()).with_columns(
        rejected=pl.col("rejected") | bad_site, not_concrete=of_other_material(inventory).gather(curves["index"])
    )


def complete_curves(table: pl.DataFrame, *, default_curves: bool = False) -> pl.DataFrame:
    """Add every column that is absent, the default curves if wanted, and the modal factors that are blank.

    Optional flags: `rejected` (a bad cell), `has_curve` and `not_concrete` (no default may stand in), `cut_short` (the
    ultimate point is only where the analysis stopped), and `fault` (in words, why the curve is unusable).
    `strength_gain`, the ultimate shear over the yield shear, serves where the weight is unknown. `remarks.curve_faults`
    and `adrs.adrs_parameters` hold on the result.
    """
    optional = {
        **dict.fromkeys((*PARAMETERS, "strength_gain"), pl.lit(None, pl.Float64)),
        **dict.fromkeys(("rejected", "not_concrete", "cut_short", "assumed:weight"), pl.lit(False)),
        "fault": pl.lit(None, pl.String),
    }
    table = with_blank_columns(table.lazy(), BUILDING_COLUMNS).collect()
    table = table.with_columns(blank.alias(name) for name, blank in optional.items() if name not in table.columns)
    table = table.with_columns(pl.col(*PARAMETERS, "storeys").cast(pl.Float64).fill_nan(None))
    if "has_curve" not in table.columns:
        table = table.with_columns(has_curve=pl.any_horizontal(pl.col(CURVE).is_not_null()))
    wanted = (
        ~pl.col("has_curve")
        & ~pl.col("rejected")
        & ~pl.col("not_concrete")
        & pl.col("fault").is_null()
        & default_curves
    )
    table = with_default_curves(table.with_columns(wants_default=wanted), pl.col("wants_default"))
    ultimate = pl.col("ultimate_shear_coefficient").fill_null(
        pl.col("strength_gain") * pl.col("yield_shear_coefficient")
    )
    return with_modal_factors(table.lazy()).with_columns(ultimate).collect()
