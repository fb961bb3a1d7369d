"""Expected values are Askan and Yucemen's (2010) Tables 5 to 10, or their equations worked by hand."""

import json
from math import log, sqrt

import numpy as np
import polars as pl
import pytest
from damage_files import frames, shares
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import least_squares
from scipy.stats import norm
from support import published

from quakerank import InputError, calibrate, damage
from quakerank.hazard.intensity import converted
from quakerank.inventory.damage_states import FOUR_STATE_RATIOS, mean_damage_ratio
from quakerank.risk.damage_options import ReliabilityOptions
from quakerank.risk.fragility import state_shares
from quakerank.risk.reliability import fragility, state_factors

# None, light, moderate and severe, at VI to X; then the printed mean damage ratios.
TABLE_6 = {
    "a": (
        [0.88, 0.64, 0.31, 0.1, 0.02],
        [0.11, 0.28, 0.39, 0.28, 0.1],
        [0.01, 0.07, 0.2, 0.31, 0.24],
        [0, 0.01, 0.1, 0.31, 0.64],
    ),
    "b": (
        [0.8, 0.4, 0.09, 0.01, 0],
        [0.18, 0.45, 0.39, 0.12, 0.01],
        [0.02, 0.13, 0.36, 0.33, 0.11],
        [0, 0.02, 0.16, 0.54, 0.88],
    ),
    "c": (
        [0.89, 0.6, 0.24, 0.05, 0],
        [0.11, 0.32, 0.43, 0.25, 0.07],
        [0, 0.07, 0.24, 0.36, 0.22],
        [0, 0.01, 0.09, 0.34, 0.71],
    ),
}
TABLE_6_RATIOS = {
    "a": [0.85, 4.35, 16.45, 37.05, 62.1],
    "b": [1.5, 7.85, 26.35, 56.4, 78.15],
    "c": [0.55, 4.55, 17, 40.95, 67.3],
}


def ratio_of(four_shares):
    return mean_damage_ratio(dict(zip(FOUR_STATE_RATIOS, four_shares, strict=True)))


def test_table_5():
    assert state_factors() == approx([2.00, 1.00, 0.58], abs=0.005)


def test_table_6a_follows_from_the_erzincan_buildings():
    result = damage(published("erzincan").head(46), model="reliability:stock", mmi=8)
    assert "mean of 0.478 and a coefficient of variation of 0.493" in " ".join(result.summary)
    matrix = result.matrix.filter(pl.col("mmi") >= 6)
    assert approx(np.array(TABLE_6["a"]), abs=0.012) == shares(matrix).T
    assert matrix["mean_damage_ratio"].to_list() == approx(TABLE_6_RATIOS["a"], abs=0.9)


@pytest.mark.parametrize("table", "abc")
def test_the_printed_ratios_of_table_6_follow_from_its_cells(table):
    assert [ratio_of(column) for column in zip(*TABLE_6[table], strict=True)] == approx(TABLE_6_RATIOS[table])


@pytest.mark.parametrize("table", "bc")
def test_two_numbers_for_each_unpublished_stock_give_tables_6b_and_6c(table):
    pga = converted(np.arange(6.0, 11), "MMI", "PGA", None)

    def misfit(stock):
        curves = fragility(stock[:1], stock[1], ReliabilityOptions())
        return (state_shares(curves.exceedance(pga)).T - TABLE_6[table]).ravel()

    assert np.abs(least_squares(misfit, [0.4, 0.3]).fun).max() < 0.02


def test_table_9_gives_the_discriminant_rows_of_table_10():
    table_9 = [(0.28, 0.28, 0.33, 0.11), (0.42, 0.24, 0.24, 0.10), (0.25, 0.36, 0.15, 0.24)]
    assert [ratio_of(row) for row in table_9] == approx([20.7, 16.9, 26.7], abs=0.051)


def test_the_comparison_places_a_calibrated_model_at_its_earthquake(tmp_path):
    fitted = calibrate("example:erzincan", variables=["storeys", "column_area"])
    fitted.write(tmp_path / "model.json")
    table = damage("example:erzincan", mmi=8, calibration=tmp_path / "model.json").table
    row = table.filter(method="discriminant").row(0, named=True)
    saved = json.loads((tmp_path / "model.json").read_text(encoding="utf-8"))
    assert (row["mmi"], row["mean_damage_ratio"]) == (8, approx(saved["mean_damage_ratio"]))


def test_one_building_follows_equations_8_to_14():
    building = frames(wall_area_x=1.3, wall_area_y=2.0)
    table = damage(building, pga=0.3, model="reliability", options={"damage.reliability.resistance_cov": 0.2}).table
    resistance, force = (10 * 39_000 + 12 * 13_000) / (1300 * 1000), 2.5 * 0.75 * 0.3
    spread_r, spread_s = 1 + 0.2**2, 1 + 0.55**2
    index = (log(resistance / force * sqrt(3)) - 0.5 * log(spread_r / spread_s)) / sqrt(log(spread_r * spread_s))
    assert table["resistance_index"][0] == approx(0.42)
    assert table["p_severe"][0] == approx(norm.sf(index))


def test_a_flexible_building_gets_no_credit_for_its_period():
    flexible = damage(frames(period_x=0.8, period_y=0.9, site_class="Z2"), pga=0.3, model="reliability").table
    assert shares(flexible) == approx(shares(damage(frames(), pga=0.3, model="reliability").table))
    assert "whatever the period" in flexible["assumed"][0]


def test_on_request_a_known_period_and_soil_take_the_force_off_the_plateau():
    building, by_period = frames(period_x=0.8, period_y=0.9, site_class="Z2"), {"damage.reliability.spectrum": "period"}
    flexible = damage(building, pga=0.3, model="reliability", options=by_period).table
    assert shares(flexible) == approx(shares(damage(frames(), pga=0.3 * 0.5**0.8, model="reliability").table))
    assert flexible["assumed"][0] is None


def test_an_unknown_wall_area_is_not_taken_as_none():
    result = damage(frames(wall_area_y=[0.0, None]), pga=0.3, model="reliability")
    assert result["problems"].to_list() == [None, "no usable wall_area_y"]
    assert result["p_severe"][1] is None


def test_a_stock_needs_two_measured_buildings():
    with pytest.raises(InputError, match="at least two buildings"):
        damage(frames(), pga=0.3, model="reliability:stock")


@given(st.floats(0.1, 20), st.floats(0, 5), st.floats(0, 4))
def test_more_wall_never_does_more_damage(columns, wall, pga):
    walls = [wall, wall + 1]
    table = damage(
        frames(column_area=columns, wall_area_x=walls, wall_area_y=walls), pga=pga, model="reliability"
    ).table
    assert table["mean_damage_ratio"][1] <= table["mean_damage_ratio"][0] + 1e-12
    assert shares(table).sum(axis=1) == approx([1, 1]) and shares(table).min() >= 0
