"""FEMA P-154 (2015) level 1, for concrete frames (C1), walls (C2) and infilled frames (C3)."""

from typing import Annotated, Literal

import polars as pl
from pydantic import Field, PositiveFloat

from quakerank.hazard.options import DemandOptions
from quakerank.hazard.site import SOIL, soil_step
from quakerank.inventory.derived import derivation_of
from quakerank.inventory.formula import Term, constant, lookup, maximum, only_if, tabulated, value, when
from quakerank.inventory.steps import Step, assume
from quakerank.screening.defects import IRREGULAR_PLAN, SYSTEM_FROM_TAXONOMY, surveyed_step
from quakerank.screening.method import UNKNOWN_TORSION, Form, Method, MethodOptions, Unknown

SOURCE = "FEMA P-154 (2015)"
REGIONS = ("low", "moderate", "moderately_high", "high", "very_high")
SS_BOUNDS = (0.25, 0.50, 1.00, 1.50)
S1_BOUNDS = (0.10, 0.20, 0.40, 0.60)
TYPES = {"frame": 1, "frame_wall": 2, "wall": 2, "infilled_frame": 3}
ENTRIES = ("basic", "severe", "moderate", "plan", "pre_code", "benchmark", "rock", "soft_low", "soft_tall", "minimum")
_FLAGS = ("soft_storey", "short_column", "frame_irregularity", "heavy_overhang", "slope", "plan_irregularity")
DEFECTS = (*map(Unknown, _FLAGS), UNKNOWN_TORSION)

Row = Annotated[tuple[float, ...], Field(min_length=len(ENTRIES), max_length=len(ENTRIES))]
# One row of ENTRIES for each of C1, C2 and C3. A modifier that does not apply is 0.
ByType = tuple[Row, Row, Row]


class FemaOptions(MethodOptions):
    max_storeys: PositiveFloat = 100
    cutoff: PositiveFloat = 2.0
    # None takes the region from `ss` and `s1`, times `map_scale`, which should bring them to the MCE level.
    region: Literal["low", "moderate", "moderately_high", "high", "very_high"] | None = None
    map_scale: PositiveFloat = 1.0
    first_code_year: int = 1975
    benchmark_year: int = 1998
    very_high: ByType = (
        (1.0, -0.7, -0.4, -0.4, -0.1, 1.4, 0.2, -0.1, -0.1, 0.3),
        (1.2, -0.8, -0.4, -0.5, -0.2, 1.7, 0.3, -0.2, -0.3, 0.3),
        (0.9, -0.6, -0.3, -0.3, 0.0, 0.0, 0.1, 0.0, -0.1, 0.3),
    )
    high: ByType = (
        (1.5, -0.9, -0.5, -0.6, -0.4, 1.9, 0.4, 0.0, -0.5, 0.3),
        (2.0, -1.0, -0.6, -0.8, -0.7, 2.1, 0.5, 0.0, -0.7, 0.3),
        (1.2, -0.7, -0.4, -0.5, -0.1, 0.0, 0.3, -0.2, -0.3, 0.3),
    )
    moderately_high: ByType = (
        (1.7, -1.0, -0.6, -0.7, -0.4, 1.9, 0.6, -0.2, -0.6, 0.3),
        (2.1, -1.1, -0.6, -0.9, -0.7, 2.1, 0.8, -0.2, -0.8, 0.3),
        (1.4, -0.8, -0.5, -0.6, -0.1, 0.0, 0.7, -0.4, -0.4, 0.3),
    )
    moderate: ByType = (
        (2.1, -1.1, -0.7, -0.8, -0.3, 2.0, 1.1, -0.7, -0.8, 0.3),
        (2.5, -1.2, -0.7, -1.0, -0.4, 2.3, 1.5, -1.0, -1.0, 0.3),
        (2.0, -1.0, -0.6, -0.8, -0.3, 0.0, 1.3, -0.7, -0.8, 0.3),
    )
    low: ByType = (
        (3.3, -1.3, -0.7, -1.0, 0.0, 2.3, 0.9, -1.4, -1.3, 0.5),
        (4.2, -1.2, -0.7, -1.0, 0.0, 2.2, 1.2, -2.0, -1.9, 0.6),
        (3.5, -1.1, -0.6, -0.9, 0.0, 0.0, 1.2, -1.6, -1.6, 0.5),
    )


def _region(options: FemaOptions) -> Term:
    """1 for low seismicity up to 5 for very high. The higher of the two accelerations' regions governs."""
    if options.region:
        return constant(REGIONS.index(options.region) + 1)

    def of(column: str, bounds: tuple[float, ...]) -> Term:
        passed = ((pl.col(column) * options.map_scale >= bound).cast(pl.Float64) for bound in bounds)
        return tabulated("table", sum(passed, pl.lit(1.0)), value(column))

    return maximum(of("ss", SS_BOUNDS), of("s1", S1_BOUNDS))


def _entry(name: str, options: FemaOptions) -> Term:
    region, kind = value("seismicity_region"), value("building_type")
    cells = pl.Series([row[ENTRIES.index(name)] for label in REGIONS for row in getattr(options, label)])
    position = (3 * (region.expr - 1) + kind.expr - 1).cast(pl.UInt8)
    return tabulated(name, position.replace_strict(range(len(cells)), cells, return_dtype=pl.Float64), region, kind)


def build(options: FemaOptions, demand: DemandOptions) -> Method:
    def entry(name: str) -> Term:
        return _entry(name, options)

    year = value("year_built")
    severe = value("soft_storey") | value("short_column") | value("frame_irregularity")
    modern = when((year >= options.benchmark_year) & value("code_compliant"), entry("benchmark"), 0)
    soft_soil = when(SOIL.equals("ZE"), when(value("storeys") <= 3, entry("soft_low"), entry("soft_tall")), 0)
    parts = {
        "base_points": ("S_B", entry("basic")),
        "vertical_points": (
            "S_V",
            when(severe, entry("severe"), when(value("slope") | value("heavy_overhang"), entry("moderate"), 0)),
        ),
        "plan_irregularity_points": ("S_P", when(IRREGULAR_PLAN, entry("plan"), 0)),
        "code_points": ("S_code", when(year < options.first_code_year, entry("pre_code"), modern)),
        "soil_points": ("S_soil", when(SOIL.equals("ZA") | SOIL.equals("ZB"), entry("rock"), soft_soil)),
    }
    first, *others = map(value, parts)
    inputs = (
        *derivation_of("site_class"),
        assume("site_class", "ZD", SOURCE),
        soil_step(demand),
        Step("scorable_soil", "", only_if(SOIL < "ZF", 1)),
        SYSTEM_FROM_TAXONOMY,
        assume("structural_system", "infilled_frame"),
        Step("building_type", "C", lookup(value("structural_system"), TYPES), "", SOURCE),
        Step("seismicity_region", "region", _region(options), "", SOURCE),
        surveyed_step(DEFECTS),
    )
    steps = (
        *(Step(name, symbol, term, "", SOURCE) for name, (symbol, term) in parts.items()),
        Step("score", "S_L1", maximum(sum(others, first), entry("minimum")), "", SOURCE),
        Step("cutoff", "S_limit", constant(options.cutoff), "", SOURCE),
    )
    return Method(
        name="fema_p154",
        family="fema_p154",
        source=SOURCE,
        standing="transcribed",
        options=options,
        inputs=inputs,
        needs=("storeys", "seismicity_region", "surveyed", "scorable_soil", "structural_system"),
        unknowns=(
            *DEFECTS,
            Unknown("code_compliant", True, False),
            Unknown("year_built", options.first_code_year, options.first_code_year - 1),
        ),
        steps=steps,
        scale=options.cutoff,
        tier="street",
    )


FORMS = (Form("fema_p154", FemaOptions, build),)
