"""Units as people write them, and their factors to the inventory's own."""

import re
from functools import cache

import polars as pl

from quakerank.inventory.columns import Column
from quakerank.inventory.vocabulary import plain, section

_G, _FOOT, _INCH, _POUND = 9.80665, 0.3048, 0.0254, 4.4482216152605e-3
_LENGTHS = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": _FOOT, "in": _INCH}
_PSI = _POUND / _INCH**2 / 1000

# Each family's units in terms of its first. Masses count as their weight, and a ton is the metric tonne.
_FAMILIES: tuple[dict[str, float], ...] = (
    {**_LENGTHS, "km": 1000.0, "mi": 1609.344},
    {f"{unit}²": size**2 for unit, size in _LENGTHS.items()},
    {f"{unit}⁴": size**4 for unit, size in _LENGTHS.items()},
    {"kN": 1.0, "N": 1e-3, "MN": 1e3, "t": _G, "kgf": _G / 1000, "kg": _G / 1000, "kip": 1000 * _POUND, "lb": _POUND},
    {"MPa": 1.0, "N/mm²": 1.0, "kPa": 1e-3, "kN/m²": 1e-3, "kgf/cm²": _G / 100, "kg/cm²": _G / 100, "t/m²": _G / 1000}
    | {"psi": _PSI, "ksi": 1000 * _PSI},
    {"g": 1.0, "%g": 0.01, "m/s²": 1 / _G, "cm/s²": 0.01 / _G, "gal": 0.01 / _G},
    {f"{unit}/s": size for unit, size in _LENGTHS.items()},
    {"s": 1.0},
    {"°": 1.0},
    {"": 1.0, "%": 0.01},
)
_FRACTIONS = ("reinforcement_ratio", "overhang_ratio", "base_shear_coefficient")


def _key(text: str) -> str:
    return re.sub(r"[\s^*._()\[\]{}]", "", plain(text.replace("º", "°"))).replace("/sec", "/s")


@cache
def _spellings() -> dict[str, str]:
    units = {_key(unit): unit for family in _FAMILIES for unit in family if unit}
    units |= {key.replace("/", ""): unit for key, unit in units.items() if "/" in key}
    units |= {_key(word): "" for word in section("words")["unitless"]}
    return units | {_key(word): units[name] for name, others in section("unit").items() for word in others}


def unit_named(text: str) -> str | None:
    """The unit's standard spelling; "" for words such as "count" or "-" that say there is none; else None."""
    key = _key(text)
    return _spellings().get(key) if key.strip("-–—") else ""


def factor(unit: str, to: str) -> float | None:
    """What turns a value in one standard spelling into the other; None if they measure different things."""
    family = next((family for family in _FAMILIES if to in family), {})
    return family[unit] / family[to] if unit in family else None


def factor_for(unit: str, column: Column) -> float | None:
    if not unit:
        return 1.0
    return factor(unit, column.unit) if unit in units_for(column) else None


def units_for(column: Column) -> tuple[str, ...]:
    if not column.unit:
        return ("%",) if column.name in _FRACTIONS else ()
    return next(tuple(family) for family in _FAMILIES if column.unit in family)


def converted(values: pl.Series, multiplier: float) -> pl.Series:
    """Rounded, so that 12300 cm² is 1.23 m² exactly and a value on a limit stays on it."""
    return values if multiplier == 1 else (values * multiplier).round_sig_figs(13)
