"""Expected values are worked by hand, or come from running `assess` forwards at the median."""

from math import log, pi

import polars as pl
import pytest
from damage_files import frames
from pytest import approx
from scipy.stats import norm
from support import published

from quakerank import assess, damage

STIFF = {"effective_period": 0.35, "yield_shear_coefficient": 0.25, "yield_displacement": 0.012}
SLENDER = {"effective_period": 1.2, "yield_shear_coefficient": 0.1, "yield_displacement": 0.05}
SITE = {"storeys": 3, "height": 9.0, "site_class": "Z2", "seismic_zone": 1}


def medians(buildings, folder):
    damage(buildings, pga=0.3, model="capacity", export={"pelicun": folder / "curves.csv"})
    return pl.read_csv(folder / "curves.csv").select("^.*Theta_0$").row(0)


def test_at_long_periods_the_medians_follow_from_equal_displacements(tmp_path):
    building = frames(**SLENDER, **SITE, ultimate_displacement=0.2)
    per_g = 1.3 * 2.5 * (0.4 / 1.2) ** 0.8 * 9.81 * 1.2**2 / (4 * pi**2)
    assert medians(building, tmp_path) == approx([d / per_g for d in (0.625 * 0.05, 0.05, 0.15, 0.2)], rel=1e-3)
    collapse = damage(building, pga=0.2, model="capacity")["p_collapse"][0]
    assert collapse == approx(norm.cdf(log(per_g) / (0.4**2 + 0.5**2) ** 0.5), abs=1e-3)


@pytest.mark.parametrize("ultimate_shear", [0.3, 0.2])
def test_at_the_median_of_collapse_assess_reaches_the_ultimate_displacement(tmp_path, ultimate_shear):
    building = frames(**STIFF, **SITE, ultimate_displacement=0.06, ultimate_shear_coefficient=ultimate_shear)
    result = assess(building, hazard_scale=medians(building, tmp_path)[-1] / 0.4)
    assert result["target_displacement"][0] == approx(0.06, rel=1e-6)


def test_the_weaker_direction_governs(tmp_path):
    both = {f"{name}_{axis}": number for axis in "xy" for name, number in SLENDER.items()}
    wide = frames(**both, **SITE, ultimate_displacement_x=0.3, ultimate_displacement_y=0.2)
    assert medians(wide, tmp_path) == approx(medians(frames(**SLENDER, **SITE, ultimate_displacement=0.2), tmp_path))


def test_a_building_without_a_curve_takes_the_mean_one_and_none_is_extrapolated():
    table = damage(frames(storeys=[4, 9], site_class="Z3"), pga=0.3, model="capacity").table
    assert table["assumed"].to_list() == ["mean school curve", None]
    assert table["p_collapse"][1] is None
    assert table["problems"][1].startswith("no capacity curve") and ";" not in table["problems"][1]


def test_without_storeys_a_building_is_left_out_unless_its_taxonomy_has_them():
    table = damage(frames(taxonomy=["CR/HBET:4-6", "CR"]), pga=0.3, model="capacity").table
    assert table["p_collapse"][0] == damage(frames(storeys=5), pga=0.3, model="capacity")["p_collapse"][0]
    assert table["p_collapse"][1] is None and "storeys is missing" in table["problems"][1]


def test_a_bad_curve_is_not_replaced_by_the_mean_one():
    result = damage(frames(**SLENDER, **SITE, ultimate_displacement=["0.2", "big"]), pga=0.3, model="capacity")
    assert result["p_collapse"].is_null().to_list() == [False, True]
    assert result.problems.select("id", "column").rows() == [("b1", "ultimate_displacement")]


def test_unknown_soil_never_gives_less_damage_than_a_known_one():
    table = damage(frames(storeys=5, site_class=[None, "Z1", "Z2", "Z3", "Z4"]), pga=0.3, model="capacity").table
    assert table["mean_damage_ratio"][0] == table["mean_damage_ratio"].max()
    assert "softest soil" in table["assumed"][0]


def test_the_mean_curves_overstate_the_damage_at_erzincan_as_users_are_told():
    stock = published("erzincan").head(46).filter(pl.col("storeys").is_between(3, 5))
    found = []
    for known in ({}, {"occupancy": "residential", "site_class": "Z3"}):
        result = damage(stock, mmi=8, model="capacity", compare=True, set=known)
        ratios = dict(result.table.filter(mmi=8).select("method", "mean_damage_ratio").iter_rows())
        found.append(round(ratios["model"] / ratios["observed"]))
    assert found == [4, 2]
    assert "two to four times" in " ".join(result.summary)


def test_curves_of_generated_frames_keep_their_caveat():
    curves = frames(**SITE, **STIFF, ultimate_displacement=0.1, estimate=[True, False, None])
    result = damage(curves, pga=0.3, model="capacity")
    assert ["generated frame" in (text or "") for text in result["assumed"]] == [True, False, False]
    assert any("never to clear a building" in line for line in result.summary)
    assert not any("generated" in line for line in damage(curves[1:], pga=0.3, model="capacity").summary)
