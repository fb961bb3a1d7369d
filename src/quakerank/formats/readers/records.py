"""JSON: a list of records, one record a line, a table of columns, or GeoJSON."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from quakerank.formats.readers import limits
from quakerank.formats.readers.file import UserFile
from quakerank.formats.readers.frames import Typed, from_objects, typed_sheet
from quakerank.formats.readers.places import Point, with_places
from quakerank.formats.readers.sheet import Recogniser, Remarks, Sheet
from quakerank.formats.readers.text import utf8_chunks
from quakerank.inventory.options import ReadOptions
from quakerank.messages import InputError

# Such as EPSG:5254, urn:ogc:def:crs:OGC:1.3:CRS84, or OGC's web address of either.
_REGISTERED_SYSTEM = re.compile(r"(?:.*crs[:/])?(EPSG|ESRI|OGC)[:/](?:[\d.]*[:/])?(\d+|CRS84)", re.IGNORECASE)


def read_json(file: UserFile, options: ReadOptions, recognise: Recogniser | None) -> Sheet:
    limits.check_size(file.name, file.size, limits.WHOLE_FILE_BYTES)
    remarks = Remarks()
    document = _parsed(next(utf8_chunks(file, options.encoding, remarks, whole=True)).decode(), file.name)
    if features := _features(document):
        records = [_properties(feature, recognise) for feature in features]
        columns = _columns(records, file.name)
        points = [_centre(feature.get("geometry")) for feature in features]
        columns = with_places(columns, points, _reference_system(document, file.name), file.name, remarks)
    else:
        columns = _columns(_records(document, file.name), file.name)
    sheet = typed_sheet(list(columns), list(columns.values()), 1, file.name)
    sheet.remarks = remarks
    return sheet


def _parsed(text: str, file: str) -> Any:
    decoder, documents, position = json.JSONDecoder(strict=False), [], 0
    try:
        while (position := _after_space(text, position)) < len(text):
            document, position = decoder.raw_decode(text, position)
            documents.append(document)
    except json.JSONDecodeError as error:
        raise InputError(
            "reading.bad_json", file=file, line=error.lineno, column=error.colno, cause=error.msg
        ) from error
    except (RecursionError, ValueError) as error:
        raise InputError("reading.damaged", file=file, cause=str(error)) from error
    return documents[0] if len(documents) == 1 else documents


def _after_space(text: str, position: int) -> int:
    while position < len(text) and text[position] in " \t\r\n\x1e":
        position += 1
    return position


def _are_records(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, dict) for item in value)


def _features(document: Any) -> list[dict[str, Any]]:
    features = document.get("features", [document]) if isinstance(document, dict) else document
    return features if _are_records(features) and all(item.get("type") == "Feature" for item in features) else []


def _of_other_programs(document: Mapping[str, Any]) -> list[dict[str, Any]]:
    """The attributes of an Esri feature set, and the shapes that pandas writes by default and as "split"."""
    features, headers, rows = (document.get(key) for key in ("features", "columns", "data"))
    if features and _are_records(features) and _are_records(found := [item.get("attributes") for item in features]):
        return found
    if isinstance(headers, list) and isinstance(rows, list):
        fit = all(isinstance(row, list) and len(row) == len(set(map(str, headers))) == len(headers) for row in rows)
        return [dict(zip(map(str, headers), row, strict=True)) for row in rows] if fit else []
    columns = list(document.values())
    if not columns or not _are_records(columns) or any(column.keys() != columns[0].keys() for column in columns):
        return []
    # Only row numbers tell an object of columns from an object of records.
    numbers = list(columns[0]) if all(map(str.isdigit, columns[0])) else []
    return [{header: column[number] for header, column in document.items()} for number in numbers]


def _records(document: Any, file: str) -> Sequence[Mapping[str, Any]]:
    if _are_records(document):
        return list(document)
    if isinstance(document, dict):
        if records := _of_other_programs(document):
            return records
        values = list(document.values())
        if len(lists := [value for value in values if _are_records(value)]) == 1:
            return list(lists[0])
        if all(isinstance(value, list) and len(value) == len(values[0]) for value in values):
            return [dict(zip(document, row, strict=True)) for row in zip(*values, strict=True)]
        if not any(isinstance(value, list | dict) for value in values):
            return [document]
    raise InputError("reading.json_shape", file=file)


def _columns(records: Sequence[Mapping[str, Any]], file: str) -> dict[str, Typed]:
    if not records:
        raise InputError("reading.no_rows", file=file)
    keys: dict[str, Any] = {}
    for record in records:
        keys.update(record)
    limits.check_shape(file, len(records), len(keys))
    return {key.encode(errors="replace").decode(): from_objects([r.get(key) for r in records]) for key in keys}


def _properties(feature: Mapping[str, Any], recognise: Recogniser | None) -> Mapping[str, Any]:
    properties = feature["properties"] if isinstance(feature.get("properties"), dict) else {}
    if "id" not in feature or "id" in properties or (recognise and "id" in map(recognise, properties)):
        return properties
    return {"id": feature["id"], **properties}


def _positions(part: Any) -> Iterator[Point]:
    pending = [part]
    while pending:
        part = pending.pop()
        if isinstance(part, dict):
            pending.append(part.get("coordinates") or part.get("geometries"))
        elif (
            isinstance(part, list) and len(part) > 1 and all(type(v) in (int, float) and abs(v) < 1e9 for v in part[:2])
        ):
            yield part[0], part[1]
        elif isinstance(part, list):
            pending += part


def _centre(geometry: Any) -> Point | None:
    """The middle of the bounding box."""
    if not (positions := list(_positions(geometry))):
        return None
    xs, ys = zip(*positions, strict=True)
    return (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2


def _reference_system(document: Any, file: str) -> str:
    """RFC 7946 allows only WGS 84, but GIS programs still write the older `crs` member."""
    try:
        name = str(document["crs"]["properties"]["name"])
    except (KeyError, TypeError):
        return "EPSG:4326"
    # Only a registered code: PROJ would take other text as a definition, which can name files to open.
    if code := _REGISTERED_SYSTEM.fullmatch(name.strip()):
        return f"{code[1].upper()}:{code[2].upper()}"
    raise InputError("reading.bad_reference_system", file=file, system=name[:80])
