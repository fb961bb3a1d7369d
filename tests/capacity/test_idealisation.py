import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from quakerank.capacity.cleaning import cleaned
from quakerank.capacity.idealisation import idealise
from quakerank.messages import InputError

D = np.linspace(0, 0.2, 101)
V = 1000 * (1 - np.exp(-D / 0.02))


def corners(line):
    return line.yield_displacement, line.yield_shear, line.ultimate_displacement, line.ultimate_shear


@given(st.floats(0.002, 0.1), st.floats(10, 1e5), st.floats(1.5, 20), st.floats(0.85, 1.2), st.integers(0, 50))
def test_a_bilinear_curve_is_its_own_idealisation(dy, vy, ductility, gain, extra):
    exact = ([0, dy, ductility * dy], [0, vy, gain * vy])
    d = np.union1d(exact[0], np.linspace(0, ductility * dy, extra))
    curve = cleaned(d, np.interp(d, *exact))
    assert corners(idealise(curve.displacement, curve.shear)) == pytest.approx((dy, vy, ductility * dy, gain * vy))


@given(st.floats(0.005, 0.08), st.floats(0, 2000))
def test_areas_balance_and_the_lines_meet_at_six_tenths_of_yield(bend, hardening):
    v = 1000 * (1 - np.exp(-D / bend)) + hardening * D
    dy, vy, du, vu = corners(idealise(D, v))
    assert np.trapezoid([0, vy, vu], [0, dy, du]) == pytest.approx(np.trapezoid(v, D))
    assert np.interp(0.6 * dy, D, v) == pytest.approx(0.6 * vy)


def test_a_trilinear_curve_by_hand():
    # Area 1.5 + 18 + 105 = 124.5. With 0.6 Vy on the second branch, dy = Vy / 20000 - 1/120, and
    # (0.14 Vy + 1200 (0.14 - dy)) / 2 = 124.5 gives Vy = 887.5.
    line = idealise([0, 0.01, 0.04, 0.14], [0, 300, 900, 1200])
    assert (line.yield_shear, line.yield_displacement) == pytest.approx((887.5, 887.5 / 20000 - 1 / 120))
    assert line.effective_period(0.5) == pytest.approx(0.5 * (30000 / line.effective_stiffness) ** 0.5)
    assert not line.failed


def test_the_ultimate_point_is_where_a_fifth_of_the_peak_is_lost():
    line = idealise([0, 0.02, 0.06, 0.16], [0, 1000, 1000, 0])
    assert corners(line) == pytest.approx((0.02, 1000, 0.08, 800))
    assert line.failed


def test_a_sheer_drop_ends_the_curve_at_its_top():
    line = idealise([0, 0.02, 0.06, 0.06, 0.3], [0, 1000, 1100, 200, 1500])
    assert corners(line) == pytest.approx((0.02, 1000, 0.06, 1100))


def test_a_brittle_curve_yields_where_it_fails():
    assert corners(idealise([0, 0.01, 0.02, 0.02], [0, 500, 1000, 100])) == pytest.approx((0.02, 1000, 0.02, 1000))
    assert corners(idealise([0, 0.02], [0, 1000], failed=True)) == (0.02, 1000, 0.02, 1000)


@pytest.mark.parametrize(
    ("d", "v", "cause"),
    [
        ([], [], "0 usable points"),
        ([0, 0.1], [0, 100], "2 usable points"),
        ([0, 0.1, np.nan], [0, 100, 110], "2 usable points"),
        (D, 5000 * D, "no yield"),
        (D, 5000 * D + 9000 * D**2, "no yield"),
        (D, 0 * D, "never carries"),
        (0 * D, V, "never carries"),
        (D, V + 500, "without moving"),
        (np.tile(D, 2), np.tile(V, 2), "returns to its start"),
    ],
)
def test_an_unusable_curve_is_refused_with_its_cause(d, v, cause):
    with pytest.raises(InputError, match=cause):
        curve = cleaned(d, v)
        idealise(curve.displacement, curve.shear)


@pytest.mark.parametrize("offset", [0, 0.003, -0.003])
@pytest.mark.parametrize(("push", "reaction"), [(1, 1), (-1, -1), (1, -1), (-1, 1)])
def test_gravity_steps_and_signs_are_taken_out(offset, push, reaction):
    d = np.concatenate([np.linspace(0, offset, 10), offset + push * D[1:]])
    curve = cleaned(d, np.concatenate([np.linspace(0, 1e-6, 10), reaction * V[1:]]))
    assert curve.displacement == pytest.approx(D)
    assert curve.shear == pytest.approx(V, abs=1e-5)
    assert (curve.gravity_offset, curve.mirrored) == (offset, push < 0)


def test_a_record_without_its_origin_is_given_one():
    assert cleaned(D[1:], V[1:]).shear == pytest.approx(V)


@pytest.mark.parametrize(
    "tail",
    [
        [(np.nan, np.nan)],
        [(1e26, -3e55)],
        [(0.202, np.inf), (0.204, 1000)],
        [(0.202, 9e4), (0.204, 1000)],
        [(2.5, 1000)],
        [(0.21, 2000)],
        [(-40, 5e5), (300, -2e7)],
    ],
)
def test_a_diverged_tail_adds_no_capacity(tail):
    curve = cleaned([*D, *(d for d, _ in tail)], [*V, *(v for _, v in tail)])
    assert curve.displacement == pytest.approx(D)
    assert curve.diverged_steps == len(tail)


def test_one_long_step_between_events_is_not_divergence():
    assert cleaned([0, 0.02, 0.021, 0.025, 0.5], [0, 900, 930, 1000, 1050]).diverged_steps == 0


@given(st.lists(st.tuples(st.floats(-1, 1), st.floats(-5000, 5000)) | st.tuples(st.floats(), st.floats()), max_size=12))
def test_any_record_gives_a_sound_curve_or_a_message(points):
    try:
        curve = cleaned([d for d, _ in points], [v for _, v in points])
        line = idealise(curve.displacement, curve.shear)
    except InputError:
        return
    assert 0 < line.yield_displacement <= line.ultimate_displacement <= curve.displacement.max()
    assert 0 < line.yield_shear <= curve.shear.max()
    assert np.isfinite(line.effective_period(1.0))
