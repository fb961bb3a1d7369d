"""Values that follow from other cells of the same row. A value that the user gave always wins."""

from collections.abc import Iterable

import polars as pl

from quakerank.inventory.formula import Term, banded, constant, function, minimum, or_zero, sqrt, value, when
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
_OZCEBE = "Kalem (2010) Eq."


def across(direction: str) -> str:
    return "y" if direction == "x" else "x"


def oriented_column_area(direction: str, along: float = 2 / 3, sideways: float = 1 / 3, other: float = 1 / 2) -> Term:
    """Column area that resists a direction: 2/3 along the long side, 1/3 across, 1/2 if square, round or unknown."""
    long_side, short_side = (or_zero(value(f"column_area_{axis}")) for axis in (direction, across(direction)))
    remainder = value("column_area") - long_side - short_side
    return _share(along) * long_side + _share(sideways) * short_side + _share(other) * remainder


def weight_step(unit_weight: float = 12) -> Step:
    """A blank weight, from kN per m² of floor."""
    return assume("weight", unit_weight * value("total_floor_area"), "Erdil and Ceylan (2019) Fig. 8")


def _share(number: float) -> Term:
    return constant(number, {2 / 3: "2/3", 1 / 3: "1/3", 1 / 2: "1/2"}.get(number))


def _strength_ratio(direction: str) -> Term:
    walls = value(f"wall_area_{direction}") + 0.1 * value(f"infill_area_{direction}")
    return 1000 * (oriented_column_area(direction) + walls) / value("total_floor_area")


def _redundancy_ratio() -> Term:
    frames_x, frames_y = value("frames_x"), value("frames_y")
    # With no frame at all, two factors of -1 would otherwise make a bay.
    bays = when((frames_x >= 1) & (frames_y >= 1), (frames_x - 1) * (frames_y - 1), 0)
    return when((frames_x >= 3) & (frames_y >= 3), 25, 12.5) * bays / value("ground_floor_area")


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
    *(Step(f"strength_ratio_{d}", f"A_n{d}", _strength_ratio(d), "", f"{_OZCEBE} 1.18-1.22") for d in DIRECTIONS),
    derive("strength_index", minimum(value("strength_ratio_x"), value("strength_ratio_y")), f"{_OZCEBE} 1.17"),
    Step("redundancy_ratio", "NRR", _redundancy_ratio(), "", f"{_OZCEBE} 1.23"),
    derive("redundancy_score", banded(value("redundancy_ratio"), (0.5, 1.0), (1, 2, 3)), f"{_OZCEBE} 1.23"),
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
