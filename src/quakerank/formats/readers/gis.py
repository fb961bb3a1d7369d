"""GeoPackage and Shapefile, through the optional pyogrio."""

import math
import re
import warnings
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import polars as pl

from quakerank.formats.readers import limits
from quakerank.formats.readers.choosing import choose_sheet, named_sheet
from quakerank.formats.readers.file import UserFile
from quakerank.formats.readers.frames import Typed, from_objects, typed_sheet
from quakerank.formats.readers.layout import familiarity
from quakerank.formats.readers.places import with_places
from quakerank.formats.readers.sheet import Recogniser, Remarks, Sheet
from quakerank.inventory.columns import COLUMNS
from quakerank.inventory.options import ReadOptions
from quakerank.messages import InputError, Message

# A shapefile cuts names to ten letters, and numbers those that then clash: wall_area_, wall_are_1.
_NAME_LENGTH = 10
_NUMBERED = re.compile(r"(.{8})_\d")


def read_gis(file: UserFile, options: ReadOptions, recognise: Recogniser | None) -> Sheet:
    try:
        import pyogrio
    except ImportError as error:
        raise InputError("reading.needs_gis", file=file.name) from error
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return _read_layer(pyogrio, file, options, recognise)
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, UnicodeError, LookupError) as error:
        raise InputError("reading.bad_gis", file=file.name, cause=str(error).partition("\n")[0]) from error


def _read_layer(pyogrio: Any, file: UserFile, options: ReadOptions, recognise: Recogniser | None) -> Sheet:
    path, remarks = str(file.path.resolve()), Remarks()
    if file.head.startswith(b"PK"):
        inner = next(entry.filename for entry in file.zipped() if entry.filename.lower().endswith(".shp"))
        path = f"/vsizip/{{{path}}}/{inner.rpartition('/')[0]}"
    layers = {name: pyogrio.read_info(path, layer=name) for name, _ in pyogrio.list_layers(path)}
    if not layers:
        raise InputError("reading.empty_file", file=file.name)
    if options.sheet is None:
        merits = {name: familiarity([list(info["fields"])], recognise) for name, info in layers.items()}
        layer = choose_sheet(merits, remarks)
    else:
        layer = named_sheet(options.sheet, list(layers), file.name)
    info = layers[layer]
    is_shapefile = info["driver"] == "ESRI Shapefile"
    if is_shapefile and not len(info["fields"]):
        raise InputError("reading.no_attributes", file=file.name)
    limits.check_shape(file.name, info["features"], len(info["fields"]))
    encoding = options.encoding if is_shapefile else None
    meta, _, _, fields = pyogrio.raw.read(
        path, layer=layer, read_geometry=False, encoding=encoding, datetime_as_string=True
    )
    labels = _restored(list(meta["fields"]), remarks) if is_shapefile else meta["fields"]
    columns = {label: _typed(values) for label, values in zip(labels, fields, strict=True)}
    if info["geometry_type"] and info["features"]:
        west, south, east, north = pyogrio.read_bounds(path, layer=layer)[1]
        centres = zip(((west + east) / 2).tolist(), ((south + north) / 2).tolist(), strict=True)
        points = [None if math.isnan(x) else (x, y) for x, y in centres]
        columns = with_places(columns, points, info["crs"], file.name, remarks)
    sheet = typed_sheet(list(columns), list(columns.values()), 1, file.name)
    sheet.remarks = remarks
    return sheet


def _typed(values: Any) -> Typed:
    return (pl.Series(values, nan_to_null=True), None) if values.dtype.kind in "biuf" else from_objects(values.tolist())


def _restored(labels: Sequence[str], remarks: Remarks) -> list[str]:
    """Standard names in place of their cut forms. Names that were cut alike are taken in their standard order."""
    families: dict[str, list[str]] = defaultdict(list)
    for label in labels:
        numbered = _NUMBERED.fullmatch(label.lower())
        stems = [stem for stem in families if numbered and stem.startswith(numbered[1])]
        if len(label) == _NAME_LENGTH and label not in COLUMNS:
            families[stems[-1] if stems else label.lower()].append(label)
    names: dict[str, str] = {}
    for stem, cut in families.items():
        whole = [name for name in COLUMNS if name.startswith(stem) and name not in labels]
        pair = [name for name in whole if name.endswith(("_x", "_y"))]
        if len(cut) == 1 and (len(whole) == 1 or stem == "soft_store"):
            names[cut[0]] = whole[0]
        elif len(cut) == len(pair) == 2:
            names |= zip(cut, pair, strict=True)
        elif stem == "column_are" and len(cut) <= len(whole):
            names |= zip(cut, whole, strict=False)
    if names:
        pairs = [f"{cut} → {name}" for cut, name in names.items()]
        remarks.warnings.append(Message("reading.cut_names", names=pairs))
    return [names.get(label, label) for label in labels]
