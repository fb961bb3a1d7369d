"""Expected values are hand calculations from the papers' equations."""

from math import exp, sqrt

import pytest
from buildings import AREAS, scored
from pytest import approx

FCTK = 0.35 * sqrt(10)
SHEAR_X = 650 * FCTK * (2 / 3 * 1.5 + 1.2 / 3 + 0.16)
INFILL_X = 46 * 2 / 960 + 1
ALL_DEFECTS = dict.fromkeys(("soft_storey", "short_column", "plan_irregularity", "frame_irregularity"), True)


def test_mvp_worked_example():
    row = scored(soft_storey=True)
    expected = {
        "shear_demand": 5760,
        "moment_demand": 46080,
        "axial_capacity": 38200,
        "axial_demand": 11520,
        "moment_capacity_x": 26892.8,
        "shear_capacity_x": 1736.0,
        "score_x": 1.6828,
        "moment_capacity_y": 16135.7,
        "shear_capacity_y": 2212.9,
        "score_y": 1.6817,
        "score": 1.6828 + 1.6817,
    }
    assert {name: row[f"mvp_{name}"] for name in expected} == approx(expected, rel=5e-5)
    assert row["mvp_directional_score"] == approx(1.6817, rel=5e-5)
    assert row["mvp_risk"] == row["mvp_directional_risk"] == "high"


def test_mvp_indices_divide_moment_and_shear():
    row = scored(soft_storey=True, heavy_overhang=True, short_column=True, torsion="severe")
    assert row["mvp_score_x"] == approx(26892.8 / 46080 / 1.96 + 2 * 1736.0 / 5760 / 2.66 + 0.2 * 38200 / 11520, 1e-4)


def test_mvp_method_1_fails_a_weak_direction_that_method_2_passes():
    row = scored(wall_area_y=3.2, length_x=12.0, length_y=20.0)
    assert (row["mvp_risk"], row["mvp_directional_risk"]) == ("low", "high")


@pytest.mark.parametrize(("year", "steel", "ratio"), [(1997, 220, 0.008), (1998, 420, 0.01), (None, 220, 0.008)])
def test_mvp_steel_defaults_follow_the_year_and_are_listed(year, steel, ratio):
    row = scored(year_built=year)
    assert (row["mvp_steel_strength"], row["mvp_reinforcement_ratio"]) == (steel, ratio)
    assert "steel_strength" in row["assumed"]


def test_mvp_does_not_guess_the_columns_orientation():
    assert "mvp_score" not in scored(column_area_x=None, column_area_y=None, column_area_square=None)


def test_yakut_journal_form():
    basic = SHEAR_X / (0.95 * exp(0.5)) * INFILL_X / (0.10 * 11520)
    assert scored()["yakut_score"] == approx(basic)
    assert scored(**ALL_DEFECTS, quality="poor")["yakut_score"] == approx(basic * 0.723 * (1 - 0.44 * 0.277))
    other_ratio = scored(options={"methods.yakut.quality_ratio": 0.55}, soft_storey=True, quality="average")
    assert other_ratio["yakut_score"] == approx(basic * 0.865 * (1 - 0.55 * 0.135 / 3))


def test_yakut_conference_form():
    basic = SHEAR_X / (1.4 * exp(0.26)) * INFILL_X / (0.10 * 11520)
    assert scored()["yakut_wcee_score"] == approx(basic)
    assert scored(**ALL_DEFECTS, quality="poor")["yakut_wcee_score"] == approx(basic * 0.85 * 0.90)


@pytest.mark.parametrize("defect", [{"heavy_overhang": True}, {"torsion": "moderate"}, {"plan_irregularity": True}])
def test_yakut_counts_overhangs_and_torsion_as_plan_irregularity(defect):
    assert scored(**defect)["yakut_architectural_factor"] == approx(0.945)


@pytest.mark.parametrize(("quality", "strength"), [("poor", 8), ("average", 12), ("good", 16)])
def test_yakut_takes_the_strength_from_the_quality(quality, strength):
    row = scored(concrete_strength=None, quality=quality)
    assert row["yakut_concrete_tensile_strength"] == approx(0.35 * sqrt(strength))
    assert "concrete_strength" in row["assumed"]


def test_yakut_takes_half_of_columns_of_unknown_orientation():
    row = scored(column_area_x=None, column_area_y=None, column_area_square=None)
    assert row["yakut_shear_area_x"] == approx(1.51)


def test_ozcebe_from_raw_dimensions():
    row = scored()
    strength = 1000 * (1.56 + 0.2) / 960
    assert row["ozcebe_score"] == approx(
        0.62 * 4 - 0.246 * 0.05 - 0.182 * strength - 0.699 * 3 + 3.269 + 0.2728 - 4.905
    )
    assert row["ozcebe_cutoff"] == approx(0.021)
    assert "cutoff_modifier = 1" in row["assumed"]


@pytest.mark.parametrize(
    ("vs30", "distance", "modifier"),
    [
        (800, 0, 0.778),
        (500, 4.9, 0.864),
        (500, 5, 1.0),
        (300, 8.5, 1.18),
        (300, 15.5, 1.53),
        (150, 26, 2.534),
        (150, 40, 3.9),
    ],
)
def test_ozcebe_modifier_of_kalem_table_1_4(vs30, distance, modifier):
    assert scored(site_class=None, vs30=vs30, fault_distance=distance)["ozcebe_cutoff_modifier"] == modifier


def test_ozcebe_is_high_only_when_both_scores_exceed_their_cutoffs():
    assert scored(frames_x=2, ground_storey_height=4.5, height=None)["ozcebe_risk"] == "high"
    assert scored(overhang_area=60.0, ground_storey_height=2.7, height=None)["ozcebe_risk"] == "moderate"


def test_jbdpa():
    walls_y, columns = 0.5 * 800 / 11520, 0.5 * 0.7 * 3020 / 11520
    row = scored(irregularity_index=0.9, time_index=0.8)
    assert (row["jbdpa_score_x"], row["jbdpa_score_y"]) == approx((0.72 * columns, 0.72 * (walls_y + 0.7 * columns)))
    assert scored(short_column=True)["jbdpa_score_y"] == approx(0.8 * (0.7 * walls_y + 0.5 * columns))
    assert scored(concrete_strength=45.0)["jbdpa_concrete_factor"] == approx(1.5)


def test_a_score_on_its_cutoff_passes_despite_binary_rounding():
    row = scored(AREAS, total_floor_area=1000.0, column_area=4.6, wall_area_x=0.3, infill_area_x=0.0)
    assert (row["hassan_sozen_risk"], row["near_cutoff"]) == ("moderate", "hassan_sozen")


def test_coefficients_and_cutoffs_can_be_set():
    row = scored(AREAS, {"methods.hassan_sozen.infill_share": 0, "methods.hassan_sozen.cutoff": 0.1})
    assert (row["hassan_sozen_score"], row["risk"]) == (approx(151 / 960), "moderate")


@pytest.mark.parametrize(("distance", "modifier"), [(1.0, 0.778), (20.0, 1.0)])
def test_ozcebe_heeds_a_near_fault_on_unknown_soil(distance, modifier):
    assert scored(site_class=None, fault_distance=distance)["ozcebe_cutoff_modifier"] == modifier
