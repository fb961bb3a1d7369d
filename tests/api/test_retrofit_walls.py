"""The walls that `retrofit` asks for: by hand, and by giving the strengthened building to `screen`."""

import numpy as np
import polars as pl
import pytest
from buildings import AREAS, BUILDING, NO_DEFECTS, frame
from support import published

import quakerank
from quakerank import InputError

METHODS = ("hassan_sozen", "yakut", "yakut_wcee", "ozcebe", "mvp", "mvp_directional", "jbdpa")
ROOMY = {"retrofit.max_wall_share": 0.3}
INDICES = {
    "storeys": 5,
    "total_floor_area": 2000.0,
    "stiffness_index": 0.03,
    "strength_index": 1.0,
    "redundancy_score": 1,
    "soft_storey_index": 1.0,
    "overhang_ratio": 0.0,
}


def planned(building, **arguments):
    return quakerank.retrofit(frame(building), **arguments).table.row(0, named=True)


def varied(count=24):
    random = np.random.default_rng(6)
    unsurveyed = dict.fromkeys(NO_DEFECTS)
    return frame(
        *(
            BUILDING
            | (unsurveyed if i % 3 == 0 else {"soft_storey": i % 2 == 0})
            | {
                "wall_area_x": round(random.uniform(0, 2), 2) * (i % 2),
                "wall_area_y": round(random.uniform(0, 3), 2) * (i % 5 > 1),
                "infill_area_x": round(random.uniform(0, 5), 1),
                "concrete_strength": round(random.uniform(8, 20)),
                "frames_x": int(random.integers(2, 5)),
                "base_shear_coefficient": round(random.uniform(0.1, 0.3), 2),
                "weight": 12_000.0 if i % 4 == 0 else None,
            }
            for i in range(count)
        )
    )


def rescored(rows, method, less_x=0.0, less_y=0.0):
    """The worst verdict of `screen` on the rows with their walls, which are put in here by hand."""
    x, y = pl.col("add_wall_x") - less_x, pl.col("add_wall_y") - less_y
    built = rows.with_columns(
        wall_area_x=pl.col("wall_area_x") + x,
        wall_area_y=pl.col("wall_area_y") + y,
        inertia_x=pl.col("inertia_x") + x * pl.min_horizontal(x / 0.25, 1.75) ** 2 / 12,
        inertia_y=pl.col("inertia_y") + y * pl.min_horizontal(y / 0.25, 1.75) ** 2 / 12,
        weight=pl.col("weight") + 25 * 12 * (x + y),
    ).select(varied(1).columns)
    table = quakerank.screen(built, details=True).table
    return table.get_column(f"{method}_worst_risk", default=table[f"{method}_risk"]).cast(pl.String)


@pytest.mark.parametrize(("target", "x", "y", "score"), [("moderate", 0.79, 0.0, 0.26), ("low", 3.09, 2.19, 0.5)])
def test_the_priority_index_by_hand(target, x, y, score):
    """0.26% of 960 m² is 2.496 m², and 0.5% is 4.8. Columns give 1.51; x has 0.2 more and y 1.1 more."""
    row = planned(AREAS, target=target)
    assert (row["action"], row["add_wall_x"], row["add_wall_y"]) == ("retrofit", x, y)
    assert (row["risk"], row["risk_after"]) == ("high", target)
    assert row["score_after"] == pytest.approx(score, abs=1e-3)
    assert row["shortfall"] == pytest.approx(1 - 1.71 / (9.6 * score))


def test_erzincan_meets_the_closed_form():
    table = quakerank.retrofit("example:erzincan").table
    assert sorted(table["id"]) == sorted(published("erzincan")["id"])
    for d in "xy":
        have = table["column_area"] / 2 + table[f"wall_area_{d}"] + table[f"infill_area_{d}"] / 10
        lacking = (0.0026 * table["total_floor_area"] - have).clip(0).to_numpy()
        assert table[f"add_wall_{d}"].to_numpy() == pytest.approx(np.ceil(lacking * 100 - 1e-6) / 100)


@pytest.mark.parametrize(("method", "target"), [*((m, "low") for m in METHODS), ("ozcebe", "moderate")])
def test_the_walls_pass_with_unknown_defects_present_and_a_step_less_fails(method, target):
    given = varied().with_columns(storeys=5) if method == "ozcebe" else varied()
    rows = quakerank.retrofit(given, method=method, target=target, options=ROOMY).table.filter(action="retrofit")
    passing = {"low", target}
    assert rows.height >= 6
    assert set(rescored(rows, method)) <= passing
    assert not set(rescored(rows.filter(pl.col("add_wall_x") > 0), method, less_x=0.01)) & passing
    assert not set(rescored(rows.filter(pl.col("add_wall_y") > 0), method, less_y=0.01)) & passing


def test_no_smaller_total_passes_where_walls_help_both_directions():
    row = quakerank.retrofit(varied(2).tail(1), method="mvp_directional", options={"retrofit.wall_step": 0.05}).table
    total = round((row["add_wall_x"][0] + row["add_wall_y"][0]) / 0.05) - 1
    splits = pl.concat([row] * (total + 1)).with_columns(
        id=pl.int_range(total + 1).cast(pl.String),
        add_wall_x=pl.int_range(total + 1) * 0.05,
        add_wall_y=pl.int_range(total, -1, -1) * 0.05,
    )
    assert set(rescored(splits, "mvp_directional")) == {"high"}


def test_a_summed_score_is_not_met_in_one_direction_alone():
    row = planned(BUILDING, method="mvp")
    after = quakerank.screen(frame(BUILDING | {f"wall_area_{d}": row[f"wall_area_{d}_after"] for d in "xy"})).table
    assert after["mvp_score_x"][0] == pytest.approx(after["mvp_score_y"][0], abs=0.02)


def test_a_building_that_only_unknown_defects_would_fail_is_not_said_to_pass():
    strong = BUILDING | {"wall_area_x": 1.5, "wall_area_y": 1.5}
    assert planned(strong, method="mvp")["action"] == "passes"
    result = quakerank.retrofit(frame(strong | {"soft_storey": None, "torsion": None}), method="mvp")
    assert result["action"][0] == "retrofit"
    assert "only if its unknown defects" in result["assumed"][0]
    assert any("Survey these" in line for line in result.summary)


def test_ready_made_indices_rise_by_what_is_sure():
    """By Kalem's Eq. 1.26, 5 storeys give DI = 0.5756 against a cut-off of 0.495; Eq. 1.27, 0.876 against -0.001."""
    row = planned(INDICES, method="ozcebe", target="low")
    area = row["add_wall_x"]
    assert row["add_wall_y"] == area
    assert row["strength_index_after"] == pytest.approx(1 + area / 2)
    assert row["stiffness_index_after"] == pytest.approx(0.03 + area * 1.75**2 / 12 / 2)
    immediate = 0.808 * 5 - 0.334 * 0.03 - 0.107 - 0.687 + 0.508 - 2.868
    assert area == pytest.approx((immediate + 0.001) / (0.107 / 2 + 0.334 * 1.75**2 / 24), abs=0.01)


def test_an_index_that_the_members_contradict_gets_walls_both_ways():
    members = {"column_area": 2.0, "wall_area_x": 1.0, "wall_area_y": 9.0, "infill_area_x": 0.0, "infill_area_y": 0.0}
    agreeing = planned(INDICES | members, method="ozcebe")
    contradicted = planned(INDICES | members | {"wall_area_x": 3.0}, method="ozcebe")
    assert agreeing["add_wall_x"] > agreeing["add_wall_y"] == 0
    assert contradicted["add_wall_x"] == contradicted["add_wall_y"] > 0


def test_an_index_that_cannot_be_updated_declines_the_row():
    row = planned({name: cell for name, cell in INDICES.items() if name != "total_floor_area"}, method="ozcebe")
    assert (row["action"], row["add_wall_x"], row["strength_index_after"]) == ("unassessed", None, None)
    assert "strength_index cannot be updated for new walls without total_floor_area" in row["problems"]


def test_walls_shorten_a_given_period():
    """A flexible frame draws little force, which it would draw again once stiffened: 0.05 x 12^0.75 = 0.322 s."""
    flexible = BUILDING | {"year_built": 2000, "site_class": "Z1", "period_x": 0.58, "period_y": 0.58}
    row = planned(flexible, method="yakut")
    assert row["period_x_after"] == pytest.approx(0.3224, abs=1e-4)
    stale = quakerank.screen(frame(flexible | {f"wall_area_{d}": row[f"wall_area_{d}_after"] for d in "xy"})).table
    assert 1.2 <= row["score_after"] < 1.21 < stale["yakut_score"][0]


def test_a_building_beyond_any_feasible_wall_says_so():
    row = planned(BUILDING, options={"retrofit.max_wall_share": 0.003})
    assert (row["action"], row["add_wall_x"], row["risk_after"]) == ("infeasible", None, None)
    assert "0.3% of the ground floor" in row["problems"]
    assert planned(BUILDING, options={"retrofit.max_wall_share": 0.79 / 240})["add_wall_x"] == 0.79


def test_a_survey_is_advised_where_only_unknown_defects_defeat_the_walls():
    """JBDPA's unknown indices may take 58% off the score."""
    options = {"retrofit.max_wall_share": 0.1}
    row = planned(BUILDING, method="jbdpa", options=options)
    assert row["action"] == "infeasible"
    assert "if its unknown defects were absent" in row["problems"]
    surveyed = BUILDING | {"irregularity_index": 1.0, "time_index": 1.0}
    assert planned(surveyed, method="jbdpa", options=options)["action"] == "retrofit"


def test_rows_that_cannot_be_judged_are_kept_and_never_pass():
    strong = BUILDING | {"wall_area_x": 4.0, "wall_area_y": 4.0, "taxonomy": "CR/LFINF"}
    bad = ({"wall_area_x": None}, {"wall_area_x": -1.0}, {"taxonomy": "MUR/LWAL"}, {"column_area": 200.0})
    table = quakerank.retrofit(frame(strong, *(strong | change for change in bad))).table
    assert table["action"].to_list() == ["unassessed"] * 4 + ["passes"]
    assert table["problems"].head(4).null_count() == 0
    assert table["add_wall_x"].to_list() == [None] * 4 + [0]


def test_low_risk_is_held_outside_the_range_of_storeys():
    result = quakerank.retrofit(frame(AREAS | {"storeys": 6}), target="low")
    assert result["risk_after"][0] == "moderate"
    assert "outside the range" in result.warnings[0]


def test_other_methods_that_still_object_are_named():
    result = quakerank.retrofit(frame(BUILDING))
    assert "mvp" in result["still_high"][0].split(", ")
    assert any("another method" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("method", "cause"), [("ryteie", "wall areas"), ("fema_p154", "wall areas"), ("hassan", "not a method")]
)
def test_a_method_that_walls_cannot_move_is_refused(method, cause):
    with pytest.raises(InputError, match=f"{cause}.*hassan_sozen, yakut"):
        quakerank.retrofit(frame(BUILDING), method=method)


def test_a_calibrated_function_and_cut_off_can_be_the_target(tmp_path):
    path = tmp_path / "model.json"
    quakerank.calibrate("example:erzincan", variables=["storeys", "strength_index"]).write(path)
    for method in ("model", "hassan_sozen"):
        rows = quakerank.retrofit("example:erzincan", method=method, calibration=path).table.filter(action="retrofit")
        built = rows.with_columns(wall_area_x="wall_area_x_after", wall_area_y="wall_area_y_after")
        before, after = (
            set(quakerank.screen(each.select(published("erzincan").columns), model=path)[f"{method}_risk"])
            for each in (rows, built)
        )
        assert before == {"high"}
        assert "high" not in after
