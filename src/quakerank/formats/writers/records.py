"""JSON: a list of records, or the command's own document with its provenance."""

import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import polars as pl

from quakerank.formats.writers.content import Content, flat


def write(path: Path, content: Content) -> None:
    document = content.document()
    with path.open("wb") as file:
        if document is None:
            flat(content.table).write_json(file)
        else:
            whole = _plain({**document, "provenance": content.provenance.as_dict()})
            file.write(json.dumps(whole, indent=2, ensure_ascii=False, allow_nan=False).encode(errors="replace"))
        file.write(b"\n")


def _plain(value: Any) -> Any:
    """Python's own types, with null for NaN and infinity."""
    if isinstance(value, pl.DataFrame):
        return _plain(value.to_dicts())
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | pl.Series):
        return [_plain(item) for item in value]
    if hasattr(value, "tolist"):
        return _plain(value.tolist())
    return None if isinstance(value, float) and not math.isfinite(value) else value
