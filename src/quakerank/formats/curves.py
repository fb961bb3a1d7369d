"""Whatever `assess` is given, as one row per curve: bilinear parameters, recorded points, or a plain inventory."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import polars as pl

from quakerank.capacity.curves import with_buildings
from quakerank.capacity.fitting import Fit
from quakerank.capacity.parameters import CURVE, bilinear_parameters, is_curve_column, split_header
from quakerank.formats import curves_opensees
from quakerank.formats.curves_points import ROLES, find_header, holds_points, read_points
from quakerank.formats.curves_raw import fitted_curves, one_row_per_curve
from quakerank.formats.inventory import read_inventory
from quakerank.formats.tables import Table, read_table
from quakerank.inventory.model import Inventory, Source
from quakerank.messages import InputError, Message
from quakerank.settings import Settings


@dataclass(frozen=True)
class Curves:
    """`table` is what `assess_curves` reads, with `index` into the inventory. `fits` is by row of the table."""

    table: pl.DataFrame
    inventory: Inventory
    fits: Mapping[int, Fit] = field(default_factory=dict)
    notes: tuple[Message, ...] = ()


def read_curves(source: object, settings: Settings, reactions: Path | None = None, members: object = None) -> Curves:
    """Read a file or frame. With `reactions`, the source is an OpenSees recorder of the roof's displacement."""
    is_example = isinstance(source, str) and source.startswith("example:")
    if not reactions and (isinstance(source, Inventory) or is_example):
        inventory = source if isinstance(source, Inventory) else read_inventory(source, _theirs(settings), members)
        return _of_parameters(_with_own_settings(inventory, settings))
    table, others = _read(source, settings, reactions)
    table = _with_own_names(table, settings)
    if not holds_points(table):
        return _of_parameters(_as_inventory(table, settings, members))
    points = read_points(table, settings.units)
    buildings, rows = one_row_per_curve(table)
    inventory = _as_inventory(buildings, settings, members)
    given = _of_parameters(replace(inventory, sources=(*inventory.sources, *others)))
    curves, inventory, fits = fitted_curves(given.table, given.inventory, points, rows, settings)
    return Curves(curves, inventory, fits, (points.units,))


def _read(source: object, settings: Settings, reactions: Path | None) -> tuple[Table, tuple[Source, ...]]:
    path = Path(source) if isinstance(source, str | os.PathLike) else None
    if reactions is None:
        if path and path.suffix.lower() == curves_opensees.EXTENSION and path.exists():
            raise InputError("assess.opensees.needs_reactions", file=path.name)
        return read_table(source, settings.read), ()
    if path is None:
        raise InputError("assess.opensees.needs_file")
    table, other = curves_opensees.read_recorders(path, reactions)
    # OpenSees has no units, and a wrong guess would move the curve by a factor of up to a thousand.
    if not {"roof_displacement", "base_shear"} <= settings.units.keys():
        raise InputError("assess.opensees.needs_units", file=path.name)
    return table, (other,)


def _is_ours(name: str) -> bool:
    return is_curve_column(name) or name in ROLES


def _theirs(settings: Settings) -> Settings:
    """The settings without what concerns the columns of a curve, which the inventory reader does not know."""
    return settings.model_copy(
        update={
            "set": {name: given for name, given in settings.set.items() if not is_curve_column(name)},
            "units": {name: unit for name, unit in settings.units.items() if not _is_ours(name)},
            "map": {header: name for header, name in settings.map.items() if not _is_ours(name)},
        }
    )


def _with_own_names(table: Table, settings: Settings) -> Table:
    """Apply `--map` to the columns of a curve, and give a column of directions its usual name."""
    wanted = {header: name for header, name in settings.map.items() if _is_ours(name)}
    names = {}
    for header, name in wanted.items():
        found = header if header in table.headers else table.find(header)
        if found is None:
            raise InputError("assess.no_header", file=table.name, name=header, headers=list(table.headers[:12]))
        names[found] = name
    if "direction" not in names.values() and (direction := find_header(table, "direction")):
        names.setdefault(direction, "direction")
    units = {names.get(header, header): unit for header in table.headers if (unit := table.unit(header))}
    replaced = [name for name in names.values() if name in table.headers and name not in names]
    return replace(table, cells=table.cells.drop(replaced).rename(names), units=units)


def _as_inventory(table: Table, settings: Settings, members: object) -> Inventory:
    """The table as an inventory whose `extra` holds the columns of its curves, each with its unit in its header."""
    ours = {header: name for header in table.headers if is_curve_column(name := split_header(header)[0])}
    units = {header: settings.units.get(name) or table.unit(header) for header, name in ours.items()}
    cells = [
        table.cells[header].alias(f"{ours[header]} ({unit})" if unit else ours[header])
        for header, unit in units.items()
    ]
    rest = table.cells.drop(ours)
    rest = rest if rest.width else pl.DataFrame({"id": pl.int_range(1, len(table) + 1, eager=True)})
    inventory = read_inventory(rest, _theirs(settings), members)
    inventory = replace(inventory, rows=table.rows, sources=(table.source, *inventory.sources[1:]))
    extra = pl.DataFrame([*inventory.extra, *{column.name: column for column in cells}.values()])
    return _with_own_settings(replace(inventory, extra=extra), settings)


def _with_own_settings(inventory: Inventory, settings: Settings) -> Inventory:
    """Apply `--set` to the columns of a curve."""
    columns: dict[str, Any] = {column.name: column for column in inventory.extra}
    headers = {split_header(header)[0]: header for header in columns}
    for name, given in settings.set.items():
        if is_curve_column(name):
            header = headers.get(name, name)
            cells = (
                columns[header].cast(pl.String) if header in columns else pl.repeat(None, len(inventory), eager=True)
            )
            columns[header] = cells.cast(pl.String).fill_null(str(given)).alias(header)
    return replace(inventory, extra=pl.DataFrame(list(columns.values())))


def _of_parameters(inventory: Inventory) -> Curves:
    parameters = bilinear_parameters(inventory)
    table = with_buildings(parameters.table, inventory)
    if parameters.headers and "problems" in inventory.extra.columns:
        # A blank that an earlier run explains is an analysis that failed, and no mean curve may stand in for it.
        blank = pl.all_horizontal(pl.col(CURVE).is_null())
        causes = inventory.extra["problems"].cast(pl.String).gather(table["index"])
        table = table.with_columns(fault=pl.when(blank).then(causes))
    problems = pl.concat([inventory.problems, parameters.problems]).sort("index", maintain_order=True)
    return Curves(table, replace(inventory, problems=problems, extra=inventory.extra.drop(parameters.headers)))
