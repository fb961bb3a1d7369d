"""Parquet, with the provenance as JSON under the metadata key `quakerank`."""

import json
from pathlib import Path

import polars as pl

from quakerank.formats.writers.content import Content
from quakerank.messages import InputError


def write(path: Path, content: Content) -> None:
    metadata = {"quakerank": json.dumps(content.provenance.as_dict())}
    try:
        with path.open("wb") as file:
            # Scores hardly compress: Zstandard takes nearly three times as long for a file about an eighth smaller.
            content.table.write_parquet(file, compression="snappy", metadata=metadata)
    except pl.exceptions.ComputeError as error:
        # This is how Polars reports a full disk here.
        raise InputError("writing.broke_off", file=content.file, cause=str(error)) from error
