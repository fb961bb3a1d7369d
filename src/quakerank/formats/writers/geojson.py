"""GeoJSON (RFC 7946): one point per row, and a null geometry where the row has no coordinates."""

import json
from pathlib import Path

import polars as pl

from quakerank.formats.writers.content import Content, coordinates, flat

_ROWS_AT_ONCE = 50_000


def write(path: Path, content: Content) -> None:
    provenance = json.dumps(content.provenance.as_dict())
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write(f'{{"type":"FeatureCollection","provenance":{provenance},"features":[')
        for position, rows in enumerate(content.table.iter_slices(_ROWS_AT_ONCE)):
            file.write(",\n" if position else "\n")
            file.write(_features(rows).str.join(",\n").item())
        file.write("\n]}\n")


def _features(rows: pl.DataFrame) -> pl.Series:
    point = pl.struct(type=pl.lit("Point"), coordinates=pl.concat_list("longitude", "latitude"))
    feature = pl.struct(
        type=pl.lit("Feature"),
        geometry=pl.when(pl.col("longitude").is_not_null()).then(point),
        properties=flat(rows).to_struct(),
    )
    return coordinates(rows).select(feature.struct.json_encode()).to_series()
