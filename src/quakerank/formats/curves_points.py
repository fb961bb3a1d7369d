"""Pushover curves as a table of points, whichever program wrote it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

import polars as pl

from quakerank.capacity.parameters import is_curve_column, split_header
from quakerank.formats import curves_csi
from quakerank.formats.tables import Table
from quakerank.inventory.headers import column_named, split_unit
from quakerank.inventory.plan import header_called
from quakerank.inventory.units import factor, unit_named
from quakerank.inventory.vocabulary import fold
from quakerank.messages import LANGUAGES, InputError, Message, catalogue

# The columns that change from one point of a curve to the next, or that only tell curves apart.
ROLES = ("roof_displacement", "roof_drift", "base_shear", "case", "step")
# Shares of the building's height.
DRIFTS = {"drift": 1.0, "%": 0.01}
_UNITS = {"m": ["m", "cm", "mm", "in", "ft", *DRIFTS], "kN": ["kN", "N", "MN", "tonf", "kgf", "kip", "lb"]}
_DIVERGED = r"(?i)^[-+]?(nan|inf)|#inf|#ind"


@dataclass(frozen=True)
class Points:
    """`values`: displacement, shear in kN, and step. The displacement is in m, or a drift ratio if `is_drift`."""

    values: pl.DataFrame
    is_drift: bool
    units: Message


def _key(text: str) -> str:
    return fold(text).replace(" ", "")


@cache
def _spellings() -> dict[str, str]:
    known: dict[str, str] = {}
    for name in (*ROLES, "direction"):
        listed = (spelling for lang in LANGUAGES for spelling in catalogue("assess", lang)[f"headers.{name}"])
        known |= {_key(spelling): name for spelling in (name, *curves_csi.HEADERS.get(name, ()), *listed)}
    return known


def role_of(header: str) -> str | None:
    """Which column of a curve the header stands for, whatever its spelling and unit."""
    name = split_header(header)[0]
    if is_curve_column(name):
        return name
    readings = (name, *(words for words, _ in split_unit(header)))
    return next((_spellings()[key] for key in map(_key, readings) if key in _spellings()), None)


def own_headers(headers: Sequence[str], mapped: Mapping[str, str], file: str) -> dict[str, str]:
    """The header of each column of a curve that the table has. `--map` wins, then our own name."""
    chosen = {header_called(key, headers, "--map", file): name for key, name in mapped.items() if role_of(name) == name}
    free = [header for header in headers if header not in chosen and header not in mapped]
    found: dict[str, str] = {}
    for header in sorted(free, key=lambda header: role_of(header) != header):
        name = role_of(header)
        if name and name in found and found[name] != name and name not in chosen.values():
            raise InputError("assess.two_headers", file=file, headers=[found[name], header], name=name)
        if name:
            found.setdefault(name, header)
    return found | {name: header for header, name in chosen.items()}


def holds_points(headers: Sequence[str], ours: Mapping[str, str], file: str) -> bool:
    """Whether the rows are steps of a push. Half of such a table is an error, not an inventory."""
    moves, shear = "roof_displacement" in ours or "roof_drift" in ours, "base_shear" in ours
    if any(name.startswith("yield_displacement") for name in ours):
        return False
    if (moves and shear) or (not moves and any(column_named(header) == "storeys" for header in headers)):
        return moves
    if not (moves or shear) and any(map(column_named, headers)):
        return False
    missing = "base_shear" if moves else "roof_displacement"
    raise InputError("assess.no_column", file=file, name=missing, headers=list(headers[:12]))


def read_points(table: Table, ours: Mapping[str, str], units: Mapping[str, str]) -> Points:
    """Every row of the table. A diverged step is NaN, and a row that holds no step is null."""
    role = "roof_displacement" if "roof_displacement" in ours else "roof_drift"
    moves, shear, step = ours[role], ours["base_shear"], ours.get("step")
    length = units.get(role) or _stated_unit(table, moves) or ("drift" if role == "roof_drift" else "m")
    force = units.get("base_shear") or _stated_unit(table, shear) or "kN"
    values = pl.DataFrame(
        {
            "displacement": _numbers(table, moves) * (DRIFTS.get(length) or _factor(table, moves, length, "m")),
            "shear": _numbers(table, shear) * _factor(table, shear, force, "kN"),
            "step": table.texts(step).cast(pl.Float64, strict=False) if step else None,
        }
    )
    # The last line may have been cut short when the analysis stopped.
    for index in (values["displacement"].is_null() != values["shear"].is_null()).head(-1).arg_true():
        raise table.error(index, shear if values["shear"][index] is None else moves, Message("reading.blank"))
    return Points(values, length in DRIFTS, Message("assess.units", length=length, force=force))


def _stated_unit(table: Table, header: str) -> str:
    """From the row of units, the header's brackets, or its end, as in "disp_mm"."""
    typed = table.unit(header) or next((unit for _, unit in split_unit(header) if unit), "")
    return "" if unit_named(typed) == "" else typed


def _factor(table: Table, header: str, unit: str, to: str) -> float:
    size = factor(unit_named(unit) or "", to)
    if size is None:
        raise InputError("assess.unknown_unit", file=table.name, column=header, unit=unit, known=_UNITS[to])
    return size


def _numbers(table: Table, header: str) -> pl.Series:
    cells = table.cells[header]
    if cells.dtype.is_numeric():
        return cells.cast(pl.Float64)
    texts = table.texts(header)
    diverged = texts.str.contains(_DIVERGED).arg_true()
    plain = replace(table, cells=texts.scatter(diverged, None).to_frame())
    return plain.numbers(header).scatter(diverged, float("nan"))
