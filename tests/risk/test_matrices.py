"""Expected values are Askan and Yucemen's (2010) Tables 1 to 4 and 10, or worked by hand."""

import numpy as np
import polars as pl
import pytest
from damage_files import frames, shares
from pytest import approx
from support import published

from quakerank import InputError, damage
from quakerank.risk import published_matrices as printed
from quakerank.risk.matrices import blended


def ratios(matrix):
    return [column.mean_damage_ratio for column in matrix.values()]


@pytest.mark.parametrize(
    ("matrix", "expected"),
    [
        (printed.SUBJECTIVE_COMPLIANT, [0, 0.25, 4, 14, 21.5]),
        (printed.SUBJECTIVE, [0.25, 7.25, 17.5, 30, 42]),
        (printed.DINAR_COMPLIANT, [19.75]),
        (printed.DINAR, [23]),
        (printed.ADAPAZARI, [39.55]),
        (printed.DUZCE, [42.5]),
        (printed.EMPIRICAL, [5.7, 8.15, 16.05, 40.15]),
        (printed.EMPIRICAL_ZONE_2, [8.15, 32.9]),
        (printed.BEST_ESTIMATE, [0.25, 6.15, 10.4, 18.85, 40.65]),
    ],
)
def test_each_printed_matrix_sums_to_one_and_has_its_mean_damage_ratios(matrix, expected):
    assert ratios(matrix) == approx(expected)
    assert [sum(column.shares) for column in matrix.values()] == approx([1] * len(expected))


def test_pooling_the_two_earthquakes_of_1999_gives_table_3b():
    table = damage(frames(), mmi=9, model="dpm:adapazari", pool="dpm:duzce").table
    assert shares(table)[0] == approx([0.08, 0.29, 0.27, 0.18, 0.18], abs=0.005)


def test_a_quarter_of_opinion_gives_table_4():
    result = damage(frames(), mmi=8, expert_weight=0.25)
    table_4 = np.array([column.shares for column in printed.BEST_ESTIMATE.values()])
    assert shares(result.matrix) == approx(table_4, abs=0.01)


def test_even_weights_move_a_probability_by_under_a_tenth_and_a_ratio_by_about_three_points():
    # Section 2.5 says "less than 3%". At VIII the printed tables give 3.5.
    even, usual = (blended(printed.EMPIRICAL, printed.SUBJECTIVE, weight) for weight in (0.5, 0.25))
    assert max(np.abs(np.subtract(even[at].shares, usual[at].shares)).max() for at in even) < 0.1
    assert np.subtract(ratios(even), ratios(usual)) == approx([0, 0.3875, 2.3375, 3.4875, 0.4625])


def test_the_ends_of_the_expert_weight_are_tables_2_and_3b():
    assert [damage(frames(), mmi=8, expert_weight=w)["mean_damage_ratio"][0] for w in (1, 0)] == approx([30, 16.05])


def test_compliance_comes_from_the_flag_then_the_year_and_is_otherwise_denied():
    stock = frames(
        code_compliant=["yes", "no", None, None, None, "yes", "maybe"],
        year_built=[1970, 2010, 1997, 1998, None, 2010, 2010],
        seismic_zone=[1, 1, 1, 1, 1, 3, 1],
    )
    table = damage(stock, mmi=8).table
    assert table["mean_damage_ratio"].to_list() == approx([14, 18.85, 18.85, 14, 18.85, 18.85, 18.85])
    assert table["assumed"].is_null().to_list() == [True, True, False, False, False, False, False]


def test_between_degrees_the_columns_are_interpolated():
    assert damage(frames(), mmi=8.5)["mean_damage_ratio"][0] == approx((18.85 + 40.65) / 2)


def test_an_intensity_beyond_the_matrix_is_named_and_left_out_of_the_totals():
    result = damage(frames(mmi=[3.0, 9.4, 10.0]))
    assert result["mean_damage_ratio"].to_list() == [None, approx(40.65), None]
    assert "below the matrix" in result["problems"][0] and "above the matrix" in result["problems"][2]
    assert result.totals.select("buildings", "left_out").row(0) == (1, 2)
    with pytest.raises(InputError, match="ends at MMI 9"):
        damage(frames(), mmi=10)


def test_an_intensity_just_past_either_end_is_listed():
    result = damage(frames(mmi=[4.6, 5.0, 9.0, 9.4], code_compliant="no"))
    low, high = (
        "MMI 5, though the intensity is lower",
        "MMI 9, though the intensity is higher, so damage is understated",
    )
    assert result["assumed"].to_list() == [low, None, None, high]
    assert {f"Assumed, {what}: 1 of the rows." for what in (low, high)} <= set(result.summary)


def test_the_nearest_column_is_taken_only_on_request_and_is_then_listed():
    result = damage(frames(), mmi=11, options={"damage.beyond_matrix": "nearest"})
    assert result["mean_damage_ratio"][0] == approx(40.65)
    assert "understated" in result["assumed"][0]


def test_uncertain_shaking_that_reaches_beyond_the_matrix_is_listed():
    table = damage(frames(mmi=[7.0, 9.0], code_compliant="no"), options={"damage.sigma": 0.5}).table
    assert table["assumed"][0] is None and "reaches beyond its range" in table["assumed"][1]


def test_a_matrix_is_counted_from_observed_damage_by_the_number_of_buildings():
    survey = frames(
        mmi=[7.0, 7.4, 7.5, 8.0, 8.0], damage=["none", "light", "light", "collapse", None], number=[3, 1, 1, 1, 9]
    )
    result = damage(survey, fit="matrix")
    assert shares(result.matrix) == approx(np.array([[0.75, 0.25, 0, 0, 0], [0, 0.5, 0, 0, 0.5]]))
    assert result.matrix["mean_damage_ratio"].to_list() == approx([1.25, 52.5])
    assert any("Fewer than 20" in warning for warning in result.warnings)
    assert any("not used in the fit" in warning for warning in result.warnings)


def test_pooling_saved_surveys_equals_counting_them_together(tmp_path):
    first, second = (published("erzincan").slice(*part) for part in ((0, 20), (20, 31)))
    damage(first, mmi=8, fit="matrix", export={"model": tmp_path / "first.json"})
    together = damage("example:erzincan", mmi=8, fit="matrix", expert_weight=0.25)
    pooled = damage(second, mmi=8, fit="matrix", pool=tmp_path / "first.json", expert_weight=0.25)
    assert shares(pooled.matrix) == approx(shares(together.matrix))


def test_compliant_buildings_get_their_own_observed_matrix():
    survey = frames(damage=["none", "severe"], code_compliant=["yes", "no"])
    assert damage(survey, mmi=8, fit="matrix")["mean_damage_ratio"].to_list() == [0, 70]


def test_compliant_buildings_keep_the_survey_when_it_is_blended_or_pooled():
    survey = frames(damage=["collapse", "none"], number=[600, 400], year_built=2005)
    blend = damage(survey, mmi=8, fit="matrix", expert_weight=0.05)
    assert blend["mean_damage_ratio"][0] == approx(0.95 * 60 + 0.05 * 14)
    pool = damage(survey, mmi=8, fit="matrix", pool="dpm:dinar")
    assert pool["mean_damage_ratio"][0] == approx((1000 * 60 + 19.5 * 19.75) / 1019.5)


def test_a_published_survey_is_blended_for_both_classes():
    blend = damage(frames(year_built=[2005, 1980]), mmi=9, model="dpm:duzce", expert_weight=0.01)
    assert blend["mean_damage_ratio"].to_list() == approx([0.99 * 42.5 + 0.01 * opinion for opinion in (21.5, 42)])


@pytest.mark.parametrize("weight", [0, 0.25, 1])
def test_the_best_estimate_keeps_the_compliant_columns_of_table_4_at_any_weight(weight):
    assert damage(frames(year_built=2005), mmi=9, expert_weight=weight)["mean_damage_ratio"][0] == approx(21.5)


def test_a_matrix_that_falls_with_intensity_is_flagged():
    result = damage(frames(mmi=[7.0, 8.0], damage=["severe", "none"]), fit="matrix")
    assert any("falls as the intensity rises to MMI 8" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"model": "dpm", "pool": "dpm:duzce"}, "number of buildings behind each column"),
        ({"model": "reliability", "pool": "dpm:duzce"}, "--pool applies only to"),
        ({"model": "reliability", "expert_weight": 0.5}, "--expert-weight applies only to"),
        ({"expert_weight": 1.5}, "at most 1"),
        ({"fit": "matrix"}, "value in the damage column"),
        ({"fit": "matrix", "model": "dpm"}, "use --pool"),
    ],
)
def test_what_cannot_be_combined_is_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        damage(frames(), mmi=8, **arguments)


def test_the_comparison_has_the_matrix_rows_of_table_10():
    table = damage("example:erzincan", compare=True).table.filter(pl.col("mmi").is_between(6, 9))
    rows = {name: part["mean_damage_ratio"].to_list() for (name,), part in table.group_by("method")}
    assert rows["dpm_compliant"] == approx([0.3, 4, 14, 21.5], abs=0.051)
    assert rows["dpm_not_compliant"] == approx([6.2, 10.4, 18.9, 40.7], abs=0.051)
