"""Expected values are the curves that the damage was drawn from, a closed form, or a plain search of the likelihood."""

import json

import numpy as np
import polars as pl
import pytest
from damage_files import frames, shares
from pytest import approx
from scipy.optimize import minimize
from scipy.stats import norm
from support import shared_file

from quakerank import InputError, damage
from quakerank.inventory.columns import DAMAGE_STATES
from quakerank.risk.fitting import ordered_probit

MEDIANS, BETA = np.array([0.1, 0.2, 0.4, 0.8]), 0.6


def drawn(count):
    random = np.random.default_rng(5)
    pga = random.lognormal(np.log(0.3), 0.6, count).clip(max=3)
    return pga, np.searchsorted(MEDIANS, pga * random.lognormal(0, BETA, count))


def test_the_fit_recovers_the_curves_and_the_saved_file_repeats_it(tmp_path):
    pga, states = drawn(20_000)
    survey = frames(pga=pga, damage=np.array(DAMAGE_STATES)[states])
    fitted = damage(survey, fit="fragility", export={"model": tmp_path / "fit.json"})
    saved = json.loads((tmp_path / "fit.json").read_text(encoding="utf-8"))["fragility"]
    assert list(saved["medians"].values()) == approx(MEDIANS, rel=0.03)
    assert saved["beta"] == approx(BETA, rel=0.03)
    assert np.array_equal(shares(damage(survey, model=tmp_path / "fit.json").table), shares(fitted.table))
    assert "above their range" in damage(frames(), pga=3.9, model=tmp_path / "fit.json")["assumed"][0]


def test_the_fit_is_the_maximum_of_the_likelihood():
    pga, states = drawn(150)

    def cost(guess):
        edges = np.array([-np.inf, *guess[1:], np.inf])
        x = guess[0] * np.log(pga)
        return -np.log(np.maximum(norm.cdf(x - edges[states]) - norm.cdf(x - edges[states + 1]), 1e-300)).sum()

    search = minimize(cost, np.append(1, np.log(MEDIANS)) / BETA, method="Nelder-Mead", options={"xatol": 1e-6})
    fit = ordered_probit(np.log(pga), states, np.ones(150))
    assert [fit.slope, *fit.thresholds] == approx(search.x, abs=1e-3)


def test_two_levels_and_two_states_have_a_closed_form():
    fit = ordered_probit(np.array([0.0, 0, 1, 1]), np.array([0, 3, 0, 3]), np.array([80.0, 20, 30, 70]))
    assert fit.slope == approx(norm.ppf(0.7) - norm.ppf(0.2), abs=1e-6)
    assert fit.thresholds == approx([-norm.ppf(0.2)] * 3, abs=1e-6)
    variance = sum(p * (1 - p) / 100 / norm.pdf(norm.ppf(p)) ** 2 for p in (0.2, 0.7))
    assert fit.slope_error == approx(variance**0.5, rel=1e-3)


@pytest.mark.parametrize(
    ("pga", "states", "cause"),
    [
        ([0.3] * 4, ["none", "severe"] * 2, "same shaking"),
        ([0.1, 0.2, 0.3, 0.4], ["none", "none", "severe", "severe"], "without overlap"),
        ([0.1, 0.2, 0.3, 0.4], ["severe", "none", "severe", "none"], "does not rise"),
        ([0.1, 0.2, 0.3, 0.4], ["none", "light", "none", "light"], "undamaged and severely damaged"),
    ],
)
def test_data_that_fix_no_curve_are_refused(pga, states, cause):
    with pytest.raises(InputError, match=cause):
        damage(frames(pga=pga, damage=states), fit="fragility")


def test_a_trend_within_chance_is_flagged():
    result = damage(frames(pga=[0.1, 0.2, 0.3, 0.4], damage=["none", "severe"] * 2), fit="fragility")
    assert any("within chance" in warning for warning in result.warnings)


def test_curves_fitted_to_the_2023_survey_give_back_its_shares():
    survey = pl.read_csv(shared_file("field/turkiye-2023.csv"), infer_schema=False).select(
        damage=pl.col("structural_damage_5_class").replace(dict(zip("NLMSC", DAMAGE_STATES, strict=True))),
        pgv=pl.col("pgv_max").cast(pl.Float64),
    )
    result = damage(survey, fit="fragility")
    assert any("within chance" in warning for warning in result.warnings)
    observed = [(survey["damage"] == state).mean() for state in DAMAGE_STATES]
    assert shares(result.table).mean(axis=0) == approx(observed, abs=0.01)
