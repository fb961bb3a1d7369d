"""Values that are possible but unlikely, and likelier to be in another unit or another column."""

from collections.abc import Iterator
from dataclasses import dataclass

import polars as pl

from quakerank.inventory.columns import COLUMNS, Column
from quakerank.inventory.model import Inventory
from quakerank.inventory.problems import problems_at
from quakerank.inventory.units import factor_for
from quakerank.messages import Message

MEMBER_AREAS = tuple(name for name, column in COLUMNS.items() if column.group == "members" and column.unit == "m²")


@dataclass(frozen=True)
class Slip:
    """The unit that a column is often given in by mistake, and the range of real buildings in its own unit."""

    unit: str
    low: float
    high: float


_SLIPS = {
    **dict.fromkeys(MEMBER_AREAS, Slip("cm²", 0.0, 300)),
    **dict.fromkeys(("inertia_x", "inertia_y"), Slip("cm⁴", 0.0, 20_000)),
    **dict.fromkeys(("ground_storey_height", "typical_storey_height"), Slip("cm", 1.5, 15)),
    **dict.fromkeys(("length_x", "length_y", "height"), Slip("cm", 1.0, 300)),
    "concrete_strength": Slip("kgf/cm²", 1.0, 60),
    "concrete_tensile_strength": Slip("kgf/cm²", 0.1, 4),
    "steel_strength": Slip("kgf/cm²", 150, 800),
    "stirrup_spacing": Slip("cm", 50, 1000),
    "reinforcement_ratio": Slip("%", 0.001, 0.08),
    "pga": Slip("gal", 0.0, 3),
    "fault_distance": Slip("m", 0.0, 1000),
}
# Türkiye, with a margin: south, north, west, east.
_HOME = (35.7, 42.3, 25.5, 45.0)
_SAMPLE = 10_000


def _fits_slip(values: pl.Series, column: Column) -> pl.Series:
    slip = _SLIPS[column.name]
    return (values * (factor_for(slip.unit, column) or 1)).is_between(slip.low, slip.high) & (values > 0)


def out_of_range(at: pl.Series, values: pl.Series, typed: pl.Series, column: Column) -> pl.DataFrame:
    """Errors for values outside the column's range, naming the unit that would bring them inside."""
    if column.name not in _SLIPS:
        return problems_at(at, column.name, "problems.out_of_range", typed)
    code = _fits_slip(values, column).replace_strict({True: "problems.other_unit", False: "problems.out_of_range"})
    return problems_at(at, column.name, code, typed, _SLIPS[column.name].unit)


def shown(values: pl.Series) -> pl.Series:
    if not values.dtype.is_numeric():
        return values.cast(pl.String)
    return values.round_sig_figs(6).cast(pl.String).str.strip_suffix(".0")


def unit_slips(table: pl.DataFrame, problems: pl.DataFrame) -> tuple[list[pl.DataFrame], list[Message]]:
    """Warnings on unlikely values; and where most of a column is unlikely, on the rest of it and on the file."""
    found, warnings = [], []
    rejected = problems.filter(pl.col("code") == "problems.other_unit")["column"]
    for name in filter(_SLIPS.__contains__, table.columns):
        values, slip = table[name], _SLIPS[name]
        least, most = values.min(), values.max()
        slipped = int((rejected == name).sum())
        usual = not isinstance(least, float) or not isinstance(most, float) or (slip.low <= least and most <= slip.high)
        if usual and not slipped:
            continue
        unlikely = ~values.is_between(slip.low, slip.high)
        count = slipped + int((unlikely & _fits_slip(values, COLUMNS[name])).sum())
        if 2 * count > slipped + (values > 0).sum():
            warnings.append(Message("reading.unit_slip", column=name, unit=slip.unit))
            unlikely = values > 0
        at = unlikely.arg_true()
        found.append(problems_at(at, name, "problems.suspect_unit", shown(values.gather(at)), slip.unit, "warning"))
    return found, warnings


def serial_numbers(inventory: Inventory) -> list[Message]:
    """A column headed "Number" that counts 1, 2, 3 is a row number, and would multiply every loss."""
    first = inventory.table.head(_SAMPLE).get_column("number", default=pl.Series()).to_list()
    if len(first) < 4 or first != list(range(1, len(first) + 1)):
        return []
    header = next(reading.header for reading in inventory.readings if reading.column == "number")
    return [Message("reading.serial_number", header=header)]


def percent_slips(inventory: Inventory) -> list[pl.DataFrame]:
    """A cell that a spreadsheet shows as 25% holds 0.25, which a header with "(%)" would make a hundredth of that."""
    name = "overhang_ratio"
    in_percent = any(reading.column == name and reading.unit == "%" for reading in inventory.readings)
    if not in_percent or ((values := inventory.table[name]) > 0.03).any():
        return []
    at = (values > 0).arg_true()
    return [problems_at(at, name, "problems.suspect_percent", shown(100 * values.gather(at)), severity="warning")]


def coordinate_slips(table: pl.DataFrame) -> tuple[list[pl.DataFrame], list[Message]]:
    """Points at 0, 0, and latitudes that have changed places with longitudes, in single rows or in the whole file."""
    if not {"latitude", "longitude"} <= set(table.columns):
        return [], []
    points = table.select("latitude", "longitude")
    sample = points[pl.int_range(0, len(points), max(1, len(points) // _SAMPLE), eager=True)].drop_nulls()
    if sample.is_empty():
        return [], []
    north, east = sample.select(pl.all().quantile(0.5, "nearest")).row(0)
    latitude, longitude = pl.col("latitude"), pl.col("longitude")
    astray = (latitude - north).abs() + (longitude - east).abs()
    if_swapped = (longitude - north).abs() + (latitude - east).abs()
    # In eastern Türkiye the two figures are alike, so only a point far from the rest is worth a warning.
    reach = max(1.0, 3 * sample.select(astray.quantile(0.75, "lower")).item())
    masks = points.lazy().select(
        swapped_coordinates=(astray > reach) & (3 * if_swapped < astray), null_island=(latitude == 0) & (longitude == 0)
    )
    found = list(_at_points(points, masks.collect(engine="streaming")))
    at_home = sample.select(as_given=_at_home(latitude, longitude), swapped=_at_home(longitude, latitude)).row(0)
    return found, [Message("reading.swapped_coordinates")] if at_home[0] < 0.5 and at_home[1] > 0.9 else []


def _at_home(latitude: pl.Expr, longitude: pl.Expr) -> pl.Expr:
    return (latitude.is_between(*_HOME[:2]) & longitude.is_between(*_HOME[2:])).mean()


def _at_points(points: pl.DataFrame, masks: pl.DataFrame) -> Iterator[pl.DataFrame]:
    for mask in masks:
        if len(at := mask.arg_true()):
            latitude, longitude = (shown(column.gather(at)) for column in points)
            yield problems_at(at, "latitude", f"problems.{mask.name}", latitude, longitude, "warning")
