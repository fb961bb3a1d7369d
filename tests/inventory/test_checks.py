import polars as pl
import pytest
from reading import faults, read, said

SOUND = {"storeys": 4, "total_floor_area": 1200, "ground_floor_area": 300, "height": 12, "column_area": 5}


def building(**changes):
    return read(pl.DataFrame([SOUND | changes]))


@pytest.mark.parametrize(
    ("changes", "rejected"),
    [
        ({}, []),
        ({"column_area": 301}, ["column_area"]),
        ({"ground_floor_area": None, "infill_area_x": 400}, ["infill_area_x"]),
        ({"column_area": 200, "wall_area_x": 150, "wall_area_y": 0}, ["column_area", "wall_area_x"]),
        ({"ground_floor_area": 1500}, ["ground_floor_area", "total_floor_area"]),
        ({"ground_storey_height": 13}, ["ground_storey_height", "height"]),
        ({"concrete_strength": 2, "concrete_tensile_strength": 3}, ["concrete_tensile_strength"]),
    ],
)
def test_what_cannot_be_true_is_rejected_and_nothing_else(changes, rejected):
    inventory = building(**changes)
    assert [column for _, column, _ in faults(inventory)] == rejected
    blank = {name for name, value in inventory.table.row(0, named=True).items() if value is None}
    assert blank == {*rejected, *(name for name, value in changes.items() if value is None)}


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"column_area": 50}, "suspect_share"),
        ({"total_floor_area": 300}, "suspect_one_floor"),
        ({"height": 40}, "suspect_height"),
        ({"weight": 1450}, "suspect_weight"),
        ({"concrete_strength": 90}, "suspect_unit"),
        ({"column_area_x": 3, "column_area_y": 3}, "parts_exceed"),
        ({"column_area_x": 1, "column_area_y": 1, "column_area_square": 1}, "parts_fall_short"),
        ({"length_x": 10, "length_y": 10}, "outside_plan"),
        ({"latitude": 0, "longitude": 0}, "null_island"),
    ],
)
def test_what_is_unlikely_is_kept_with_a_warning(changes, code):
    inventory = building(**changes)
    assert ([fault[2] for fault in faults(inventory, "warning")], faults(inventory)) == ([code], [])
    assert inventory.table.null_count().sum_horizontal().item() == 0


def test_the_rest_of_the_column_area_may_be_square_columns():
    assert building(column_area_x=1, column_area_y=1).problems.is_empty()


def test_a_column_in_the_wrong_unit_casts_doubt_on_its_plausible_cells_too():
    inventory = read(pl.DataFrame({"concrete_strength": [140, 180, 55]}))
    assert faults(inventory) == [(2, "concrete_strength", "other_unit"), (3, "concrete_strength", "other_unit")]
    assert faults(inventory, "warning") == [(4, "concrete_strength", "suspect_unit")]
    assert "units.concrete_strength=kgf/cm²" in said(inventory.warnings)


def test_swapped_coordinates_in_one_row_and_in_all():
    istanbul = pl.DataFrame({"latitude": [41.0, 41.1, 40.9, 41.05, 29.0], "longitude": [29.0, 28.9, 29.1, 28.8, 41.0]})
    assert faults(read(istanbul), "warning") == [(6, "latitude", "swapped_coordinates")]
    assert read(istanbul).warnings == ()
    swap = {"latitude": "longitude", "longitude": "latitude"}
    assert "changed places" in said(read(istanbul.head(4).rename(swap)).warnings)
    assert read(istanbul.head(4).rename(swap), map=swap).warnings == ()


def test_the_published_tables_raise_only_their_one_known_doubt():
    found = {name: faults(read(f"example:{name}"), "warning") for name in ("erzincan", "afyon", "bingol", "schools")}
    # Yakut's Table 3 prints 3.90 for BN-G-6-3-11, whose parts are 1.95 and 1.25.
    assert found == {"erzincan": [], "afyon": [], "bingol": [(22, "column_area", "parts_fall_short")], "schools": []}


def test_a_masonry_building_is_marked_so_that_it_cannot_be_ranked_low():
    inventory = read(pl.DataFrame({"Taşıyıcı Sistem": ["Betonarme", "Yığma (tuğla)", "perde"]}))
    assert inventory.table["structural_system"].to_list() == [None, None, "wall"]
    assert faults(inventory, "warning") == [(3, "structural_system", "suspect_material")]


def test_a_row_number_is_not_taken_for_a_count_of_buildings_in_silence():
    assert '--map "Number=id"' in said(read(pl.DataFrame({"Number": [1, 2, 3, 4]})).warnings)
    assert read(pl.DataFrame({"Number": [1, 2, 2, 4]})).warnings == ()
