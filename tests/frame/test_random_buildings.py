import numpy as np
import pytest
from frame_models import analysed, example, random_building

from quakerank.frame import push, solver
from quakerank.frame.analysis import analyse
from quakerank.messages import InputError


def test_200_random_buildings_all_finish_in_equilibrium():
    for seed in range(200):
        (response,) = analyse(*random_building(seed)).responses
        pushed = response.push
        assert pushed.stop in ("strength_loss", "member_failure"), seed
        assert (np.diff(pushed.displacement) >= 0).all() and (pushed.shear[1:] > 0).all(), seed
        assert 0 < response.bilinear.yield_displacement <= response.bilinear.ultimate_displacement, seed
        # Found afresh from the hinges' deformations, a point in mid-push lies on the curve.
        middle = pushed.displacement[-1] * 0.61
        state = pushed.state(middle)
        assert state.residual < 1e-9, seed
        assert abs(state.floors[-1, response.axis]) == pytest.approx(middle, rel=1e-5), seed


@pytest.mark.parametrize("seed", range(8))
def test_much_finer_steps_change_little(seed, monkeypatch):
    coarse = analyse(*random_building(seed)).responses[0].push
    for name, fine in (("_INTERACTION_STEP", 0.01), ("_SOFTENING_STEP", 0.002), ("_SHED_ABOVE", 0.01)):
        monkeypatch.setattr(push, name, fine)
    fine = analyse(*random_building(seed)).responses[0].push
    assert coarse.shear.max() == pytest.approx(fine.shear.max(), rel=0.01)
    assert coarse.displacement[-1] == pytest.approx(fine.displacement[-1], rel=0.05)


def test_a_curve_out_of_equilibrium_is_never_reported(monkeypatch):
    move = solver.Path._move
    monkeypatch.setattr(solver.Path, "_move", lambda path, *step: move(path, *step[:3], 1.01 * step[3]))
    with pytest.raises(InputError, match="lost equilibrium"):
        analysed(example("apartment"))
