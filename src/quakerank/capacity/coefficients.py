"""The displacement coefficient method of FEMA 440, with FEMA 356's C3, as in Kalem (2010) section 1.2.3."""

import polars as pl

from quakerank.inventory.formula import interpolated, value

_SHORTEST_PERIOD = 0.2
_SITE_FACTORS = {"ZA": 130.0, "ZB": 130.0, "ZC": 90.0}


def roof_factor() -> pl.Expr:
    """C0 from `storeys`: Table 1-5, interpolated."""
    return interpolated(value("storeys"), (1, 2, 3, 5, 10), (1.0, 1.2, 1.3, 1.4, 1.5)).expr


def mass_factor() -> pl.Expr:
    """Cm from `storeys` and `structural_system`: Table 1-6. Unknown storeys take 1, which gives the largest R."""
    tall = pl.when(pl.col("structural_system") == "wall").then(0.8).otherwise(0.9)
    return pl.when(pl.col("storeys") >= 3).then(tall).otherwise(1.0)


def site_factor() -> pl.Expr:
    """The a of Eq. 1.32 from `soil_class`. Soft and unknown soils take 60, which gives the largest C1."""
    return pl.col("soil_class").cast(pl.String).replace_strict(_SITE_FACTORS, default=60.0, return_dtype=pl.Float64)


def strength_ratio(acceleration: pl.Expr, yield_coefficient: pl.Expr, mass: pl.Expr) -> pl.Expr:
    """R, Eq. 1.33. A building that stays elastic has R = 1."""
    return (acceleration / yield_coefficient * mass).clip(lower_bound=1.0)


def inelastic_factor(ratio: pl.Expr, period: pl.Expr, site: pl.Expr) -> pl.Expr:
    """C1, Eq. 1.32."""
    return 1 + (period <= 1.0) * (ratio - 1) / (site * period.clip(lower_bound=_SHORTEST_PERIOD) ** 2)


def degradation_factor(ratio: pl.Expr, period: pl.Expr) -> pl.Expr:
    """C2, Eq. 1.34."""
    return 1 + (period <= 0.7) * ((ratio - 1) / period.clip(lower_bound=_SHORTEST_PERIOD)) ** 2 / 800


def p_delta_factor(ratio: pl.Expr, period: pl.Expr, slope: pl.Expr) -> pl.Expr:
    """C3, with the size of a negative post-yield slope as in FEMA 356. The thesis omits the bars."""
    return 1 + slope.clip(upper_bound=0.0).abs() * (ratio - 1) ** 1.5 / period
