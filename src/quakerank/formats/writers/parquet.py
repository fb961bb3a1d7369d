"""Parquet, with the provenance as JSON under the metadata key `quakerank`."""

import json
from pathlib import Path

from quakerank.formats.writers.content import Content


def write(path: Path, content: Content) -> None:
    metadata = {"quakerank": json.dumps(content.provenance.as_dict())}
    with path.open("wb") as file:
        # Scores hardly compress: Zstandard takes nearly three times as long for a file about an eighth smaller.
        content.table.write_parquet(file, compression="snappy", metadata=metadata)
