import gzip

import numpy as np
import pytest
from damage_files import frames, nrml, shakemap_text, shares, written
from pytest import approx
from scipy.stats import norm
from support import shared_file

from quakerank import InputError, damage

SIGMA = ("STDPGA", "ln(pctg)", (0.5,) * 4)
PGA = ("PGA", "pctg", (10, 20, 30, 40))


def at(longitude, latitude, shakemap, model="reliability"):
    return damage(frames(longitude=longitude, latitude=latitude), shakemap=shakemap, model=model)


def test_percent_of_g_is_interpolated_and_a_building_outside_is_named(tmp_path):
    (path := tmp_path / "grid.xml.gz").write_bytes(gzip.compress(shakemap_text().encode()))
    result = at([30.0, 31.0, 30.5, 29.9, None], [41.0, 40.0, 40.5, 40.5, 40.5], path)
    assert result["pga"].to_list() == [approx(0.1), approx(0.4), approx(0.25), None, None]
    assert result["problems"][3].startswith("outside the ShakeMap") and result["p_severe"][3] is None
    assert result["problems"][4] == "no latitude and longitude"
    assert "states no uncertainty" in result.warnings[0]


def test_a_grid_may_cross_the_date_line(tmp_path):
    path = written(tmp_path / "grid.xml", shakemap_text(west=179.5))
    assert at([-179.75], [41.0], path)["pga"][0] == approx(0.175)


def test_uncertainty_widens_the_curves_about_the_median_from_either_kind_of_file(tmp_path):
    texts = {"old": [SIGMA, PGA], "grid": [PGA], "uncertainty": [SIGMA]}
    old, *pair = (written(tmp_path / f"{name}.xml", shakemap_text(fields)) for name, fields in texts.items())
    # The median of moderate damage is 0.3 / 1.875 √(1 + 0.55²), and beta grows from √ln(1 + 0.55²).
    z = np.log(0.4 / (0.16 * 1.3025**0.5)) / (np.log(1.3025) + 0.25) ** 0.5
    for files in (old, pair[::-1]):
        assert shares(at([31.0], [40.0], files).table)[0, 2:].sum() == approx(norm.cdf(z))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (shakemap_text([SIGMA]), "goes with its grid"),
        (shakemap_text([("PGA", "m/s2", (1, 2, 3, 4))]), 'is in "m/s2"'),
        (shakemap_text([("PGA", "%g", (1, 2, 3, -4))]), "negative"),
        (shakemap_text([("PGA", "%g", (1, 2, 3, ""))]), "11 numbers, and the grid needs 12"),
        (shakemap_text([("PGA", "%g", (1, "x", 3, 4))]), "not a number"),
        (shakemap_text([("PGA", "%g", (1, "nan", 3, 4))]), "not a number"),
        (shakemap_text().replace("30 41 10", "30 40 10"), "north-west to south-east"),
        (shakemap_text()[:-30], "not valid XML"),
        (nrml("<fragilityModel/>"), "holds <fragilityModel>, and <shakemap_grid> is needed"),
        ('<!DOCTYPE a [<!ENTITY b "c">]>' + shakemap_text(), "DOCTYPE or entities"),
    ],
)
def test_a_bad_grid_is_refused_with_its_cause(tmp_path, text, cause):
    with pytest.raises(InputError, match=f"grid.xml.*{cause}"):
        at([30.5], [40.5], written(tmp_path / "grid.xml", text))


def test_files_of_two_events_are_not_combined(tmp_path):
    files = [written(tmp_path / f"{e}.xml", shakemap_text([field], event=e)) for e, field in (("a", PGA), ("b", SIGMA))]
    with pytest.raises(InputError, match="same event"):
        at([30.5], [40.5], files)


def test_a_cut_gzip_file_is_named(tmp_path):
    (path := tmp_path / "grid.xml.gz").write_bytes(gzip.compress(shakemap_text().encode())[:-20])
    with pytest.raises(InputError, match="incomplete gzip"):
        at([30.5], [40.5], path)


def test_a_real_shakemap_is_read_as_it_is():
    files = [shared_file(f"formats/shakemap-greece-1988-{part}.xml.gz") for part in ("grid", "uncertainty")]
    nodes = np.loadtxt(gzip.decompress(files[0].read_bytes()).decode().splitlines()[12:-2][::997])
    by_pga, by_mmi = (at(nodes[:, 0], nodes[:, 1], files, model) for model in ("reliability", "dpm"))
    assert by_pga["pga"].to_numpy() == approx(nodes[:, 3] / 100, rel=0.005)
    assert by_mmi["mmi"].to_numpy() == approx(nodes[:, 2], abs=0.01)
    assert "uncertainty of the shaking" in " ".join(by_mmi.summary)
