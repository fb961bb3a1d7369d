"""The first mode's factors, period and strength of a curve that does not give them all."""

import polars as pl

from quakerank.capacity.adrs import period_of, spectral_acceleration
from quakerank.capacity.coefficients import mass_factor, roof_factor

FILLED = ("participation_factor", "modal_mass_ratio", "effective_period", "yield_shear_coefficient")
# Kalem's schools go down to 0.46. Less means that the other three disagree, which the period check must get to see.
_LEAST_MASS = 0.4


def with_modal_factors(table: pl.LazyFrame) -> pl.LazyFrame:
    """Fill the blanks of FILLED, and flag each as `assumed:<name>`. Reads `storeys` and `structural_system` too.

    The participation factor is taken as C0. Kalem's (2010) Eq. 1.1 and 1.2 tie the other three together, so any two
    give the third; where two are blank, the modal mass ratio is taken as Cm.
    """
    factor, mass, period, strength = (pl.col(name) for name in FILLED)
    displacement = pl.col("yield_displacement") / factor
    acceleration = spectral_acceleration(displacement, period)
    implied_mass = (strength / acceleration).clip(upper_bound=1.0)
    return (
        table.with_columns(pl.col(name).is_null().alias(f"assumed:{name}") for name in FILLED)
        .with_columns(factor.fill_null(roof_factor()))
        .with_columns(mass.fill_null(pl.when(implied_mass >= _LEAST_MASS).then(implied_mass)).fill_null(mass_factor()))
        .with_columns(
            period.fill_null(period_of(displacement, strength / mass)), strength.fill_null(acceleration * mass)
        )
    )
