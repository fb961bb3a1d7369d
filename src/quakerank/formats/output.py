"""Saving a result in the format that its file name asks for."""

from collections.abc import Callable, Mapping
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import polars as pl

from quakerank.formats.atomic import atomic_path
from quakerank.formats.provenance import Provenance
from quakerank.formats.writers.content import Content
from quakerank.messages import InputError

# Each extension's module in `writers`, imported only when it is asked for.
WRITERS = {
    ".csv": "delimited",
    ".tsv": "delimited",
    ".xlsx": "workbook",
    ".parquet": "parquet",
    ".json": "records",
    ".geojson": "geojson",
    ".gpkg": "geopackage",
}


def check_format(path: Path) -> None:
    """Refuse, before any work is done, a file name that cannot be written."""
    extension = path.suffix.lower()
    if extension in (".html", ".htm"):
        raise InputError("writing.html_output", file=str(path))
    if extension not in WRITERS:
        raise InputError("writing.unknown_format", file=str(path), extensions=list(WRITERS))
    if extension == ".gpkg" and not find_spec("pyogrio"):
        raise InputError("writing.needs_gis", file=str(path))


def write_result(
    path: Path,
    table: pl.DataFrame,
    provenance: Provenance,
    *,
    sheets: Callable[[], Mapping[str, pl.DataFrame]] = dict,
    document: Callable[[], Mapping[str, Any] | None] = lambda: None,
) -> None:
    """Write the whole file or nothing. `sheets` is called only for a workbook, and `document` only for JSON."""
    check_format(path)
    writer = import_module(f"quakerank.formats.writers.{WRITERS[path.suffix.lower()]}")
    with atomic_path(path, provenance.paths) as scratch:
        writer.write(scratch, Content(str(path), table, provenance, sheets, document))
