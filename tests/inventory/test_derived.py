import polars as pl
import pytest
from support import shared_file

from quakerank.formats.inventory import read_inventory
from quakerank.inventory.derived import completed
from quakerank.inventory.options import InventoryOptions


def derived(name, **cells):
    return completed(read_inventory(pl.DataFrame([cells]), InventoryOptions()), [name]).item()


@pytest.mark.parametrize(
    ("name", "cells", "by_hand"),
    [
        ("column_area", {"column_area_x": 1.0, "column_area_y": 2.0, "column_area_square": 0.5}, 3.5),
        ("column_area", {"column_area_x": 1.0}, None),
        ("total_floor_area", {"storeys": 3, "ground_floor_area": 200}, 600),
        ("total_floor_area", {"storeys": 3, "ground_floor_area": 200, "total_floor_area": 650}, 650),
        ("total_floor_area", {"storeys": 3, "ground_floor_area": 200, "total_floor_area": -1}, None),
        ("height", {"storeys": 4, "ground_storey_height": 4.0, "typical_storey_height": 3.0}, 13),
        ("site_class", {"vs30": 360}, "ZD"),
        ("site_class", {"vs30": 761}, "ZB"),
        ("redundancy_score", {"frames_x": 2, "frames_y": 5, "ground_floor_area": 100}, 1),
        ("redundancy_score", {"frames_x": 3, "frames_y": 3, "ground_floor_area": 100}, 2),
        ("redundancy_score", {"frames_x": 0, "frames_y": 0, "ground_floor_area": 10}, 1),
        ("stiffness_index", {"inertia_x": 0.2, "inertia_y": 0.1, "total_floor_area": 500}, 0.2),
        ("stiffness_index", {"inertia_x": 0.2, "total_floor_area": 500}, None),
    ],
)
def test_derived_value(name, cells, by_hand):
    assert derived(name, **cells) == by_hand


def test_duzce_indices_follow_from_its_frames_and_heights():
    survey = pl.read_csv(shared_file("field/duzce-1999.csv"), infer_schema_length=None)
    raw = survey.select(
        ground_floor_area="Ground floor Area",
        frames_x="X-dir - Frames",
        frames_y="Y-dir - Frames",
        ground_storey_height="Story Heights Ground",
        typical_storey_height="Story Heights Normal",
    )
    ours = completed(read_inventory(raw, InventoryOptions()), ["redundancy_score", "soft_storey_index"])
    assert ours["redundancy_score"].to_list() == survey["RNS"].to_list()
    assert ours["soft_storey_index"].to_list() == pytest.approx(survey["SSI"].to_list(), abs=0.006)
