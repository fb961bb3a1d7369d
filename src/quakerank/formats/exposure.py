"""Exposure models as inventories: OpenQuake's XML with its tables, such a table alone, and ESRM20's."""

import os
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import polars as pl

from quakerank.formats.inventory import read_inventory
from quakerank.formats.openquake_hazard import header_of, opening_text, read_export
from quakerank.formats.tables import Table, read_table
from quakerank.formats.xml_files import Node, read_xml
from quakerank.inventory.headers import column_named
from quakerank.inventory.model import Inventory, Source
from quakerank.inventory.options import InventoryOptions
from quakerank.messages import InputError

# Contents and business interruption do not follow a building's damage ratio.
_BUILDING_COSTS = ("structural", "nonstructural")
# For each column that the inventory reader would not find by itself, the headers that may hold it, best first.
_HEADERS = {
    "replacement_cost": ("replacement_cost", "total_repl_cost_eur", "total_repl_cost_usd"),
    "occupants": ("occupants", "occupants_per_asset", "residents", "night", "day", "transit"),
}


def read_exposure(
    source: object,
    options: InventoryOptions,
    members: object = None,
    progress: Callable[[int, int], None] | None = None,
) -> Inventory:
    """Any inventory. The columns of an exposure model are understood without a mapping."""
    path = Path(source) if isinstance(source, str | os.PathLike) else None
    if path and path.name.lower().endswith((".xml", ".xml.gz")):
        return _read_model(path, options, members)
    # A look at the first line usually saves reading a large file twice.
    start = opening_text(path) if path and path.suffix.lower() == ".csv" and path.is_file() else ""
    headers = [header.strip(' "\r') for header in re.split("[,;\t]", start.partition("\n")[0])]
    guessed = _with_exposure_columns(options, headers)
    inventory = read_inventory(source, guessed, members=members, progress=progress)
    found = _with_exposure_columns(guessed, [reading.header for reading in inventory.readings])
    return inventory if found == guessed else read_inventory(source, found, members=members)


def _with_exposure_columns(options: InventoryOptions, headers: Sequence[str]) -> InventoryOptions:
    """What the user maps or sums wins."""
    spoken_for = {*options.map, *(part for parts in options.sum.values() for part in parts)}
    free = {header.lower(): header for header in headers if header not in spoken_for}
    if "taxonomy" not in free:
        return options
    mapping, sums = dict(options.map), dict(options.sum)
    for column, names in _HEADERS.items():
        found = [free[name] for name in names if name in free]
        if found and column_named(found[0]) != column and column not in (*mapping.values(), *sums):
            mapping[found[0]] = column
    costs = [free[name] for cost in _BUILDING_COSTS for name in (cost, f"value-{cost}") if name in free]
    if costs and "replacement_cost" not in (*free, *mapping.values(), *sums):
        if len(costs) == 1:
            mapping[costs[0]] = "replacement_cost"
        else:
            sums["replacement_cost"] = costs
    return options.model_copy(update={"map": mapping, "sum": sums})


def _read_model(path: Path, options: InventoryOptions, members: object) -> Inventory:
    model, source = read_xml(path, "exposureModel")
    assets = model.one("assets")
    tables = [read_export(_beside(path, name)) for name in assets.text.split()] or [_inline_assets(assets, source)]
    cells = pl.concat([_with_total_cost(model, _renamed(model, table)) for table in tables], how="diagonal_relaxed")
    whole = replace(tables[0], cells=cells, rows=pl.concat([table.rows for table in tables]))
    inventory = read_inventory(whole, _with_exposure_columns(options, cells.columns), members=members)
    # Problems are reported by the rows of the table that holds the assets, so that comes first.
    sources = dict.fromkeys((*(table.source for table in tables), source, *inventory.sources[1:]))
    return replace(inventory, sources=tuple(sources))


def _beside(model: Path, name: str) -> Path:
    """A model may name only files in its own folder or below, so that reading one opens nothing else."""
    if not (path := model.parent / name).resolve().is_relative_to(model.parent.resolve()):
        raise InputError("exchange.exposure.outside", file=model.name, name=name)
    return path


def _inline_assets(assets: Node, source: Source) -> Table:
    assets.one("asset")
    rows = []
    for asset in assets.all("asset"):
        row = {**asset.element.attrib, **asset.one("location").element.attrib}
        row |= {cost.attribute("type"): cost.attribute("value") for cost in asset.all("costs/cost")}
        row |= {each.attribute("period"): each.attribute("occupants") for each in asset.all("occupancies/occupancy")}
        rows.append(row | {name: text for tags in asset.all("tags") for name, text in tags.element.attrib.items()})
    return replace(read_table(pl.DataFrame(rows, infer_schema_length=None)), source=source)


def _renamed(model: Node, table: Table) -> Table:
    names = {}
    for field in model.all("exposureFields/field"):
        own = field.attribute("type") if field.attribute("oq") == "value" else field.attribute("oq")
        names[own] = header_of(table, field.attribute("input"))
    copies = [table.cells[header].alias(own) for own, header in names.items()]
    replaced = [h for h in table.headers if h in names.values() or h.lower() in names]
    return replace(table, cells=table.cells.drop(replaced).hstack(copies))


def _with_total_cost(model: Node, table: Table) -> pl.DataFrame:
    """Add `replacement_cost` for the whole row, from costs that may be stated per building or per unit of area."""

    def column(name: str) -> pl.Series:
        return table.numbers(header_of(table, name))

    def whole(kind: Node, values: pl.Series) -> pl.Series:
        basis = kind.attribute("type")
        if basis == "per_area" and kind.tag == "costType":
            return values * whole(model.one("conversions").one("area"), column("area"))
        if basis not in ("aggregated", "per_asset"):
            raise InputError("exchange.exposure.basis", file=model.file, basis=basis)
        return values * column("number") if basis == "per_asset" and table.find("number") else values

    kinds = [kind for kind in model.all("conversions/costTypes/costType") if kind.get("name") in _BUILDING_COSTS]
    if len(units := sorted({kind.get("unit") for kind in kinds})) > 1:
        raise InputError("exchange.exposure.currencies", file=model.file, units=units)
    costs = [whole(kind, column(kind.get("name"))) for kind in kinds]
    return table.cells.with_columns(replacement_cost=sum(costs[1:], costs[0])) if costs else table.cells
