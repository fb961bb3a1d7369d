"""Erdil and Ceylan (2019): moment, shear and axial capacity against demand, by Method 2 (sum) and Method 1."""

from collections.abc import Iterator
from functools import partial

from pydantic import NonNegativeFloat, PositiveFloat

from quakerank.hazard.options import DemandOptions
from quakerank.inventory.derived import DIRECTIONS, derivation_of, weight_step
from quakerank.inventory.formula import Term, constant, lookup, minimum, or_zero, sqrt, value, when
from quakerank.inventory.steps import Step, assume, derive
from quakerank.screening.method import UNKNOWN_TORSION, Form, Method, MethodOptions, Unknown

SOURCE = "Erdil and Ceylan (2019)"
NEEDS = (
    "weight",
    "height",
    "length_x",
    "length_y",
    "column_area",
    "column_area_x",
    "column_area_y",
    "wall_area_x",
    "wall_area_y",
    "concrete_strength",
    "concrete_tensile_strength",
    "stirrup_spacing",
    "steel_strength",
    "reinforcement_ratio",
)


class SumOptions(MethodOptions):
    max_storeys: PositiveFloat = 8
    cutoff: PositiveFloat = 5
    moment_weight: NonNegativeFloat = 1
    shear_weight: NonNegativeFloat = 2
    axial_weight: NonNegativeFloat = 0.2
    heavy_overhang: PositiveFloat = 1.4
    soft_storey: PositiveFloat = 1.4
    short_column: PositiveFloat = 1.4
    # Moderate, severe.
    torsion: tuple[PositiveFloat, PositiveFloat] = (1.4, 1.9)
    lever_divisor: PositiveFloat = 5
    shear_factor: PositiveFloat = 1.4
    stirrup_exponent: NonNegativeFloat = 0.7
    tensile_factor: PositiveFloat = 0.35
    spectral_acceleration: PositiveFloat = 1
    reduction_factor: PositiveFloat = 2
    unit_weight: PositiveFloat = 12
    modern_code_year: int = 1998
    # Before the modern code, and since.
    steel_strengths: tuple[PositiveFloat, PositiveFloat] = (220, 420)
    reinforcement_ratios: tuple[PositiveFloat, PositiveFloat] = (0.008, 0.01)


class DirectionalOptions(SumOptions):
    cutoff: PositiveFloat = 2.5


def _inputs(options: SumOptions) -> Iterator[Step]:
    yield from derivation_of("total_floor_area", "height", "column_area")
    yield weight_step(options.unit_weight)
    yield derive(
        "concrete_tensile_strength", options.tensile_factor * sqrt(value("concrete_strength")), f"{SOURCE} §3.2"
    )
    defaults = {"steel_strength": options.steel_strengths, "reinforcement_ratio": options.reinforcement_ratios}
    for column, (older, newer) in defaults.items():
        yield assume(column, when(value("year_built") < options.modern_code_year, older, newer), f"{SOURCE} §3.1")
        yield assume(column, min(older, newer), f"{SOURCE} §3.1")


def _building_steps(options: SumOptions) -> Iterator[Step]:
    members = value("column_area") + value("wall_area_x") + value("wall_area_y")
    shear_demand = options.spectral_acceleration * value("weight") / options.reduction_factor
    torsion = lookup(value("torsion"), dict(zip(("none", "moderate", "severe"), (1, *options.torsion), strict=True)))
    yield Step("member_area", "A_v", members, "m²", f"{SOURCE} Eq. 2")
    yield Step("shear_demand", "V_d", shear_demand, "kN", f"{SOURCE} Eq. 11")
    moment_demand = constant(2 / 3, "2/3") * value("height") * value("shear_demand")
    yield Step("moment_demand", "M_d", moment_demand, "kNm", f"{SOURCE} Eq. 7")
    yield Step(
        "axial_capacity", "P_r", 1000 * value("concrete_strength") * value("member_area"), "kN", f"{SOURCE} Eq. 13"
    )
    yield Step("axial_demand", "P_d", value("weight"), "kN", f"{SOURCE} Eq. 14")
    yield Step("overhang_factor", "α", when(value("heavy_overhang"), options.heavy_overhang, 1), "", f"{SOURCE} §3.4")
    yield Step("soft_storey_factor", "β", when(value("soft_storey"), options.soft_storey, 1), "", f"{SOURCE} §3.5")
    yield Step("short_column_factor", "γ", when(value("short_column"), options.short_column, 1), "", f"{SOURCE} §3.6")
    yield Step("torsion_factor", "φ", torsion, "", f"{SOURCE} §3.7")


def _direction_steps(d: str, options: SumOptions) -> Iterator[Step]:
    steel_force = 1000 * value("steel_strength") * value("reinforcement_ratio") * value("member_area")
    moment = steel_force * value(f"length_{d}") / options.lever_divisor
    yield Step(f"moment_capacity_{d}", f"M_r{d}", moment, "kNm", f"{SOURCE} Eq. 2")
    area = value(f"column_area_{d}") + or_zero(value("column_area_square")) + value(f"wall_area_{d}")
    confinement = (100 / value("stirrup_spacing")) ** options.stirrup_exponent
    shear = 1000 * constant(options.shear_factor) * value("concrete_tensile_strength") * confinement * area
    yield Step(f"shear_capacity_{d}", f"V_r{d}", shear, "kN", f"{SOURCE} Eq. 8")
    score = (
        _ratio(options.moment_weight, f"moment_capacity_{d}", "overhang_factor", "soft_storey_factor", "moment_demand")
        + _ratio(options.shear_weight, f"shear_capacity_{d}", "short_column_factor", "torsion_factor", "shear_demand")
        + options.axial_weight * value("axial_capacity") / value("axial_demand")
    )
    yield Step(f"score_{d}", f"MVP_{d}", score, "", f"{SOURCE} Eq. 15")


def _ratio(weight: float, capacity: str, first_index: str, second_index: str, demand: str) -> Term:
    return weight * value(capacity) / (value(first_index) * value(second_index) * value(demand))


def _build(name: str, score: Term, place: str, options: SumOptions, _: DemandOptions) -> Method:
    steps = (
        *_building_steps(options),
        *(step for direction in DIRECTIONS for step in _direction_steps(direction, options)),
        Step("score", "MVP", score, "", f"{SOURCE} {place}"),
        Step("cutoff", "MVP_limit", constant(options.cutoff), "", f"{SOURCE} §4"),
    )
    return Method(
        name=name,
        family="mvp",
        source=SOURCE,
        standing="original",
        options=options,
        inputs=tuple(_inputs(options)),
        needs=NEEDS,
        unknowns=(Unknown("heavy_overhang"), Unknown("soft_storey"), Unknown("short_column"), UNKNOWN_TORSION),
        steps=steps,
        scale=options.cutoff,
    )


_X, _Y = value("score_x"), value("score_y")
FORMS = (
    Form("mvp", SumOptions, partial(_build, "mvp", _X + _Y, "Eq. 18")),
    Form("mvp_directional", DirectionalOptions, partial(_build, "mvp_directional", minimum(_X, _Y), "Table 4")),
)
