"""RYTEİE (2019) Annex A: Turkey's street-survey score. It ranks an area's buildings and passes no verdict on one."""

from collections.abc import Sequence

import polars as pl
from pydantic import PositiveFloat

from quakerank.hazard.options import DemandOptions
from quakerank.hazard.site import SOIL, soil_step
from quakerank.hazard.spectra import design_value_steps
from quakerank.inventory.derived import derivation_of
from quakerank.inventory.formula import Term, banded, constant, first_known, function, lookup, only_if, value, when
from quakerank.inventory.steps import Step, assume
from quakerank.screening.defects import IRREGULAR_PLAN, SYSTEM_FROM_TAXONOMY, surveyed_step
from quakerank.screening.method import UNKNOWN_QUALITY, UNKNOWN_TORSION, Form, Method, MethodOptions, Unknown

SOURCE = "RYTEİE (2019) Annex A"
TOP_STOREYS = (2, 3, 4, 5, 7)
_FLAGS = ("soft_storey", "heavy_overhang", "frame_irregularity", "plan_irregularity", "short_column", "slope")
UNKNOWNS = (*map(Unknown, _FLAGS), UNKNOWN_TORSION, UNKNOWN_QUALITY, Unknown("adjacency", "detached", "end_offset"))

# For 1-2, 3, 4, 5 and 6-7 storeys.
ByStoreys = tuple[float, float, float, float, float]


class RyteieOptions(MethodOptions):
    # One row for each hazard zone, I to IV.
    base: tuple[ByStoreys, ByStoreys, ByStoreys, ByStoreys] = (
        (90, 80, 70, 60, 50),
        (120, 100, 90, 80, 65),
        (160, 140, 130, 110, 90),
        (195, 170, 160, 135, 110),
    )
    walls: ByStoreys = (100, 85, 75, 65, 55)
    soft_storey: ByStoreys = (-10, -20, -30, -30, -30)
    quality: ByStoreys = (-10, -10, -15, -25, -30)
    heavy_overhang: ByStoreys = (-10, -20, -30, -30, -30)
    frame_irregularity: ByStoreys = (-5, -10, -15, -15, -15)
    plan_irregularity: ByStoreys = (-5, -10, -10, -10, -10)
    short_column: ByStoreys = (-5, -5, -5, -5, -5)
    slope: ByStoreys = (-3, -3, -3, -3, -3)
    # Floors level: mid-row, end of row. Floors offset: mid-row, end of row.
    adjacency: tuple[float, float, float, float] = (0, -10, -5, -15)
    # No verdict: it only says where these scores fall among those of other methods in one ranking.
    reference_score: PositiveFloat = 60


def _by_storeys(scores: Sequence[float]) -> Term:
    return banded(value("table_storeys"), TOP_STOREYS[:-1], scores)


def _zone(level: pl.Expr, source: str, firm_soils: tuple[str, ...]) -> Term:
    """Firm soil moves a site one zone down."""
    firm = pl.any_horizontal(SOIL.expr == soil for soil in firm_soils)
    return function("table", (level + firm.cast(pl.Float64)).clip(upper_bound=4), value(source), SOIL)


def _inputs(demand: DemandOptions) -> tuple[Step, ...]:
    sds_level = 4.0 - sum((pl.col("sds") >= limit).cast(pl.Float64) for limit in (0.5, 0.75, 1.0))
    zone_2019 = _zone(pl.lit(0.0) + sds_level, "sds", ("ZA", "ZB"))
    zone_2013 = _zone(pl.col("seismic_zone"), "seismic_zone", ("ZA", "ZB", "ZC"))
    return (
        *derivation_of("site_class"),
        soil_step(demand),
        *design_value_steps(demand),
        assume("site_class", "ZE"),
        soil_step(demand),
        SYSTEM_FROM_TAXONOMY,
        assume("structural_system", "frame"),
        surveyed_step(UNKNOWNS),
        Step("table_storeys", "n", only_if(value("storeys") <= TOP_STOREYS[-1], value("storeys"))),
        Step("hazard_zone", "Z", first_known(zone_2019, zone_2013), "", SOURCE),
    )


def build(options: RyteieOptions, demand: DemandOptions) -> Method:
    zone = value("hazard_zone")
    rows = (
        pl.when(zone.expr == number).then(_by_storeys(row).expr) for number, row in enumerate(options.base, start=1)
    )
    has_walls = value("structural_system").equals("frame_wall") | value("structural_system").equals("wall")
    positions = dict(zip(("middle_level", "end_level", "middle_offset", "end_offset"), options.adjacency, strict=True))
    parts = {
        "base_points": ("TP", function("table", pl.coalesce(rows), zone, value("table_storeys"))),
        "system_points": ("YSP", when(has_walls, _by_storeys(options.walls), 0)),
        "quality_points": (
            "O_quality",
            lookup(value("quality"), {"good": 0, "average": 1, "poor": 2}) * _by_storeys(options.quality),
        ),
        "adjacency_points": (
            "O_adjacency",
            lookup(value("adjacency"), {"detached": 0, "attached": min(options.adjacency), **positions}),
        ),
    }
    for flag in _FLAGS:
        present = IRREGULAR_PLAN if flag == "plan_irregularity" else value(flag)
        parts[f"{flag}_points"] = (f"O_{flag.split('_')[0]}", when(present, _by_storeys(getattr(options, flag)), 0))
    first, *others = map(value, parts)
    steps = (
        *(Step(name, symbol, term, "", SOURCE) for name, (symbol, term) in parts.items()),
        Step("score", "PP", sum(others, first), "", SOURCE),
        Step("cutoff", "PP_ref", constant(options.reference_score)),
    )
    return Method(
        name="ryteie",
        family="ryteie",
        source=SOURCE,
        standing="transcribed",
        options=options,
        inputs=_inputs(demand),
        needs=("table_storeys", "hazard_zone", "surveyed", "soil_class", "structural_system"),
        unknowns=UNKNOWNS,
        steps=steps,
        scale=options.reference_score,
        gives_verdict=False,
        tier="street",
    )


FORMS = (Form("ryteie", RyteieOptions, build),)
