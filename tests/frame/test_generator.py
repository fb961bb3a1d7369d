import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from quakerank.formats.inventory import read_inventory
from quakerank.frame.estimate import analyse_survey
from quakerank.frame.generator import generate
from quakerank.frame.layout import lay_out
from quakerank.frame.members import Kind
from quakerank.frame.options import PushoverOptions
from quakerank.frame.survey import Survey, surveys
from quakerank.settings import Settings

ROW = {"storeys": 3, "total_floor_area": 432.0, "column_area": 2.0}


def surveyed(infill=False, **cells):
    inventory = read_inventory(pl.DataFrame(ROW | cells), Settings())
    return surveys(inventory, "en", infill=infill).row(0, named=True)


def survey(**cells):
    return Survey(**surveyed(**cells)["survey"])


def curve(**cells):
    return analyse_survey(survey(**cells), PushoverOptions(infill=True)).responses[0]


@given(st.floats(40, 3000), st.floats(0.4, 2.5), st.floats(0, 1), st.floats(0, 0.012), st.floats(0, 0.012))
def test_a_frame_keeps_the_rows_areas_per_square_metre_and_is_symmetric(floor, aspect, along_x, walls_x, walls_y):
    cells = {"total_floor_area": 3 * floor, "length_x": 20 * aspect, "length_y": 20.0, "column_area": 0.015 * floor}
    cells |= {"column_area_x": along_x * 0.015 * floor, "wall_area_x": walls_x * floor, "wall_area_y": walls_y * floor}
    building = generate(survey(**cells))
    members = lay_out(building)
    plan = sum(building.grid.bays_x), sum(building.grid.bays_y)
    ground = members.upright & (members.storey == 1)
    assert members.area[ground].sum() / np.prod(plan) == pytest.approx(0.015 + walls_x + walls_y)
    assert (members.load * members.length).sum() == pytest.approx(3 * 12 * np.prod(plan))
    centres = members.points[members.nodes[ground]].mean(axis=1)[:, :2]
    assert np.average(centres, axis=0, weights=members.area[ground]) == pytest.approx(np.array(plan) / 2)


def test_long_sides_follow_the_survey():
    members = lay_out(generate(survey(total_floor_area=1200.0, column_area=6.0, column_area_x=1.5, column_area_y=4.5)))
    columns = (members.kind == Kind.COLUMN) & (members.storey == 1)
    assert members.area[columns & (members.size[:, 0] > members.size[:, 1])].sum() == pytest.approx(1.5, abs=0.25)


def test_counted_frames_set_the_grid():
    grid = generate(survey(frames_x=3, frames_y=5, length_x=18.0, length_y=8.0)).grid
    assert (grid.bays_x, grid.bays_y) == (pytest.approx([4.5] * 4), pytest.approx([4] * 2))


@pytest.mark.parametrize(
    ("cells", "heights"),
    [
        ({}, (3, 3)),
        ({"height": 10.0, "soft_storey_index": 4 / 3}, (4, 3)),
        ({"height": 10.0, "ground_storey_height": 4.4}, (4.4, 2.8)),
        ({"typical_storey_height": 2.8, "soft_storey": True}, (3.64, 2.8)),
    ],
)
def test_storey_heights(cells, heights):
    assert generate(survey(**cells)).grid.storey_heights[:2] == pytest.approx(heights)


def test_defaults_are_listed_and_given_values_are_not():
    assumed = surveyed(quality="poor", steel_strength=420.0)["assumed"].split("; ")
    assert {"concrete_strength=8", "stirrup_spacing=250", "short_column=no", "wall_area_x=0"} < set(assumed)
    assert not [item for item in assumed if "steel" in item or "infill" in item]


def test_no_default_stands_in_for_a_rejected_cell():
    row = surveyed(concrete_strength=2500.0)
    assert (row["survey"], row["problems"]) == (None, "concrete_strength was rejected")


def test_each_defect_and_each_strength_acts_the_way_it_should():
    plain = curve().bilinear
    assert curve(soft_storey=True).bilinear.yield_shear < 0.9 * plain.yield_shear
    assert curve(short_column=True).bilinear.ultimate_displacement < 0.9 * plain.ultimate_displacement
    assert curve(torsion="severe").bilinear.ultimate_displacement < 0.9 * plain.ultimate_displacement
    assert curve(wall_area_x=2.0).bilinear.yield_shear > 1.5 * plain.yield_shear
    assert curve(infill=True, infill_area_x=3.0).bilinear.initial_stiffness > 1.5 * plain.initial_stiffness
    modern = curve(year_built=2005, seismic_zone=1, concrete_strength=25.0).bilinear
    assert modern.ultimate_displacement > 1.3 * plain.ultimate_displacement
