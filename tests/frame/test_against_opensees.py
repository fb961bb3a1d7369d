"""Expected values are OpenSeesPy 3.7.1.2's. benchmarks/opensees_results.py regenerates all but the school frame's."""

import numpy as np
import polars as pl
import pytest
from frame_models import DATA, analysed, example, loaded


def gap(response, expected):
    found = np.interp(expected["roof_displacement"], response.push.displacement, response.push.shear, right=0)
    return np.abs(found - expected["base_shear"].to_numpy()).max() / expected["base_shear"].max()


@pytest.mark.parametrize(("case", "stiffness"), [("x", 27_092), ("y", 48_330), ("y_eccentric", 48_330)])
def test_the_school_frame_meets_the_curve_within_one_percent_of_its_peak(case, stiffness):
    frame = example("school-frame") | {"mass": {"offset_x": 0.05 if case == "y_eccentric" else 0}}
    (response,) = analysed(frame, case[0], max_drift=0.0201, strength_loss=0.9).responses
    assert gap(response, pl.read_csv(DATA / "school-frame-opensees.csv").filter(case=case)) < 0.01
    assert response.bilinear.initial_stiffness == pytest.approx(stiffness, rel=0.001)


@pytest.mark.parametrize(("direction", "peak"), [("x", 1625), ("y", 2191.5)])
def test_the_softening_school_frame_meets_the_peak(direction, peak):
    frame = example("school-frame")
    frame["columns"][0]["backbone"] = {"a": 0.006, "fall": 0.009, "b": 1, "c": 0.2}
    frame["beams"][0]["backbone"] = {"a": 0.02, "fall": 0.01, "b": 1, "c": 0.2}
    push = analysed(frame, direction).responses[0].push
    assert push.shear.max() == pytest.approx(peak, rel=0.003)
    assert (push.stop, push.shear[-1]) == ("strength_loss", pytest.approx(0.8 * push.shear.max()))


@pytest.mark.parametrize("name", ["walls", "infill", "irregular"])
def test_curves_and_periods(name):
    analysis = analysed(loaded(DATA / f"{name}.toml"), "x", "y", max_drift=0.0151, strength_loss=0.9)
    periods = pl.read_csv(DATA / "opensees-periods.csv").filter(building=name)["period"]
    assert analysis.modes.periods[:3] == pytest.approx(periods.to_list(), rel=0.01)
    for response in analysis.responses:
        expected = pl.read_csv(DATA / "opensees-curves.csv").filter(building=name, direction=response.direction)
        assert expected.height == 51
        # OpenSees' walls have arms that cannot twist, and ours twist as the wall's panel does.
        assert gap(response, expected) < (0.015 if name == "walls" else 0.005)
