"""Kalem's (2010) mean capacity curves by storeys, for a building that has no curve of its own."""

from functools import cache
from importlib.resources import files

import polars as pl

from quakerank.capacity.adrs import period_of
from quakerank.capacity.parameters import CURVE


@cache
def mean_curves() -> pl.DataFrame:
    """The means as printed: stock, storeys, sdy_cm, say_g, sdu_cm, sau_g, te_s, the modal factors and the source."""
    return pl.read_csv((files("quakerank.capacity") / "data" / "kalem-mean-curves.csv").read_bytes())


def default_curves() -> pl.DataFrame:
    """The mean curves as bilinear parameters, by `default_curve` (residential or school) and `storeys`.

    Means taken one by one do not satisfy Eq. 1.2. Of the printed period and the one that the mean yield point implies,
    the longer is used, because it gives the larger displacement.
    """
    factor, mass = pl.col("participation_factor"), pl.col("modal_mass_ratio")
    return mean_curves().select(
        pl.col("stock").alias("default_curve"),
        pl.col("storeys").cast(pl.Float64),
        factor,
        mass,
        effective_period=pl.max_horizontal("te_s", period_of(pl.col("sdy_cm") / 100, pl.col("say_g"))),
        yield_shear_coefficient=pl.col("say_g") * mass,
        yield_displacement=pl.col("sdy_cm") / 100 * factor,
        ultimate_displacement=pl.col("sdu_cm") / 100 * factor,
        ultimate_shear_coefficient=pl.col("sau_g") * mass,
    )


def with_default_curves(table: pl.DataFrame, wanted: pl.Expr) -> pl.DataFrame:
    """Fill the parameters of the `wanted` rows from `storeys` and `occupancy`, and name the stock in `default_curve`.

    Only a building known to be residential takes the residential curves (2 to 5 storeys). Any other takes the schools'
    (3 to 5), which are the less ductile. Nothing is extrapolated: for other storeys the row stays blank.
    """
    stock = pl.when(pl.col("occupancy") == "residential").then(pl.lit("residential")).otherwise(pl.lit("school"))
    keys = table.select(pl.when(wanted).then(stock).alias("stock"), pl.col("storeys").ceil())
    found = keys.join(
        default_curves().with_columns(stock="default_curve"), on=["stock", "storeys"], how="left", maintain_order="left"
    )
    names = (*CURVE, "participation_factor", "modal_mass_ratio")
    return table.with_columns(found["default_curve"], *(pl.coalesce(found[name], name) for name in names))
