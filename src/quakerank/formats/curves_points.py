"""Pushover curves as a table of points, whichever program wrote it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import polars as pl

from quakerank.capacity.parameters import METRES, split_header
from quakerank.formats import curves_csi
from quakerank.formats.tables import Table
from quakerank.messages import LANGUAGES, InputError, Message, catalogue

ROLES = ("roof_displacement", "roof_drift", "base_shear", "case", "step")
KILONEWTONS = {"kn": 1.0, "n": 0.001, "mn": 1000.0, "t": 9.80665, "kips": 4.4482216, **curves_csi.FORCE_UNITS}
# Shares of the building's height.
DRIFTS = {"drift": 1.0, "%": 0.01}
_DIVERGED = r"(?i)^[-+]?(nan|inf)|#inf|#ind"


@dataclass(frozen=True)
class Points:
    """`values`: displacement, shear in kN, and step. The displacement is in m, or a drift ratio if `is_drift`."""

    values: pl.DataFrame
    is_drift: bool
    units: Message


def find_header(table: Table, name: str) -> str | None:
    """The header that stands for one of our names, in any of the spellings known for it."""
    listed = (spelling for lang in LANGUAGES for spelling in catalogue("assess", lang).get(f"headers.{name}", ()))
    return table.find(name, *curves_csi.HEADERS.get(name, ()), *listed)


def holds_points(table: Table) -> bool:
    """Whether the rows are steps of a push. Half of such a table is an error, not an inventory."""
    moves = find_header(table, "roof_displacement") or find_header(table, "roof_drift")
    shear = find_header(table, "base_shear")
    if bool(moves) == bool(shear) or any("yield_displacement" in split_header(header)[0] for header in table.headers):
        return bool(moves and shear)
    if shear and table.find("storeys") and table.find("total_floor_area", "ground_floor_area"):
        return False
    missing = "base_shear" if moves else "roof_displacement"
    raise InputError("assess.no_column", file=table.name, name=missing, headers=list(table.headers[:12]))


def read_points(table: Table, units: Mapping[str, str]) -> Points:
    """Every row of the table. A diverged step is NaN, and a row that holds no step is null."""
    length = find_header(table, "roof_displacement")
    moves, shear = length or find_header(table, "roof_drift"), find_header(table, "base_shear")
    assert moves is not None and shear is not None
    stated = units.get("roof_displacement") or units.get("roof_drift") or table.unit(moves)
    length_unit = _unit(table, moves, stated or ("m" if length else "drift"), METRES | DRIFTS)
    force_unit = _unit(table, shear, units.get("base_shear") or table.unit(shear) or "kN", KILONEWTONS)
    step = find_header(table, "step")
    values = pl.DataFrame(
        {
            "displacement": _numbers(table, moves) * (METRES | DRIFTS)[length_unit.lower()],
            "shear": _numbers(table, shear) * KILONEWTONS[force_unit.lower()],
            "step": table.texts(step).cast(pl.Float64, strict=False) if step else None,
        }
    )
    # The last line may have been cut short when the analysis stopped.
    for index in (values["displacement"].is_null() != values["shear"].is_null()).head(-1).arg_true():
        raise table.error(index, shear if values["shear"][index] is None else moves, Message("reading.blank"))
    said = Message("assess.units", length=length_unit, force=force_unit)
    return Points(values, length_unit.lower() in DRIFTS, said)


def _unit(table: Table, header: str, unit: str, known: Mapping[str, float]) -> str:
    if unit.strip().lower() not in known:
        raise InputError("assess.unknown_unit", file=table.name, column=header, unit=unit, known=list(known))
    return unit.strip()


def _numbers(table: Table, header: str) -> pl.Series:
    cells = table.cells[header]
    if cells.dtype.is_numeric():
        return cells.cast(pl.Float64)
    diverged = table.texts(header).str.contains(_DIVERGED).arg_true()
    plain = replace(table, cells=table.cells.with_columns(cells.clone().scatter(diverged, None)))
    return plain.numbers(header).scatter(diverged, float("nan"))
