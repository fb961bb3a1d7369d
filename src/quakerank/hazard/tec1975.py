"""The Turkish code of 1975, and the coefficient in force before it. Both are unverified: see docs/demand.md."""

from collections.abc import Sequence

from quakerank.hazard.importance import importance_factor
from quakerank.hazard.options import DemandOptions
from quakerank.hazard.site import by_tec_class
from quakerank.inventory.formula import Term, absolute, first_known, lookup, maximum, minimum, sqrt, value, when


def _zone_coefficient(coefficients: Sequence[float]) -> Term:
    return lookup(value("seismic_zone"), dict(enumerate(coefficients, start=1)), "C_0")


def _importance(options: DemandOptions) -> Term:
    return importance_factor(options, assembly=1.5, school=1.5, essential=1.5)


def period(direction: str) -> Term:
    """The shorter, and so less favourable, of 0.09 H / √D and 0.07 N, in s."""
    by_storeys = 0.07 * value("storeys")
    return first_known(minimum(0.09 * value("height") / sqrt(value(f"length_{direction}")), by_storeys), by_storeys)


def spectrum_coefficient(period: Term) -> Term:
    """S = 1 / |0.8 + T − T0|, at most 1."""
    return minimum(1, 1 / absolute(0.8 + period - by_tec_class((0.25, 0.42, 0.60, 0.80), "T_0")))


def seismic_coefficient(period: Term, options: DemandOptions) -> Term:
    """C = C0 K S I, at least C0 / 2. Up to two storeys, S = 1 and K is at least 1."""
    structure = options.structure_factor
    shape = when(value("storeys") <= 2, max(structure, 1.0), structure * spectrum_coefficient(period))
    return _zone_coefficient(options.tec1975_coefficients) * maximum(0.5, shape * _importance(options))


def earlier_coefficient(options: DemandOptions) -> Term:
    """C = C0 I, times 0.8 on rock, as Kalem (2010) Table A.2-1 implies."""
    return _zone_coefficient(options.pre1975_coefficients) * by_tec_class((0.8, 1, 1, 1), "α") * _importance(options)
