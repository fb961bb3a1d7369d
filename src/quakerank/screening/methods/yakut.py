"""Yakut (2004): the capacity index, in its journal form (as Kalem 2010 gives it) and its conference form."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Literal

from pydantic import NonNegativeFloat, PositiveFloat

from quakerank.hazard.base_shear import base_shear_steps
from quakerank.hazard.options import DemandOptions
from quakerank.inventory.derived import DIRECTIONS, ORIENTATION, derivation_of, oriented_column_area, weight_step
from quakerank.inventory.formula import Term, constant, exp, is_blank, lookup, minimum, only_if, sqrt, value, when
from quakerank.inventory.steps import Step, assume, derive
from quakerank.screening.defects import IRREGULAR_PLAN
from quakerank.screening.method import UNKNOWN_QUALITY, UNKNOWN_TORSION, Form, Method, MethodOptions, Unknown

QUALITIES = ("good", "average", "poor")
_FLAGS = ("soft_storey", "short_column", "plan_irregularity", "heavy_overhang", "frame_irregularity")


class _SharedOptions(MethodOptions):
    cutoff: PositiveFloat = 1.2
    shear_factor: PositiveFloat = 0.65
    tensile_factor: PositiveFloat = 0.35
    orientation: tuple[NonNegativeFloat, NonNegativeFloat, NonNegativeFloat] = ORIENTATION
    strength_by_quality: tuple[PositiveFloat, PositiveFloat, PositiveFloat] = (16, 12, 8)
    infill: bool = True
    infill_factor: NonNegativeFloat = 46
    unit_weight: PositiveFloat = 12


class JournalOptions(_SharedOptions):
    yield_divisor: PositiveFloat = 0.95
    yield_exponent: float = 0.125
    soft_storey: NonNegativeFloat = 0.135
    short_column: NonNegativeFloat = 0.052
    plan_irregularity: NonNegativeFloat = 0.055
    frame_irregularity: NonNegativeFloat = 0.035
    quality_ratio: NonNegativeFloat = 0.44


class ConferenceOptions(_SharedOptions):
    yield_divisor: PositiveFloat = 1.4
    yield_exponent: float = 0.065
    soft_storey: NonNegativeFloat = 0.036
    short_column: NonNegativeFloat = 0.018
    plan_irregularity: NonNegativeFloat = 0.019
    frame_irregularity: NonNegativeFloat = 0.027
    defect_weight: NonNegativeFloat = 1.5
    quality_factors: tuple[PositiveFloat, PositiveFloat, PositiveFloat] = (1.0, 0.97, 0.90)


YakutOptions = JournalOptions | ConferenceOptions


@dataclass(frozen=True)
class _Edition:
    """Where one form prints each equation."""

    name: str
    source: str
    standing: Literal["original", "transcribed"]
    paper: str
    places: dict[str, str]

    def cite(self, symbol: str) -> str:
        return f"{self.paper} {self.places[symbol]}"


_SYMBOLS = ("Vc", "Vy", "Vyw", "BCPI", "CPI", "CA", "CM", "cutoff")
_JOURNAL = _Edition(
    "yakut",
    "Yakut (2004), Engineering Structures, in Kalem (2010)",
    "transcribed",
    "Kalem (2010)",
    dict(
        zip(
            _SYMBOLS,
            ("Eq. 1.5", "Eq. 1.6", "Eq. 1.7", "Eq. 1.8", "Eq. 1.9", "Eq. 1.10", "Table 1-3", "§1.2.2.1"),
            strict=True,
        )
    ),
)
_CONFERENCE = _Edition(
    "yakut_wcee",
    "Yakut (2004), 13th WCEE",
    "original",
    "Yakut (2004)",
    dict(zip(_SYMBOLS, ("Eq. 2, 3", "Eq. 4", "Eq. 5", "Eq. 6", "Eq. 7", "Eq. 8", "Step 4", "Step 5"), strict=True)),
)


def _by_quality(numbers: tuple[float, ...]) -> Term:
    return lookup(value("quality"), dict(zip(QUALITIES, numbers, strict=True)))


def _inputs(options: YakutOptions, demand: DemandOptions) -> tuple[Step, ...]:
    strength = only_if(is_blank(value("concrete_tensile_strength")), _by_quality(options.strength_by_quality))
    return (
        *derivation_of("total_floor_area", "column_area"),
        assume("concrete_strength", strength, "Yakut (2004) Step 1"),
        derive("concrete_tensile_strength", options.tensile_factor * sqrt(value("concrete_strength")), "TS 500"),
        weight_step(options.unit_weight),
        *base_shear_steps(demand),
    )


def _capacity_steps(direction: str, options: YakutOptions, edition: _Edition) -> Iterator[Step]:
    def step(name: str, symbol: str, term: Term, unit: str, equation: str) -> Step:
        return Step(f"{name}_{direction}", f"{symbol}{direction}", term, unit, edition.cite(equation))

    def of(name: str) -> Term:
        return value(f"{name}_{direction}")

    yield step("shear_area", "A_", oriented_column_area(direction, options.orientation) + of("wall_area"), "m²", "Vc")
    shear = 1000 * constant(options.shear_factor) * value("concrete_tensile_strength") * of("shear_area")
    yield step("concrete_shear", "V_c", shear, "kN", "Vc")
    divisor = options.yield_divisor * exp(options.yield_exponent * value("storeys"))
    yield step("yield_shear", "V_y", of("concrete_shear") / divisor, "kN", "Vy")
    capacity = of("yield_shear")
    if options.infill:
        infill_gain = options.infill_factor * of("infill_area") / value("total_floor_area") + 1
        yield step("infilled_yield_shear", "V_yw", capacity * infill_gain, "kN", "Vyw")
        capacity = of("infilled_yield_shear")
    yield step("code_shear", "V_code,", of("seismic_coefficient") * value("weight"), "kN", "BCPI")
    yield step("basic_index", "BCPI_", capacity / of("code_shear"), "", "BCPI")


def _reduction_steps(options: YakutOptions, edition: _Edition) -> Iterator[Step]:
    penalties = (
        when(value("soft_storey"), options.soft_storey, 0)
        + when(value("short_column"), options.short_column, 0)
        + when(IRREGULAR_PLAN | value("heavy_overhang"), options.plan_irregularity, 0)
        + when(value("frame_irregularity"), options.frame_irregularity, 0)
    )
    if isinstance(options, JournalOptions):
        architecture = 1 - penalties
        quality = 1 - options.quality_ratio * (1 - value("architectural_factor")) * _by_quality((0, 1 / 3, 1))
    else:
        architecture = 1 - options.defect_weight * penalties
        quality = _by_quality(options.quality_factors)
    yield Step("architectural_factor", "C_A", architecture, "", edition.cite("CA"))
    yield Step("quality_factor", "C_M", quality, "", edition.cite("CM"))


def _build(edition: _Edition, options: YakutOptions, demand: DemandOptions) -> Method:
    reduction = value("architectural_factor") * value("quality_factor")
    steps = (
        *(step for direction in DIRECTIONS for step in _capacity_steps(direction, options, edition)),
        *_reduction_steps(options, edition),
        *(
            Step(f"score_{d}", f"CPI_{d}", reduction * value(f"basic_index_{d}"), "", edition.cite("CPI"))
            for d in DIRECTIONS
        ),
        Step("score", "CPI", minimum(value("score_x"), value("score_y")), "", edition.cite("cutoff")),
        Step("cutoff", "CPI_limit", constant(options.cutoff), "", edition.cite("cutoff")),
    )
    infill = ("total_floor_area", "infill_area_x", "infill_area_y") if options.infill else ("weight",)
    members = ("column_area", "wall_area_x", "wall_area_y", *infill)
    return Method(
        name=edition.name,
        family="yakut",
        source=edition.source,
        standing=edition.standing,
        options=options,
        inputs=_inputs(options, demand),
        needs=("storeys", *members, "concrete_tensile_strength", "seismic_coefficient_x"),
        unknowns=(*map(Unknown, _FLAGS), UNKNOWN_TORSION, UNKNOWN_QUALITY),
        steps=steps,
        scale=options.cutoff,
    )


FORMS = (
    Form("yakut", JournalOptions, partial(_build, _JOURNAL)),
    Form("yakut_wcee", ConferenceOptions, partial(_build, _CONFERENCE)),
)
