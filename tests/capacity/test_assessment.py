"""Expected values are hand calculations from the equations named."""

from math import pi, sqrt

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

from quakerank.capacity.assessment import assess_curves
from quakerank.capacity.options import AssessOptions
from quakerank.capacity.performance import LEVELS, performance_level
from quakerank.hazard.options import DemandOptions

# Sdy = 0.25 g at 0.4 s. The spectrum is 1 g up to 0.6 s, so the elastic displacement is 4 Sdy.
SDY = 0.25 * 9.81 * (0.4 / (2 * pi)) ** 2
CURVE = {
    "storeys": 4,
    "height": 12.0,
    "site_class": "ZC",
    "sds": 1.0,
    "sd1": 0.6,
    "effective_period": 0.4,
    "participation_factor": 1.25,
    "modal_mass_ratio": 0.8,
    "yield_shear_coefficient": 0.2,
    "ultimate_shear_coefficient": 0.2,
    "yield_displacement": 1.25 * SDY,
    "ultimate_displacement": 12.5 * SDY,
}


def assessed(options=None, demand=None, **changes):
    table = pl.DataFrame([{name: cell for name, cell in (CURVE | changes).items() if cell is not None}])
    return assess_curves(table, AssessOptions(**options or {}), DemandOptions(**demand or {})).row(0, named=True)


def test_the_coefficient_method():
    row = assessed()
    c1, c2 = 1 + 3.5 / (90 * 0.16), 1 + (3.5 / 0.4) ** 2 / 800
    assert [row[name] for name in ("strength_ratio", "c0", "c1", "c2", "c3")] == pytest.approx([4.5, 1.35, c1, c2, 1])
    assert row["target_displacement"] == pytest.approx(1.35 * c1 * c2 * 4 * SDY)
    assert (row["performance"], row["atc40_performance"], row["problems"]) == ("LS", "IO", None)


@pytest.mark.parametrize(
    ("changes", "name", "expected"),
    [
        ({"site_class": "Z1"}, "c1", 1 + 3.5 / (130 * 0.16)),
        ({"site_class": None}, "c1", 1 + 3.5 / (60 * 0.16)),
        ({"effective_period": 0.15}, "c1", 1 + 3.5 / (90 * 0.04)),
        ({"effective_period": 0.15}, "c2", 1 + (3.5 / 0.2) ** 2 / 800),
        ({"effective_period": 0.71}, "c2", 1),
        ({"effective_period": 1.01}, "c1", 1),
        ({"storeys": 2}, "strength_ratio", 5),
        ({"structural_system": "wall"}, "strength_ratio", 4),
        ({"sds": 0.1, "sd1": 0.06}, "strength_ratio", 1),
        ({"storeys": 30}, "c0", 1.5),
        ({"storeys": None}, "c0", 1.25),
        ({"options": {"c0": "modal"}}, "c0", 1.25),
        ({"options": {"hazard_scale": 1.5}}, "spectral_acceleration", 1.5),
        ({"demand": {"code": "ec8"}, "pga": 0.3, "site_class": "B"}, "spectral_acceleration", 0.3 * 1.2 * 2.5),
        ({"ultimate_shear_coefficient": 0.164}, "c3", 1 + 0.02 * 3.5**1.5 / 0.4),
        ({"ultimate_shear_coefficient": 0.3}, "c3", 1),
    ],
)
def test_each_branch_of_the_coefficients(changes, name, expected):
    assert assessed(**changes)[name] == pytest.approx(expected)


def test_n2_and_tbdy_agree_on_an_elastic_plastic_curve():
    row = assessed()
    expected = 1.25 * SDY * (1 + 3 * 0.6 / 0.4)
    assert (row["n2_target_displacement"], row["tbdy_target_displacement"]) == pytest.approx((expected, expected))


def test_n2_fits_a_hardening_curve_by_equal_energy():
    # In units of the yield point: Fy = 1.45, Em = 0.5 + 9 x 1.225, dy = 2 (10 - Em / Fy).
    period = 0.4 * sqrt(2 * (10 - 11.525 / 1.45) / 1.45)
    expected = 1.25 * 0.6 / period * 9.81 * (period / (2 * pi)) ** 2
    assert period > 0.6
    assert assessed(ultimate_shear_coefficient=0.29)["n2_target_displacement"] == pytest.approx(expected)


def test_n2_is_at_most_three_times_the_elastic_displacement():
    assert assessed(sd1=1.9)["n2_target_displacement"] == pytest.approx(1.25 * 3 * 4 * SDY)


def test_tbdy_iterates_to_the_root_of_its_equations():
    def excess(reach, stiffness=(0.4 / 0.35) ** 2):
        area = 0.5 + (reach - 1) + 0.05 * (reach - 1) ** 2 / 2
        strength = brentq(lambda level: level * reach - level**2 / (2 * stiffness) - area, 0, 2)
        ratio = 1 / (0.25 * strength)
        return (1 + (ratio - 1) * 0.6 / 0.35) / ratio * 4 / stiffness - reach

    row = assessed(ultimate_shear_coefficient=0.29, period=0.35)
    assert row["tbdy_target_displacement"] == pytest.approx(1.25 * SDY * brentq(excess, 2, 10))


@pytest.mark.parametrize(
    ("changes", "cause"), [({"fault_distance": 15}, "15 km"), ({"ultimate_shear_coefficient": 0.19}, "falls after")]
)
def test_tbdy_gives_nothing_outside_its_limits(changes, cause):
    row = assessed(**changes)
    assert (row["tbdy_target_displacement"], row["tbdy_performance"]) == (None, None)
    assert cause in row["problems"]
    assert row["performance"] is not None


def test_an_unknown_fault_distance_is_listed():
    assert (assessed()["assumed"], assessed(fault_distance=16)["assumed"]) == ("no fault within 15 km", None)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"sds": None}, "--set sds="),
        ({"sds": None, "seismic_zone": 1, "site_class": None}, "--set site_class="),
        ({"sds": None, "seismic_zone": 1, "site_class": "ZF"}, "site-specific"),
        ({"demand": {"code": "ec8"}}, "--set pga="),
        ({"demand": {"code": "ec8"}, "pga": 0.0}, "zero"),
        ({"storeys": None, "participation_factor": None}, "--set storeys="),
        ({"ultimate_displacement": None}, "needs both"),
        ({"ultimate_displacement": SDY}, "below the yield"),
        ({"effective_period": None, "yield_shear_coefficient": None}, "neither a period nor a strength"),
        ({"ultimate_shear_coefficient": 3.0}, "stiffer after yield"),
        ({"yield_displacement": 1.2, "ultimate_displacement": 12.0}, "too large"),
        ({"yield_shear_coefficient": 0.02, "ultimate_shear_coefficient": 0.02}, "check their units"),
    ],
)
def test_a_row_that_cannot_be_assessed_has_no_level_and_says_why(changes, cause):
    row = assessed(**changes)
    assert [name for name, cell in row.items() if name.endswith(("performance", "target_displacement")) and cell] == []
    assert cause in row["problems"]


@pytest.mark.parametrize("missing", ["effective_period", "yield_shear_coefficient", "modal_mass_ratio"])
def test_equation_1_2_gives_the_one_that_is_missing(missing):
    row = assessed(**{missing: None, "fault_distance": 50})
    assert row[missing] == pytest.approx(CURVE[missing])
    assert row["assumed"]


def test_a_steep_fall_warns_of_instability():
    assert "unstable" in assessed(ultimate_displacement=2.5 * SDY, ultimate_shear_coefficient=0.16)["problems"]


@pytest.mark.parametrize(
    ("yields", "targets", "levels"),
    [(2, (2, 2.1, 6, 6.1, 8, 8.1), "IO LS LS CP CP Collapse"), (8, (6, 7, 9), "IO CP Collapse")],
)
def test_limits_and_a_brittle_curve_that_yields_beyond_life_safety(yields, targets, levels):
    table = pl.DataFrame({"target": map(float, targets), "yield_displacement": yields, "ultimate_displacement": 8})
    assert table.select(performance_level(pl.col("target"))).to_series().to_list() == levels.split()


@settings(max_examples=15)
@given(st.floats(0.2, 1.0), st.floats(0.8, 1.5))
def test_a_stronger_earthquake_never_gives_a_better_result(period, gain):
    sizes = pl.DataFrame({"sds": [0.05 * 1.3**step for step in range(16)]}).with_columns(sd1=pl.col("sds") / 2)
    changes = {"effective_period": period, "ultimate_shear_coefficient": 0.2 * gain}
    table = sizes.with_columns(**{name: pl.lit(cell) for name, cell in (CURVE | changes).items() if name not in sizes})
    result = assess_curves(table, AssessOptions(), DemandOptions())
    assert all(result[f"{method}target_displacement"].is_sorted() for method in ("", "n2_", "tbdy_"))
    assert result["performance"].to_list() == sorted(result["performance"], key=LEVELS.index)
