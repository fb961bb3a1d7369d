"""scenario/openquake-damage.csv is OpenQuake 3.26.2's answer. The other expected values are worked by hand."""

import json
from xml.etree import ElementTree

import numpy as np
import polars as pl
import pytest
from damage_files import SCENARIO, continuous, fragility_file, frames, nrml, shares, written
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from support import cli

from quakerank import InputError, damage
from quakerank.risk.fragility import Lognormal, Residual, state_shares

CURVES = {"minor": (0.3, 0.6), "major": (0.9, 0.6)}
SITES = "site_id,lon,lat\n0,30,40\n1,31,40\n"


def discrete(levels="0.2 0.4", minor="0.2 0.8", major="0 0.4", limit=""):
    rows = f'<imls imt="PGA" {limit}>{levels}</imls><poes ls="minor">{minor}</poes><poes ls="major">{major}</poes>'
    return f'<fragilityFunction id="A" format="discrete">{rows}</fragilityFunction>'


@pytest.mark.parametrize("exposure", ["exposure.csv", "exposure.xml"])
def test_a_scenario_meets_openquake(tmp_path, exposure):
    shaking = ("--field", SCENARIO / "gmf.csv", "--sites", SCENARIO / "sites.csv")
    run = cli("damage", SCENARIO / exposure, "--model", SCENARIO / "fragility.xml", *shaking, "-o", tmp_path / "o.csv")
    assert run.exit_code == 0
    ours, theirs = (
        pl.read_csv(tmp_path / "o.csv").sort("id"),
        pl.read_csv(SCENARIO / "openquake-damage.csv", skip_rows=1),
    )
    assert np.abs(shares(ours) - theirs.sort("asset_id").select("^structural-.*$").to_numpy()).max() < 1e-6
    assert ours["loss"].null_count() == 0


def test_half_reach_a_state_at_its_median_and_limits_act_as_in_the_engine(tmp_path):
    model = fragility_file(tmp_path, continuous("A", CURVES, 'minIML="0.01" maxIML="0.9" noDamageLimit="0.05"'))
    table = damage(frames(taxonomy="A", pga=[0.3, 0.04, 2.0]), model=model).table
    assert table["p_none"].to_list()[:2] == approx([0.5, 1])
    assert table["p_major"][2] == approx(0.5) and "above their range" in table["assumed"][2]


def test_a_discrete_function_is_interpolated_from_its_no_damage_limit(tmp_path):
    model = fragility_file(tmp_path, discrete(limit='noDamageLimit="0.1"'))
    table = damage(frames(taxonomy="A", pga=[0.05, 0.15, 0.3]), model=model).table
    assert shares(table) == approx(np.array([[1, 0, 0], [0.9, 0.1, 0], [0.5, 0.3, 0.2]]))


def test_crossing_curves_are_named_and_lose_no_damage(tmp_path):
    model = fragility_file(tmp_path, continuous("A", {"minor": (0.3, 0.2), "major": (0.4, 0.9)}))
    result = damage(frames(taxonomy="A"), pga=0.4 * np.exp(-0.9), model=model)
    assert shares(result.table)[0] == approx([0.841345, 0, 0.158655], abs=1e-6)
    assert any("curves cross" in warning and "in: A." in warning for warning in result.warnings)


@given(
    st.lists(st.tuples(st.floats(0.01, 5), st.floats(0.01, 2)), min_size=1, max_size=5),
    st.floats(0, 4),
    st.floats(0, 1),
    st.booleans(),
)
def test_shares_are_probabilities_whatever_the_curves(curves, level, sigma, held):
    medians, betas = np.array(curves).T[:, None]
    fragility = Lognormal("PGA", medians, betas, span=(0.02, 3), held=held)
    found = state_shares(fragility.exceedance(np.array([level]), sigma, Residual(1.0, 0.4)))
    assert found.min() >= 0 and found.sum() == approx(1, abs=1e-12)


def test_an_unknown_taxonomy_is_named_and_masonry_takes_only_its_own_curves(tmp_path):
    model = fragility_file(tmp_path, continuous("MUR/H:1", CURVES))
    result = damage(frames(taxonomy=["MUR/H:1", "CR/H:9", None]), pga=0.3, model=model)
    assert result["p_none"].to_list() == [approx(0.5), None, None]
    assert any("no fragility function for the taxonomy (CR/H:9)" in warning for warning in result.warnings)


def test_a_taxonomy_map_mixes_functions(tmp_path):
    model = fragility_file(tmp_path, discrete(), continuous("B", CURVES))
    mapping = written(tmp_path / "map.csv", "taxonomy,conversion,weight\nX,A,0.25\nX,B,0.75\n")
    table = damage(frames(taxonomy=["X", "A", "B"]), pga=0.3, model=model, taxonomy_map=mapping).table
    assert shares(table)[0] == approx([0.25, 0.75] @ shares(table)[1:])
    with pytest.raises(InputError, match=r"sum to 0\.5"):
        damage(
            frames(taxonomy="X"),
            pga=0.3,
            model=model,
            taxonomy_map=written(mapping, "taxonomy,conversion,weight\nX,A,0.5"),
        )


def test_states_without_damage_ratios_give_no_loss(tmp_path):
    result = damage(frames(taxonomy="A", replacement_cost=9), pga=0.3, model=fragility_file(tmp_path, discrete()))
    assert result["loss"][0] is None and "without a damage ratio for: minor, major" in result.warnings[0]


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (
            continuous("A", {"minor": (0.9, 0.6), "major": (0.3, 0.6)}),
            'A: the curves cross, because the median of "major"',
        ),
        (continuous("A", {"minor": (0.3, 0.6)}), "A: the function has the states minor"),
        (continuous("A", {"minor": (0.3, 0), "major": (0.9, 0.6)}), "must be a positive level"),
        (continuous("A", CURVES, 'minIML="low"'), 'minIML holds "low"'),
        (continuous("A", CURVES) * 2, "two functions"),
        (discrete(levels="0.4 0.2"), "two or more and rise"),
        (discrete(minor="20 80"), "outside 0 to 1"),
        ("", "<fragilityFunction> is missing"),
    ],
)
def test_a_bad_function_is_refused_by_name(tmp_path, function, cause):
    with pytest.raises(InputError, match=f"fragility.xml.*{cause}"):
        damage(frames(taxonomy="A"), pga=0.3, model=fragility_file(tmp_path, function))


def model_file(**content):
    return json.dumps({"format": "quakerank-damage-model", "version": 1, **content})


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (nrml("<vulnerabilityModel/>"), "wrong kind of XML file: it holds <vulnerabilityModel>"),
        ('<!DOCTYPE a [<!ENTITY b SYSTEM "other.txt">]><nrml>&b;</nrml>', "DOCTYPE or entities"),
        ("", "neither NRML fragility nor valid JSON"),
        ('{"format": "quakerank-model"}', "goes with --calibration"),
        (model_file(version=2), "newer release"),
        (model_file(), 'either "matrix" or "fragility"'),
        (model_file(matrix=[{"mmi": 8, "shares": {"none": 0.5}}]), "at MMI 8 sum to 0.5"),
        (model_file(fragility={"measure": "PGA", "medians": {"a": 2, "b": 1}, "beta": 1}), "curves cross"),
    ],
)
def test_the_wrong_kind_of_model_is_named(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        damage(frames(), pga=0.3, model=written(tmp_path / "model.txt", text))


def in_field(folder, gmf, sites=SITES):
    stock = frames(longitude=[30.0, 31.0], latitude=40.0)
    files = {"field": written(folder / "gmf.csv", gmf), "sites": written(folder / "sites.csv", sites)}
    return damage(stock, model="reliability", **files)


def test_a_field_is_read_as_the_engine_exports_it(tmp_path):
    comment = "#,,,\"generated_by='OpenQuake engine 3.26.2', checksum=1\"\n"
    gmf = comment + "event_id,gmv_SA(0.3),gmv_PGA,custom_site_id\n0,1,0.2,sx1\n0,1,0.3,sx2\n7,1,0.4,sx1\n"
    result = in_field(tmp_path, gmf, comment + "custom_site_id,lon,lat\nsx1,30,40\nsx2,31,40\n")
    assert result["pga"].to_list() == approx([0.3, 0.15])
    assert "omits: 1." in result.warnings[0]


def test_a_site_without_any_value_is_not_taken_as_unshaken(tmp_path):
    assert in_field(tmp_path, "eid,sid,gmv_PGA\n0,0,0.2\n")["problems"].to_list() == [None, "no shaking value"]


@pytest.mark.parametrize(
    ("gmf", "cause"),
    [
        ("eid,sid,gmv_PGA\n0,0,0.2\n0,7,0.2\n", "row 3.*no such site"),
        ("eid,sid,gmv_PGA\n0,0,0.2\n0,0,0.3\n", "row 3.*already has a value"),
        ("eid,sid,gmv_PGA\n0,0,-0.2\n", "row 2.*outside 0 to 50"),
        (SITES, "no column named any of: gmv_PGA"),
    ],
)
def test_a_bad_field_is_refused_by_row(tmp_path, gmf, cause):
    with pytest.raises(InputError, match=cause):
        in_field(tmp_path, gmf)


@pytest.mark.parametrize("model", ["dpm", "reliability", "reliability:stock", "capacity"])
def test_exported_exposure_and_fragility_give_the_same_damage(tmp_path, model):
    stock = frames(
        column_area=[3.0, 5.0, 3.0], storeys=[3, 4, 5], year_built=[1970, 2005, 1990], longitude=30.0, latitude=40.0
    )
    export = {kind: tmp_path / f"{kind}.xml" for kind in ("exposure", "fragility")}
    direct = damage(stock, mmi=7.6, model=model, export=export)
    again = damage(export["exposure"], mmi=7.6, model=export["fragility"])
    assert shares(again.table) == approx(shares(direct.table), abs=1e-8)


def test_vulnerability_holds_the_mean_and_scatter_of_table_4(tmp_path):
    damage(frames(), export={"vulnerability": tmp_path / "v.xml"})
    function = ElementTree.parse(tmp_path / "v.xml").find(".//{*}vulnerabilityFunction[@id='RC.NAC']")
    levels, means, covs = (np.array(child.text.split(), dtype=float) for child in function)
    assert means[1:-1] == approx([0.0025, 0.0615, 0.104, 0.1885, 0.4065]) and list(levels[1:-1]) == [5, 6, 7, 8, 9]
    assert covs[1] == approx((0.95 / 0.05) ** 0.5)
    assert (covs**2 < 1 / means - 1).all()


def test_pelicun_gets_medians_and_betas_and_no_matrix(tmp_path):
    model = fragility_file(tmp_path, continuous("CR/H:1-3", CURVES, measure="SA(0.3)"))
    damage(frames(taxonomy="CR/H:1-3"), mmi=8, model=model, export={"pelicun": tmp_path / "p.csv"})
    row = pl.read_csv(tmp_path / "p.csv").row(0, named=True)
    assert (row["ID"], row["Demand-Type"]) == ("CR/H:1_3", "Spectral Acceleration|0.3")
    assert (row["LS2-Theta_0"], row["LS2-Theta_1"]) == approx((0.9, 0.6))
    with pytest.raises(InputError, match="pelicun takes lognormal"):
        damage(frames(), export={"fragility": tmp_path / "f.xml", "pelicun": tmp_path / "q.csv"})
    assert not (tmp_path / "f.xml").exists()
