"""GeoPackage, through the pyogrio extra: one point layer in WGS 84."""

import json
import struct
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray
from pyogrio import errors, raw

from quakerank.formats.writers.content import Content, coordinates, flat_columns
from quakerank.messages import InputError

# Well-known binary: little-endian (1), a point (1), x and y.
_POINT = struct.Struct("<BIdd")


def write(path: Path, content: Content) -> None:
    columns = flat_columns(content.table)
    points = [None if x is None else _POINT.pack(1, 1, x, y) for x, y in coordinates(content.table).iter_rows()]
    *fields, key, geometry = _distinct([*columns, "fid", "geom"])
    try:
        raw.write(
            str(path),
            np.array(points, dtype=object),
            [_values(column) for column in columns.values()],
            fields,
            field_mask=[column.is_null().to_numpy() for column in columns.values()],
            layer=content.provenance.command or "result",
            driver="GPKG",
            geometry_type="Point",
            crs="EPSG:4326",
            layer_options={"FID": key, "GEOMETRY_NAME": geometry},
            # The newest version that older QGIS opens without a warning.
            dataset_options={"VERSION": "1.2"},
            dataset_metadata={"quakerank": json.dumps(content.provenance.as_dict())},
        )
    except (errors.DataSourceError, errors.DataLayerError) as error:
        raise InputError("writing.broke_off", file=content.file, cause=str(error).rpartition("failed: ")[2]) from error


def _distinct(names: Iterable[str]) -> list[str]:
    """SQLite ignores case in column names, so a later namesake gains an underscore."""
    taken: dict[str, str] = {}
    for name in names:
        while not name or name.lower() in taken:
            name += "_"
        taken[name.lower()] = name
    return list(taken.values())


def _values(column: pl.Series) -> NDArray[Any]:
    if column.dtype == pl.Boolean:
        return column.fill_null(False).to_numpy()
    if column.dtype.is_float():
        return column.cast(pl.Float64).to_numpy()
    if column.dtype.is_integer() and column.dtype not in (pl.UInt64, pl.Int128):
        return column.fill_null(0).cast(pl.Int64).to_numpy()
    return column.cast(pl.String).to_numpy()
