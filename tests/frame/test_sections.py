import numpy as np
import pytest
from frame_models import analysed, portal
from hypothesis import given
from hypothesis import strategies as st

from quakerank.frame import fema356, sections
from quakerank.frame.flexure import capacities
from quakerank.frame.hinges import Action
from quakerank.frame.sections import Rectangle
from quakerank.frame.stiffness import cracked_stiffness

BEAM = Rectangle(0.3, 0.6, 20e3, 420e3, ((0.56, 9e-4),))
NO_FORCE = np.zeros(1)


def test_a_singly_reinforced_beam_by_hand():
    # The parabola and rectangle carry 17/21 of the peak stress, at 0.416 of the neutral axis's depth.
    depth = 378 / (17 / 21 * 17e3 * 0.3)
    assert sections.moment_strength(BEAM, NO_FORCE) == pytest.approx(378 * (0.56 - 0.416 * depth), rel=2e-3)
    yielding, ultimate = sections.curvatures(BEAM, NO_FORCE, 0.0035)
    assert ultimate == pytest.approx(0.0035 / depth, rel=1e-3)
    # Cracked elastic theory, with the parabola's secant modulus of about 13,500 MPa: k = 0.33.
    assert yielding == pytest.approx(0.0021 / (0.56 * (1 - 0.33)) * 1.04, rel=0.03)


@given(st.floats(0.05, 2), st.floats(1e-4, 0.0035))
def test_resultants_match_a_sum_over_thin_fibres(neutral_axis, top_strain):
    section = Rectangle(0.3, 0.5, 12e3, 220e3, ((0.04, 6e-4), (0.46, 9e-4)))
    depth = (np.arange(4000) + 0.5) / 8000
    strain = np.clip(top_strain * (1 - depth / neutral_axis), 0, 0.002) / 0.002
    places = np.append(depth, [0.04, 0.46])
    bars = np.clip(200e6 * top_strain * (1 - places[-2:] / neutral_axis), -220e3, 220e3) * [6e-4, 9e-4]
    forces = np.append(0.85 * 12e3 * (2 * strain - strain**2) * 0.3 / 8000, bars)
    found = sections.resultants(section, np.array([neutral_axis]), np.array([top_strain / neutral_axis]))
    assert np.ravel(found) == pytest.approx([forces.sum(), forces @ (0.25 - places)], abs=0.01)


def test_the_hand_formula_gives_the_school_frames_ground_columns():
    section = Rectangle(0.5, 0.3, 12e3, 220e3, ((0.04, 5.625e-4), (0.15, 3.75e-4), (0.26, 5.625e-4)))
    assert sections.formula_strength(section, np.array([324, 648])) == pytest.approx([74.6, 92.3], abs=0.05)


def test_cracked_stiffness_is_kalems_equation_2_4():
    assert cracked_stiffness(np.array([0, 0.1, 0.25, 0.4, 0.7])) == pytest.approx([0.4, 0.4, 0.6, 0.8, 0.8])
    frame = portal({"stiffness": None}, {"load": 160, "width": 0.6, "depth": 1.0})
    rigidity = analysed(frame).structure.rigidity
    # Each column carries 800 kN, a quarter of Ac fc. Beams take 0.4 (Eq. 2.3).
    assert rigidity[[0, -1], 0] == pytest.approx([0.6 * 25e6 * 0.4**4 / 12, 0.4 * 25e6 * 0.05])


def test_section_rotations_are_kalems_equations_2_1_and_2_2():
    frame = portal({"backbone": {}})
    frame["hinges"]["rotations"] = "section"
    hinges = analysed(frame).responses[0].hinges
    column = Rectangle(0.4, 0.4, 20e3, 420e3, ((0.04, 6e-4), (0.2, 4e-4), (0.36, 6e-4)))
    (yielding,), (ultimate,) = sections.curvatures(column, np.array([50.0]), 0.0035)
    first = np.argmax(hinges.action == Action.MOMENT)
    elastic = hinges.strength[0, first] * 2.7 / (6 * 25e6 * 0.4**4 / 12)
    assert hinges.capping[0, first] + elastic == pytest.approx(yielding * 2.7 / 6 + (ultimate - yielding) * 0.2)


@pytest.mark.parametrize(
    ("table", "first", "detailed", "shear", "expected"),
    [
        (fema356.beam_parameters, -0.1, True, 0.1, (0.025, 0.05, 0.2)),
        (fema356.beam_parameters, 0.6, False, 0.6, (0.005, 0.01, 0.2)),
        (fema356.beam_parameters, 0.25, False, 0.25, (0.015, 0.0225, 0.2)),
        (fema356.column_parameters, 0.4, True, 0.25, (0.015, 0.025, 0.2)),
        (fema356.column_parameters, 0.25, False, 0.375, (0.004, 0.01125, 0.2)),
        (fema356.wall_parameters, 0.1, False, 0.5, (0.006, 0.01, 0.3)),
        (fema356.wall_parameters, 0.25, True, 0.2, (0.009, 0.012, 0.6)),
    ],
)
def test_fema_356_rows_and_interpolation(table, first, detailed, shear, expected):
    assert table(np.array([first]), np.array([detailed]), np.array([shear]))[0] == pytest.approx(expected)


@pytest.mark.parametrize(("spacing", "a"), [(100, 0.02), (250, 0.006)])
def test_stirrups_set_a_columns_shear_strength_and_its_row_of_the_table(spacing, a):
    capacity = capacities(analysed(portal({"stirrup_spacing": spacing})).structure)
    concrete = 0.8 * 0.65 * 350 * 20**0.5 * 0.4 * 0.36 * (1 + 0.07 * 0.3125)
    assert capacity.shear[0, 0] == pytest.approx(concrete + 100.53e-6 * 420e3 * 360 / spacing, rel=1e-3)
    assert capacity.backbone[0, 0, 0] == pytest.approx(a)
