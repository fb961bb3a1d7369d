"""Expected values follow by hand from the rule in docs/ranking.md."""

import polars as pl
import pytest
from buildings import AREAS, BUILDING, NO_DEFECTS, frame, scored
from hypothesis import given, settings
from hypothesis import strategies as st
from polars.testing import assert_frame_equal

import quakerank
from quakerank.screening.remarks import worded

STRONG = BUILDING | {"wall_area_x": 9.0, "wall_area_y": 9.0, "inertia_x": 9.0, "inertia_y": 9.0}
ROUNDING = 1e-12
SAFER_WHEN_HIGHER = ("hassan_sozen", "yakut", "yakut_wcee", "mvp", "mvp_directional", "jbdpa")

buildings = st.fixed_dictionaries(
    {
        "storeys": st.integers(1, 9),
        "total_floor_area": st.floats(900, 3000),
        "wall_area_x": st.floats(0, 8),
        "wall_area_y": st.floats(0, 8),
        "concrete_strength": st.floats(6, 35),
        "year_built": st.integers(1950, 2024),
        "soft_storey": st.sampled_from([True, False, None]),
        "quality": st.sampled_from(["good", "poor", None]),
    }
).map(lambda changes: BUILDING | {"height": None} | changes)


@pytest.mark.parametrize("example", ["erzincan", "afyon", "bingol"])
def test_with_only_member_areas_the_order_is_that_of_the_priority_index(example):
    table = quakerank.screen(f"example:{example}").table
    assert table["rank"].to_list() == list(range(1, table.height + 1))
    assert table["hassan_sozen_score"].round(9).is_sorted()


def test_two_forms_of_one_method_count_once():
    row = scored()
    families = [("hassan_sozen",), ("yakut", "yakut_wcee"), ("ozcebe",), ("mvp", "mvp_directional")]
    means = [sum(row[f"{name}_margin"] for name in family) / len(family) for family in families]
    assert row["margin"] == pytest.approx(sum(means) / 4)
    index = row["hassan_sozen_score"]
    assert row["hassan_sozen_margin"] == pytest.approx((index - 0.26) / (abs(index - 0.26) + 0.26))


def test_the_worst_verdict_governs_and_disagreement_shows():
    row = scored(year_built=1960, seismic_zone=2)
    assert (row["hassan_sozen_risk"], row["yakut_risk"], row["risk"]) == ("high", "low", "high")
    assert row["methods_disagree"]
    assert not scored(STRONG)["methods_disagree"]


def test_a_low_verdict_that_an_unknown_defect_would_flip_is_not_low():
    borderline = STRONG | {"base_shear_coefficient": 0.33}
    assert scored(borderline)["risk"] == "low"
    row = scored(borderline, soft_storey=None, short_column=None)
    assert row["yakut_score"] >= 1.2 > row["yakut_worst_score"]
    assert (row["yakut_risk"], row["risk"]) == ("moderate", "moderate")
    assert "yakut" in row["verdict_flips"]
    assert "soft_storey" in row["assumed"]


def test_low_risk_is_held_back_outside_every_range():
    row = scored(AREAS, wall_area_x=9.0, wall_area_y=9.0, storeys=12)
    assert (row["hassan_sozen_risk"], row["risk"], row["outside_range"]) == ("low", "moderate", "hassan_sozen")


def test_a_rejected_value_takes_no_default_and_holds_low_risk_back():
    table = quakerank.screen(frame(STRONG, STRONG | {"concrete_strength": -5.0})).table.sort("id")
    good, bad = table.rows(named=True)
    assert (good["risk"], bad["risk"]) == ("low", "moderate")
    assert (bad["yakut_score"], bad["mvp_score"]) == (None, None)
    assert bad["hassan_sozen_score"] == good["hassan_sozen_score"]
    assert "concrete_strength" in bad["problems"]


def test_an_unknown_direction_is_not_skipped():
    table = quakerank.screen(frame(AREAS | {"wall_area_x": None}, AREAS)).table
    assert table.select("id", "rank", "risk").rows() == [("b1", 1, "high"), ("b0", None, None)]
    assert "wall_area_x" in table["problems"][1]


def test_street_surveyed_and_measured_buildings_share_one_ranking():
    street = {**NO_DEFECTS, "storeys": 5, "seismic_zone": 1}
    weak_street, tall_street = street | {"soft_storey": True, "quality": "poor"}, street | {"storeys": 7, "sds": 0.6}
    table = quakerank.screen(frame(STRONG | {"soft_storey": True}, weak_street, BUILDING, tall_street)).table
    assert table.select("id", "tier", "risk").rows() == [
        ("b1", "street", "high"),
        ("b2", "measured", "high"),
        ("b3", "street", None),
        ("b0", "measured", "low"),
    ]


def test_a_rejected_area_does_not_hand_a_building_to_the_street_survey():
    rows = quakerank.screen(frame(BUILDING, BUILDING | {"total_floor_area": 0.0})).table.rows(named=True)
    assert (rows[1]["rank"], rows[1]["risk"], rows[1]["sucuoglu_score"]) == (None, None, 88)


def test_a_reserve_method_ranks_only_where_no_other_can():
    assert (scored(STRONG)["jbdpa_risk"], scored(STRONG)["risk"]) == ("high", "low")
    row = scored(AREAS, infill_area_x=None, concrete_strength=12.0)
    assert (row["rank"], row["margin"]) == (1, row["jbdpa_margin"])


def test_the_methods_that_count_can_be_chosen():
    row = scored(options={"ranking.methods": ["ozcebe"]})
    assert (row["risk"], row["margin"]) == (row["ozcebe_risk"], row["ozcebe_margin"])


def test_a_storey_count_alone_ranks_nothing():
    with pytest.raises(quakerank.InputError, match="total_floor_area"):
        quakerank.screen(frame({"storeys": 4, "seismic_zone": 1}))


@settings(max_examples=15)
@given(buildings, st.sampled_from(["wall_area_x", "wall_area_y"]), st.floats(0.01, 5))
def test_more_wall_never_worsens_a_score(building, wall, added):
    before, after = (
        quakerank.screen(frame(building, building | {wall: building[wall] + added})).table.sort("id").to_dicts()
    )
    assert all(after[f"{name}_score"] >= before[f"{name}_score"] - ROUNDING for name in SAFER_WHEN_HIGHER)
    assert after["ozcebe_score"] <= before["ozcebe_score"] + ROUNDING
    assert after["margin"] >= before["margin"] - ROUNDING


@settings(max_examples=15)
@given(buildings)
def test_not_knowing_a_defect_is_never_safer_than_having_it(building):
    unknown, present = (
        quakerank.screen(frame(building | {"short_column": None}, building | {"short_column": True}))
        .table.sort("id")
        .to_dicts()
    )
    assert unknown["risk"] != "low" or present["risk"] == "low"


@settings(max_examples=10)
@given(st.lists(buildings, min_size=2, max_size=6), st.integers(0, 99))
def test_row_order_does_not_matter(rows, seed):
    table = frame(*rows, rows[0])
    shuffled = table.sample(fraction=1, shuffle=True, seed=seed)
    assert_frame_equal(quakerank.screen(shuffled).table, quakerank.screen(table).table, rel_tol=ROUNDING)


def test_remarks_beyond_one_machine_word_of_flags():
    flags = {n: pl.Series([n % 2 == 0, n == 129, False]) for n in range(130)}
    assert worded(flags, lambda keys: str(sum(keys)), 3).to_list() == [str(sum(range(0, 130, 2))), "129", None]


@pytest.mark.parametrize(
    "doubt",
    [
        {"storeys": None, "ground_floor_area": 64.0},
        {"ground_floor_area": 880.0},
        {"column_area_x": 4.0, "column_area_y": 4.0},
    ],
    ids=["a tower without storeys", "floors that disagree", "parts above their total"],
)
def test_a_doubt_holds_low_risk_back_and_says_why(doubt):
    strong = AREAS | {"wall_area_x": 5.0, "wall_area_y": 5.0, "storeys": 4}
    assert scored(strong)["risk"] == "low"
    row = scored(strong, **doubt)
    assert (row["hassan_sozen_risk"], row["risk"]) == ("low", "moderate")
    assert row["problems"]


def test_masonry_is_never_scored_as_concrete():
    masonry = quakerank.screen(frame(STRONG | {"taxonomy": "MUR/LWAL/H:4"}, STRONG)).table.row(1, named=True)
    assert (masonry["rank"], masonry["risk"], masonry["hassan_sozen_score"]) == (None, None, None)
    assert "not reinforced concrete" in masonry["problems"]
