"""Parquet, with the provenance as JSON under the metadata key `quakerank`."""

import json
from pathlib import Path

from quakerank.formats.writers.content import Content


def write(path: Path, content: Content) -> None:
    with path.open("wb") as file:
        content.table.write_parquet(file, metadata={"quakerank": json.dumps(content.provenance.as_dict())})
