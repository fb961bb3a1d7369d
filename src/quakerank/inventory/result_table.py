"""A command's results, side by side with the inventory that they came from."""

from collections.abc import Container, Iterable

import polars as pl

from quakerank.inventory.columns import COLUMNS
from quakerank.inventory.model import Inventory

IDENTITY = ("id", "name")


def identity(inventory: Inventory) -> list[pl.Series]:
    return [inventory.table[name] for name in IDENTITY if name in inventory.table]


def free_name(name: str, taken: Container[str]) -> str:
    """`taken` is case-folded, because workbooks and GeoPackages tell no names apart by case."""
    while name.casefold() in taken:
        name = f"input_{name}"
    return name


def with_inputs(results: Iterable[pl.Series], inventory: Inventory) -> pl.DataFrame:
    """The results, then each column of the inventory that is not already among them, under a name that is free."""
    columns = {series.name: series for series in results}
    taken = {name.casefold() for name in columns}
    for series in (*(inventory.table[name] for name in COLUMNS if name in inventory.table), *inventory.extra):
        if series.name in COLUMNS and series.name in columns and series.equals(columns[series.name]):
            continue
        name = free_name(series.name, taken)
        columns[name] = series
        taken.add(name.casefold())
    return pl.DataFrame(columns)
