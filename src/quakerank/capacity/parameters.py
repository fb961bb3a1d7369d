"""Bilinear curves given as columns of an inventory: one row per direction, or `_x` and `_y` columns side by side."""

import re
from dataclasses import dataclass

import polars as pl

from quakerank.inventory.columns import Column
from quakerank.inventory.derived import DIRECTIONS
from quakerank.inventory.model import Inventory
from quakerank.inventory.problems import blanked, gathered, problems_at
from quakerank.inventory.units import factor, unit_named

PARAMETERS = {
    name: Column(name, "curve", "number", unit=unit, low=low, high=high)
    for name, unit, low, high in (
        ("effective_period", "s", 0.02, 10),
        ("yield_shear_coefficient", "", 0.001, 10),
        ("yield_displacement", "m", 0.00001, 3),
        ("ultimate_displacement", "m", 0.00001, 20),
        ("ultimate_shear_coefficient", "", 0.0001, 10),
        ("participation_factor", "", 0.3, 3),
        ("modal_mass_ratio", "", 0.1, 1.001),
        ("period", "s", 0.02, 10),
    )
}
# The parameters that make a curve; the others only describe the building's first mode.
CURVE = tuple(PARAMETERS)[:5]
LABELS = ("direction", "mechanism", "stop_reason")
# What `pushover` says of a curve that it ended though the building still stood.
STILL_STANDING = "drift_limit"
# A load case such as "PUSH-X" or "pushy" is named after its axis.
_NAMES_AXIS = "(?i)(^|[^a-z]|push){}($|[^a-z])"
_HEADER = re.compile(r"(.*?)\s*(?:[(\[](.*)[)\]]|[ _](mm|cm|m|in|ft|s))?", re.DOTALL)


@dataclass(frozen=True)
class Parameters:
    """`table`: index (the inventory's), LABELS, PARAMETERS, `cut_short`, `rejected` and `has_curve`.

    `rejected` marks a curve with a cell that could not be used, and `has_curve` the rows of a building that has any
    curve cell in any direction. `fault`, if present, is why an earlier run gave no curve.
    `problems` lists the cells, in the form of `Inventory.problems`.
    """

    table: pl.DataFrame
    problems: pl.DataFrame
    headers: tuple[str, ...]


def split_header(header: str) -> tuple[str, str]:
    """The name and the unit: "Yield Displacement (mm)" gives yield_displacement and mm."""
    match = _HEADER.fullmatch(header.strip())
    assert match is not None
    name = re.sub(r"(?<=[a-z])(?=[A-Z])", "_", match[1]).lower().replace("ı", "i").replace("i̇", "i")
    return re.sub(r"[\W_]+", "_", name).strip("_"), (match[2] or match[3] or "").strip().lower()


def is_curve_column(name: str) -> bool:
    """Whether the name is one of ours. `period_x` and `period_y` are the inventory's."""
    stem = name[:-2] if name.endswith(("_x", "_y")) and not name.startswith("period") else name
    return stem in PARAMETERS or stem in LABELS


def bilinear_parameters(inventory: Inventory) -> Parameters:
    """The typed curve of each building and direction, in the inventory's order. Every building has a row."""
    headers = {name: header for header in inventory.extra.columns if is_curve_column(name := split_header(header)[0])}
    columns, problems = [pl.int_range(len(inventory), dtype=pl.UInt32, eager=True).alias("index")], []
    for name, header in headers.items():
        stem = name.removesuffix("_x").removesuffix("_y")
        cells = inventory.extra[header]
        if stem in LABELS:
            columns.append(_text(cells).alias(name))
            continue
        numbers, faults = _numbers(cells, PARAMETERS[stem])
        columns += [numbers.alias(name), (numbers.is_null() & _is_filled(cells)).alias(f"rejected:{name}")]
        problems.append(faults)
    wide = pl.DataFrame(columns).hstack(inventory.table.select(pl.selectors.matches("^period_[xy]$")).get_columns())
    side_by_side = any(f"{name}_{direction}" in headers for name in CURVE for direction in DIRECTIONS)
    parts = [_one_direction(wide, direction) for direction in (DIRECTIONS if side_by_side else (None,))]
    table = pl.concat(parts).sort("index", maintain_order=True)
    if any(name.startswith(CURVE) for name in headers) and "problems" in inventory.extra.columns:
        # A blank that an earlier run explains is an analysis that failed, and no mean curve may stand in for it.
        causes = _text(inventory.extra["problems"]).gather(table["index"])
        table = table.with_columns(fault=pl.when(pl.all_horizontal(pl.col(CURVE).is_null())).then(causes))
    return Parameters(table, gathered(problems), tuple(headers.values()))


def _text(cells: pl.Series) -> pl.Series:
    return cells.cast(pl.String).str.strip_chars().replace("", None)


def _is_filled(cells: pl.Series) -> pl.Series:
    return (
        cells.cast(pl.Float64).fill_nan(None).is_not_null() if cells.dtype.is_numeric() else _text(cells).is_not_null()
    )


def _numbers(cells: pl.Series, column: Column) -> tuple[pl.Series, pl.DataFrame]:
    """No parameter reaches a thousand, so a comma can only be a decimal mark."""
    text = cells if cells.dtype.is_numeric() else _text(cells).str.replace(",", ".", literal=True)
    unit = split_header(cells.name)[1]
    scale = _scale(unit, column)
    numbers = text.cast(pl.Float64, strict=False).fill_nan(None) * (scale or 1.0)
    usable = numbers.is_between(column.low, column.high).fill_null(False) & (scale is not None)
    at = (_is_filled(cells) & ~usable).arg_true()
    limits = f"{column.low:g} – {column.high:g} {column.unit}".strip()
    unread = pl.when(numbers.gather(at).is_null()).then(pl.lit("capacity.cell.not_a_number"))
    code = unread.otherwise(pl.lit("capacity.cell.out_of_range" if scale else "capacity.cell.unknown_unit"))
    typed = cells.gather(at).cast(pl.String)
    faults = problems_at(at, cells.name, pl.select(code).to_series(), typed, limits if scale else unit)
    return blanked(numbers, at), faults


def _scale(unit: str, column: Column) -> float | None:
    """What turns the stated unit into the column's. A share of the weight may be said to be in g."""
    named = unit_named(unit)
    return 1.0 if named == "" or (named, column.unit) == ("g", "") else factor(named or "?", column.unit)


def _one_direction(wide: pl.DataFrame, direction: str | None) -> pl.DataFrame:
    def present(*names: str) -> list[str]:
        return [name for name in names if name in wide.columns]

    def first(name: str, dtype: type[pl.DataType]) -> pl.Expr:
        return pl.coalesce(*present(f"{name}_{direction}", name), pl.lit(None, dtype)).alias(name)

    def any_of(flags: list[pl.Expr]) -> pl.Expr:
        return pl.any_horizontal(pl.lit(False), *flags)

    label = pl.lit(direction) if direction else first("direction", pl.String)
    rejected = present(*(f"rejected:{name}{end}" for name in PARAMETERS for end in ("", f"_{direction}")))
    curve_cells = present(*(name + end for name in CURVE for end in ("", "_x", "_y")))
    periods = [
        pl.when(label.str.contains(_NAMES_AXIS.format(name[-1]))).then(name) for name in present("period_x", "period_y")
    ]
    return wide.select(
        "index",
        label.alias("direction"),
        first("mechanism", pl.String),
        first("stop_reason", pl.String),
        first("stop_reason", pl.String).eq_missing(STILL_STANDING).alias("cut_short"),
        *(first(name, pl.Float64) for name in PARAMETERS if name != "period"),
        period=pl.coalesce(first("period", pl.Float64), *periods),
        rejected=any_of([pl.col(name) for name in rejected]),
        has_curve=any_of([pl.col(name).is_not_null() | pl.col(f"rejected:{name}") for name in curve_cells]),
    )


def marked_as_estimates(table: pl.DataFrame) -> pl.Series:
    """The rows whose curves `pushover INVENTORY` took from generated frames."""
    marks = table.get_column("estimate", default=pl.repeat(False, table.height, eager=True))
    return marks.cast(pl.String).str.to_lowercase().eq_missing("true")
