"""Özcebe et al. (2003): two discriminant scores and their cut-offs, as Kalem (2010) gives them."""

from collections.abc import Sequence

import polars as pl
from pydantic import NonNegativeFloat, PositiveFloat

from quakerank.hazard.options import DemandOptions
from quakerank.hazard.site import SOIL, by_soil, soil_step
from quakerank.inventory.derived import (
    ORIENTATION,
    REDUNDANCY_LIMITS,
    TRIBUTARY_AREAS,
    derivation_of,
    redundancy_steps,
    strength_index_steps,
)
from quakerank.inventory.formula import Term, function, only_if, tabulated, value, weighted_sum
from quakerank.inventory.steps import Step, assume, derive
from quakerank.screening.method import Form, Limit, Method, MethodOptions

VARIABLES = ("storeys", "stiffness_index", "strength_index", "redundancy_score", "soft_storey_index", "overhang_ratio")
# The printed bands are 0-4, 5-8, 9-15, 16-25 and over 26 km. A distance in a gap joins the band nearer the fault.
BAND_STARTS = (5, 9, 16)
LAST_BAND_AFTER = 26

Function = tuple[float, float, float, float, float, float, float]
Cubic = tuple[float, float, float, float]
ByDistance = tuple[PositiveFloat, PositiveFloat, PositiveFloat, PositiveFloat, PositiveFloat]


class OzcebeOptions(MethodOptions):
    # One coefficient for each of VARIABLES, then the constant.
    life_safety: Function = (0.620, -0.246, -0.182, -0.699, 3.269, 2.728, -4.905)
    immediate_occupancy: Function = (0.808, -0.334, -0.107, -0.687, 0.508, 3.884, -2.868)
    life_safety_cutoff: Cubic = (-0.090, 1.498, -7.518, 11.885)
    immediate_occupancy_cutoff: Cubic = (-0.085, 1.416, -6.951, 9.979)
    # Added to the life-safety cut-off, to refit it to a region.
    cutoff_shift: float = 0
    orientation: tuple[NonNegativeFloat, NonNegativeFloat, NonNegativeFloat] = ORIENTATION
    infill_share: NonNegativeFloat = 0.1
    tributary_areas: tuple[PositiveFloat, PositiveFloat] = TRIBUTARY_AREAS
    redundancy_limits: tuple[PositiveFloat, PositiveFloat] = REDUNDANCY_LIMITS
    modifier_b: ByDistance = (0.778, 0.824, 0.928, 1.128, 1.538)
    modifier_c: ByDistance = (0.864, 1.000, 1.240, 1.642, 2.414)
    modifier_d: ByDistance = (0.970, 1.180, 1.530, 2.099, 3.177)
    # The last is inferred from its row and column; the thesis prints 1.900.
    modifier_e: ByDistance = (1.082, 1.360, 1.810, 2.534, 3.900)


def _discriminant(coefficients: Function) -> Term:
    return weighted_sum(*zip(coefficients, (*map(value, VARIABLES), None), strict=True))


def _cutoff(coefficients: Cubic, shift: float = 0) -> Term:
    n = value("storeys")
    cutoff = value("cutoff_modifier") * weighted_sum(*zip(coefficients, (n**3, n**2, n, None), strict=True))
    return cutoff + shift if shift else cutoff


def _by_distance(cells: Sequence[pl.Expr | float]) -> pl.Expr:
    distance = pl.col("fault_distance")
    bands = (*(distance < start for start in BAND_STARTS), distance <= LAST_BAND_AFTER, distance > LAST_BAND_AFTER)
    return pl.coalesce(pl.when(band).then(cell) for band, cell in zip(bands, cells, strict=True))


def _modifier(options: OzcebeOptions) -> Term:
    rows = (options.modifier_b, options.modifier_b, options.modifier_c, options.modifier_d, options.modifier_e)
    cells = [by_soil(column).expr for column in zip(*rows, strict=True)]
    return function("table", _by_distance(cells), SOIL, value("fault_distance"))


def _near_fault_modifier(options: OzcebeOptions) -> Term:
    """For an unknown soil: the table's lowest value at the distance, where that is below the default of 1."""
    lowest = tabulated("table", _by_distance(options.modifier_b), value("fault_distance"))
    return only_if(lowest < 1, lowest)


def build(options: OzcebeOptions, demand: DemandOptions) -> Method:
    inputs = (
        *derivation_of("ground_floor_area", "column_area", "stiffness_index", "soft_storey_index", "overhang_ratio"),
        *strength_index_steps(options.orientation, options.infill_share),
        *redundancy_steps(options.tributary_areas, options.redundancy_limits),
        *derivation_of("site_class"),
        soil_step(demand),
        derive("cutoff_modifier", _modifier(options), "Kalem (2010) Table 1-4"),
        assume("cutoff_modifier", _near_fault_modifier(options), "Kalem (2010) Table 1-4"),
        assume("cutoff_modifier", 1, "Kalem (2010) Table 1-4"),
    )
    steps = (
        Step("score", "DI_LS", _discriminant(options.life_safety), "", "Kalem (2010) Eq. 1.26"),
        Step("score_io", "DI_IO", _discriminant(options.immediate_occupancy), "", "Kalem (2010) Eq. 1.27"),
        Step("cutoff", "CV_LS", _cutoff(options.life_safety_cutoff, options.cutoff_shift), "", "Kalem (2010) Eq. 1.28"),
        Step("cutoff_io", "CV_IO", _cutoff(options.immediate_occupancy_cutoff), "", "Kalem (2010) Eq. 1.29"),
    )
    return Method(
        name="ozcebe",
        family="ozcebe",
        source="Özcebe et al. (2003), in Kalem (2010)",
        standing="transcribed",
        options=options,
        inputs=inputs,
        needs=(*VARIABLES, "cutoff_modifier"),
        steps=steps,
        limits=(Limit(), Limit("score_io", "cutoff_io")),
        # Discriminant scores have a standard deviation of 1 within a group.
        scale=2,
        higher_is_safer=False,
    )


FORMS = (Form("ozcebe", OzcebeOptions, build),)
