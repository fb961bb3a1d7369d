"""For a hazard of k0 x^-k, lognormal fragility has the annual rate k0 θ^-k exp(k² β² / 2) (Cornell et al. 2002)."""

import numpy as np
import pytest
from damage_files import continuous, fragility_file, frames, hazard_file, shares, written
from pytest import approx
from support import shared_file

from quakerank import InputError, damage

LEVELS = np.geomspace(0.005, 8, 20)
RATIOS = {"damage.ratios": {"minor": 10, "major": 100}}


def power_law(k0=1e-4, k=2.5, years=1.0):
    return -np.expm1(-k0 * LEVELS**-k * years)


def rate(median, beta, k0=1e-4, k=2.5):
    return k0 * median**-k * np.exp(k**2 * beta**2 / 2)


def two_states(folder, measure="PGA"):
    return fragility_file(folder, continuous("A", {"minor": (0.3, 0.4), "major": (0.7, 0.5)}, measure=measure))


@pytest.mark.parametrize(("k", "years"), [(2, 50), (2.5, 1), (3, 1), (4, 1)])
def test_rates_and_annual_loss_meet_the_closed_form(tmp_path, k, years):
    hazard = hazard_file(tmp_path, LEVELS, power_law(1e-5, k, years), years=years)
    stock = frames(taxonomy="A", replacement_cost=1000)
    row = damage(stock, model=two_states(tmp_path), hazard=hazard, options=RATIOS).table.row(0, named=True)
    minor, major = rate(0.3, 0.4, 1e-5, k), rate(0.7, 0.5, 1e-5, k)
    assert (row["rate_minor"], row["rate_major"]) == approx((minor, major), rel=0.005)
    assert row["loss"] == approx(100 * (minor - major) + 1000 * major, rel=0.005)


def test_each_building_takes_its_own_curves_and_its_nearest_site(tmp_path):
    hazard = hazard_file(tmp_path, LEVELS, power_law(), power_law(2e-4))
    stock = frames(column_area=[3.9, 7.8, 3.9], longitude=[30.0, 31.01, 35.0], latitude=40.0)
    table = damage(stock, model="reliability", hazard=hazard, options={"damage.years": 50}).table
    median, beta = 0.3 * 3**0.5 / 1.875 * (1 + 0.55**2) ** 0.5, np.log(1 + 0.55**2) ** 0.5
    assert table["rate_severe"].to_list()[:2] == approx([rate(median, beta), rate(2 * median, beta, 2e-4)], rel=0.005)
    assert table["p_severe"][0] == approx(1 - np.exp(-50 * table["rate_severe"][0]))
    assert shares(table)[:2].sum(axis=1) == approx([1, 1])
    assert table["rate_severe"][2] is None and "within 15 km" in table["problems"][2]


def test_a_matrix_takes_no_damage_from_shaking_below_it(tmp_path):
    results = [
        damage(frames(), hazard=hazard_file(tmp_path, LEVELS[first:], power_law(1e-6)[first:])) for first in (0, 2)
    ]
    assert results[0]["rate_light"][0] == approx(results[1]["rate_light"][0])
    assert "no damage below MMI 5" in results[0]["assumed"][0]


def test_certainty_and_trailing_zeros_are_named_and_so_are_their_effects(tmp_path):
    hazard = hazard_file(tmp_path, [0.1, 0.2, 0.4, 0.8, 1.6], [1, 0.5, 0.1, 0, 0], years=50)
    result = damage(frames(taxonomy="A"), model=two_states(tmp_path), hazard=hazard, options=RATIOS)
    assert "a probability of 1" in result.warnings[0] and "end in zeros, from a level of 0.8" in result.warnings[1]
    assert "milder states are understated" in result["assumed"][0]
    assert 0 < result["rate_major"][0] < result["rate_minor"][0] < np.log(2) / 50


def test_a_curve_that_ends_too_low_is_flagged(tmp_path):
    hazard = hazard_file(tmp_path, LEVELS[:12], power_law()[:12])
    assumed = damage(frames(taxonomy="A"), model=two_states(tmp_path), hazard=hazard)["assumed"][0]
    assert "graver states are understated" in assumed


@pytest.mark.parametrize(
    ("curve", "cause"),
    [
        ([0.1, 0.2, 0.01], r"row 3.*poe-0.2.*higher"),
        ([1.2, 0.2, 0.1], "outside 0 to 1"),
        ([1, 1, 1], "probability of 1"),
    ],
)
def test_an_impossible_curve_is_refused(tmp_path, curve, cause):
    with pytest.raises(InputError, match=cause):
        damage(frames(), hazard=hazard_file(tmp_path, [0.1, 0.2, 0.4], curve))


def test_a_curve_without_its_comment_line_is_refused(tmp_path):
    with pytest.raises(InputError, match="investigation_time"):
        damage(frames(), hazard=written(tmp_path / "h.csv", "lon,lat,poe-0.1,poe-0.2\n30,40,0.1,0.01\n"))


def test_a_real_export_is_read_as_it_is(tmp_path):
    hazard = shared_file("formats/openquake-hazard-curve.csv")
    step = fragility_file(tmp_path, continuous("A", {"minor": (0.1, 0.01), "major": (0.3, 0.01)}, measure="AvgSA"))
    table = damage(frames(taxonomy="A"), model=step, hazard=hazard, options={"damage.years": 50}).table
    header, row = (line.split(",") for line in hazard.read_text().split()[-2:])
    # Curves that are nearly steps give back the file's own probability at their median.
    assert table["p_major"][0] == approx(float(row[header.index("poe-0.3000000")]), rel=0.02)
    with pytest.raises(InputError, match="given as AvgSA"):
        damage(frames(), hazard=hazard)
