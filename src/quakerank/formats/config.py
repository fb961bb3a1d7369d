"""TOML files in and out: the config file, and the checks that building files share with it."""

import difflib
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar, get_args

import tomli_w
from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from quakerank.formats.file_bytes import bytes_within, source_of, unicode_text
from quakerank.inventory.model import Source
from quakerank.messages import InputError, Message, has_entry
from quakerank.settings import Settings

Model = TypeVar("Model", bound=BaseModel)
MAX_TOML_BYTES = 10_000_000


def read_toml(path: Path) -> tuple[dict[str, Any], Source]:
    raw = bytes_within(path, MAX_TOML_BYTES)
    try:
        return tomllib.loads(unicode_text(raw, errors="strict")), source_of(path, raw)
    except UnicodeDecodeError as error:
        raise InputError("common.toml_encoding", file=str(path), line=raw.count(b"\n", 0, error.start) + 1) from error
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError("common.toml_syntax", file=str(path), cause=str(error)) from error


def validated(model: type[Model], data: Mapping[str, Any], name: str) -> Model:
    """The data as a pydantic model, or an error that names the file, each key and its cause."""
    try:
        # Pydantic reads any other number from text, but not a literal one.
        return model.model_validate({**data, "version": 1} if data.get("version") == "1" else data)
    except ValidationError as error:
        faults = [_fault(model, details) for details in error.errors()[:5]]
        raise InputError("common.bad_settings", file=name, faults=faults) from error


def _fault(model: type[BaseModel], details: ErrorDetails) -> Message:
    key = _key(details["loc"])
    context = details.get("ctx", {})
    if details["type"] == "extra_forbidden":
        close = difflib.get_close_matches(str(details["loc"][-1]), _keys_beside(model, details["loc"]), n=1)
        return (
            Message("common.fault.misspelt", key=key, close=close)
            if close
            else Message("common.fault.unknown", key=key)
        )
    if key == "version" and details["type"] != "missing":
        return Message("common.fault.version", value=details["input"])
    if isinstance(cause := context.get("error"), InputError):
        return Message("common.fault.other", key=key, cause=cause.message) if key else cause.message
    if has_entry(entry := f"common.fault.{details['type']}"):
        return Message(entry, **{**context, "key": key, "value": details["input"]})
    return Message("common.fault.other", key=key, cause=details["msg"])


def _key(location: tuple[int | str, ...]) -> str | Message:
    """An entry of an array of tables is counted from 1, as its author would count it."""
    match location:
        case (str(table), int(index), str(), *_):
            entry = Message("frame.entry", table=table, number=index + 1)
            return Message("frame.entry_key", entry=entry, key=_key(location[2:]))
    return ".".join(str(part) for part in location)


def _keys_beside(model: type[BaseModel], location: tuple[int | str, ...]) -> list[str]:
    for part in location[:-1]:
        if part in model.model_fields:
            annotation = model.model_fields[str(part)].annotation
            tables: list[Any] = [kind for kind in (annotation, *get_args(annotation)) if hasattr(kind, "model_fields")]
            model = tables[0] if tables else model
    return list(model.model_fields)


def merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    result = dict(base)
    for key, change in changes.items():
        both_tables = isinstance(change, Mapping) and isinstance(result.get(key), Mapping)
        result[key] = merged(result[key], change) if both_tables else change
    return result


def config_text(settings: Settings) -> str:
    """The config file that repeats a run: all that differs from the defaults."""
    changed = settings.model_dump(mode="json", exclude_defaults=True, exclude_none=True)
    return tomli_w.dumps({"version": settings.version, **changed})
