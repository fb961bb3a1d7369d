import json

import polars as pl
import pytest
from support import PUBLISHED, ROOT, cli, published, shared_file

from quakerank.api.assess import assess
from quakerank.messages import InputError

SCHOOLS = PUBLISHED / "schools.curves.csv"
CURVES = published("schools.curves")
PARAMETERS = ["effective_period", "yield_shear_coefficient", "yield_displacement", "ultimate_displacement"]
SITE = {"seismic_zone": 1, "site_class": "Z2"}


def test_the_command_writes_one_row_per_building_and_direction(tmp_path):
    run = cli("assess", SCHOOLS, "--hazard-scale", 1.5, "-o", tmp_path / "out.csv", "--strict")
    table = pl.read_csv(tmp_path / "out.csv")
    assert run.exit_code == 0
    assert table.select("id", "direction").equals(CURVES.select("id", "direction"))
    # Kalem (2010) Table 3-4, BLD2 x.
    assert table["target_displacement"][2] == pytest.approx(0.190, abs=0.0005)
    assert "28 of 28 assessed buildings" in run.stderr
    assert "Rejected" not in run.stderr and "BLD1" not in run.stderr


def test_columns_side_by_side_give_the_same_rows():
    wide = CURVES.pivot("direction", values=PARAMETERS)
    columns = ("id", "direction", "target_displacement", "performance")
    assert assess(wide).table.select(columns).equals(assess(SCHOOLS).table.select(columns))


@pytest.mark.parametrize("header", ["Yield Displacement (cm)", "yield_displacement_cm"])
def test_units_in_headers_decimal_commas_and_own_columns(header):
    typed = CURVES.head(2).with_columns(
        (pl.col("yield_displacement") * 100).cast(pl.String).str.replace(".", ",", literal=True), note=pl.lit("=A1")
    )
    result = assess(typed.rename({"yield_displacement": header}))
    assert result["yield_displacement"].to_list() == pytest.approx([0.011, 0.011])
    assert result["note"].to_list() == ["=A1", "=A1"]


def test_map_and_set_reach_the_columns_of_a_curve():
    table = CURVES.head(1).rename({"effective_period": "Te"})
    result = assess(table, map={"Te": "effective_period"}, set={"participation_factor": "1.4"})
    assert result.table.select("effective_period", "participation_factor").row(0) == (0.313, 1.4)


@pytest.mark.parametrize(
    ("column", "cell"),
    [("yield_displacement", "abc"), ("effective_period", "-1"), ("ultimate_shear_coefficient", "x"), ("sds", "big")],
)
def test_a_bad_cell_blanks_its_row_and_nothing_stands_in(tmp_path, column, cell):
    good = CURVES.head(2).with_columns(ultimate_shear_coefficient=0.4, sds=1.0, sd1=0.4).cast(pl.String)
    good.with_columns(pl.Series(column, [cell, good[column][1]])).write_csv(tmp_path / "in.csv")
    result = assess(tmp_path / "in.csv")
    assert result["performance"].is_null().to_list() == [True, False]
    assert result.problems.select("row", "value").rows() == [(2, cell)]
    assert cli("assess", tmp_path / "in.csv", "--strict").exit_code == 1


def test_a_building_with_one_direction_unknown_is_not_counted_as_safe():
    wide = CURVES.head(4).pivot("direction", values=PARAMETERS)
    wide = wide.with_columns(pl.when(pl.col("id") == "BLD2").then(pl.col(f"{name}_y")) for name in PARAMETERS)
    result = assess(wide, hazard_scale=0.05)
    assert result["performance"].to_list() == ["IO", None, "IO", "IO"]
    assert "immediate occupancy (IO) 1" in result.summary[1]
    assert "could not be assessed: 1" in result.summary[2]


def test_a_plain_inventory_takes_the_mean_curves_and_says_so():
    buildings = pl.DataFrame(
        {"storeys": [2, 4, 4, 4, 2, 9], "occupancy": ["residential"] * 2 + ["school"] + [None] * 3}
    )
    result = assess(buildings, set=SITE)
    assert result["default_curve"].to_list() == ["residential", "residential", "school", "school", None, None]
    # Sdu times PF, from Kalem (2010) Tables 1-1 and 2-2.
    assert result["ultimate_displacement"].head(3).to_list() == pytest.approx([0.08541, 0.164352, 0.090148])
    assert "mean residential curve" in result["assumed"][0]
    assert "3 to 5 storeys" in result["problems"][5]
    assert "no curve of their own" in result.warnings[0]
    assert result.statistics.is_empty()


def test_the_mean_curves_can_be_turned_off():
    assert assess("example:schools")["performance"].count() == 33
    with pytest.raises(InputError, match="no capacity curve"):
        assess("example:schools", options={"assess.default_curves": False})


def test_a_building_whose_analysis_failed_gets_no_mean_curve():
    wide = CURVES.head(4).pivot("direction", values=PARAMETERS)
    failed = pl.col("id") == "BLD1"
    wide = wide.with_columns(
        pl.when(~failed).then(pl.col("^.*_[xy]$")), problems=pl.when(failed).then(pl.lit("fails under gravity"))
    )
    result = assess(wide)
    assert result["performance"].is_null().to_list() == [True, True, False, False]
    assert "fails under gravity" in result["problems"][0]


def test_its_own_output_can_be_assessed_again(tmp_path):
    first = assess("example:schools")
    first.write(tmp_path / "first.csv")
    again = assess(tmp_path / "first.csv")
    assert again["target_displacement"].to_list() == pytest.approx(first["target_displacement"].to_list(), rel=1e-4)
    assert again["assumed"].str.contains("mean school curve").all()


def test_the_reference_frame_of_opensees():
    result = assess(shared_file("checks/school-frame-opensees.csv"), set=SITE | {"weight": 16704, "storeys": 4})
    assert result["direction"].to_list() == ["x", "y", "y_eccentric"]
    # The curves fall after their peaks, which therefore bound the yield shear.
    assert (result["yield_shear_coefficient"] * 16704).to_list() == pytest.approx([1557.3, 2075.1, 2064.9], abs=0.1)
    assert (result["c3"] > 1).all()


@pytest.mark.parametrize("scale", ["0", "-1", "nan"])
def test_a_hazard_scale_that_means_nothing(scale):
    run = cli("assess", SCHOOLS, "--hazard-scale", scale)
    assert (run.exit_code, "hazard_scale" in run.stderr) == (2, True)


def test_a_site_is_asked_for_in_turkish(tmp_path):
    CURVES.drop("seismic_zone").write_csv(tmp_path / "in.csv")
    run = cli("assess", tmp_path / "in.csv", "--lang", "tr")
    assert (run.exit_code, "saha için spektrum yok" in run.stderr) == (2, True)


@pytest.mark.parametrize(("lang", "words"), [("en", "Group statistics"), ("tr", "Grup istatistikleri")])
def test_the_report_draws_each_curve_and_keeps_text_as_text(tmp_path, lang, words):
    curves = CURVES.head(5).with_columns(pl.col("id").replace("BLD1", "<b>$x$"), mechanism=pl.lit("<i>"))
    assess(curves, lang=lang).write_report(tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert (page.count("<svg"), words in page) == (6, True)
    assert "<b>$x$" not in page and "<i>" not in page


def test_the_report_of_a_recorded_curve_says_how_it_was_cleaned(tmp_path):
    points = pl.DataFrame({"roof_displacement": [0.001, -0.03, -0.2], "base_shear": [0, -1500, -1800]})
    assess(points, set=SITE | {"weight": 10000, "storeys": 4}).write_report(tmp_path / "report.html")
    assert "offset of 1 mm was removed. The push was in the negative" in (tmp_path / "report.html").read_text("utf-8")


def test_other_formats(tmp_path):
    result = assess(SCHOOLS)
    result.write(tmp_path / "out.xlsx")
    result.write(tmp_path / "out.json")
    assert pl.read_excel(tmp_path / "out.xlsx", sheet_name="Group statistics").height == result.statistics.height
    assert "BLD28" in json.dumps(json.loads((tmp_path / "out.json").read_text(encoding="utf-8")))


def test_it_agrees_with_pushover_on_the_curves_that_pushover_writes(tmp_path):
    site = ["--set", "seismic_zone=1", "--set", "site_class=Z2"]
    assert cli("pushover", ROOT / "examples" / "school-frame.toml", "-o", tmp_path / "curve.csv", *site).exit_code == 0
    result = assess(tmp_path / "curve.csv", set=SITE)
    # The peaks that OpenSees gives for this frame.
    assert (result["yield_shear_coefficient"] * 16704).to_list() == pytest.approx([1557.3, 2075.1], rel=0.01)
    assert result["assumed"].null_count() == 2

    published("schools").head(1).write_csv(tmp_path / "school.csv")
    assert cli("pushover", tmp_path / "school.csv", "-o", tmp_path / "wide.csv").exit_code == 0
    result = assess(tmp_path / "wide.csv")
    theirs = pl.read_csv(tmp_path / "wide.csv").select("target_displacement_x", "target_displacement_y").row(0)
    assert result["target_displacement"].to_list() == pytest.approx(theirs, rel=1e-4)
    assert any("generated frames" in warning for warning in result.warnings)
