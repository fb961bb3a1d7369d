"""USGS ShakeMap: grid.xml, with its uncertainty in the same file or in uncertainty.xml."""

import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from quakerank.formats.xml_files import Node, read_xml
from quakerank.hazard.fields import Grid
from quakerank.hazard.intensity import MMI, PGA, PGV, converted_sigma
from quakerank.inventory.model import Source
from quakerank.inventory.remarks import Array
from quakerank.messages import InputError, Message

_ACCELERATION_UNITS = {"%g": 0.01, "pctg": 0.01, "g": 1.0}
_VELOCITY_UNITS = {"cm/s": 1.0, "cms": 1.0, "cm/sec": 1.0}


@dataclass(frozen=True, eq=False)
class _File:
    event: str
    # West, east, south, north, rows and columns.
    frame: tuple[float, float, float, float, int, int]
    medians: dict[str, Array]
    sigmas: dict[str, Array]
    source: Source


def read_shakemap(paths: Sequence[Path]) -> tuple[Grid, list[Source], list[Message]]:
    """One grid from a file of medians and, if given, a file of uncertainties, in either order."""
    files = [_read(path) for path in paths]
    names = [file.source.name for file in files]
    with_medians = [file for file in files if file.medians]
    if len(with_medians) != 1:
        raise InputError(
            "exchange.shakemap.many_grids" if with_medians else "exchange.shakemap.no_medians", files=names
        )
    main = with_medians[0]
    if any((file.frame, file.event) != (main.frame, main.event) for file in files):
        raise InputError("exchange.shakemap.mismatch", files=names)
    # Older versions write -1 where they have no uncertainty.
    sigmas = {measure: each for file in files for measure, each in file.sigmas.items() if (each >= 0).all()}
    if MMI not in sigmas and PGA in sigmas and PGA in main.medians:
        sigmas[MMI] = converted_sigma(main.medians[PGA], sigmas[PGA], PGA, MMI, "worden")
    notes = [] if sigmas else [Message("exchange.shakemap.no_uncertainty", file=main.source.name)]
    return Grid(*main.frame[:4], main.medians, sigmas), [file.source for file in files], notes


def _read(path: Path) -> _File:
    root, source = read_xml(path, "shakemap_grid")
    extent = root.one("grid_specification")
    west, east, south, north = (extent.number(name) for name in ("lon_min", "lon_max", "lat_min", "lat_max"))
    east += 360 * (east < west)
    rows, columns = int(extent.number("nlat")), int(extent.number("nlon"))
    fields = sorted(root.all("grid_field"), key=lambda field: field.number("index"))
    if min(rows, columns) < 2 or east <= west or north <= south or not fields:
        raise root.error("exchange.shakemap.bad_extent")
    # The file runs from north to south.
    nodes = _numbers(root.one("grid_data"), rows * columns * len(fields)).reshape(rows, columns, -1)[::-1]
    medians, sigmas = {}, {}
    for position, field in enumerate(fields):
        name, values = field.attribute("name").upper(), nodes[:, :, position]
        _check_order(field, name, values, (west, east, south, north))
        if (measure := _measure(name.removeprefix("STD"))) and name.startswith("STD"):
            sigmas[measure] = values
        elif measure:
            if not (values >= 0).all():
                raise field.error("exchange.shakemap.negative", name=name)
            medians[measure] = values * _scale(field, measure)
    return _File(root.get("event_id"), (west, east, south, north, rows, columns), medians, sigmas, source)


def _numbers(data: Node, expected: int) -> Array:
    try:
        with warnings.catch_warnings(action="error"):
            numbers = np.fromstring(data.text, sep=" ")
    except (ValueError, DeprecationWarning) as error:
        raise data.error("exchange.shakemap.not_numbers") from error
    if len(numbers) != expected:
        raise data.error("exchange.shakemap.wrong_count", found=len(numbers), expected=expected)
    if not np.isfinite(numbers).all():
        raise data.error("exchange.shakemap.not_numbers")
    return numbers


def _check_order(field: Node, name: str, values: Array, edges: tuple[float, float, float, float]) -> None:
    """Each node must lie within a cell of where its position in the file puts it."""
    if name in ("LON", "LAT"):
        values, ends = (values, edges[:2]) if name == "LON" else (values.T, edges[2:])
        expected = np.linspace(ends[0], ends[1], values.shape[1])
        if (np.abs((values - expected + 180) % 360 - 180) > 0.75 * (expected[1] - expected[0])).any():
            raise field.error("exchange.shakemap.out_of_order")


def _measure(name: str) -> str | None:
    if period := re.fullmatch(r"PSA(\d\d)", name):
        return f"SA({int(period[1]) / 10})"
    return name if name in (MMI, PGA, PGV) else None


def _scale(field: Node, measure: str) -> float:
    if measure == MMI:
        return 1.0
    units, unit = _VELOCITY_UNITS if measure == PGV else _ACCELERATION_UNITS, field.attribute("units").lower()
    if unit not in units:
        raise field.error("exchange.shakemap.unit", name=measure, unit=unit, units=list(units))
    return units[unit]
