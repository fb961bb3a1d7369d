"""The elastic spectrum of a site, at 5% damping and without an importance factor.

Apply `site_steps` to a table of inventory columns (`inventory.steps.apply_steps`); the terms below then hold on it.
A site that the code cannot describe gives null. Under any Turkish setting but "tec2007" and "tbdy2018", a row
takes TBDY 2018 where it gives any of that code's values, and TEC 2007 otherwise: the older codes have no elastic
spectrum.
"""

from quakerank.hazard import asce7, eurocode8, tbdy2018, tec2007
from quakerank.hazard.options import DemandOptions
from quakerank.hazard.site import soil_step
from quakerank.inventory.derived import derivation_of
from quakerank.inventory.formula import Term, when
from quakerank.inventory.steps import Step, derive

SITE_COLUMNS = ("seismic_zone", "site_class", "vs30", "ss", "s1", "sds", "sd1", "pga")


def site_steps(options: DemandOptions) -> tuple[Step, ...]:
    """Steps that give `site_class`, `soil_class`, `sds` and `sd1`. The table must have every one of SITE_COLUMNS."""
    return (*derivation_of("site_class"), soil_step(options), *design_value_steps(options))


def design_value_steps(options: DemandOptions) -> tuple[Step, ...]:
    if options.code == "asce7":
        return derive("sds", asce7.SDS, "ASCE 7-16 §11.4"), derive("sd1", asce7.SD1, "ASCE 7-16 §11.4")
    return derive("sds", tbdy2018.SDS, "TBDY (2018) Table 2.1"), derive("sd1", tbdy2018.SD1, "TBDY (2018) Table 2.2")


def elastic_acceleration(period: Term, options: DemandOptions) -> Term:
    """Sa(T) in g, for a period in s."""
    if options.code == "ec8":
        return eurocode8.elastic_acceleration(period, options)
    if options.code == "asce7":
        return asce7.elastic_acceleration(period, options)
    return _turkish(tbdy2018.elastic_acceleration(period), tec2007.elastic_acceleration(period), options)


def corner_period(options: DemandOptions) -> Term:
    """Where the plateau ends, in s: T_B in the Turkish codes, T_C in Eurocode 8, T_S in ASCE 7."""
    if options.code == "ec8":
        return eurocode8.ground_parameter("T_C", options)
    if options.code == "asce7":
        return tbdy2018.PLATEAU_END
    return _turkish(tbdy2018.PLATEAU_END, tec2007.PLATEAU_END, options)


def _turkish(of_2018: Term, of_2007: Term, options: DemandOptions) -> Term:
    return {"tbdy2018": of_2018, "tec2007": of_2007}.get(options.code) or when(tbdy2018.IS_GIVEN, of_2018, of_2007)
