"""Expected values are hand calculations: area b·h, and I = b·h³/12 or πd⁴/64."""

import math

import polars as pl
import pytest
from reading import faults, read, refusal, said, saved, workbook

BUILDINGS = pl.DataFrame({"id": ["A", "B", "C"], "storeys": 3, "total_floor_area": 900})
SCHEDULE = """id,kind,size,count,openings
A,column,50*25,4,
A,column,25x60,2,
A,column,40*40,1,
A,column,D40,2,
A,wall,300*20,1,
A,column,20*140,1,
A,infill,400*20,2,no
A,infill,20*300,1,yes
B,column,30*30,10,
"""


def derived(tmp_path, text, buildings=BUILDINGS, **options):
    return read(buildings, members=saved(tmp_path, text, "members.csv"), **options)


def test_areas_and_inertias_follow_from_the_schedule(tmp_path):
    inventory = derived(tmp_path, SCHEDULE)
    round_area, round_inertia = 2 * math.pi * 0.04, 2 * math.pi * 0.4**4 / 64
    along_x = 4 * 0.25 * 0.5**3 + 2 * 0.6 * 0.25**3 + 0.4**4 + 0.2 * 3**3 + 1.4 * 0.2**3
    along_y = 4 * 0.5 * 0.25**3 + 2 * 0.25 * 0.6**3 + 0.4**4 + 3 * 0.2**3 + 0.2 * 1.4**3
    first, second, third = inventory.table.drop("id", "storeys", "total_floor_area").to_dicts()
    assert first == pytest.approx(
        {
            "column_area": 0.5 + 0.3 + 0.16 + round_area,
            "column_area_x": 0.5,
            "column_area_y": 0.3,
            "column_area_square": 0.16 + round_area,
            "wall_area_x": 0.6,
            "wall_area_y": 0.28,
            "infill_area_x": 1.6,
            "infill_area_y": 0,
            "inertia_x": along_x / 12 + round_inertia,
            "inertia_y": along_y / 12 + round_inertia,
        }
    )
    assert (second["column_area"], second["wall_area_x"], second["infill_area_y"]) == (0.9, 0, 0)
    assert set(third.values()) == {None}
    assert [source.name for source in inventory.sources] == ["DataFrame", "members.csv"]
    assert "taken to be in cm" in said(inventory.notes)
    assert inventory.problems.is_empty()


@pytest.mark.parametrize(
    "text",
    [
        "Bina No;Tür;Boyut (cm);Adet\nA;Kolon;50*25;4\n;Perde;20*300;1\n",
        "building,member type,bx,by,qty\nA,column,0.5,0.25,4\nA,shear wall,0.2,3,1\n",
        "id,size_x (mm),size_y (mm),count\nA,500,250,4\nA,200,3000,\n",
        "id;kind;Uzunluk (m);Kalınlık (cm);Yön;Adet\nA;kolon;0,5;25;X;4\nA;perde;3;20;K-G;1\n",
        "id,kind,size,direction,count\nA,column,25*50,x,4\nA,wall,20x300 cm,y,1\nA,beam,25*50,x,9\n",
        "id,kat,size,count\nA,zemin,50*25,4\nA,,20*300,1\nA,1,50*25,4\n",
    ],
)
def test_the_forms_of_a_schedule_agree(tmp_path, text):
    first = derived(tmp_path, text).table.row(0, named=True)
    assert [first[name] for name in ("column_area", "column_area_x", "wall_area_x", "wall_area_y")] == [
        0.5,
        0.5,
        0,
        0.6,
    ]


def test_an_aspect_ratio_of_seven_makes_a_wall_whatever_it_is_called(tmp_path):
    table = derived(tmp_path, "id,kind,size\nA,column,161*23\nB,wall,160*23\n").table.head(2)
    assert table.select("wall_area_x", "column_area").rows() == [(0.3703, 0), (0, 0.368)]


def test_a_column_of_unknown_direction_gives_only_the_total(tmp_path):
    first = derived(tmp_path, "id,kind,b,h\nA,column,25,50\n").table.row(0, named=True)
    assert (first["column_area"], first["column_area_x"], first["inertia_x"]) == (0.125, None, None)


@pytest.mark.parametrize(
    ("row", "code", "kept"),
    [
        ("A,column,big,1,", "size", "infill_area_x"),
        ("A,column,0.3*0.5,1,", "range", "infill_area_x"),
        ("A,column,30*50,-1,", "count", "infill_area_x"),
        ("A,infill,300*20,1,some", "openings", "column_area"),
        ("A,pier,30*50,1,", "kind", None),
    ],
)
def test_a_bad_row_blanks_only_its_buildings_totals_and_set_leaves_them(tmp_path, row, code, kept):
    inventory = derived(tmp_path, SCHEDULE + row, set={"column_area": 1, "infill_area_x": 1})
    assert {(row, code) for row, _, code in faults(inventory)} == {(2, f"member.{code}")}
    assert "members.csv, row 11" in inventory.listed_problems("en")["cause"][0]
    assert [name for name in ("column_area", "infill_area_x") if inventory.table[name][0]] == ([kept] if kept else [])
    assert inventory.table["column_area"][1:].to_list() == [0.9, 1]


def test_a_value_in_the_inventory_wins_and_the_difference_is_reported(tmp_path):
    inventory = derived(tmp_path, SCHEDULE + "Z,column,30*30,1,", BUILDINGS.with_columns(wall_area_x=2))
    assert inventory.table["wall_area_x"].to_list() == [2, 2, 2]
    assert [code for *_, code in faults(inventory, "warning")] == ["schedule_differs"] * 2
    assert "lacks (1): Z" in said(inventory.warnings)


def test_one_workbook_may_hold_both_tables(tmp_path):
    sheets = {
        "Elemanlar": [["Bina No", "Tür", "bx", "by", "Adet"], [7, "kolon", 30, 30, 10]],
        "Binalar": [["Bina No", "Kat Sayısı", "Toplam Kat Alanı"], [7, 3, 900]],
    }
    path = workbook(tmp_path / "survey.xlsx", sheets)
    assert read(path, members=path).table.select("id", "storeys", "column_area").row(0) == ("7", 3, 0.9)


def test_the_config_names_headers_and_the_unit(tmp_path):
    inventory = derived(
        tmp_path, "Block,Pier\nA,10*20\n", schedule={"map": {"Block": "id", "Pier": "size"}, "unit": "in"}
    )
    assert inventory.table["column_area"][0] == pytest.approx(0.254 * 0.508)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("kind,size\ncolumn,30*30\n", "no column of building ids"),
        ("id,kind\nA,column\n", "no dimensions"),
        ("id,size\nQ,30*30\n", "none of its building ids (Q)"),
        ("id,size\nA,90*90\n", "members.unit"),
        ("id,size (kN)\nA,30*30\n", "not a unit of length"),
        ("id,size\n", "no rows"),
    ],
)
def test_a_schedule_that_cannot_be_used(tmp_path, text, words):
    assert words in refusal(BUILDINGS, members=saved(tmp_path, text))


@pytest.mark.parametrize(
    "text",
    [
        "id,kind,material,size\nA,column,C16,50x25\nA,wall,brick,400x20\n",
        "id,Malzeme,size\nA,Betonarme,50x25\nA,Tuğla,400x20\n",
    ],
)
def test_a_wall_of_masonry_is_infill(tmp_path, text):
    areas = derived(tmp_path, text).table.select("column_area", "wall_area_x", "infill_area_x").row(0)
    assert areas == (0.125, 0, 0.8)


def test_a_member_of_another_material_is_not_counted_as_concrete(tmp_path):
    inventory = derived(tmp_path, "id,kind,material,size\nA,column,steel,30x30\n")
    assert (2, "column_area", "member.kind") in faults(inventory)


def test_a_column_that_is_passed_over_is_named_until_it_is_set_aside(tmp_path):
    text = "id,Mark,size,Etage\nA,C1,30x30,0\nA,C1,30x30,1\n"
    assert "not used: Etage." in said(derived(tmp_path, text).warnings)
    assert not derived(tmp_path, text, schedule={"map": {"Etage": ""}}).warnings


def test_an_upper_storey_does_not_stand_in_for_the_ground_storey(tmp_path):
    inventory = derived(tmp_path, "id,size,Bulunduğu Kat\nA,30x30,Zemin\nA,30x30,1\nB,30x30,1\n")
    assert inventory.table["column_area"].to_list() == [0.09, None, None]


def test_sizes_in_feet_and_inches(tmp_path):
    inventory = derived(tmp_path, 'id;kind;size\nA;column;12"x24"\nA;wall;10\'x8"\n')
    assert inventory.table.select("column_area", "wall_area_x").row(0) == pytest.approx(
        (288 * 0.0254**2, 960 * 0.0254**2)
    )
