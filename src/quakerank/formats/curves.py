"""Whatever `assess` is given, as one row per curve: bilinear parameters, recorded points, or a plain inventory."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import polars as pl

from quakerank.capacity.curves import with_buildings
from quakerank.capacity.fitting import Fit
from quakerank.capacity.parameters import bilinear_parameters, is_curve_column, split_header
from quakerank.formats import curves_opensees
from quakerank.formats.curves_points import ROLES, holds_points, own_headers, read_points, role_of
from quakerank.formats.curves_raw import fitted_curves, one_row_per_curve
from quakerank.formats.examples import PREFIX
from quakerank.formats.inventory import read_inventory
from quakerank.formats.readers.opening import opened
from quakerank.formats.tables import Table, read_table
from quakerank.inventory.headers import column_named
from quakerank.inventory.ids import duplicate_ids
from quakerank.inventory.model import Inventory, Source
from quakerank.inventory.plan import Heading
from quakerank.inventory.problems import gathered
from quakerank.inventory.units import unit_named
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
    path = Path(source) if isinstance(source, str | os.PathLike) else None
    if reactions:
        table, other = _recorders(path, reactions, settings)
        return _of_points(table, {header: header for header in table.headers}, settings, members, other)
    if isinstance(source, Inventory):
        return _of_parameters(source, settings)
    if isinstance(source, str) and source.startswith(PREFIX):
        return _of_parameters(_inventory(source, (), {}, settings, members), settings)
    if path and path.suffix.lower() == curves_opensees.EXTENSION and path.exists():
        raise InputError("assess.opensees.needs_reactions", file=path.name)

    def recognise(header: str) -> str | None:
        return role_of(header) or column_named(header) or settings.map.get(header)

    with opened(source, settings.read, recognise) as file:
        name, headings = file.name, file.sheet.headings
    ours = own_headers([heading.header for heading in headings], settings.map, name)
    if holds_points([heading.header for heading in headings], ours, name):
        return _of_points(read_table(source, settings.read, recognise), ours, settings, members)
    return _of_parameters(_inventory(source, headings, ours, settings, members), settings)


def _recorders(roof: Path | None, reactions: Path, settings: Settings) -> tuple[Table, Source]:
    if roof is None:
        raise InputError("assess.opensees.needs_file")
    read = curves_opensees.read_recorders(roof, reactions)
    # OpenSees has no units, and a wrong guess would move the curve by a factor of up to a thousand.
    if not {"roof_displacement", "base_shear"} <= settings.units.keys():
        raise InputError("assess.opensees.needs_units", file=roof.name)
    return read


def _of_points(table: Table, ours: Mapping[str, str], settings: Settings, members: object, *others: Source) -> Curves:
    points = read_points(table, ours, settings.units)
    buildings, positions = one_row_per_curve(table, ours, settings)
    headings = [Heading(header, header, table.units.get(header, "")) for header in buildings.headers]
    kept = {name: header for name, header in ours.items() if header in buildings.headers} | {"direction": "direction"}
    settings = settings.model_copy(update={"map": {key: name for key, name in settings.map.items() if name != "id"}})
    inventory = _inventory(buildings, headings, kept, settings, members)
    given = _of_parameters(replace(inventory, sources=(*inventory.sources, *others)), settings)
    curves, inventory, fits = fitted_curves(given.table, given.inventory, points, positions, settings)
    return Curves(curves, inventory, fits, (points.units,))


def _inventory(
    source: object, headings: Sequence[Heading], ours: Mapping[str, str], settings: Settings, members: object
) -> Inventory:
    """The inventory, with the columns of its curves in `extra` under their own names and units."""

    def is_theirs(name: str) -> bool:
        return not is_curve_column(name) and name not in ROLES

    ours = {name: header for name, header in ours.items() if is_curve_column(name)}
    theirs = {
        "set": {name: given for name, given in settings.set.items() if not is_curve_column(name)},
        "units": {name: unit for name, unit in settings.units.items() if is_theirs(name)},
        "map": {key: name for key, name in settings.map.items() if is_theirs(name)} | dict.fromkeys(ours.values(), ""),
    }
    inventory = read_inventory(source, settings.model_copy(update=theirs), members)
    below = {heading.header: heading.unit for heading in headings if unit_named(heading.unit) != ""}
    units = {
        name: settings.units.get(name) or below.get(header) or split_header(header)[1] for name, header in ours.items()
    }
    names = {ours[name]: f"{name} ({unit.strip('()[]')})" if unit else name for name, unit in units.items()}
    outranked = [name for name in inventory.extra.columns if name not in names and split_header(name)[0] in ours]
    return replace(inventory, extra=inventory.extra.drop(outranked).rename(names, strict=False))


def _with_set_values(inventory: Inventory, settings: Settings) -> Inventory:
    """Apply `--set` to the columns of a curve."""
    columns = {column.name: column for column in inventory.extra}
    headers = {split_header(header)[0]: header for header in columns}
    for name in filter(is_curve_column, settings.set):
        header = headers.get(name, name)
        if split_header(header)[1] not in ("", "s", "m"):
            raise InputError("assess.set_in_other_unit", name=name, header=header)
        cells = columns.get(header, pl.repeat(None, len(inventory), eager=True))
        columns[header] = cells.cast(pl.String).fill_null(str(settings.set[name])).alias(header)
    return replace(inventory, extra=pl.DataFrame(list(columns.values())))


def _of_parameters(inventory: Inventory, settings: Settings) -> Curves:
    inventory = _with_set_values(inventory, settings)
    parameters = bilinear_parameters(inventory)
    table = with_buildings(parameters.table, inventory)
    problems = [inventory.problems]
    if table.height == len(inventory) and table["direction"].count():
        # An id is meant to come once for each direction.
        labels = table.select(pl.concat_str("id", "direction", separator=" ", ignore_nulls=True)).to_series()
        problems = [
            problems[0].filter(pl.col("code") != "problems.duplicate_id"),
            *duplicate_ids(labels, inventory.rows),
        ]
    extra = inventory.extra.drop(parameters.headers)
    return Curves(table, replace(inventory, problems=gathered([*problems, parameters.problems]), extra=extra))
