"""The building file."""

from pathlib import Path

from quakerank.formats.config import read_toml, validated
from quakerank.frame.building import Building
from quakerank.inventory.model import Source


def read_building(path: Path) -> tuple[Building, Source]:
    data, source = read_toml(path)
    return validated(Building, data, str(path)), source
