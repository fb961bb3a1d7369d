import json

import pytest

from quakerank import InputError
from quakerank.formats.inventory import read_inventory
from quakerank.inventory.options import InventoryOptions


def longitude(folder, system, coordinates):
    point = {"type": "Feature", "properties": {"storeys": 3}, "geometry": {"type": "Point", "coordinates": coordinates}}
    path = folder / "layer.geojson"
    path.write_text(
        json.dumps({"type": "FeatureCollection", "crs": {"properties": {"name": system}}, "features": [point]})
    )
    return read_inventory(path, InventoryOptions()).table["longitude"].item()


@pytest.mark.parametrize(
    ("system", "coordinates"),
    [
        ("urn:ogc:def:crs:OGC:1.3:CRS84", [27, 40]),
        # By definition, a false easting of 500 km lies on UTM zone 35's central meridian.
        ("urn:ogc:def:crs:EPSG::32635", [500_000, 4_400_000]),
        ("epsg:32635", [500_000, 4_400_000]),
    ],
)
def test_a_registered_code_is_converted(tmp_path, system, coordinates):
    assert longitude(tmp_path, system, coordinates) == pytest.approx(27)


def test_a_definition_that_could_name_a_file_is_refused(tmp_path):
    with pytest.raises(InputError, match="utm"):
        longitude(tmp_path, "+proj=utm +zone=35", [500_000, 4_400_000])
