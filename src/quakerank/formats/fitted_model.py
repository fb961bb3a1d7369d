"""The JSON file of a fitted model."""

import json
from pathlib import Path
from typing import Any

from quakerank.evidence.model import FORMAT, FittedModel
from quakerank.formats.config import validated
from quakerank.formats.file_bytes import bytes_within, source_of
from quakerank.inventory.model import Source
from quakerank.messages import InputError

MAX_BYTES = 5_000_000


def model_document(model: FittedModel) -> dict[str, Any]:
    """What the file holds. The JSON writer adds the provenance."""
    return model.model_dump(mode="json")


def read_model(path: Path) -> tuple[FittedModel, Source]:
    raw = bytes_within(path, MAX_BYTES)
    try:
        # From bytes, `json` detects UTF-8, -16 and -32 and their byte-order marks.
        document = json.loads(raw)
    except json.JSONDecodeError as error:
        raise InputError("evidence.model.not_json", file=str(path), line=error.lineno, cause=error.msg) from error
    except (ValueError, RecursionError) as error:
        raise InputError("evidence.model.not_text", file=str(path)) from error
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError("evidence.model.not_a_model", file=str(path))
    if document.get("version") != 1:
        raise InputError("evidence.model.version", file=str(path), version=json.dumps(document.get("version")))
    document.pop("provenance", None)
    try:
        model = validated(FittedModel, document, str(path))
    except InputError as error:
        raise InputError("evidence.model.damaged", cause=error.message) from error
    return model, source_of(path, raw)
