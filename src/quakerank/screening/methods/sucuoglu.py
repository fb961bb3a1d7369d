"""Sucuoğlu, Yazgan and Yakut (2007): a street-survey score for three to six storeys, fitted to Düzce."""

from collections.abc import Sequence

import polars as pl
from pydantic import PositiveFloat

from quakerank.hazard.options import DemandOptions
from quakerank.inventory.formula import Term, banded, constant, function, lookup, only_if, value, when
from quakerank.inventory.steps import Step, assume
from quakerank.screening.defects import surveyed_step
from quakerank.screening.method import Form, Limit, Method, MethodOptions, Unknown

SOURCE = "Sucuoğlu, Yazgan and Yakut (2007)"
# Good quality earns points here, so the score without a defect is that of average quality.
UNKNOWNS = (Unknown("soft_storey"), Unknown("heavy_overhang"), Unknown("quality", "average", "poor"))

# For 3, 4 and 5-6 storeys.
ByStoreys = tuple[float, float, float]


class SucuogluOptions(MethodOptions):
    min_storeys: PositiveFloat = 3
    max_storeys: PositiveFloat = 6
    cutoff: PositiveFloat = 60
    # For a PGV from 60, from 40, and below 40 cm/s.
    base: tuple[ByStoreys, ByStoreys, ByStoreys] = ((80, 73, 64), (107, 91, 76), (138, 115, 92))
    soft_storey: ByStoreys = (23, 22, 24)
    quality: ByStoreys = (9, 15, 23)
    heavy_overhang: ByStoreys = (23, 30, 33)


def _by_storeys(scores: Sequence[float]) -> Term:
    return banded(value("table_storeys"), (3, 4), scores)


def build(options: SucuogluOptions, _: DemandOptions) -> Method:
    storeys, pgv = value("storeys"), value("pgv")
    strong, medium, weak = (_by_storeys(row).expr for row in options.base)
    base = pl.when(pgv.expr >= 60).then(strong).when(pgv.expr >= 40).then(medium).when(pgv.expr < 40).then(weak)
    quality = lookup(value("quality"), {"good": 1, "average": 0, "poor": -1}) * _by_storeys(options.quality)
    penalties = {"soft_storey": options.soft_storey, "heavy_overhang": options.heavy_overhang}
    total = (
        value("base_points") + value("quality_points") - value("soft_storey_points") - value("heavy_overhang_points")
    )
    steps = (
        Step("base_points", "BS", function("table", base, pgv, value("table_storeys")), "", SOURCE),
        Step("quality_points", "V_quality", quality, "", SOURCE),
        *(
            Step(f"{flag}_points", f"V_{flag.split('_')[0]}", when(value(flag), _by_storeys(points), 0), "", SOURCE)
            for flag, points in penalties.items()
        ),
        Step("score", "PS", total, "", SOURCE),
        Step("cutoff", "PS_limit", constant(options.cutoff), "", SOURCE),
    )
    return Method(
        name="sucuoglu",
        family="sucuoglu",
        source=SOURCE,
        standing="transcribed",
        options=options,
        inputs=(
            Step("table_storeys", "n", only_if((storeys > 2) & (storeys <= 6), storeys)),
            surveyed_step(UNKNOWNS),
            assume("pgv", 70, SOURCE),
        ),
        needs=("table_storeys", "surveyed", "pgv"),
        unknowns=UNKNOWNS,
        steps=steps,
        limits=(Limit(fails_when_equal=True),),
        scale=options.cutoff,
        tier="street",
    )


FORMS = (Form("sucuoglu", SucuogluOptions, build),)
