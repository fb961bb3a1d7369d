"""The observed damage of an inventory, and the column that divides it into earthquakes or districts."""

import difflib
import shlex
from collections.abc import Iterable

import numpy as np
import polars as pl
from numpy.typing import NDArray

from quakerank.inventory.columns import DAMAGE_STATES
from quakerank.inventory.model import Inventory
from quakerank.messages import InputError, Message

UNKNOWN = -1
MOST_PARTS = 100
_CODES_SHOWN = 12


def damage_levels(inventory: Inventory) -> NDArray[np.intp]:
    """Each building's position in DAMAGE_STATES, or UNKNOWN."""
    if inventory.unmapped_damage:
        raise _unmapped(inventory)
    if "damage" not in inventory.table.columns:
        raise InputError("evidence.no_damage", file=inventory.name, states=DAMAGE_STATES)
    levels = inventory.table["damage"].to_physical().cast(pl.Int64).fill_null(UNKNOWN).to_numpy()
    if (levels == UNKNOWN).all():
        raise InputError("evidence.blank_damage", file=inventory.name)
    return levels


def _unmapped(inventory: Inventory) -> InputError:
    codes = sorted(inventory.unmapped_damage, key=lambda code: (len(code), code))[:_CODES_SHOWN]
    # A full stop or an equals sign would end the key, so such a code can be named in a config file only.
    flags = [f"--option {shlex.quote(f'damage_codes.{code}=STATE')}" for code in codes if not set(code) & set(".=")]
    return InputError(
        "evidence.unmapped" if len(flags) == len(codes) else "evidence.unmapped_config",
        file=inventory.name,
        codes=[*codes, *(["…"] if len(inventory.unmapped_damage) > len(codes) else [])],
        flags=" ".join(flags),
        entries=[f'"{code}" = "STATE"' for code in codes],
        states=DAMAGE_STATES,
        code=flags[-1].replace("STATE", "severe") if flags else "",
    )


def state_counts(levels: NDArray[np.intp]) -> list[Message]:
    counts = np.bincount(levels[levels != UNKNOWN], minlength=len(DAMAGE_STATES))
    return [
        Message("evidence.counted", name=Message(f"common.damage.{state}"), count=int(count))
        for state, count in zip(DAMAGE_STATES, counts, strict=True)
        if count
    ]


def unknown_column(inventory: Inventory, name: str, others: Iterable[str] = ()) -> InputError:
    present = list(dict.fromkeys([*inventory.table.columns, *inventory.extra.columns, *others]))
    close = difflib.get_close_matches(name, present) or present[:15]
    return InputError("evidence.unknown_column", file=inventory.name, name=name, close=close)


def column_named(inventory: Inventory, name: str) -> str:
    """What the inventory calls a column that the user may have named by its header."""
    read_as = {reading.header: reading.column for reading in inventory.readings}
    if name in inventory.table.columns or name in inventory.extra.columns:
        return name
    alike = (header for header in inventory.extra.columns if header.casefold() == name.casefold())
    return read_as.get(name) or next(alike, name)


def parts_by(inventory: Inventory, name: str) -> dict[str | None, NDArray[np.bool_]]:
    """The buildings under each value of a column, in the order of the values. None stands for its blanks."""
    name = column_named(inventory, name)
    found = [column for column in (*inventory.table, *inventory.extra) if column.name == name]
    if not found or found[0].dtype.is_nested() or found[0].dtype == pl.Object:
        raise unknown_column(inventory, name)
    cells = found[0].alias("cell")
    if cells.dtype == pl.String:
        cells = cells.str.strip_chars().replace("", None)
    cells = cells.fill_nan(None) if cells.dtype.is_float() else cells
    values = cells.drop_nulls().unique().sort()
    if len(values) > MOST_PARTS:
        raise InputError("evidence.too_many_parts", file=inventory.name, name=name, count=len(values), most=MOST_PARTS)
    parts: dict[str | None, NDArray[np.bool_]] = {
        f"{value:.12g}" if isinstance(value, float) else str(value): (cells == value).fill_null(False).to_numpy()
        for value in values
    }
    return parts | ({None: cells.is_null().to_numpy()} if cells.has_nulls() else {})
