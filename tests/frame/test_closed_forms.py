"""Expected values are closed forms of structural mechanics, worked beside each test."""

import numpy as np
import pytest
from frame_models import PLASTIC, analysed, example, portal

from quakerank.frame import results
from quakerank.frame.hinges import Action
from quakerank.frame.sections import Rectangle, moment_strength

E, INERTIA = 25e6, 0.4**4 / 12
RIGID_BEAM = {"width": 2, "depth": 2, "stiffness": 2, "moment_hogging": 1e6, "moment_sagging": 1e6}
WEAK_COLUMN = {"moment_x": 100, "moment_y": 100}


def push(data, direction="x", **options):
    return analysed(data, direction, **{"p_delta": False, **options}).responses[0]


def test_a_portal_with_weak_columns_collapses_at_4_mp_over_h():
    response = push(portal(WEAK_COLUMN, {"moment_hogging": 500, "moment_sagging": 500}))
    assert response.push.shear[-1] == pytest.approx(2 * 4 * 100 / 3, rel=1e-4)
    assert (response.mechanism, response.push.stop) == ("column", "drift_limit")


def test_a_portal_with_a_weak_beam_collapses_by_its_ends_and_the_column_feet():
    response = push(portal({"moment_x": 200, "moment_y": 200}, {"moment_hogging": 150, "moment_sagging": 120}))
    assert response.push.shear[-1] == pytest.approx(2 * (2 * 200 + 150 + 120) / 3, rel=1e-4)
    assert response.mechanism == "mixed"


def test_strong_columns_over_several_storeys_give_a_beam_mechanism():
    frame = portal({"moment_x": 400, "moment_y": 400}, {"moment_hogging": 150, "moment_sagging": 150})
    frame["grid"] = {"bays_x": [6, 6], "bays_y": [4], "storey_heights": [3] * 5}
    response = push(frame)
    # Virtual work, with the triangular pattern's resultant at Σz² / Σz = 11 m.
    assert response.push.shear[-1] == pytest.approx((6 * 400 + 40 * 150) / 11, rel=1e-4)
    assert response.mechanism == "beam"


def test_p_delta_takes_weight_times_drift_from_the_collapse_load():
    response = push(portal(WEAK_COLUMN, RIGID_BEAM), p_delta=True)
    assert response.push.shear[-1] == pytest.approx(800 / 3 - 200 * 0.04, rel=1e-4)


def test_hinges_at_the_faces_shorten_the_column():
    frame = portal(WEAK_COLUMN, {"moment_hogging": 500, "moment_sagging": 500})
    frame["hinges"]["position"] = "faces"
    assert push(frame).push.shear[-1] == pytest.approx(800 / (3 - 0.3), rel=1e-4)


def test_stiffness_and_period_of_a_portal():
    # Slope-deflection: k = 24 EI / h³ × (1 + 6ρ) / (4 + 6ρ) a portal, with ρ = (EIb / L) / (EIc / h).
    ratio = (0.4 * 0.3 * 0.6**3 / 12 / 6) / (INERTIA / 3)
    stiffness = 2 * 24 * E * INERTIA / 27 * (1 + 6 * ratio) / (4 + 6 * ratio)
    response = push(portal())
    assert response.bilinear.initial_stiffness == pytest.approx(stiffness, rel=0.003)
    assert response.mode.period == pytest.approx(2 * np.pi * np.sqrt(200 / 9.81 / stiffness), rel=0.002)
    assert (response.mode.participation_factor, response.mode.mass_ratio) == pytest.approx((1, 1))


def shear_building(storeys):
    # Long, so that the columns' stretching does not count.
    return portal(
        WEAK_COLUMN, RIGID_BEAM | {"width": 5}, grid={"bays_x": [20], "bays_y": [20], "storey_heights": [3] * storeys}
    )


def test_the_modes_of_a_two_storey_shear_building_follow_the_golden_ratio():
    analysis = analysed(shear_building(2), p_delta=False)
    golden, frequency = (1 + 5**0.5) / 2, np.sqrt(4 * 12 * E * INERTIA / 27 / (800 / 9.81))
    mode, first = analysis.responses[0].mode, analysis.modes.mass_ratio[:, 0].argmax()
    expected = (2 * np.pi * golden / frequency, 1.1708, 0.9472)
    assert (mode.period, mode.participation_factor, mode.mass_ratio) == pytest.approx(expected, rel=0.005)
    modes = analysis.modes
    assert (modes.periods[first], modes.participation[first, 0], modes.mass_ratio[first, 0]) == pytest.approx(
        expected, rel=0.005
    )
    assert modes.mass_ratio.sum(axis=0) == pytest.approx(1)


@pytest.mark.parametrize(("pattern", "top_share"), [("uniform", 1 / 2), ("triangular", 2 / 3), ("modal", 0.618)])
def test_the_pattern_sets_the_share_of_a_weak_top_storey(pattern, top_share):
    frame = shear_building(2)
    frame["columns"].append({"storeys": 2, "moment_x": 30, "moment_y": 100})
    response = push(frame, pattern=pattern)
    assert response.push.shear[-1] == pytest.approx(8 * 30 / 3 / top_share, rel=0.003)
    drifts = response.storey_drifts(response.push.state(np.inf))
    assert drifts[1] > 50 * drifts[0]
    assert 3 * drifts.sum() == pytest.approx(response.push.displacement[-1])


def test_the_backbone_is_followed_through_b_c_d_and_e():
    backbone = {"a": 0.01, "fall": 0.005, "b": 0.03, "c": 0.4, "peak": 1.2}
    pushed = push(portal(WEAK_COLUMN | {"backbone": backbone}, RIGID_BEAM), strength_loss=0.9).push
    strength = 800 / 3
    rotation = (pushed.displacement - pushed.shear / (48 * E * INERTIA / 27)) / 3
    assert pushed.shear.max() == pytest.approx(1.2 * strength, rel=0.005)
    assert np.interp([0.005, 0.0125, 0.02], rotation, pushed.shear / strength) == pytest.approx(
        [1.1, 0.8, 0.4], abs=0.03
    )
    assert (pushed.stop, rotation[-1]) == ("member_failure", pytest.approx(0.03, rel=1e-4))


def test_column_strength_follows_the_overturning_force():
    frame = portal(beam=RIGID_BEAM | {"load": 60}, grid={"bays_x": [2], "bays_y": [4], "storey_heights": [3]})
    frame["hinges"]["interaction"] = True
    section = Rectangle(0.4, 0.4, 20e3, 420e3, ((0.04, 6e-4), (0.2, 4e-4), (0.36, 6e-4)))
    # Each column carries 180 kN, plus or minus the sum of the beam's end moments over its span.
    moments = np.zeros(2)
    for _ in range(30):
        moments = moment_strength(section, 180 + np.array([1, -1]) * moments.sum() / 2)
    response = push(frame)
    feet = (response.hinges.action == Action.MOMENT) & (response.hinges.plane == 0) & (response.hinges.position == 0)
    found = np.abs(response.push.state(np.inf).hinge_forces[feet][:2])
    assert moments[0] > 1.3 * moments[1]
    assert found == pytest.approx(moments[::-1], rel=0.01)
    assert response.push.shear[-1] == pytest.approx(4 * moments.sum() / 3, rel=0.01)


def test_twisted_columns_stay_on_breslers_contour():
    frame = portal(beam=RIGID_BEAM, mass={"offset_y": 0.5})
    frame["hinges"]["interaction"] = True
    response = push(frame, max_drift=0.02)
    forces = response.push.state(np.inf).hinge_forces
    axial, about = forces[:4], np.abs(forces[4:20]).reshape(2, 2, 4)
    section = Rectangle(0.4, 0.4, 20e3, 420e3, ((0.04, 6e-4), (0.2, 4e-4), (0.36, 6e-4)))
    shares = about / moment_strength(section, -axial)
    assert shares[1].min() > 0.2
    assert (shares**1.5).sum(axis=0).max() == pytest.approx(1, abs=0.02)


def test_a_short_column_fails_in_shear_where_a_full_one_bends():
    frame = portal(
        {"shear_strength": 100, **WEAK_COLUMN}, RIGID_BEAM | {"depth": 0.6, "width": 5, "shear_strength": 1e6}
    )
    frame["hinges"] |= {"shear": True, "position": "faces"}
    assert results.sheared(push(frame)) == []
    frame["columns"][0]["clear_height"] = 1
    response = push(frame)
    assert response.push.shear.max() == pytest.approx(4 * 100, rel=0.005)
    assert len(results.sheared(response)) == 4
    assert response.bilinear.ultimate_displacement < 0.002


def test_a_wall_is_a_cantilever_that_bends_and_shears():
    thin = {"size_x": 0.15, "size_y": 0.15, "stiffness": 0.05, "moment_x": 0.1, "moment_y": 20}
    frame = portal(thin, {"moment_hogging": 500, "moment_sagging": 500})
    frame["walls"] = [{"at": ["A1:A2", "B1:B2"], "thickness": 0.2, "stiffness": 1, "moment": 900, "backbone": PLASTIC}]
    response = push(frame)
    flexibility = 27 / (3 * E * 0.2 * 6**3 / 12) + 1.2 * 3 / (E / 2.4 * 1.2)
    assert response.bilinear.initial_stiffness == pytest.approx(2 / flexibility, rel=1e-3)
    assert np.interp(0.003, response.push.displacement, response.push.shear) == pytest.approx(2 * 900 / 3, rel=1e-3)


def test_an_infill_adds_its_sliding_strength_and_its_struts_stiffness():
    bare = portal(WEAK_COLUMN, {"moment_hogging": 500, "moment_sagging": 500})
    infill = {"along": "x", "thickness": 0.2, "compressive_strength": 4, "backbone": PLASTIC}
    response = push(bare | {"infills": [infill]})
    assert response.push.shear[-1] == pytest.approx(800 / 3 + 2 * 150 * 0.2 * 5.6, rel=1e-3)
    # FEMA 356 by hand: the panel is 5.6 by 2.7 m, λ = 0.8794 /m, and the strut is 0.738 m wide.
    strut = 2.2e6 * 0.738 * 0.2 / 45**0.5 * 36 / 45
    added = response.bilinear.initial_stiffness - push(bare).bilinear.initial_stiffness
    assert added == pytest.approx(2 * strut, rel=0.02)


def test_floor_loads_add_up_and_set_the_centre_of_mass():
    floors = analysed(example("apartment")).structure.floors
    assert floors.weight == pytest.approx(11 * 12 * np.array([18, 18, 18, 18, 14]))
    assert floors.centre[[0, -1]].ravel() == pytest.approx([9, 6, 7, 6], abs=0.02)


def test_the_load_of_a_removed_beam_is_not_lost():
    frame = example("apartment")
    frame["beams"].append({"at": "B1:B2", "remove": True})
    assert analysed(frame).weight == pytest.approx(11_352)


def test_a_symmetric_frame_gives_the_same_curve_both_ways():
    forwards, backwards = analysed(example("school-frame"), "y", "y-").responses
    assert backwards.parameters() == pytest.approx(forwards.parameters(), rel=1e-6)
