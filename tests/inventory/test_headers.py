import polars as pl
import pytest
from reading import faults, read, refusal, said

from quakerank.inventory.columns import COLUMNS
from quakerank.inventory.headers import understand
from quakerank.inventory.vocabulary import section
from quakerank.messages import LANGUAGES


def frame(cells):
    return pl.DataFrame({header: [cell] for header, cell in cells.items()})


@pytest.mark.parametrize(
    ("header", "column", "unit"),
    [
        ("No. of Story", "storeys", ""),
        ("No. \nFloors", "storeys", ""),
        ("Kat Sayısı", "storeys", ""),
        ("KAT SAYISI", "storeys", ""),
        ("Kat adedi (adet)", "storeys", ""),
        ("Toplam Kat Alanı (m²)", "total_floor_area", "m²"),
        ("total_floor_area_ft2", "total_floor_area", "ft²"),
        ("TotalFloorArea", "total_floor_area", ""),
        ("Floor area (total), sq ft", "total_floor_area", "ft²"),
        ("Concrete Wall Area (NS) [m^2]", "wall_area_y", "m²"),
        ("Masonry wall area E-W", "infill_area_x", ""),
        ("Perde Alanı X", "wall_area_x", ""),
        ("Y YÖNÜ PERDE ALANI (cm2)", "wall_area_y", "cm²"),
        ("Wall area (L)", "wall_area_x", ""),
        ("Wall area (T)", "wall_area_y", ""),
        ("Wall area (T) (m2)", "wall_area_y", "m²"),
        ("Weight (t)", "weight", "t"),
        ("Zemin Kat Kolon Alanı", "column_area", ""),
        ("Beton Dayanımı (kgf/cm²)", "concrete_strength", "kgf/cm²"),
        ("Concrete strength (fck) [psi]", "concrete_strength", "psi"),
        ("f'c (MPa)", "concrete_strength", "MPa"),
        ("BİNA NO", "id", ""),
        ("İNŞA YILI", "year_built", ""),
        ("Donatı oranı %", "reinforcement_ratio", "%"),
        ("PGA (%g)", "pga", "%g"),
        ("X-dir - Frames", "frames_x", ""),
        ("Yumuşak kat var mı?", "soft_storey", ""),
    ],
)
def test_a_header_as_surveyors_write_it(header, column, unit):
    meaning = understand(header)
    assert (meaning.columns, meaning.unit, meaning.remark) == ((column,), unit, "")


@pytest.mark.parametrize(
    "header",
    [
        "x",
        "y",
        "rank",
        "risk",
        "age",
        "Floor",
        "soil_group",
        "column_index_percent",
        "ozcebe_score",
        "p_none",
        "Kat no",
    ],
)
def test_other_headers_name_no_column(header):
    assert understand(header) is None


@pytest.mark.parametrize("lang", LANGUAGES)
def test_every_label_reads_back_with_and_without_its_unit(lang):
    for name, column in COLUMNS.items():
        for header in (name.upper(), column.label(lang), f"{column.label(lang)} ({column.unit or '-'})"):
            meaning = understand(header)
            assert (meaning.columns, meaning.remark) == ((name,), ""), header
            assert meaning.unit in ("", column.unit), header


def test_no_phrase_of_the_vocabulary_is_taken_by_another_column():
    phrases = [(phrase, name) for name, some in section("header").items() for phrase in some]
    for family, some in section("directional").items():
        phrases += [(f"{phrase} {axis}", f"{family}_{axis}") for phrase in some for axis in "xy"]
    assert [(phrase, name) for phrase, name in phrases if understand(phrase).columns != (name,)] == []


def test_a_bare_floor_area_passes_through_until_it_is_mapped():
    survey = frame({"storeys": 4, "Floor Area": "300"})
    inventory = read(survey)
    assert inventory.table.columns == ["id", "storeys"]
    assert inventory.extra.to_dicts() == [{"Floor Area": "300"}]
    assert '--map "Floor Area=ground_floor_area"' in said(inventory.warnings)
    mapped = read(survey, map={"floor area": "ground_floor_area"})
    assert (mapped.table["ground_floor_area"][0], mapped.warnings) == (300, ())


def test_two_headers_for_one_column_are_not_settled_by_a_guess():
    survey = frame({"Kat Sayısı": 4, "No. of Floors": 5})
    assert "storeys" not in read(survey).table.columns
    assert "Kat Sayısı, No. of Floors" in said(read(survey).warnings)
    assert read(survey, map={"No. of Floors": "storeys"}).table["storeys"][0] == 5
    assert read(survey.with_columns(storeys=6)).table["storeys"][0] == 6


def test_a_map_beats_an_exact_name_which_then_passes_through_under_another():
    inventory = read(frame({"storeys": 4, "free": 5, "height": "tall"}), map={"free": "storeys", "height": ""})
    assert inventory.table.drop("id").to_dicts() == [{"storeys": 5}]
    assert inventory.extra.to_dicts() == [{"storeys_source": 4, "height_source": "tall"}]


def test_a_serial_number_is_the_id_only_when_nothing_better_is_there():
    assert read(frame({"Sıra No": "7", "Bina No": "B1"})).table["id"][0] == "B1"
    assert read(frame({"Sıra No": "7", "Kat": 3})).table["id"][0] == "7"


@pytest.mark.parametrize(
    ("header", "column"),
    [
        ("Column area (dönüm)", "column_area"),
        ("Perde alanı X (m)", "wall_area_x"),
        ("Soft storey (1=no, 2=yes)", "soft_storey"),
        ("Storeys (incl. basement)", "storeys"),
        ("Damage (masonry)", "damage"),
    ],
)
def test_words_that_may_change_a_columns_meaning_keep_it_out(header, column):
    inventory = read(frame({header: "1"}))
    assert column not in inventory.table.columns
    assert "--map" in said(inventory.warnings)


def test_a_flags_usual_code_in_its_header_is_accepted():
    assert read(frame({"Soft storey (1=yes, 0=no)": "1"})).table["soft_storey"][0] is True


@pytest.mark.parametrize(
    ("header", "typed", "column", "expected"),
    [
        # By the definitions: 1 ft = 0.3048 m, 1 kgf = 9.80665 N, 1 psi = 6894.757 Pa.
        ("Column area (cm²)", 12300, "column_area", 1.23),
        ("Total floor area (ft2)", 10000, "total_floor_area", 929.0304),
        ("Concrete strength (kgf/cm2)", 200, "concrete_strength", 19.6133),
        ("Concrete strength (psi)", 3000, "concrete_strength", 20.68427),
        ("Ağırlık (ton)", 1000, "weight", 9806.65),
        ("Etriye aralığı (cm)", 20, "stirrup_spacing", 200),
        ("PGA (gal)", 490.3325, "pga", 0.5),
        ("PGV (m/s)", 0.6, "pgv", 60),
    ],
)
def test_units_are_converted_and_the_conversion_is_shown(header, typed, column, expected):
    inventory = read(frame({header: typed}))
    assert inventory.table[column][0] == pytest.approx(expected)
    assert "converted from" in str(inventory.readings[0].note)


def test_the_configs_unit_wins_and_a_mapped_header_keeps_its_own():
    survey = frame({"Column area (m2)": 12300, "Piers (cm2)": 5000})
    inventory = read(survey, units={"column_area": "cm2"}, map={"Piers": "wall_area_x"})
    assert inventory.table.row(0) == ("1", 1.23, 0.5)
    assert read(survey, units={"Column area (m2)": "cm2"}).table["column_area"][0] == 1.23


def test_a_sum_is_unknown_when_a_part_is_blank_and_rejected_when_a_part_is():
    survey = pl.DataFrame({"brick": ["1.5", "2", "2", "3"], "aac (cm2)": ["5000", None, "x", "-10000"]})
    inventory = read(survey, sum={"infill_area_x": ["brick", "aac (cm2)"]})
    assert inventory.table["infill_area_x"].to_list() == [2.0, None, None, None]
    assert faults(inventory) == [(4, "infill_area_x", "not_a_number"), (5, "infill_area_x", "out_of_range")]
    assert inventory.listed_problems("en")["column"][0] == "brick + aac (cm2)"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"map": {"Katlar": "storys"}}, "Did you mean storeys?"),
        ({"map": {"Katlr": "storeys"}}, "Did you mean Katlar?"),
        ({"map": {"Katlar": "storeys", "Alan": "storeys"}}, "More than one header"),
        ({"set": {"qualty": "poor"}}, "Did you mean quality?"),
        ({"set": {"quality": "por"}}, "Did you mean poor?"),
        ({"set": {"concrete_strength": "200"}}, "outside the range 1 to 100 MPa"),
        ({"set": {"weight": "1,250"}}, "two ways"),
        ({"set": {"soft_storey": "perhaps"}}, "neither yes nor no"),
        ({"set": {"storeys": ""}}, "blank"),
        ({"set": {"storeys": True}}, "not a number"),
        ({"units": {"column_area": "cmm2"}}, "Did you mean"),
        ({"units": {"column_area": "kN"}}, "not a unit of column_area"),
        ({"units": {"storeys": "m"}}, "has no unit"),
        ({"sum": {"column_area": ["Alan", "Alann"]}}, 'no single header "Alann"'),
        ({"sum": {"quality": ["Alan"]}}, "only a column of numbers"),
        ({"damage_codes": {"1": "ligth"}}, "Did you mean light?"),
    ],
)
def test_a_bad_option_is_refused_with_its_cause(options, words):
    assert words in refusal(frame({"Katlar": 4, "Alan": 5}), **options)


def test_a_length_is_not_mapped_to_an_area():
    assert "is marked m," in refusal(frame({"Piers (m)": 12}), map={"Piers (m)": "wall_area_x"})
    assert read(frame({"Piers (T)": 2}), map={"Piers (T)": "wall_area_y"}).table["wall_area_y"][0] == 2
