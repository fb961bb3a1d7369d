"""The Turkish code of 2018. Periods in s, accelerations in g."""

from collections.abc import Mapping, Sequence

import polars as pl

from quakerank.hazard.importance import importance_factor
from quakerank.hazard.options import DemandOptions
from quakerank.hazard.site import SOIL
from quakerank.inventory.formula import Term, interpolated, maximum, minimum, tabulated, value, when

SS_POINTS = (0.25, 0.50, 0.75, 1.00, 1.25, 1.50)
SHORT_PERIOD_FACTORS = {
    "ZA": (0.8,) * 6,
    "ZB": (0.9,) * 6,
    "ZC": (1.3, 1.3, 1.2, 1.2, 1.2, 1.2),
    "ZD": (1.6, 1.4, 1.2, 1.1, 1.0, 1.0),
    "ZE": (2.4, 1.7, 1.3, 1.1, 0.9, 0.8),
}
S1_POINTS = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6)
ONE_SECOND_FACTORS = {
    "ZA": (0.8,) * 6,
    "ZB": (0.8,) * 6,
    "ZC": (1.5, 1.5, 1.5, 1.5, 1.5, 1.4),
    "ZD": (2.4, 2.2, 2.0, 1.9, 1.8, 1.7),
    "ZE": (4.2, 3.3, 2.8, 2.4, 2.2, 2.0),
}
LONG_PERIOD = 6.0
PLATEAU_END = value("sd1") / value("sds")
# A row that gives any of its values means this code: falling back on a milder seismic zone would hide the gap.
IS_GIVEN = Term(pl.any_horizontal(pl.col(name).is_not_null() for name in ("ss", "s1", "sds", "sd1")), "")
# Eq. 4.27 with the coefficient for mixed systems: its shorter period never lowers the demand on a frame.
EMPIRICAL_PERIOD = 0.07 * value("height") ** 0.75
PERIOD_CAP = 1.4


def _site_factor(name: str, mapped: Term, points: Sequence[float], rows: Mapping[str, Sequence[float]]) -> Term:
    factors = (pl.when(SOIL.expr == soil).then(interpolated(mapped, points, row).expr) for soil, row in rows.items())
    return tabulated(name, pl.coalesce(factors), SOIL, mapped)


SDS = value("ss") * _site_factor("F_S", value("ss"), SS_POINTS, SHORT_PERIOD_FACTORS)
SD1 = value("s1") * _site_factor("F_1", value("s1"), S1_POINTS, ONE_SECOND_FACTORS)


def elastic_acceleration(period: Term, long_period: float = LONG_PERIOD) -> Term:
    """Sae(T), Eq. 2.2. ASCE 7 has the same shape."""
    rising = value("sds") * (0.4 + 0.6 * period / (0.2 * PLATEAU_END))
    falling = minimum(value("sds"), value("sd1") / period * minimum(1, long_period / period))
    return when(period < 0.2 * PLATEAU_END, rising, falling)


def _importance(options: DemandOptions) -> Term:
    return importance_factor(options, assembly=1.2, school=1.5, essential=1.5)


def reduction_factor(period: Term, options: DemandOptions) -> Term:
    """Ra(T), Eq. 4.1: from D up to R / I at T_B. R is 4 for limited ductility."""
    full = (options.behaviour_factor or 4.0) / _importance(options)
    return options.overstrength + (full - options.overstrength) * minimum(1, period / PLATEAU_END)


def seismic_coefficient(acceleration: Term, reduction: Term, options: DemandOptions) -> Term:
    """Vt / W = Sae / Ra, at least 0.04 I SDS (Eq. 4.19)."""
    return maximum(acceleration / reduction, 0.04 * _importance(options) * value("sds"))
