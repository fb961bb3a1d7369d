"""One building with some values typed afresh. They pass through the same reader, and checks, as the cells of a file."""

import re
from collections.abc import Mapping
from dataclasses import replace

import polars as pl

from quakerank.formats.inventory import read_inventory
from quakerank.inventory.columns import COLUMNS
from quakerank.inventory.model import Inventory, Source
from quakerank.inventory.numbers import reads_two_ways
from quakerank.inventory.options import InventoryOptions
from quakerank.inventory.outdated import Value, followers
from quakerank.inventory.problems import gathered, problems_at

# Up to here nobody groups thousands, so "1.250" and "1,250" can only be decimals.
_NEVER_GROUPED = 2000


def typed_building(values: Mapping[str, Value], name: str) -> Inventory:
    """A building that stands in no file."""
    return replace(_read({"id": "1", **_without_blank_id(values)}), sources=(Source(name),))


def edited_building(building: Inventory, edits: Mapping[str, Value]) -> tuple[Inventory, dict[str, Value]]:
    """The inventory of one building after the edits, and the other values that had to follow them."""
    if not (edits := _without_blank_id(edits)):
        return building, {}
    before = building.table.row(0, named=True)
    understood = _read({"id": before["id"], **edits}).table.row(0, named=True)
    followed = followers(before, {name: understood.get(name) for name in edits})
    after = _read({**before, **followed, **edits})
    # What only the file could show, such as a cell that was no number, holds until that value is typed afresh.
    rechecked = _read(before).problems
    standing = building.problems.join(rechecked, on=("column", "code"), how="anti")
    problems = gathered([standing.filter(~pl.col("column").is_in(list(edits))), after.problems])
    return replace(building, table=after.table, problems=problems), followed


def _without_blank_id(values: Mapping[str, Value]) -> dict[str, Value]:
    return {name: value for name, value in values.items() if name != "id" or value}


def _read(values: Mapping[str, Value]) -> Inventory:
    cells = {name: [cell] for name, value in values.items() if (cell := _cell(name, value)) not in (None, "")}
    # One row never settles a decimal mark, and the reader would refuse the whole building for it.
    unsure = {name: cells.pop(name)[0] for name in list(cells) if _reads_two_ways(name, cells[name][0])}
    building = read_inventory(pl.DataFrame(cells), InventoryOptions())
    problems = (
        problems_at(pl.Series([0]), name, "app.sheet.two_readings", str(typed)) for name, typed in unsure.items()
    )
    return replace(building, problems=gathered([building.problems, *problems]))


def _reads_two_ways(name: str, cell: Value) -> bool:
    return COLUMNS[name].kind == "number" and isinstance(cell, str) and reads_two_ways(pl.Series([cell])).item()


def _cell(name: str, value: Value) -> Value:
    high = COLUMNS[name].high
    if isinstance(value, str) and high and high <= _NEVER_GROUPED and re.fullmatch(r"\s*-?[0-9]+[.,][0-9]+\s*", value):
        return float(value.replace(",", "."))
    return value
