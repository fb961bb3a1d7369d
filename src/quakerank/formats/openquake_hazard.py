"""OpenQuake's CSV files of shaking: ground-motion fields with their sites, and hazard curves."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import polars as pl

from quakerank.formats.file_bytes import first_bytes, unicode_text
from quakerank.formats.tables import Table, read_table
from quakerank.hazard.curves import HazardCurves
from quakerank.hazard.fields import SiteFields
from quakerank.hazard.intensity import MMI, PGV, measure_named
from quakerank.hazard.sites import Places
from quakerank.inventory.model import Source
from quakerank.inventory.remarks import Array, Index, Mask
from quakerank.messages import InputError, Message

MOST_CELLS = 200_000_000
_SITE_NAMES = ("custom_site_id", "site_id", "sid")
_HEADER = re.compile(
    r"(gmv_|poe-).+|(custom_)?site_id|event_id|[es]?id|lon|lat|taxonomy|conversion|weight", re.IGNORECASE
)
# Beyond these a value is in another unit, such as percent of g or cm/s².
_LARGEST = {MMI: 15.0, PGV: 5000.0}
_LARGEST_ACCELERATION = 50.0


def opening_text(path: Path) -> str:
    return unicode_text(first_bytes(path, 65_536))


def read_export(path: Path) -> Table:
    """A table that may begin with the engine's comment line."""
    table = read_table(path, recognise=lambda header: header if _HEADER.fullmatch(header.strip()) else None)
    if not len(table):
        raise InputError("exchange.table.empty", file=table.name)
    return table


def header_of(table: Table, *names: str) -> str:
    if header := table.find(*names):
        return header
    raise InputError("exchange.table.no_column", file=table.name, names=names, headers=table.headers[:12])


def bounded(table: Table, header: str, low: float, high: float) -> Array:
    numbers = table.numbers(header, required=True).to_numpy()
    for index in np.flatnonzero(~((numbers >= low) & (numbers <= high)))[:1]:
        cause = Message("exchange.table.out_of_range", value=numbers[index], low=low, high=high)
        raise table.error(int(index), header, cause)
    return numbers


def keys_of(table: Table, header: str) -> pl.Series:
    """A whole number is the same key with or without a decimal point."""
    keys = table.texts(header).str.replace(r"^(\d+)\.0+$", "$1")
    _refuse(table, header, keys.is_null().to_numpy(), Message("exchange.table.blank"))
    return keys


def _refuse(table: Table, header: str, faulty: Mask, cause: Message) -> None:
    if faulty.any():
        raise table.error(int(faulty.argmax()), header, cause)


def _places(table: Table) -> Places:
    longitude = bounded(table, header_of(table, "lon", "longitude"), -180, 360)
    return Places(longitude, bounded(table, header_of(table, "lat", "latitude"), -90, 90))


def read_fields(field_path: Path, sites_path: Path) -> tuple[SiteFields, list[Source], list[Message]]:
    values, sites = read_export(field_path), read_export(sites_path)
    headers = {measure_named(header[4:]): header for header in values.headers if header.lower().startswith("gmv_")}
    if not headers:
        raise InputError("exchange.table.no_column", file=values.name, names=["gmv_PGA"], headers=values.headers[:12])
    site = _site_positions(values, sites)
    event_header = values.find("eid", "event_id")
    event = keys_of(values, event_header).rank("dense").to_numpy() - 1 if event_header else np.zeros(len(values), int)
    shape = (len(sites), int(event.max()) + 1)
    if shape[0] * shape[1] * len(headers) > MOST_CELLS:
        raise InputError("exchange.field.too_large", file=values.name, sites=shape[0], events=shape[1], most=MOST_CELLS)
    repeated = ~pl.Series(site * shape[1] + event).is_first_distinct().to_numpy()
    _refuse(values, header_of(values, *_SITE_NAMES), repeated, Message("exchange.field.repeated"))
    rows_at_site = np.bincount(site, minlength=len(sites))
    levels = {}
    for measure, header in headers.items():
        levels[measure] = np.where(rows_at_site[:, None] > 0, np.zeros(shape), np.nan)
        levels[measure][site, event] = bounded(values, header, 0, _LARGEST.get(measure, _LARGEST_ACCELERATION))
    absent = int((shape[1] - rows_at_site[rows_at_site > 0]).sum())
    notes = [Message("exchange.field.absent", file=values.name, count=absent)] if absent else []
    return SiteFields(_places(sites), levels), [values.source, sites.source], notes


def _site_positions(values: Table, sites: Table) -> Index:
    header = header_of(values, *_SITE_NAMES)
    own_header = header_of(sites, *(_SITE_NAMES if header.lower().startswith("custom") else _SITE_NAMES[::-1]))
    names = keys_of(sites, own_header)
    _refuse(sites, own_header, ~names.is_first_distinct().to_numpy(), Message("exchange.field.repeated_site"))
    positions = pl.int_range(len(names), eager=True)
    site = keys_of(values, header).replace_strict(names, positions, default=None, return_dtype=pl.Int64)
    _refuse(values, header, site.is_null().to_numpy(), Message("exchange.field.unknown_site", file=sites.name))
    return site.to_numpy()


def read_hazard_curves(paths: Sequence[Path]) -> tuple[list[HazardCurves], list[Source], list[Message]]:
    """One file for each measure, all of the same sites."""
    curves, sources, notes = [], [], []
    for path in paths:
        table = read_export(path)
        found, warnings = _hazard_curves(table, opening_text(path))
        curves.append(found)
        sources.append(table.source)
        notes += warnings
    places = [np.array([each.sites.longitude, each.sites.latitude]) for each in curves]
    if len({each.measure for each in curves}) < len(curves) or not all(np.array_equal(p, places[0]) for p in places):
        raise InputError("exchange.hazard.mismatch", files=[source.name for source in sources])
    return curves, sources, notes


def _hazard_curves(table: Table, comment: str) -> tuple[HazardCurves, list[Message]]:
    named = {header: re.fullmatch(r"poe-(\d*\.?\d+(?:e-?\d+)?)", header.strip().lower()) for header in table.headers}
    headers = dict(sorted((float(match[1]), header) for header, match in named.items() if match))
    if len(headers) < 2 or min(headers) <= 0:
        raise InputError("exchange.hazard.no_levels", file=table.name, headers=table.headers[:12])
    years = re.search(r"investigation_time=\s*(\d*\.?\d+)", comment, re.IGNORECASE)
    measure = re.search(r"""\bimt=['"]*([^'",;\s]+)""", comment, re.IGNORECASE)
    if not years or not measure or not float(years[1]):
        raise InputError("exchange.hazard.no_comment", file=table.name)
    exceeded = np.column_stack([bounded(table, header, 0, 1) for header in headers.values()])
    for position, header in enumerate(list(headers.values())[1:]):
        rises = exceeded[:, position + 1] > exceeded[:, position] * (1 + 1e-6)
        _refuse(table, header, rises, Message("exchange.hazard.rises"))
    levels = np.array(list(headers))
    with np.errstate(divide="ignore"):
        rates = -np.log1p(-np.minimum.accumulate(exceeded, axis=1)) / float(years[1])
    notes = []
    if (certain := exceeded == 1).any():
        level = levels[certain.any(axis=0)].max()
        notes.append(Message("exchange.hazard.certain", file=table.name, count=int(certain[:, 0].sum()), level=level))
    if (never := exceeded == 0).any():
        level = levels[never.any(axis=0)].min()
        notes.append(Message("exchange.hazard.zeros", file=table.name, count=int(never[:, -1].sum()), level=level))
    return HazardCurves(measure_named(measure[1]), _places(table), levels, rates), notes
