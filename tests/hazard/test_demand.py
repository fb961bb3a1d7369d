"""Expected values are hand calculations from each code's formulas, unless a test names a table."""

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import published

from quakerank.hazard.base_shear import base_shear_steps
from quakerank.hazard.options import DemandOptions
from quakerank.hazard.spectra import SITE_COLUMNS, corner_period, elastic_acceleration, site_steps
from quakerank.inventory.columns import COLUMNS
from quakerank.inventory.formula import constant
from quakerank.inventory.steps import apply_steps, with_blank_columns


def row(**cells):
    return pl.LazyFrame({name: pl.Series([cell]).cast(COLUMNS[name].dtype) for name, cell in cells.items()})


def at_site(term, options, **site):
    table = apply_steps(with_blank_columns(row(**site), SITE_COLUMNS), site_steps(options))
    return table.select(term.expr).collect().item()


def acceleration(period, code="current", **site):
    options = DemandOptions(code=code)
    return at_site(elastic_acceleration(constant(period), options), options, **site)


def coefficient(settings=None, **cells):
    steps = base_shear_steps(DemandOptions(**(settings or {})))
    return apply_steps(row(**cells), steps).collect()["seismic_coefficient_x"].item()


@pytest.mark.parametrize(("period", "expected"), [(0, 0.4), (0.075, 0.7), (0.5, 1.0), (1.2, 0.5**0.8)])
def test_tec_2007_spectrum(period, expected):
    assert acceleration(period, seismic_zone=1, site_class="Z3") == pytest.approx(expected)


@pytest.mark.parametrize(("period", "expected"), [(0, 0.4), (0.05, 0.7), (0.3, 1.0), (2, 0.25), (10, 0.03)])
def test_tbdy_2018_spectrum_wins_over_the_zone(period, expected):
    assert acceleration(period, sds=1.0, sd1=0.5, seismic_zone=4, site_class="Z1") == pytest.approx(expected)


def test_tbdy_2018_site_factors_are_interpolated_from_vs30():
    site = {"ss": 0.875, "s1": 0.25, "vs30": 300}
    assert acceleration(0.3, **site) == pytest.approx(0.875 * 1.15)
    assert acceleration(1.0, **site) == pytest.approx(0.25 * 2.1)


@pytest.mark.parametrize(("code", "site_class"), [("tbdy2018", "ZF"), ("asce7", "E")])
def test_a_soil_that_needs_a_site_study_has_no_spectrum(code, site_class):
    assert acceleration(0.3, code, ss=1.2, s1=0.4, site_class=site_class) is None


@pytest.mark.parametrize(("period", "factor"), [(0, 1), (0.1, 1.75), (0.5, 2.5), (1.2, 1.25), (3, 1 / 3)])
def test_eurocode_8_spectrum_reads_letters_as_ground_types(period, factor):
    assert acceleration(period, "ec8", pga=0.3, site_class="C") == pytest.approx(0.3 * 1.15 * factor)


def test_asce_7_takes_two_thirds():
    assert acceleration(0.3, "asce7", ss=1.5, s1=0.6, site_class="C") == pytest.approx(1.2)


@given(st.sampled_from(["tec2007", "tbdy2018", "ec8", "asce7"]), st.sampled_from(["ZB", "ZC", "ZD"]))
def test_spectra_are_continuous_at_the_corner(code, site_class):
    site = {"seismic_zone": 2, "site_class": site_class, "ss": 1.1, "s1": 0.3, "pga": 0.3}
    options = DemandOptions(code=code)
    corner = at_site(corner_period(options), options, **site)
    before, after = (acceleration(corner + step, code, **site) for step in (-1e-7, 1e-7))
    assert after < before == pytest.approx(after, rel=1e-5)


def test_design_coefficients_of_kalem_table_a21():
    schools = published("schools").join(published("schools.capacity").filter(direction="x"), on="id")
    columns = ("year_built", "storeys", "seismic_zone", "site_class")
    differing = {
        school["id"]
        for school in schools.iter_rows(named=True)
        if coefficient(occupancy="school", **{name: school[name] for name in columns}) != pytest.approx(school["cs"])
    }
    assert differing == set()


@pytest.mark.parametrize(
    ("settings", "cells", "expected"),
    [
        ({}, {"year_built": 1985, "storeys": 10, "site_class": "Z1"}, 0.10 / (0.8 + 0.7 - 0.25)),
        ({}, {"year_built": 1985, "storeys": 30, "site_class": "Z1"}, 0.05),
        ({"structure_factor": 0.6}, {"year_built": 1985, "storeys": 2}, 0.10),
        ({}, {"year_built": 2005, "height": 12, "site_class": "Z3", "occupancy": "school"}, 0.4 * 1.4 * 2.5 / 4),
        ({}, {"year_built": 2005, "height": 16, "site_class": "Z2"}, 0.4 * 2.5 * (0.4 / 0.56) ** 0.8 / 4),
        ({}, {"year_built": 2005, "height": 16, "site_class": "Z2", "period_x": 2}, 0.25 * (0.4 / 0.728) ** 0.8),
        ({}, {"year_built": 2020, "height": 16, "sds": 1.0, "sd1": 0.4}, 0.4 / 0.56 / 4),
        ({}, {"year_built": 2020, "height": 16, "sds": 1.0, "sd1": 0.8}, 1 / (2.5 + 1.5 * 0.7)),
        ({"code": "current"}, {"year_built": 1960, "storeys": 3}, 0.25),
        ({"code": "ec8"}, {"height": 16, "pga": 0.3, "site_class": "B"}, 0.3 * 1.2 * 2.5 / 1.5 * 0.5 / 0.6),
        ({"code": "asce7"}, {"height": 10, "sds": 1.0, "sd1": 0.6, "occupancy": "hospital"}, 0.5),
        ({"code": "asce7"}, {"height": 100, "sds": 1.0, "sd1": 0.6, "s1": 0.75}, 0.125),
        ({}, {"year_built": 1960, "base_shear_coefficient": 0.3}, 0.3),
    ],
)
def test_base_shear_coefficient(settings, cells, expected):
    assert coefficient(settings, seismic_zone=1, **cells) == pytest.approx(expected)


def test_without_a_year_there_is_no_code_in_force():
    assert coefficient(seismic_zone=1, storeys=3, site_class="Z2") is None


def test_half_a_modern_spectrum_does_not_fall_back_on_the_zone():
    site = {"sds": 1.5, "seismic_zone": 4, "site_class": "ZC"}
    assert acceleration(0.3, **site) is None
    assert coefficient(year_built=2020, storeys=4, **site) is None


def test_eurocode_ground_a_starts_above_800():
    assert [acceleration(0.3, "ec8", pga=0.4, vs30=vs30) for vs30 in (780, 820)] == pytest.approx([1.2, 1.0])
