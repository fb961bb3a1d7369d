"""The Turkish codes of 1998 and 2007, which share one spectrum. Periods in s, accelerations in g."""

from quakerank.hazard.importance import importance_factor
from quakerank.hazard.options import DemandOptions
from quakerank.hazard.site import by_tec_class
from quakerank.inventory.formula import Term, lookup, maximum, minimum, value, when

GROUND_ACCELERATION = lookup(value("seismic_zone"), {1: 0.4, 2: 0.3, 3: 0.2, 4: 0.1}, "A_0")
PLATEAU_START = by_tec_class((0.10, 0.15, 0.15, 0.20), "T_A")
PLATEAU_END = by_tec_class((0.30, 0.40, 0.60, 0.90), "T_B")
EMPIRICAL_PERIOD = 0.07 * value("height") ** 0.75
PERIOD_CAP = 1.3


def spectrum_coefficient(period: Term) -> Term:
    """S(T): from 1 up to a plateau of 2.5, then falling as T^-0.8."""
    return when(period < PLATEAU_START, 1 + 1.5 * period / PLATEAU_START, 2.5 * minimum(1, PLATEAU_END / period) ** 0.8)


def elastic_acceleration(period: Term) -> Term:
    return GROUND_ACCELERATION * spectrum_coefficient(period)


def reduction_factor(period: Term, options: DemandOptions) -> Term:
    """Ra(T): from 1.5 up to R at T_A. R is 4 for a frame of nominal ductility."""
    return 1.5 + ((options.behaviour_factor or 4.0) - 1.5) * minimum(1, period / PLATEAU_START)


def seismic_coefficient(spectrum: Term, reduction: Term, options: DemandOptions) -> Term:
    """Vt / W = A0 I S(T) / Ra(T), at least 0.10 A0 I."""
    importance = importance_factor(options, assembly=1.2, school=1.4, essential=1.5)
    return GROUND_ACCELERATION * importance * maximum(0.1, spectrum / reduction)
