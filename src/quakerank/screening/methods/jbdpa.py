"""JBDPA (2001) first-level screening, at the ground storey, where the storey factor (n + 1) / (n + i) is 1."""

from collections.abc import Iterator

from pydantic import PositiveFloat

from quakerank.hazard.options import DemandOptions
from quakerank.inventory.derived import DIRECTIONS, derivation_of, weight_step
from quakerank.inventory.formula import Term, constant, maximum, minimum, sqrt, value, when
from quakerank.inventory.steps import Step
from quakerank.screening.method import Form, Method, MethodOptions, Unknown

SOURCE = "JBDPA (2001)"


class JbdpaOptions(MethodOptions):
    max_storeys: PositiveFloat = 6
    # Iso. Erdil and Ceylan (2019) found 0.6 to suit Turkey.
    cutoff: PositiveFloat = 0.8
    # MPa. The inventory holds neither slenderness nor end columns, so each is the lowest that the standard gives.
    column_stress: PositiveFloat = 0.7
    wall_stress: PositiveFloat = 1.0
    column_share: PositiveFloat = 0.7
    unit_weight: PositiveFloat = 12
    # What an unknown SD or T may be at worst.
    worst_irregularity_index: PositiveFloat = 0.6
    worst_time_index: PositiveFloat = 0.7


def _strength_index(stress: float, area: str) -> Term:
    return 1000 * value("concrete_factor") * stress * value(area) / value("weight")


def _direction_steps(d: str, options: JbdpaOptions) -> Iterator[Step]:
    walls, columns = value(f"wall_strength_{d}"), value("column_strength")
    yield Step(f"wall_strength_{d}", f"C_w{d}", _strength_index(options.wall_stress, f"wall_area_{d}"), "", SOURCE)
    # Columns count in full where there are no walls, so a sliver of wall must not leave the building below that.
    ordinary = maximum(walls + options.column_share * columns, columns)
    # Short columns are taken to be critical. Their own strength is left out, because their area is not known.
    brittle = 0.8 * (0.7 * walls + 0.5 * columns)
    yield Step(f"basic_index_{d}", f"E_0{d}", when(value("short_column"), brittle, ordinary), "", SOURCE)
    score = value(f"basic_index_{d}") * value("irregularity_index") * value("time_index")
    yield Step(f"score_{d}", f"I_s{d}", score, "", SOURCE)


def build(options: JbdpaOptions, _: DemandOptions) -> Method:
    strength = value("concrete_strength") / 20
    steps = (
        Step("concrete_factor", "β_c", minimum(strength, sqrt(strength)), "", SOURCE),
        Step("column_strength", "C_c", _strength_index(options.column_stress, "column_area"), "", SOURCE),
        *(step for direction in DIRECTIONS for step in _direction_steps(direction, options)),
        Step("score", "I_s", minimum(value("score_x"), value("score_y")), "", SOURCE),
        Step("cutoff", "I_so", constant(options.cutoff), "", SOURCE),
    )
    return Method(
        name="jbdpa",
        family="jbdpa",
        source=SOURCE,
        standing="unverified",
        options=options,
        inputs=(*derivation_of("total_floor_area", "column_area"), weight_step(options.unit_weight)),
        needs=("weight", "column_area", "wall_area_x", "wall_area_y", "concrete_strength"),
        unknowns=(
            Unknown("short_column"),
            Unknown("irregularity_index", 1.0, options.worst_irregularity_index),
            Unknown("time_index", 1.0, options.worst_time_index),
        ),
        steps=steps,
        scale=options.cutoff,
        reserve=True,
    )


FORMS = (Form("jbdpa", JbdpaOptions, build),)
