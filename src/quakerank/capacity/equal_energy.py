"""Target displacements from elastic-plastic fits of equal area: Eurocode 8's N2, and TBDY 2018's CR.

Both read a table of bilinear parameters without blanks, where `slope` is the post-yield stiffness over Ke. They work
in units of the yield point, so the stiffness of the equivalent system is always that of the curve's own period.
"""

import polars as pl

from quakerank.capacity.adrs import spectral_displacement
from quakerank.capacity.demand import Spectrum

NEAR_FAULT_KM = 15.0
_ITERATIONS = 12

_DUCTILITY = pl.col("ultimate_displacement") / pl.col("yield_displacement")
_YIELD_ACCELERATION = pl.col("yield_shear_coefficient") / pl.col("modal_mass_ratio")


def _area(reach: pl.Expr) -> pl.Expr:
    """The area under the bilinear curve up to `reach` yield displacements."""
    plastic = (reach - 1).clip(lower_bound=0.0)
    return reach.clip(upper_bound=1.0) ** 2 / 2 + plastic + pl.col("slope") * plastic**2 / 2


def _displacement_ratio(strength_ratio: pl.Expr, corner_over_period: pl.Expr) -> pl.Expr:
    """Inelastic over elastic displacement: EN 1998-1 Annex B, and the CR of TBDY 2018."""
    ratio = strength_ratio.clip(lower_bound=1.0)
    return ((1 + (ratio - 1) * corner_over_period) / ratio).clip(lower_bound=1.0)


def with_n2_target(table: pl.LazyFrame, spectrum: Spectrum) -> pl.LazyFrame:
    """Add `n2_target_displacement` in m: EN 1998-1 Annex B, with the mechanism at the curve's peak."""
    peak, period, acceleration = pl.col("n2:peak"), pl.col("n2:period"), pl.col("n2:acceleration")
    mechanism = pl.when(pl.col("slope") > 0).then(_DUCTILITY).otherwise(1.0)
    fitted_yield = 2 * (mechanism - _area(mechanism) / peak)
    ratio = _displacement_ratio(acceleration / (peak * _YIELD_ACCELERATION), spectrum.corner_period() / period)
    target = pl.col("participation_factor") * ratio.clip(upper_bound=3.0) * spectral_displacement(acceleration, period)
    return (
        table.with_columns((1 + pl.col("slope") * (mechanism - 1)).alias("n2:peak"))
        .with_columns((pl.col("effective_period") * (fitted_yield / peak).sqrt()).alias("n2:period"))
        .with_columns(spectrum.acceleration("n2:period").alias("n2:acceleration"))
        .with_columns(n2_target_displacement=target)
    )


def with_tbdy_target(table: pl.LazyFrame, spectrum: Spectrum) -> pl.LazyFrame:
    """Add `tbdy_target_displacement` in m: TBDY 2018 Annex 5B, iterated from CR = 1 at the elastic period.

    The fit stops at the curve's end, so no strength is credited beyond it. The caller applies the limits of 5B.3.6.
    """
    period, acceleration, elastic = pl.col("tbdy:period"), pl.col("tbdy:acceleration"), pl.col("tbdy:elastic")
    reach, stiffness = pl.col("tbdy:reach"), pl.col("tbdy:stiffness")
    table = (
        table.with_columns(pl.min_horizontal("period", "effective_period").alias("tbdy:period"))
        .with_columns(
            spectrum.acceleration("tbdy:period").alias("tbdy:acceleration"),
            (spectrum.corner_period() / period).alias("tbdy:corner"),
            ((pl.col("effective_period") / period) ** 2).alias("tbdy:stiffness"),
        )
        .with_columns(
            (pl.col("participation_factor") * spectral_displacement(acceleration, period)).alias("tbdy:elastic")
        )
        .with_columns(tbdy_target_displacement=elastic)
    )
    demand = pl.col("tbdy_target_displacement") / pl.col("yield_displacement")
    strength = stiffness * (reach - (reach**2 - 2 * _area(reach) / stiffness).clip(lower_bound=0.0).sqrt())
    ratio = _displacement_ratio(pl.col("tbdy:ratio"), pl.col("tbdy:corner"))
    for _ in range(_ITERATIONS):
        table = (
            table.with_columns(pl.min_horizontal(demand, _DUCTILITY).alias("tbdy:reach"))
            .with_columns((acceleration / (strength * _YIELD_ACCELERATION)).alias("tbdy:ratio"))
            .with_columns(tbdy_target_displacement=ratio * elastic)
        )
    return table
