"""ASCE 7-16. Its site factors and the shape of its spectrum are those of TBDY 2018."""

from quakerank.hazard import tbdy2018
from quakerank.hazard.importance import importance_factor
from quakerank.hazard.options import DemandOptions
from quakerank.hazard.site import SOIL
from quakerank.inventory.formula import Term, constant, maximum, minimum, only_if, or_zero, value, when

EMPIRICAL_PERIOD = 0.0466 * value("height") ** 0.9
PERIOD_CAP = 1.4

# Beyond these accelerations the tables give class E no factor, and ask for a site study.
SDS = only_if((SOIL < "ZE") | (value("ss") <= 0.75), constant(2 / 3, "2/3") * tbdy2018.SDS)
SD1 = only_if((SOIL < "ZE") | (value("s1") <= 0.1), constant(2 / 3, "2/3") * tbdy2018.SD1)


def elastic_acceleration(period: Term, options: DemandOptions) -> Term:
    return tbdy2018.elastic_acceleration(period, options.asce7_long_period)


def seismic_coefficient(period: Term, options: DemandOptions) -> Term:
    """Cs with its upper and lower limits. R is 3 for an ordinary concrete frame."""
    importance = importance_factor(options, assembly=1.25, school=1.25, essential=1.5)
    acceleration = minimum(value("sds"), value("sd1") / period * minimum(1, options.asce7_long_period / period))
    near_fault = when(or_zero(value("s1")) >= 0.6, 0.5 * value("s1"), 0)
    reduced = maximum(acceleration, near_fault) * importance / (options.behaviour_factor or 3.0)
    return maximum(reduced, maximum(0.044 * value("sds") * importance, 0.01))
