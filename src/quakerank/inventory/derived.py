"""Values that follow from other cells of the same row. A value that the user gave always wins."""

from collections.abc import Iterable, Iterator, Sequence

import polars as pl

from quakerank.inventory.formula import Term, banded, constant, function, maximum, minimum, or_zero, sqrt, value, when
from quakerank.inventory.model import Inventory
from quakerank.inventory.steps import (
    Step,
    apply_steps,
    assume,
    derive,
    needed_for,
    with_blank_columns,
    working_table,
)

DIRECTIONS = ("x", "y")
# The share of a column along its long side, across it, and where it is square, round or of unknown orientation.
ORIENTATION = (2 / 3, 1 / 3, 1 / 2)
TRIBUTARY_AREAS = (25, 12.5)
REDUNDANCY_LIMITS = (0.5, 1.0)
_OZCEBE = "Kalem (2010) Eq."


def across(direction: str) -> str:
    return "y" if direction == "x" else "x"


def oriented_column_area(direction: str, shares: Sequence[float] = ORIENTATION) -> Term:
    """The column area that resists a direction."""
    along, sideways, other = shares
    long_side, short_side = (or_zero(value(f"column_area_{axis}")) for axis in (direction, across(direction)))
    remainder = value("column_area") - long_side - short_side
    return _share(along) * long_side + _share(sideways) * short_side + _share(other) * remainder


def weight_step(unit_weight: float = 12) -> Step:
    """A blank weight, from kN per m² of floor."""
    return assume("weight", unit_weight * value("total_floor_area"), "Erdil and Ceylan (2019) Fig. 8")


def _share(number: float) -> Term:
    return constant(number, {2 / 3: "2/3", 1 / 3: "1/3", 1 / 2: "1/2"}.get(number))


def strength_index_steps(orientation: Sequence[float] = ORIENTATION, infill_share: float = 0.1) -> Iterator[Step]:
    """Özcebe's MNLSI: the weaker direction's effective member area, per thousand of floor area."""
    for d in DIRECTIONS:
        area = oriented_column_area(d, orientation) + value(f"wall_area_{d}") + infill_share * value(f"infill_area_{d}")
        yield Step(
            f"strength_ratio_{d}", f"A_n{d}", 1000 * area / value("total_floor_area"), "", f"{_OZCEBE} 1.18-1.22"
        )
    yield derive("strength_index", minimum(value("strength_ratio_x"), value("strength_ratio_y")), f"{_OZCEBE} 1.17")


def redundancy_steps(
    tributary_areas: Sequence[float] = TRIBUTARY_AREAS, limits: Sequence[float] = REDUNDANCY_LIMITS
) -> Iterator[Step]:
    """Özcebe's NRS. The tributary areas, in m², are for three or more frames each way, and for fewer."""
    frames_x, frames_y, ratio = value("frames_x"), value("frames_y"), value("redundancy_ratio")
    # With no frame at all, two factors of -1 would otherwise make a bay.
    bays = maximum(frames_x - 1, 0) * maximum(frames_y - 1, 0)
    covered = when((frames_x >= 3) & (frames_y >= 3), *tributary_areas) * bays
    yield Step("redundancy_ratio", "NRR", covered / value("ground_floor_area"), "", f"{_OZCEBE} 1.23")
    yield derive("redundancy_score", when(ratio <= limits[0], 1, when(ratio <= limits[1], 2, 3)), f"{_OZCEBE} 1.23")


def _site_class() -> Term:
    """A velocity on a boundary takes the softer class."""
    number = banded(value("vs30"), (180, 360, 760, 1500), range(5)).expr
    classes = dict(enumerate(("ZE", "ZD", "ZC", "ZB", "ZA")))
    return function("table", number.cast(pl.Int8).replace_strict(classes, return_dtype=pl.String), value("vs30"))


_storeys, _floors = value("storeys"), value("total_floor_area")
_ground_height, _typical_height = value("ground_storey_height"), value("typical_storey_height")

DERIVED = (
    derive("total_floor_area", _storeys * value("ground_floor_area")),
    derive("ground_floor_area", _floors / _storeys),
    derive("height", _ground_height + (_storeys - 1) * _typical_height),
    derive("height", _storeys * _typical_height),
    derive("column_area", value("column_area_x") + value("column_area_y") + or_zero(value("column_area_square"))),
    derive("site_class", _site_class(), "TBDY (2018) Table 16.1"),
    derive("concrete_tensile_strength", 0.35 * sqrt(value("concrete_strength")), "TS 500"),
    weight_step(),
    derive("stiffness_index", 1000 * minimum(value("inertia_x"), value("inertia_y")) / _floors, f"{_OZCEBE} 1.14-1.16"),
    *strength_index_steps(),
    *redundancy_steps(),
    derive("soft_storey_index", _ground_height / _typical_height, f"{_OZCEBE} 1.24"),
    derive("overhang_ratio", value("overhang_area") / value("ground_floor_area"), f"{_OZCEBE} 1.25"),
)


def derivation_of(*names: str) -> tuple[Step, ...]:
    return needed_for(DERIVED, names)


def completed(inventory: Inventory, names: Iterable[str]) -> pl.DataFrame:
    """The named inventory columns, derived where they are blank and null where they cannot be."""
    names = tuple(names)
    table = with_blank_columns(working_table(inventory).lazy(), names)
    return apply_steps(table, derivation_of(*names)).select(names).collect()
