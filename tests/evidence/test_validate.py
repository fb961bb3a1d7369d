import json
import re
import shlex

import polars as pl
import pytest
from sklearn.metrics import roc_auc_score
from support import cli, published

import quakerank
from quakerank import InputError

NO_WALLS = dict.fromkeys(("wall_area_x", "wall_area_y", "infill_area_x", "infill_area_y"), 0)


def survey(indices, damage, **columns):
    """Buildings whose priority index is as given."""
    areas = [None if index is None else 20.0 * index for index in indices]
    return pl.DataFrame(
        {"storeys": 3, "total_floor_area": 1000, "column_area": areas, **NO_WALLS, "damage": damage, **columns}
    )


SIX = survey([0.1, 0.2, 0.3, 0.3, 0.4, 0.6], ["collapse", "light", "severe", "moderate", "none", "severe"])


def test_every_figure_of_six_buildings_by_hand():
    methods = quakerank.validate(SIX).methods
    # Of nine pairs, 0.1 wins three, 0.3 wins one and ties one, and 0.6 wins none. Below 0.26 is flagged.
    expected = {"n": 6, "damaged": 3, "auc": 4.5 / 9, "accuracy": 3 / 6, "high_rate": 1 / 3, "low_rate": 2 / 3}
    expected |= {"true_positive": 1, "false_negative": 2, "false_positive": 1, "true_negative": 2}
    # The third building inspected is one of a tied pair, of which one is damaged.
    expected |= {"caught_10": 0.6 / 3, "caught_25": 1 / 3, "caught_50": 1.5 / 3, "damaged_rated_low": 1}
    for name in ("hassan_sozen", "rank"):
        assert {key: methods[name][key] for key in expected} == pytest.approx(expected)
    assert (methods["storeys"]["auc"], methods["storeys"]["caught_25"]) == (0.5, 0.25)


def test_a_milder_split_is_judged_by_the_second_limit():
    methods = quakerank.validate(SIX, split="moderate").methods
    for name in ("hassan_sozen", "rank"):
        assert [methods[name][key] for key in ("damaged", "true_positive", "false_positive")] == [4, 3, 2]


@pytest.mark.parametrize("damage", [["severe"] * 3 + ["none"] * 3, ["none"] * 3 + ["severe"] * 3])
def test_ids_do_not_break_ties_in_the_rank(damage):
    rank = quakerank.validate(survey([0.2] * 6, damage, id=list("abcdef"))).methods["rank"]
    assert (rank["auc"], rank["caught_50"]) == (0.5, 0.5)


@pytest.mark.parametrize("name", ["erzincan", "afyon", "bingol"])
def test_aucs_agree_with_scikit_learn_on_the_screened_scores(name):
    shared = {"set": {"seismic_zone": 1, "year_built": 1985, "site_class": "Z3"}}
    screened, methods = quakerank.screen(f"example:{name}", **shared), quakerank.validate(f"example:{name}", **shared)
    damaged = screened["damage"] >= "severe"
    for method, figures in methods.methods.items():
        if method not in ("rank", "storeys"):
            known = (scores := screened[f"{method}_score"]).is_not_null()
            assert figures["auc"] == pytest.approx(roc_auc_score(damaged.filter(known), -scores.filter(known)))
    assert methods.methods["rank"]["auc"] == pytest.approx(roc_auc_score(damaged, -screened["rank"]), abs=0.01)


def test_a_method_without_verdicts_has_no_rates():
    ryteie = quakerank.validate("example:bingol", set={"seismic_zone": 1, "site_class": "Z3"}).methods["ryteie"]
    assert (ryteie["accuracy"], ryteie["true_positive"], ryteie["damaged_rated_low"]) == (None, None, None)
    assert 0 <= ryteie["auc_low"] < ryteie["auc"] < ryteie["auc_high"] <= 1


def test_the_order_of_the_rows_plays_no_part():
    table = published("bingol")
    assert quakerank.validate(table).methods == quakerank.validate(table.reverse()).methods


def test_rows_left_out_are_counted_and_methods_are_compared_on_the_same_buildings(tmp_path):
    result = quakerank.validate(pl.concat([SIX, survey([None, 0.2], ["severe", None])]))
    result.write(tmp_path / "v.json")
    saved = json.loads((tmp_path / "v.json").read_text(encoding="utf-8"))
    assert saved["left_out"] == {"damage": 1, "rank": 1}
    assert (saved["methods"]["storeys"]["n"], saved["same_buildings"]["storeys"]["n"]) == (7, 6)
    assert sum("Left out" in line for line in result.summary) == 2


def test_each_group_is_validated_as_if_it_stood_alone():
    table = published("erzincan")
    groups = quakerank.validate(table, by="event").groups
    alone = quakerank.validate(table.filter(event="Erzincan 1992")).table
    assert groups.filter(group="Erzincan 1992").drop("group").equals(alone)
    assert groups.filter(group="Skopje 1963", method="rank").select("n", "auc").row(0) == (1, None)


@pytest.mark.parametrize(
    ("table", "arguments", "cause"),
    [
        (SIX.drop("damage"), {}, "no `damage` column"),
        (SIX.with_columns(damage=pl.lit("light")), {}, r"all of one class \(light 6\)"),
        (SIX.head(3), {}, "too few"),
        (SIX, {"split": "bad"}, "split must be"),
        (SIX, {"by": "storys"}, "no column .storys.*storeys"),
        (survey([0.2] * 102, ["severe", "none"] * 51), {"by": "id"}, "102 different values"),
    ],
)
def test_bad_input_is_told_its_cause(table, arguments, cause):
    with pytest.raises(InputError, match=cause):
        quakerank.validate(table, **arguments)


@pytest.mark.parametrize("command", ["validate", "calibrate"])
def test_the_flags_in_the_message_about_damage_codes_can_be_pasted(tmp_path, command):
    path = tmp_path / "coded.csv"
    SIX.with_columns(damage=pl.Series(["3", "K 1", "3", "K 1", "K 1", "3"]), storeys=pl.int_range(1, 7)).write_csv(path)
    refused = cli(command, path)
    assert refused.exit_code == 2
    flags = re.search(r"^ +(--option .*)$", refused.stderr, re.M)[1]
    assert flags == "--option damage_codes.3=STATE --option 'damage_codes.K 1=STATE'"
    assert cli(command, path, *shlex.split(flags.replace("STATE", "severe", 1).replace("STATE", "none"))).exit_code == 0


@pytest.mark.parametrize("lang", ["en", "tr"])
def test_the_report_has_its_curves_and_keeps_users_text_as_text(tmp_path, lang):
    result = quakerank.validate(SIX.with_columns(town=pl.Series(["<b>x</b>"] * 5 + [None])), by="town", lang=lang)
    result.write_report(tmp_path / "v.html")
    result.write(tmp_path / "v.xlsx")
    page = (tmp_path / "v.html").read_text(encoding="utf-8")
    assert page.count("<svg") == 2
    assert "&lt;b&gt;x" in page
    assert "<b>x" not in page
