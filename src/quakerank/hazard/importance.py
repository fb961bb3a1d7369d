"""Importance factors by occupancy."""

from quakerank.hazard.options import DemandOptions
from quakerank.inventory.columns import OCCUPANCIES
from quakerank.inventory.formula import Term, constant, lookup, value


def importance_factor(options: DemandOptions, *, assembly: float, school: float, essential: float) -> Term:
    if options.importance is not None:
        return constant(options.importance)
    raised = {"assembly": assembly, "school": school, "hospital": essential, "emergency": essential}
    return lookup(value("occupancy"), dict.fromkeys(OCCUPANCIES, 1.0) | raised, "I")
