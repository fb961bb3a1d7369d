import json

import numpy as np
import polars as pl
import pytest
from sklearn.datasets import load_iris
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from support import cli, published

import quakerank
from quakerank import InputError
from quakerank.api.run import start
from quakerank.evidence.model import Group
from quakerank.evidence.prediction import spread_over_states, state_probabilities, stock_shares
from quakerank.evidence.variables import ASKAN_VARIABLES, variable_values
from quakerank.formats.fitted_model import read_model
from quakerank.inventory.damage_states import mean_damage_ratio

FLOWERS, SPECIES = load_iris(return_X_y=True)
# Headers that are awkward on purpose: a space, a step's name, a pattern, and a twin of the first once made one word.
HEADERS = ["sepal a", "score", "petal.*", "sepal-a"]
IRIS = pl.DataFrame(
    {**dict(zip(HEADERS, FLOWERS.T, strict=True)), "damage": np.array(["light", "moderate", "severe"])[SPECIES]}
)
ERZINCAN = published("erzincan").drop("event")


def read(table):
    with start({}) as run:
        return run.read(table)


@pytest.fixture(scope="module")
def iris_model(tmp_path_factory):
    path = tmp_path_factory.mktemp("model") / "iris.json"
    quakerank.calibrate(IRIS, variables=HEADERS).write(path)
    return path


def test_the_model_file_holds_the_textbook_iris_results(iris_model):
    saved = json.loads(iris_model.read_text(encoding="utf-8"))
    assert list(saved["coefficients"].values()) == pytest.approx([-0.829, -1.534, 2.201, 2.810], abs=6e-4)
    assert (saved["version"], saved["accuracy"], saved["cross_validated_accuracy"]) == (1, 0.98, 0.98)
    assert saved["fitted_on"]["n"] == 150
    assert saved["mean_damage_ratio"] == pytest.approx((50 * 5 + 49 * 30 + 51 * 85) / 150)


def test_screening_with_the_model_gives_scikit_learns_classes(iris_model):
    screened = quakerank.screen(IRIS.with_row_index("flower"), model=iris_model).table
    risks = screened.sort(pl.col("flower").cast(int))["model_risk"].to_list()
    classes = LinearDiscriminantAnalysis().fit(FLOWERS, SPECIES).predict(FLOWERS)
    assert risks == [("low", "moderate", "high")[group] for group in classes]


@pytest.mark.parametrize(("states", "split"), [(("moderate", "severe"), None), (("severe", "collapse"), "collapse")])
def test_a_model_that_saw_no_building_do_well_never_says_low(tmp_path, states, split):
    table = IRIS.with_columns(damage=np.array(states)[(SPECIES == 2).astype(int)])
    quakerank.calibrate(table, variables=HEADERS, split=split).write(tmp_path / "m.json")
    assert set(quakerank.screen(table, model=tmp_path / "m.json")["model_risk"]) == {"high", "moderate"}


def test_probabilities_and_stock_shares(iris_model):
    model, _ = read_model(iris_model)
    peer = LinearDiscriminantAnalysis().fit(FLOWERS, SPECIES).predict_proba(FLOWERS)
    probabilities = state_probabilities(model, read(IRIS))
    assert probabilities.columns == ["p_none", "p_light", "p_moderate", "p_severe"]
    assert probabilities.to_numpy()[:, 1:] == pytest.approx(peer, abs=0.01)
    rows = IRIS[[0, 149, 149]].with_columns(number=pl.Series([3, 1, 50]), score=pl.Series([3.5, 3.0, None]))
    assert stock_shares(model, read(rows)) == {"none": 0, "light": 0.75, "moderate": 0, "severe": 0.25}
    assert state_probabilities(model, read(rows))["p_severe"][2] is None


def test_table_9_follows_from_table_8a_and_table_10_from_it():
    """Askan and Yucemen (2010), Düzce: the column totals of the classification table."""
    states = ("none", "light", "moderate", "severe")
    groups = [Group(name=s, states={s: 1}, prior=0.25, centroid=(0,), means={}) for s in states]
    shares = {s: round(float(p), 2) for s, p in spread_over_states(groups, np.array([38, 55, 23, 36]) / 152).items()}
    assert list(shares.values()) == [0.25, 0.36, 0.15, 0.24]
    assert mean_damage_ratio(shares) == pytest.approx(26.7)


def test_askan_and_yucemens_variables_by_hand():
    building = {"storeys": 5, "ground_floor_area": 200, "inertia_x": 3, "inertia_y": 4, "overhang_area": 200}
    building |= {"ground_storey_height": 3.6, "typical_storey_height": 3, "frames_x": 2, "frames_y": 6}
    building |= {"column_area": 3, "wall_area_x": 0.6, "wall_area_y": 0.4, "floor_regularity": 0.1}
    values = [column.item() for column in variable_values(read(pl.DataFrame([building])), ASKAN_VARIABLES)]
    # Four floors overhang by 50 m² each, and 25 x 1 x 5 / 200 lies between 0.5 and 1.
    assert values == pytest.approx([5, 5, 1.2, 200 / 250, 2, 0.02, 0.1])


def test_a_surveys_own_column_wins_and_may_have_decimal_commas():
    table = pl.DataFrame({"inertia_x": 3, "inertia_y": 4, "srssi": ["1,5", "1.250", None, "x"]})
    assert variable_values(read(table), ["srssi"])[0].to_list() == [1.5, 1250, 5, 5]


def test_a_number_that_reads_two_ways_is_pointed_out():
    table = ERZINCAN.with_columns(k=pl.format("{}.250", pl.col("storeys").cast(int)))
    assert any('"1.250" was read as a decimal' in line for line in quakerank.calibrate(table, variables="k").warnings)


def test_a_building_without_a_variable_is_unranked_and_told_why(iris_model):
    table = ERZINCAN.with_columns(score=pl.lit(1.0))
    assert "model_score" not in quakerank.screen(table, model=iris_model).table.columns
    screened = quakerank.screen(IRIS.with_columns(pl.col("sepal a").shift(1)), model=iris_model).table
    assert (screened["rank"][-1], screened["risk"][-1]) == (None, None)
    assert "model needs sepal_a" in screened["problems"][-1]


def test_explain_shows_the_function_and_where_it_came_from(tmp_path):
    model = tmp_path / "bingol.json"
    fitted = cli("calibrate", "example:bingol", "--variables", "storeys,soft_storey", "--split", "severe", "-o", model)
    assert fitted.exit_code == 0
    coefficients = json.loads(model.read_text(encoding="utf-8"))["functions"][0]
    sheet = quakerank.explain("example:afyon", "AFY-B-01", model=model).table
    by_hand = 4 * coefficients["coefficients"]["storeys"] + coefficients["coefficients"]["soft_storey"]
    assert sheet.filter(step="function_1")["value"].item() == pytest.approx(by_hand + coefficients["constant"])
    assert sheet.filter(method="hassan_sozen", step="cutoff")["source"].item() == "bingol.json"
    assert (
        "example:bingol, 27 buildings; cross-validated"
        in cli("explain", "example:afyon", "AFY-B-01", "--model", model).stdout
    )


@pytest.mark.parametrize("catch", [None, 0.8, 1.0])
def test_applied_cutoffs_give_the_rates_that_the_model_records(tmp_path, catch):
    shared = {"set": {"seismic_zone": 1, "year_built": 1985}}
    result = quakerank.calibrate("example:bingol", split="severe", catch=catch, **shared)
    result.write(tmp_path / "m.json")
    validated = quakerank.validate("example:bingol", model=tmp_path / "m.json", **shared)
    cutoffs = {name: cutoff for name, cutoff in result.model["cutoffs"].items() if name != "model"}
    assert {"hassan_sozen", "yakut", "jbdpa"} <= cutoffs.keys()
    for name, cutoff in cutoffs.items():
        assert {key: validated.methods[name][key] for key in cutoff["fitted"]} == cutoff["fitted"]
        assert cutoff["fitted"]["high_rate"] >= (catch or 0)
    assert validated.methods["model"]["auc"] == pytest.approx(result.model["auc"])
    assert validated.methods["model"]["high_rate"] >= (catch or 0)
    assert any("this very file" in warning for warning in validated.warnings)


def test_a_high_cutoff_carries_the_low_risk_limit_with_it(tmp_path):
    result = quakerank.calibrate(ERZINCAN.with_columns(pl.col("total_floor_area") / 3), catch=1)
    result.write(tmp_path / "m.json")
    cutoff = result.model["cutoffs"]["hassan_sozen"]["value"]
    sheet = quakerank.explain(ERZINCAN, "1-1", model=tmp_path / "m.json").table
    assert sheet.filter(step="cutoff_low")["value"].item() == cutoff > 0.5


def test_a_cutoff_is_not_applied_under_other_settings(tmp_path):
    quakerank.calibrate(ERZINCAN, options={"methods.hassan_sozen.infill_share": 0.2}).write(tmp_path / "m.json")
    with pytest.raises(InputError, match=r"other settings.*methods\.hassan_sozen\.infill_share=0\.2"):
        quakerank.screen(ERZINCAN, model=tmp_path / "m.json")


def test_each_earthquake_is_left_out_as_scikit_learn_leaves_it():
    event = np.arange(150) % 5
    model = quakerank.calibrate(IRIS.with_columns(event=event), variables=HEADERS[:2]).model
    peer = LinearDiscriminantAnalysis()
    right = [
        peer.fit(FLOWERS[event != i, :2], SPECIES[event != i]).score(FLOWERS[event == i, :2], SPECIES[event == i])
        for i in range(5)
    ]
    assert [part["accuracy"] for part in model["leave_one_group_out"]] == pytest.approx(right)
    assert model["leave_one_group_out_accuracy"] == pytest.approx(np.mean(right))


def test_two_stray_buildings_are_no_test_on_another_earthquake():
    result = quakerank.calibrate("example:erzincan")
    assert result.model["leave_one_group_out_accuracy"] is None
    assert any("without Erzincan 1992" in warning for warning in result.warnings)


def test_rows_left_out_are_counted():
    table = ERZINCAN.with_columns(pl.col("damage").shift(1), pl.col("storeys").shift(-2))
    result = quakerank.calibrate(table, variables="storeys")
    assert result.model["fitted_on"]["left_out"] == {"damage": 1, "storeys": 2}
    assert "Left out: 1 without damage, 2 without storeys." in result.summary


@pytest.mark.parametrize(
    ("table", "arguments", "cause"),
    [
        (ERZINCAN.filter(damage="light"), {}, "all of one class"),
        (ERZINCAN[[0, 50]], {"variables": "storeys"}, "too few buildings"),
        (ERZINCAN.filter(pl.col("damage") != "severe").vstack(ERZINCAN[50]), {}, 'group "severe"'),
        (ERZINCAN.with_columns(k=1), {"variables": "storeys,k"}, "k is constant: 1 "),
        (ERZINCAN.with_columns(k=pl.col("damage").str.len_chars()), {"variables": "k"}, "k is constant within"),
        (ERZINCAN.with_columns(k=pl.col("storeys") * 3), {"variables": "storeys,column_area,k"}, "storeys, k are coll"),
        (ERZINCAN.with_columns(k=pl.col("storeys") * 1e300), {"variables": "k"}, "too large"),
        (ERZINCAN, {"variables": "storey"}, "no column .storey.*storeys"),
        (ERZINCAN, {"variables": "quality"}, "holds words"),
        (ERZINCAN, {"variables": "srssi"}, "srssi has no number"),
        (ERZINCAN, {"variables": "storeys,storeys"}, "named twice"),
        (ERZINCAN, {"catch": 90}, "catch must be at most 1"),
        (ERZINCAN.with_columns(k=1), {"by": "k"}, "fewer than two different"),
        (ERZINCAN, {"options": {"calibration.refit": "ryteie"}}, "no verdict"),
        (ERZINCAN, {"options": {"calibration.refit": "mvp"}}, "scored 0 severely"),
        (IRIS, {}, "--variables"),
    ],
)
def test_bad_input_is_told_its_cause(table, arguments, cause):
    with pytest.raises(InputError, match=cause):
        quakerank.calibrate(table, **arguments)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda text: text[:300], "not valid JSON at line"),
        (lambda text: "[1]", "not a model file"),
        (lambda text: "[" * 100_000, "not a model file"),
        (lambda text: text.replace('"version": 1', '"version": 2'), "version 2"),
        (lambda text: text.replace('"cross_validated_accuracy"', '"x"'), "cross_validated_accuracy is missing"),
        (lambda text: text.replace('"constant": -2.1', '"constant": NaN, "y": 1'), "constant must be a finite"),
        (lambda text: text.replace("-0.829", "-0.929", 1), "coefficients does not agree"),
        (lambda text: text.replace('"centroid": [', '"centroid": [1,', 1), "centroid does not agree"),
    ],
)
def test_a_damaged_model_file_is_told_its_cause(iris_model, tmp_path, spoil, cause):
    (tmp_path / "m.json").write_text(spoil(iris_model.read_text(encoding="utf-8")), encoding="utf-8")
    with pytest.raises(InputError, match=rf"m\.json.*{cause}"):
        quakerank.screen(ERZINCAN, model=tmp_path / "m.json")


def test_the_model_file_is_never_overwritten_by_the_run_that_reads_it(iris_model):
    assert "will not be overwritten" in cli("screen", "example:afyon", "--model", iris_model, "-o", iris_model).stderr


@pytest.mark.parametrize("lang", ["en", "tr"])
def test_the_report_and_the_workbook_are_written(tmp_path, lang):
    result = quakerank.calibrate("example:erzincan", lang=lang)
    result.write_report(tmp_path / "c.html")
    result.write(tmp_path / "c.xlsx")
    assert f"{result.coefficients['storeys']:.4f}" in (tmp_path / "c.html").read_text(encoding="utf-8")
    assert len(pl.read_excel(tmp_path / "c.xlsx", sheet_id=0)) >= 8
