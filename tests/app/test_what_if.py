"""Changing one building's values. Expected figures are hand calculations, shown beside each."""

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from quakerank.formats.edits import edited_building, typed_building
from quakerank.formats.inventory import read_inventory
from quakerank.inventory.options import InventoryOptions
from quakerank.inventory.outdated import followers

AREAS = dict.fromkeys(("wall_area_x", "wall_area_y", "infill_area_x", "infill_area_y"), "0")
TYPED = {"storeys": "4", "total_floor_area": "1000", "column_area": "4", **AREAS}


def first_score(sheet):
    return sheet["sections"][0]["score"]


def test_walls_change_the_verdict_and_leave_the_inventory_alone(client, study):
    walls = {"wall_area_x": "4,5", "wall_area_y": "4.000"}
    sheet = client.ask("sheet", **study, building=1, changes=walls)
    # 100 × (0.5 × 3 + 4) / 1000, in the weaker direction.
    assert (first_score(sheet), sheet["risk"]) == (pytest.approx(0.55), "low")
    assert client.ask("sheet", **study, building=1)["risk"] == "high"


@pytest.mark.parametrize("typed", ["-1", "45000", "çok", "900"])
def test_a_value_that_a_file_could_not_hold_gives_no_verdict(client, study, typed):
    sheet = client.ask("sheet", **study, building=1, changes={"wall_area_x": typed, "wall_area_y": "5"})
    assert sheet["risk"] == "unranked"
    assert [each["column"] for each in sheet["problems"] if each["severity"] == "error"] == ["wall_area_x"]


def test_a_suspect_value_holds_a_low_risk_at_moderate(client):
    sheet = client.ask("sheet", changes=TYPED | {"column_area": "60"})
    assert (sheet["sections"][0]["risk"], sheet["risk"]) == ("low", "moderate")
    assert len(sheet["held"]) == 1


def test_a_floor_area_that_reads_two_ways_is_not_guessed():
    building = typed_building(TYPED | {"total_floor_area": "1.250"}, "form")
    assert building.problems["code"].to_list() == ["app.sheet.two_readings"]
    assert "total_floor_area" not in building.table


def test_a_rejected_cell_stays_rejected_until_it_is_typed_afresh(client, study):
    other = client.ask("sheet", **study, building=5, changes={"wall_area_x": 1})
    assert (other["risk"], other["problems"][0]["value"]) == ("unranked", "dört")
    mended = client.ask("sheet", **study, building=5, changes={"column_area": "4"})
    assert (first_score(mended), mended["problems"]) == (pytest.approx(0.2), [])


def test_a_doubt_goes_when_its_cause_is_mended():
    doubted = typed_building(TYPED | {"total_floor_area": "100", "column_area": "4"}, "form")
    assert doubted.problems["code"].to_list() == ["problems.suspect_share"]
    assert edited_building(doubted, {"total_floor_area": "1000"})[0].problems.is_empty()


def test_a_core_strength_replaces_the_tensile_strength_that_came_with_the_file(client):
    sheet = client.ask("sheet", inventory="example:schools", building=0, changes={"concrete_strength": 25})
    lines = [line for section in sheet["sections"] for line in section["lines"] if line["symbol"] == "f_ctk"]
    assert sheet["followed"] == {"concrete_tensile_strength": None}
    # 0.35 × √25.
    assert {line["result"] for line in lines} == {"1.75"}


@pytest.mark.parametrize(
    ("before", "edits", "expected"),
    [
        (
            {"storeys": 4.0, "total_floor_area": 800.0, "height": 12.0, "weight": 9600.0, "period_x": 0.4},
            {"storeys": 5.0},
            {"total_floor_area": 1000, "height": 15, "weight": 12000, "period_x": None},
        ),
        ({"storeys": 4.0, "ground_floor_area": 200.0, "weight": 9600.0}, {"storeys": 2.0}, {"weight": 4800}),
        ({"storeys": 4.0, "total_floor_area": 800.0}, {"storeys": 5.0, "total_floor_area": 900.0}, {}),
        ({"column_area": 6.0, "column_area_x": 2.0}, {"column_area_x": 3.5}, {"column_area": 7.5}),
        ({"column_area": 6.0, "column_area_x": 2.0}, {"column_area": 9.0}, {"column_area_x": 3}),
        ({"column_area": 6.0}, {"column_area_x": 2.0}, {}),
        (
            {"wall_area_x": 0.0, "strength_index": 2.0, "stiffness_index": 1.0, "inertia_x": 1.0, "inertia_y": 1.0},
            {"wall_area_x": 2.0},
            {"strength_index": None, "stiffness_index": None, "inertia_x": None},
        ),
        ({"vs30": 800.0, "site_class": "ZB", "sds": 0.9}, {"vs30": 200.0}, {"site_class": None, "sds": None}),
        ({"wall_area_x": 2.0, "strength_index": 2.0}, {"wall_area_x": 2.0}, {}),
    ],
)
def test_what_follows_an_edit(before, edits, expected):
    assert followers(before, edits) == expected


EXAMPLES = {name: read_inventory(f"example:{name}", InventoryOptions()) for name in ("afyon", "bingol", "schools")}


@given(st.sampled_from(sorted(EXAMPLES)), st.integers(0, 17))
def test_typing_the_same_value_again_changes_nothing(example, index):
    building = EXAMPLES[example].take(index)
    again, followed = edited_building(building, {"column_area": str(building.table["column_area"].item())})
    known = building.table.select(column for column in building.table if column.count())
    assert followed == {}
    assert again.table.select(pl.col(known.columns)).equals(known)
    assert sorted(again.problems["code"]) == sorted(building.problems["code"])


def test_a_printed_sheet_says_that_values_were_changed_and_claims_no_rank(client, study):
    result = client.ask("results", command="explain", building=1, changes={"wall_area_x": 2}, **study)["id"]
    answer = client.get(f"/api/results/{result}/files/html")
    assert answer.headers["content-disposition"].endswith("K-1-sheet.html")
    assert "with changed values" in answer.text
    assert "1 / 1" not in answer.text


def test_an_unknown_column_or_building_is_refused(client):
    assert "floors" in client.ask("sheet", 422, changes={"floors": 3})["text"]
    assert client.ask("sheet", 422, inventory="example:afyon", building=18)["code"] == "app.error.no_building"
