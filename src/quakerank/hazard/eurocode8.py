"""EN 1998-1:2004 at 5% damping. The `pga` column is the reference acceleration on rock, in g."""

import polars as pl

from quakerank.hazard.importance import importance_factor
from quakerank.hazard.options import DemandOptions
from quakerank.inventory.formula import Term, constant, lookup, maximum, minimum, only_if, value, when

_PARAMETERS = ("S", "T_B", "T_C", "T_D")
_GROUND = {
    1: {
        "A": (1.00, 0.15, 0.40, 2.0),
        "B": (1.20, 0.15, 0.50, 2.0),
        "C": (1.15, 0.20, 0.60, 2.0),
        "D": (1.35, 0.20, 0.80, 2.0),
        "E": (1.40, 0.15, 0.50, 2.0),
    },
    2: {
        "A": (1.00, 0.05, 0.25, 1.2),
        "B": (1.35, 0.05, 0.25, 1.2),
        "C": (1.50, 0.10, 0.25, 1.2),
        "D": (1.80, 0.10, 0.30, 1.2),
        "E": (1.60, 0.05, 0.25, 1.2),
    },
}
_OTHER_NAMES = {"A": ("ZA", "ZB", "Z1"), "B": ("ZC", "Z2"), "C": ("ZD", "Z3"), "D": ("ZE", "Z4"), "E": ()}
# Class ZB starts at 760 m/s, but ground type A only above 800.
_BETWEEN_SCALES = (pl.col("site_class") == "ZB") & (pl.col("vs30") <= 800)
_SITE = Term(pl.when(_BETWEEN_SCALES).then(pl.lit("B")).otherwise(pl.col("site_class").cast(pl.String)), "{site_class}")
EMPIRICAL_PERIOD = 0.075 * value("height") ** 0.75


def ground_parameter(name: str, options: DemandOptions) -> Term:
    rows = _GROUND[options.ec8_spectrum_type]
    table = {
        site: row[_PARAMETERS.index(name)] for ground, row in rows.items() for site in (ground, *_OTHER_NAMES[ground])
    }
    return lookup(_SITE, table, name)


def _spectrum(period: Term, start: Term, plateau: Term, options: DemandOptions) -> Term:
    soil, rise, corner, far = (ground_parameter(name, options) for name in _PARAMETERS)
    falling = plateau * minimum(1, corner / period) * minimum(1, far / period)
    return value("pga") * soil * when(period < rise, start + period / rise * (plateau - start), falling)


def elastic_acceleration(period: Term, options: DemandOptions) -> Term:
    return _spectrum(period, constant(1), constant(2.5), options)


def design_acceleration(period: Term, options: DemandOptions) -> Term:
    """Sd(T) before importance, at least 0.2 ag beyond T_C. q is 1.5 for low ductility."""
    design = _spectrum(period, constant(2 / 3, "2/3"), 2.5 / constant(options.behaviour_factor or 1.5), options)
    return maximum(design, when(period > ground_parameter("T_C", options), 0.2 * value("pga"), 0))


def seismic_coefficient(acceleration: Term, options: DemandOptions) -> Term:
    """Fb / W, without the code's allowance of 0.85 for higher modes."""
    importance = importance_factor(options, assembly=1.2, school=1.2, essential=1.4)
    return only_if(acceleration > 0, importance * acceleration)
