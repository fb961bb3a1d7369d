"""Sheets as offices lay them out. Expected values are the typed figures times the units' definitions."""

import json
import zipfile

import pandas as pd
import polars as pl
import pytest
from reading import faults, read, refusal, said, saved, workbook

from quakerank.evidence.variables import variable_values
from quakerank.inventory.doubts import doubted
from quakerank.inventory.headers import understand

SQUARE_FOOT = 0.3048**2
HEADER = "ID,Stories,Total floor area,Column area\n"
ROWS = "A,3,900,4.5\nB,4,1200,5\n"


@pytest.mark.parametrize(
    "content",
    [
        HEADER + "-,-,-,-\n" + ROWS,
        HEADER + "—,–,--,\n" + ROWS,
        HEADER + "1,2,3,4\n" + ROWS,
        HEADER + "(1),(2),(3),(4)\n" + ROWS,
        HEADER + ",N,Af,Ac\n,-,m2,m2\n" + ROWS,
        HEADER + ROWS + "Min,3,900,4.5\nMax,4,1200,5\nStd. Dev.,0.7,212,0.35\n",
        HEADER + ROWS + "\nLegend:,,,\nS,Severe,,\nL,Light,,\n",
        HEADER + ROWS + ",,,\n,Hazırlayan,,Onaylayan\n,İnş. Müh.,,Müdür\n",
        HEADER + "A,3,900,4.5\nID,Storeys,Total area,Col. area\nB,4,1200,5\n",
    ],
)
def test_rows_around_the_data_are_no_buildings(tmp_path, content):
    inventory = read(saved(tmp_path, content))
    assert inventory.table.rows() == [("A", 3, 900, 4.5), ("B", 4, 1200, 5)]
    assert (inventory.problems.height, inventory.warnings) == (0, ())
    assert inventory.notes


def test_buildings_with_few_cells_are_kept(tmp_path):
    content = HEADER + ",Z+4,unknown,yok\n" + ROWS + "\nKey,2,,\nC,,,\n"
    assert read(saved(tmp_path, content)).table["id"].to_list() == ["#1", "A", "B", "Key", "C"]


@pytest.mark.parametrize("above", [",,Areas (ft2),\n", ",,sq ft,sq ft\n", "General,,Areas in ft²,\n"])
def test_a_unit_above_the_header_holds_for_the_columns_below_it(tmp_path, above):
    assert read(saved(tmp_path, above + HEADER + ROWS)).table.row(0)[2:] == pytest.approx(
        (900 * SQUARE_FOOT, 4.5 * SQUARE_FOOT)
    )


def test_a_unit_in_a_title_is_pointed_out_until_it_is_given(tmp_path):
    path = saved(tmp_path, "All areas are in square feet\n" + HEADER + ROWS)
    assert "mentions ft²" in said(read(path).warnings)
    assert read(path).table["column_area"][0] == 4.5
    assert not read(path, units={"column_area": "ft2", "total_floor_area": "ft2"}).warnings


def test_a_header_of_three_rows(tmp_path):
    content = "ID,Stories,Wall area,,,\n,,Concrete,,Masonry,\n,,EW,NS,EW,NS\nA,3,1,2,3.5,4\n"
    names = ("wall_area_x", "wall_area_y", "infill_area_x", "infill_area_y")
    assert read(saved(tmp_path, content)).table.select(names).rows() == [(1, 2, 3.5, 4)]


@pytest.mark.parametrize(
    ("content", "column"),
    [
        (HEADER + ",,sq yd,dm2\n" + ROWS, "column_area"),
        (",,Infill panels,\nID,Stories,Wall area X,Wall area Y (m2)\nA,3,1.5,2\n", "wall_area_y"),
        ("Bina No,Kat Sayısı,Kısa Kolon,\n,,Yok,Var\nA,3,0,1\n", "short_column"),
        ("ID,Stories,Slope (%)\nA,3,1\n", "slope"),
    ],
)
def test_a_header_that_its_neighbours_put_in_doubt_is_not_used(tmp_path, content, column):
    inventory = read(saved(tmp_path, content))
    assert column not in inventory.table
    assert f"looks like {column}" in said(inventory.warnings)


@pytest.mark.parametrize("second", ["ID,Stories,Column area,Total floor area", "ID,Stories,Total floor area (ft2),"])
def test_a_second_table_with_other_columns_is_refused(tmp_path, second):
    assert "row 5 starts another table" in refusal(saved(tmp_path, f"{HEADER}{ROWS}\n{second}\nC,3,5,900\n"))


@pytest.mark.parametrize(
    ("header", "column", "unit"),
    [
        ("Column Area, Ac (m2)", "column_area", "m²"),
        ("Number of Stories, N", "storeys", ""),
        ("Kat Sayısı (N)", "storeys", ""),
        ("Seismic Weight, W (kip)", "weight", "kip"),
        ("Lat (°N)", "latitude", ""),
        ("KATSAYISI", "storeys", ""),
        ("SOFTSTORY", "soft_storey", ""),
        ("has_soft_story", "soft_storey", ""),
        ("X-X Perde Alanı", "wall_area_x", ""),
        ("URM Infill Area NS", "infill_area_y", ""),
        ("Typ. Story Height (ft)", "typical_storey_height", "ft"),
        ("Weight (N)", "weight", "N"),
    ],
)
def test_ordinary_headers(header, column, unit):
    meaning = understand(header)
    assert (meaning.columns, meaning.unit, meaning.remark) == ((column,), unit, "")


def test_american_notations():
    typed = {"height": "36'-6\"", "stirrup_spacing": '8"', "steel_strength": "Grade 60", "site_class": "Class D"}
    inventory = read(pl.DataFrame(typed | {"replacement_cost": "$1,250,000"}))
    assert inventory.table.row(0)[1:] == (11.1252, 203.2, 413.7, "D", 1_250_000)


@pytest.mark.parametrize(
    ("cells", "wrong", "right", "code"),
    [
        ({"concrete_strength": 16}, {"concrete_tensile_strength": 2.9}, 2.7, "suspect_tensile"),
        ({"vs30": 300}, {"site_class": "ZB"}, "ZC", "suspect_site_class"),
        ({"storeys": 3, "length_x": 20, "length_y": 10}, {"total_floor_area": 200}, 450, "suspect_one_plan"),
        ({}, {"overhang_ratio (%)": 0.25}, 25, "suspect_percent"),
    ],
)
def test_a_cell_that_others_make_unlikely_is_doubted(cells, wrong, right, code):
    (header,) = wrong
    column = header.split()[0]
    inventory = read(pl.DataFrame(cells | wrong))
    assert faults(inventory, "warning") == [(2, column, code)]
    assert doubted(inventory, [column]).item()
    assert read(pl.DataFrame(cells | {header: right})).problems.is_empty()


@pytest.mark.parametrize("cells", [["4,5", "1.250", "2,125"], ["4.5", "1,250", "2.125"], ["7", "1.250", "2,125"]])
def test_a_variable_of_one_building_is_the_same_as_in_its_inventory(cells):
    inventory = read(pl.DataFrame({"storeys": 3, "own": cells}))
    alone = [variable_values(inventory.take(index), ["own"])[0].item() for index in range(3)]
    assert alone == variable_values(inventory, ["own"])[0].to_list()
    assert alone[1:] == [1250, 2.125]


def test_a_failed_formula_in_ods_is_no_blank(tmp_path):
    rows = [["id", "storeys", "column_area"], ["A", 3, "FAILED"], ["B", 4, 5]]
    plain, path = workbook(tmp_path / "plain.ods", {"Survey": rows}), tmp_path / "failed.ods"
    # As LibreOffice writes it.
    marked = (
        b' xmlns:c="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"'
        b' office:string-value="" c:value-type="error"><text:p>#DIV/0!'
    )
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(path, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b"><text:p>FAILED", marked))
    assert faults(read(path)) == [(2, "column_area", "not_a_number")]


def test_what_pandas_and_esri_write(tmp_path):
    frame = pd.DataFrame({"id": ["A", "B"], "storeys": [3, 4]})
    esri = json.dumps({"features": [{"attributes": record} for record in frame.to_dict("records")]})
    sources = [
        saved(tmp_path, text, f"{n}.json")
        for n, text in enumerate((frame.to_json(), frame.to_json(orient="split"), esri))
    ]
    for source in (*sources, pd.DataFrame({"storeys": [3, 4]}, index=["A", "B"])):
        assert read(source).table.rows() == [("A", 3), ("B", 4)]


def test_the_unit_of_one_merged_header_does_not_reach_its_neighbour(tmp_path):
    content = "Survey,,Wall area (cm2),,\nID,Stories,X,Y,Total floor area\nA,3,5000,0,900\n"
    assert read(saved(tmp_path, content)).table.rows() == [("A", 3, 0.5, 0, 900)]
