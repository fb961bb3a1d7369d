"""Longitude and latitude columns from the geometry of a map layer."""

import math
import re
from collections.abc import Sequence

import polars as pl

from quakerank.formats.readers.frames import Typed
from quakerank.formats.readers.sheet import Remarks
from quakerank.inventory.headers import column_named
from quakerank.messages import InputError, Message

Point = tuple[float, float]
_WGS84 = re.compile(r"(EPSG:+4326|CRS84)$")
_NAMES = ("longitude", "latitude")


def with_places(
    columns: dict[str, Typed], points: Sequence[Point | None], system: str | None, file: str, remarks: Remarks
) -> dict[str, Typed]:
    """The columns, and the geometry's coordinates unless the attributes hold their own."""
    located = [point for point in points if point]
    own = {column_named(label) for label, (cells, _) in columns.items() if cells.count()}
    if not located or own >= set(_NAMES):
        return columns
    xs, ys = ([point[axis] if point else math.nan for point in points] for axis in (0, 1))
    if system and not _WGS84.search(system):
        xs, ys = _reprojected(xs, ys, system, file, remarks)
    elif all(abs(x) > 360 or abs(y) > 360 for x, y in located):
        remarks.warnings.append(Message("reading.no_reference_system"))
        return columns
    remarks.notes.append(Message("reading.note.geometry"))
    places = (pl.Series(values, dtype=pl.Float64).fill_nan(None).round(9) for values in (xs, ys))
    others = {f"{label}_source" if label in _NAMES else label: column for label, column in columns.items()}
    return others | {name: (values, None) for name, values in zip(_NAMES, places, strict=True)}


def _reprojected(
    xs: list[float], ys: list[float], system: str, file: str, remarks: Remarks
) -> tuple[list[float], list[float]]:
    try:
        import pyproj
    except ImportError as error:
        raise InputError("reading.needs_gis", file=file) from error
    try:
        origin = pyproj.CRS(system)
        longitudes, latitudes = pyproj.Transformer.from_crs(origin, "EPSG:4326", always_xy=True).transform(xs, ys)
    except pyproj.exceptions.ProjError as error:
        raise InputError("reading.bad_reference_system", file=file, system=system[:80]) from error
    remarks.notes.append(Message("reading.note.reprojected", system=origin.name))
    blanks = [math.isnan(x) for x in xs]
    return (
        [math.nan if blank else value for value, blank in zip(longitudes, blanks, strict=True)],
        [math.nan if blank else value for value, blank in zip(latitudes, blanks, strict=True)],
    )
