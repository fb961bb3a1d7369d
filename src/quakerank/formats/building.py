"""The building file."""

from pathlib import Path

from quakerank.formats.config import read_toml, validated
from quakerank.frame.building import Building
from quakerank.inventory.model import Source
from quakerank.messages import InputError


def read_building(path: Path) -> tuple[Building, Source]:
    data, source = read_toml(path)
    if "version" not in data:
        raise InputError("frame.error.no_version", file=str(path))
    return validated(Building, data | ({"version": 1} if data["version"] == "1" else {}), str(path)), source
