"""What a writer is given, and the conversions that several formats need."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import polars as pl

from quakerank.formats.provenance import Provenance


@dataclass(frozen=True)
class Content:
    # The name that the user gave, for messages: writers themselves write to a scratch path.
    file: str
    table: pl.DataFrame
    provenance: Provenance
    sheets: Callable[[], Mapping[str, pl.DataFrame]]
    document: Callable[[], Mapping[str, Any] | None]


def flat_columns(table: pl.DataFrame) -> dict[str, pl.Series]:
    """Only finite numbers, flags, dates and text, though a passed-through column may hold anything that a frame can.

    The series lose their names, because Polars would read a header such as "^a$" as a pattern.
    """
    return {column.name: _flat(column.alias("cell")) for column in table}


def flat(table: pl.DataFrame) -> pl.DataFrame:
    return pl.DataFrame(flat_columns(table))


def _flat(column: pl.Series) -> pl.Series:
    dtype = column.dtype
    if dtype.is_float():
        finite = column.is_finite()
        return column if finite.all() else pl.select(pl.when(finite).then(column)).to_series()
    if dtype == pl.Binary:
        return column.bin.encode("hex")
    if dtype == pl.Duration:
        return column.dt.to_string("iso")
    if dtype.is_decimal():
        return column.cast(pl.Float64)
    if dtype == pl.Null:
        return column.cast(pl.String)
    if dtype.is_nested() or dtype == pl.Object:
        return pl.Series(column.name, [None if cell is None else str(cell) for cell in column.to_list()], pl.String)
    return column


def coordinates(table: pl.DataFrame) -> pl.DataFrame:
    """Longitude and latitude of each row: both, or neither."""
    names = ("longitude", "latitude")
    if not set(names) <= set(table.columns):
        return pl.DataFrame(schema=dict.fromkeys(names, pl.Float64)).clear(table.height)
    point = table.select(pl.col(names).cast(pl.Float64, strict=False))
    return point.select(pl.when(pl.all_horizontal(pl.all().is_finite())).then(pl.col(name)) for name in names)
