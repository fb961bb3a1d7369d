import polars as pl
import pytest
from reading import faults, read, said

from quakerank.inventory.columns import COLUMNS
from quakerank.messages import LANGUAGES, translate


def column_of(name, *cells, **options):
    return read(pl.DataFrame({name: cells}), **options)


@pytest.mark.parametrize(
    ("name", "meanings"),
    [
        ("soft_storey", {"Evet": True, "HAYIR": False, "var": True, "Yok ": False, "1": True, "0": False, "-": None}),
        ("soft_storey", {"Y": True, "N": False, "TRUE": True, "bilinmiyor": None, "✓": True}),
        ("soft_storey", {"V": True, "Y": False}),
        ("quality", {"İYİ": "good", "orta": "average", "Kötü": "poor", "fair": "average", "?": None}),
        ("damage", {"None": "none", "hasarsız": "none", "AZ": "light", "orta": "moderate", "AĞIR": "severe"}),
        ("damage", {"yıkık": "collapse", "none/light": "light", "heavy": "severe", "heavy/collapse": "severe"}),
        ("site_class", {"zc": "ZC", "Z-3": "Z3", "d": "D"}),
        ("concrete_strength", {"C16": 16, "c20/25": 20, "BS 18": 18, "B160": 14, "12,5 MPa": 12.5, "n/a": None}),
        ("steel_strength", {"S220": 220, "B420C": 420, "BÇ III": 420}),
        ("mmi", {"VIII": 8, "ix": 9, "VII-VIII": 7.5, "7.5": 7.5}),
        ("seismic_zone", {"1. derece": 1, "II": 2, "Zone 3": 3, "4th degree": 4}),
        ("storeys", {"3.5": 3.5, "4½": 4.5, "Z+4": 5, "2B+Z+3": 4, "G+1": 2, "5 kat": 5, " 6 ": 6}),
        ("year_built", {"1998": 1998, "1975-01-01 00:00:00": 1975, "03.04.1988": 1988}),
        ("wall_area_x", {"yok": 0, "0": 0, "-": None, "5000 cm2": 0.5}),
        ("reinforcement_ratio", {"%1": 0.01, "1.5%": 0.015, "0.008": 0.008}),
        ("latitude", {"38,884": 38.884, "38.884": 38.884, "38°30'36\"N": 38.51, "0°30' S": -0.5}),
        ("total_floor_area", {"1 250,5": 1250.5, "1.250": 1250, "12.500,25": 12500.25, "1,2E+03": 1200}),
    ],
)
def test_values_as_people_type_them(name, meanings):
    inventory = column_of(name, *meanings)
    assert dict(zip(meanings, inventory.table[name], strict=True)) == meanings
    assert faults(inventory) == []


@pytest.mark.parametrize("lang", LANGUAGES)
def test_every_choice_label_reads_back(lang):
    for name, column in COLUMNS.items():
        if column.choices:
            labels = [translate(f"columns.choice.{name}.{choice}", lang) for choice in column.choices]
            assert tuple(column_of(name, *labels).table[name]) == column.choices


@pytest.mark.parametrize(
    ("name", "typed", "code"),
    [
        ("total_floor_area", "about 300", "not_a_number"),
        ("total_floor_area", "0", "out_of_range"),
        ("total_floor_area", "300-400", "not_a_number"),
        ("total_floor_area", "30 kN", "not_a_number"),
        ("total_floor_area", "1.2.3", "not_a_number"),
        ("total_floor_area", "300+", "not_a_number"),
        ("column_area", "-1", "out_of_range"),
        ("column_area", "NaN", "not_a_number"),
        ("column_area", "inf", "not_a_number"),
        ("column_area", "#N/A", "not_a_number"),
        ("column_area", "<5", "not_a_number"),
        ("column_area", "54000", "other_unit"),
        ("concrete_strength", "160", "other_unit"),
        ("storeys", "4+1", "not_a_number"),
        ("storeys", "2024-05-03 00:00:00", "date"),
        ("frames_x", "2.5", "not_whole"),
        ("soft_storey", "2", "not_a_flag"),
        ("soft_storey", "-1", "not_a_flag"),
        ("quality", "so-so", "not_a_choice"),
    ],
)
def test_a_bad_cell_is_named_and_blanked_and_its_row_is_kept(name, typed, code):
    inventory = column_of(name, None, typed)
    assert inventory.table[name].to_list() == [None, None]
    assert faults(inventory) == [(3, name, code)]
    assert inventory.problems["value"][0] == typed


def test_y_is_not_guessed_in_a_file_that_uses_it_for_both_yes_and_no():
    inventory = read(pl.DataFrame({"soft_storey": ["V", "Y"], "short_column": ["Y", "N"]}))
    assert inventory.table.drop("id").rows() == [(True, None), (None, False)]


def test_set_fills_blanks_and_never_a_rejected_cell():
    inventory = column_of("concrete_strength", "20", None, "x", set={"concrete_strength": "C16", "Kısa kolon": "var"})
    assert inventory.table["concrete_strength"].to_list() == [20, 16, None]
    assert inventory.table["short_column"].to_list() == [True] * 3
    assert "concrete_strength set to 16: 1" in said(inventory.notes)


def test_damage_codes_need_a_mapping_but_reject_nothing():
    inventory = column_of("damage", "1", "3", "heavy", None, set={"damage": "none"})
    assert inventory.table["damage"].to_list() == [None, None, "severe", "none"]
    assert inventory.extra["damage_code"].to_list() == ["1", "3", None, None]
    assert (inventory.unmapped_damage, faults(inventory)) == (("1", "3"), [])
    assert "damage_codes" in said(inventory.warnings)
    mapped = column_of("damage", 1.0, 3.0, 9.0, damage_codes={"1": "severe", "3": "az", "9": ""})
    assert (mapped.table["damage"].to_list(), mapped.warnings) == (["severe", "light", None], ())


def test_every_translated_word_is_shown():
    assert str(column_of("quality", "iyi", "good", "Kötü").readings[0].note) == "Kötü → poor, iyi → good"


def test_ids_stay_as_typed_and_twins_name_each_other():
    inventory = column_of("id", "007", "1-1", "NA", None, "007")
    assert inventory.table["id"].to_list() == ["007", "1-1", "NA", "#4", "007"]
    assert inventory.listed_problems("en").select("row", "severity", "cause").rows() == [
        (2, "warning", 'the id "007" is also in row 6'),
        (6, "warning", 'the id "007" is also in row 2'),
    ]
