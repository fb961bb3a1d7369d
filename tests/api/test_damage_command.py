import polars as pl
import pytest
from damage_files import SCENARIO, frames, hazard_file, written
from openpyxl import load_workbook
from pytest import approx
from support import cli

from quakerank import damage

FIELD = ("--field", SCENARIO / "gmf.csv", "--sites", SCENARIO / "sites.csv")


def test_the_terminal_gives_the_answer_in_either_language():
    english, turkish = (cli("damage", "example:erzincan", "--mmi", 8, "--lang", lang).output for lang in ("en", "tr"))
    assert "Of 51 buildings, 6.63 are expected to be heavily damaged" in english
    assert "51 binadan 6.63 tanesinin" in turkish


def test_each_building_takes_the_best_column_that_it_has():
    table = damage(
        frames(mmi=[8.0, None, None, None], pga=[0.05, 100 / 981, None, None], pgv=[1.0, 1.0, 10.0, None])
    ).table
    assert table["mmi"].to_list() == [8, approx(6.972, abs=1e-3), approx(7.013), None]
    assert "MMI from PGV (Bilal and Askan 2014)" in table["assumed"][2]


def test_the_conversion_is_selectable_and_a_named_earthquake_overrides_the_columns():
    table = damage(frames(mmi=5.0, note="kept"), pga=100 / 981, conversion="worden").table
    assert table.select("mmi", "input_mmi", "note").row(0) == (approx(5.8), 5, "kept")


def test_a_rejected_count_leaves_the_row_out_and_is_listed():
    result = damage(frames(number=["2", "many"]), mmi=8)
    assert result.totals["buildings"][0] == 2
    assert result["problems"][1].startswith("no usable number; number: ")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((), "no earthquake was named"),
        (("--mmi", 8, "--pga", 0.3), "--mmi, --pga"),
        (("--mmi", 13), "at most 12"),
        (("--pga", "nan"), "finite"),
        (FIELD[:2], "go together"),
        (FIELD, "latitude and longitude"),
        (("--mmi", 8, "--model", "hazus"), "neither a file nor a built-in model"),
        (("--mmi", 8, "--model", "missing.xml"), "cannot be read"),
        (("--mmi", 8, "--model", SCENARIO / "fragility.xml"), "no taxonomy column"),
        (("--mmi", 8, "--conversion", "mine"), "worden"),
        (("--mmi", 8, "--option", "damage.ratios.heavy=50"), "not a state of this model"),
        (("--mmi", 8, "--option", "damage.ratios.severe=0.7"), "must not fall"),
        (("--mmi", 8, "--export", "hazus=a.xml"), "The kinds are"),
        (("--mmi", 8, "--export", "fragility=a.csv"), "writes a .xml file"),
        (("--mmi", 8, "--export", "fragility=a.xml", "--export", "vulnerability=a.xml"), "its own file"),
        (("--mmi", 8, "--export", "model=a.json", "-o", "a.json"), "its own file"),
        (("--mmi", 8, "--model", "reliability", "--export", "model=a.json"), "--export fragility"),
        (("--compare", "--export", "totals=a.csv"), "Totals need an earthquake"),
        (("--fit", "matrix", "--compare"), "shaking that caused the damage"),
    ],
)
def test_what_cannot_be_done_exits_with_its_cause(tmp_path, monkeypatch, arguments, cause):
    monkeypatch.chdir(tmp_path)
    run = cli("damage", "example:erzincan", *arguments)
    assert run.exit_code == 2
    assert cause in run.output


def test_no_output_replaces_an_input(tmp_path):
    model = written(tmp_path / "fragility.xml", text := (SCENARIO / "fragility.xml").read_text())
    run = cli("damage", SCENARIO / "exposure.csv", "--pga", 0.3, "--model", model, "--export", f"fragility={model}")
    assert run.exit_code == 2 and model.read_text() == text


def test_totals_and_the_matrix_reach_a_workbook_and_files_of_their_own(tmp_path):
    exports = [part for kind in ("totals", "matrix") for part in ("--export", f"{kind}={tmp_path / kind}.csv")]
    assert (
        cli("damage", "example:erzincan", "--mmi", 8, "--by", "storeys", "-o", tmp_path / "o.xlsx", *exports).exit_code
        == 0
    )
    assert {"Totals", "Matrix"} <= set(load_workbook(tmp_path / "o.xlsx").sheetnames)
    assert pl.read_csv(tmp_path / "totals.csv")["buildings"].to_list() == [10, 5, 21, 10, 4, 1]
    assert pl.read_csv(tmp_path / "matrix.csv")["mean_damage_ratio"][3] == approx(18.85)


def page_of(result, folder):
    result.write_report(folder / "report.html")
    return (folder / "report.html").read_text(encoding="utf-8")


def test_the_report_has_shares_a_map_curves_and_the_matrix_and_keeps_text_as_text(tmp_path):
    stock = frames(
        longitude=[30.0, 30.1, 30.2], latitude=40.0, column_area=[3.0, 5.0, None], town=["<b>$x$</b>", None, "c"]
    )
    page = page_of(damage(stock, pga=0.3, model="reliability", by="town"), tmp_path)
    assert page.count("<svg") == 4
    assert "<b>$x" not in page and "&lt;b&gt;$x$" in page


def test_the_annual_report_and_the_comparison_are_drawn_in_turkish(tmp_path):
    hazard = hazard_file(tmp_path, [0.01, 0.1, 1.0], [0.1, 0.01, 0.0001])
    assert "Yıllık deprem hasarı" in page_of(damage(frames(2), hazard=hazard, lang="tr"), tmp_path)
    page = page_of(damage("example:erzincan", compare=True, model="capacity", lang="tr"), tmp_path)
    assert "Gözlenen hasar" in page and "Kapasite eğrilerinden" in page


def test_the_intensity_may_be_a_roman_numeral():
    assert [damage(frames(), mmi=degree)["mmi"][0] for degree in ("VIII", "vii-viii", "7.5")] == [8, 7.5, 7.5]
    assert "Shaking: MMI 8." in cli("damage", "example:erzincan", "--mmi", "VIII").output
    refused = cli("damage", "example:erzincan", "--mmi", "XIII")
    assert refused.exit_code == 2 and '"XIII" is not an intensity' in refused.stderr


def test_the_table_and_the_summary_write_money_alike(tmp_path):
    frames(replacement_cost=1e7).write_csv(tmp_path / "one.csv")
    # Table 4 gives 18.85% at VIII.
    assert cli("damage", tmp_path / "one.csv", "--mmi", 8).output.count("1\u202f885\u202f000") == 2


def test_a_survey_of_compliant_buildings_alone_says_that_it_flatters_the_others():
    survey = pl.DataFrame({"year_built": [2005] * 4, "damage": ["none", "light", "light", "severe"]})
    assert any("understates" in warning for warning in damage(survey, mmi=8, fit="matrix").warnings)
