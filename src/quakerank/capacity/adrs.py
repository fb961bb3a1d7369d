"""From base shear and roof displacement to spectral (ADRS) coordinates and the HAZUS parameters."""

from math import pi

import polars as pl

GRAVITY = 9.81

ADRS_COLUMNS = (
    "yield_spectral_displacement",
    "yield_spectral_acceleration",
    "ultimate_spectral_displacement",
    "ultimate_spectral_acceleration",
    "yield_overstrength",
    "ultimate_overstrength",
    "ductility",
)


def spectral_displacement(acceleration: pl.Expr, period: pl.Expr) -> pl.Expr:
    """Sd = Sa T² g / 4π² in m, from g and s. Kalem (2010) Eq. 1.2."""
    return acceleration * period**2 * (GRAVITY / (4 * pi**2))


def spectral_acceleration(displacement: pl.Expr, period: pl.Expr) -> pl.Expr:
    """Eq. 1.2 solved for Sa, in g."""
    return displacement / spectral_displacement(pl.lit(1.0), period)


def period_of(displacement: pl.Expr, acceleration: pl.Expr) -> pl.Expr:
    """Eq. 1.2 solved for T, in s."""
    return 2 * pi * (displacement / (acceleration * GRAVITY)).sqrt()


def adrs_parameters() -> list[pl.Expr]:
    """ADRS_COLUMNS in m and g, by Kalem (2010) Eq. 1.1 to 1.4.

    Reads the bilinear parameters (see `modal.with_modal_factors` for blanks) and the design `base_shear_coefficient`,
    which only the yield overstrength needs. Ductility is HAZUS's μ = Sdu / (λ Sdy), not the ratio of displacements.
    """
    factor, mass = pl.col("participation_factor"), pl.col("modal_mass_ratio")
    dy, du = pl.col("yield_displacement"), pl.col("ultimate_displacement")
    cy, cu = pl.col("yield_shear_coefficient"), pl.col("ultimate_shear_coefficient")
    values = (dy / factor, cy / mass, du / factor, cu / mass, cy / pl.col("base_shear_coefficient"), cu / cy)
    return [value.alias(name) for name, value in zip(ADRS_COLUMNS, (*values, du / dy * cy / cu), strict=True)]
