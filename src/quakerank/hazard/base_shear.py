"""Steps that give `seismic_coefficient_x` and `_y`: the code's design base shear over the building's weight."""

from collections.abc import Iterator

import polars as pl

from quakerank.hazard import asce7, eurocode8, tbdy2018, tec1975, tec2007
from quakerank.hazard.options import DemandOptions
from quakerank.hazard.site import soil_step
from quakerank.hazard.spectra import design_value_steps
from quakerank.inventory.derived import DIRECTIONS, derivation_of
from quakerank.inventory.formula import Term, constant, first_known, function, is_blank, minimum, only_if, value
from quakerank.inventory.steps import Step, assume

TURKISH_CODES = ("pre1975", "tec1975", "tec2007", "tbdy2018")
CODE_NAMES = {
    "pre1975": "Kalem (2010) Table A.2-1",
    "tec1975": "TEC 1975",
    "tec2007": "TEC 1998/2007",
    "tbdy2018": "TBDY 2018",
    "ec8": "EN 1998-1",
    "asce7": "ASCE 7-16",
}
_CODE_TYPE = pl.Enum(list(CODE_NAMES))


def base_shear_steps(options: DemandOptions) -> tuple[Step, ...]:
    codes = {"year_built": TURKISH_CODES, "current": TURKISH_CODES[2:]}.get(options.code, (options.code,))
    steps = [
        *derivation_of("site_class", "height"),
        soil_step(options),
        *design_value_steps(options),
        Step("design_code", "code", _design_code(options), "", "Yakut (2004) Eq. 6"),
        # In the zone-based codes the softest soil gives the largest demand, so this default flatters no building.
        assume("site_class", only_if(_under(*TURKISH_CODES[:3]), "Z4")),
        soil_step(options),
        assume("height", only_if(_under(*list(CODE_NAMES)[2:]), options.storey_height * value("storeys"))),
    ]
    if options.importance is None:
        steps.append(assume("occupancy", only_if(_under(*CODE_NAMES), "residential")))
    for direction in DIRECTIONS:
        for code in codes:
            steps += _code_steps(code, direction, options)
        candidates = (value("base_shear_coefficient"), *(value(f"{code}_coefficient_{direction}") for code in codes))
        steps.append(Step(f"seismic_coefficient_{direction}", f"C_{direction}", first_known(*candidates)))
    return tuple(steps)


def _design_code(options: DemandOptions) -> Term:
    def named(code: str) -> pl.Expr:
        return pl.lit(code, _CODE_TYPE)

    year = value("year_built")
    current = pl.when(tbdy2018.IS_GIVEN.expr).then(named("tbdy2018")).otherwise(named("tec2007"))
    if options.code == "year_built":
        by_year = pl.when(year.expr < 1975).then(named("pre1975")).when(year.expr < 1998).then(named("tec1975"))
        code = function(
            "table", by_year.when(year.expr < 2019).then(named("tec2007")).when(year.expr >= 2019).then(current), year
        )
    else:
        code = Term(current if options.code == "current" else named(options.code), options.code)
    return only_if(is_blank(value("base_shear_coefficient")), code)


def _under(*codes: str) -> Term:
    return Term(pl.any_horizontal(pl.col("design_code") == code for code in codes), "")


def _period(direction: str, empirical: Term, cap: float | None) -> Term:
    """A period from analysis where there is one, no longer than the code lets it be."""
    given = value(f"period_{direction}")
    return first_known(minimum(given, constant(cap) * empirical) if cap else given, empirical)


def _code_steps(code: str, direction: str, options: DemandOptions) -> Iterator[Step]:
    for name, symbol, unit, term in _equations(code, direction, options):
        applies = only_if(_under(code), term) if name == "coefficient" else term
        yield Step(f"{code}_{name}_{direction}", f"{symbol},{direction}", applies, unit, CODE_NAMES[code])


def _equations(code: str, direction: str, options: DemandOptions) -> Iterator[tuple[str, str, str, Term]]:
    """Each step of one code: name, symbol, unit and term."""
    period, spectrum, reduction = (value(f"{code}_{name}_{direction}") for name in ("period", "spectrum", "reduction"))
    if code == "pre1975":
        yield "coefficient", "C_code", "", tec1975.earlier_coefficient(options)
    elif code == "tec1975":
        yield "period", "T_1", "s", tec1975.period(direction)
        yield "coefficient", "C_code", "", tec1975.seismic_coefficient(period, options)
    elif code == "tec2007":
        yield "period", "T_1", "s", _period(direction, tec2007.EMPIRICAL_PERIOD, tec2007.PERIOD_CAP)
        yield "spectrum", "S_T", "", tec2007.spectrum_coefficient(period)
        yield "reduction", "R_a", "", tec2007.reduction_factor(period, options)
        yield "coefficient", "C_code", "", tec2007.seismic_coefficient(spectrum, reduction, options)
    elif code == "tbdy2018":
        yield "period", "T_1", "s", _period(direction, tbdy2018.EMPIRICAL_PERIOD, tbdy2018.PERIOD_CAP)
        yield "spectrum", "S_ae", "g", tbdy2018.elastic_acceleration(period)
        yield "reduction", "R_a", "", tbdy2018.reduction_factor(period, options)
        yield "coefficient", "C_code", "", tbdy2018.seismic_coefficient(spectrum, reduction, options)
    elif code == "ec8":
        yield "period", "T_1", "s", _period(direction, eurocode8.EMPIRICAL_PERIOD, None)
        yield "spectrum", "S_d", "g", eurocode8.design_acceleration(period, options)
        yield "coefficient", "C_code", "", eurocode8.seismic_coefficient(spectrum, options)
    else:
        yield "period", "T_1", "s", _period(direction, asce7.EMPIRICAL_PERIOD, asce7.PERIOD_CAP)
        yield "coefficient", "C_code", "", asce7.seismic_coefficient(period, options)
