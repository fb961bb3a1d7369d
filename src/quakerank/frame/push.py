"""Gravity, then one lateral push: the steps that keep every hinge on its backbone, and the check of the result."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from quakerank.frame.grid import Floats
from quakerank.frame.hinges import Action
from quakerank.frame.influence import Influence, gravity_control, roof_control
from quakerank.frame.options import PushoverOptions
from quakerank.frame.solver import Halt, Path
from quakerank.messages import InputError

Stop = Halt | Literal["member_failure", "drift_limit"]

# Steps as shares of the roof displacement so far: while strengths follow the forces, and while any hinge is softening.
_INTERACTION_STEP = 0.05
_SOFTENING_STEP = 0.01
# A column or wall this far above its backbone, as a share of its strength, sheds the excess before the roof moves on.
_SHED_ABOVE = 0.05
# A step takes this share of a change by interaction. With all of it, two axes can trade strength back and forth.
_RELAXATION = 0.75
_MOST_SHEDS = 20
_MOST_STEPS = 5000
RESIDUAL_LIMIT = 1e-6


@dataclass(frozen=True)
class State:
    """The frame at one point of a push, in kN, m and radians."""

    # (floor, 3), from the state under gravity.
    floors: Floats
    # (side, hinge)
    plastic: Floats
    hinge_forces: Floats
    # The largest force or moment out of balance at any joint or floor, over the building's weight (times 1 m).
    residual: float


@dataclass(frozen=True)
class Push:
    displacement: Floats
    shear: Floats
    stop: Stop
    loads: Floats
    path: Path
    sway_under_gravity: Floats

    def state(self, displacement: float) -> State:
        """Where the roof first reaches a displacement; the last point for anything beyond the curve's end."""
        after = int(np.searchsorted(self.displacement, displacement - 1e-12).clip(1, len(self.displacement) - 1))
        start, end = self.displacement[after - 1 : after + 1]
        share = min((displacement - start) / (end - start), 1.0) if end > start else 1.0
        plastic = (1 - share) * self.path.plastic_at(after - 1) + share * self.path.plastic_at(after)
        shear = (1 - share) * self.shear[after - 1] + share * self.shear[after]
        return _state(self.path.control.influence, plastic, shear * self.loads, self.sway_under_gravity)


def apply_gravity(influence: Influence) -> Path:
    path = Path(gravity_control(influence))
    hinges, members = influence.hinges, influence.structure.members
    unchanged = np.zeros_like(path.capacity)
    halt = path.advance(1.0, unchanged, corners=(hinges.capping * path.scale).ravel())
    # The strengths so far were those of the elastic gravity forces, with no biaxial bending.
    for _ in range(3):
        if not halt and path.positions[-1] > 1 - 1e-9:
            halt = path.advance(0.0, _target(path) - path.capacity)
    used = (path.plastic / path.scale / hinges.capping).max(axis=0)
    if halt or used.max() > 1 - 1e-6:
        worst = int(used.argmax())
        key = "frame.error.gravity_shear" if hinges.action[worst] == Action.SHEAR else "frame.error.gravity_mechanism"
        raise InputError(key, member=members.name(hinges.member[worst]))
    return path


def push(gravity: Path, loads: Floats, roof: Floats, options: PushoverOptions) -> Push:
    influence = gravity.control.influence
    path = Path(roof_control(influence, loads, roof), gravity)
    stop = _follow(path, options.max_drift * influence.structure.floors.height[-1], 1 - options.strength_loss)
    sway = _sway(influence, gravity.plastic, 0.0)
    result = Push(np.array(path.positions), np.array(path.shears), stop, loads, path, sway)
    _verify(result, roof)
    return result


def _target(path: Path) -> Floats:
    hinges = path.control.influence.hinges
    return np.asarray(hinges.capacity(path.forces * path.scale, path.plastic / path.scale) / path.scale)


def _follow(path: Path, limit: float, keep: float) -> Stop:
    """Strength lost to softening, or changed by interaction, is taken off evenly over the next step."""
    influence = path.control.influence
    hinges, members = influence.hinges, influence.structure.members
    capping, fallen, ultimate = (point * path.scale for point in (hinges.capping, hinges.fallen, hinges.ultimate))
    bearing = members.upright[hinges.member]
    interacts = len(hinges.interaction.hinge) > 0
    # Roughly where the first hinge yields. Earlier steps would be needlessly short.
    elastic_range = min(1 / np.abs(path.control.drive).max(), limit / 2)
    sheds = 0
    for _ in range(_MOST_STEPS):
        position, plastic = path.positions[-1], path.plastic * (1 + 1e-9)
        if (plastic >= ultimate)[:, bearing].any():
            return "member_failure"
        if position >= limit * (1 - 1e-9):
            return "drift_limit"
        capped = plastic >= capping
        softening = (capped & ((plastic < fallen) | (plastic >= ultimate))).ravel()[path.yielding.modes].any()
        path.yielding.stop_hardening(capped)
        change = (_target(path) - path.capacity) * np.where(capped, 1.0, _RELAXATION)
        excess = -change[capped].min(initial=0.0)
        if (change * capped)[:, bearing].min() < -_SHED_ABOVE and sheds < _MOST_SHEDS:
            sheds, halt = sheds + 1, path.advance(0.0, change * (capped & bearing), keep=keep)
        else:
            short, long = (share * max(position, elastic_range) for share in (_SOFTENING_STEP, _INTERACTION_STEP))
            # A beam or infill that is far above its backbone loses the excess over a still shorter step.
            short *= min(_SHED_ABOVE / max(excess / 2, 1e-9), 1.0)
            distance = min(
                short if softening or excess > _SHED_ABOVE else long if interacts or excess > 1e-3 else limit,
                limit - position,
            )
            corners = np.where(capped, np.where(plastic < ultimate, ultimate, np.inf), capping).ravel()
            # Hinges that pass point C close together share a step, but no step may pass a column's point E.
            least = 0.0 if (plastic >= fallen)[:, bearing].any() else short / distance
            sheds, halt = 0, path.advance(distance, change, corners=corners, least=least, keep=keep)
        if halt:
            return halt
    return "unstable"


def _sway(influence: Influence, plastic: Floats, loads: Floats | float) -> Floats:
    structure = influence.structure
    forces = loads + structure.gravity_sway_loads + (plastic[0] - plastic[1]) @ influence.from_floors
    return np.linalg.solve(structure.lateral, forces).astype(float)


def _state(influence: Influence, plastic: Floats, loads: Floats, origin: Floats) -> State:
    """Displacements and forces found afresh from the plastic deformations, with none of the solver's running sums."""
    structure, hinges = influence.structure, influence.hinges
    joints, floors = structure.kinematics.joints, structure.kinematics.floors
    sway = _sway(influence, plastic, loads)
    deformation = floors @ sway - hinges.normal.T @ ((plastic[0] - plastic[1]) / influence.scale)
    forces = structure.fixed_end_forces + structure.stiffness @ deformation
    forces += structure.joint_forces @ structure.solve(structure.joint_loads - joints.T @ forces)
    unbalanced = joints.T @ forces - structure.joint_loads, floors.T @ forces + structure.geometric @ sway - loads
    residual = max(np.abs(part).max() for part in unbalanced) / structure.floors.weight.sum()
    hinge_forces = hinges.normal @ forces + hinges.span_force
    return State((sway - origin).reshape(-1, 3), plastic / influence.scale, hinge_forces, float(residual))


def _verify(result: Push, roof: Floats) -> None:
    """Errors only accumulate, so a last point in equilibrium and within its strengths vouches for the curve."""
    path = result.path
    if len(result.displacement) < 2 or path.peak <= 0:
        raise InputError("frame.error.no_resistance")
    state = result.state(np.inf)
    forces = state.hinge_forces / path.scale
    overload = (np.array([forces, -forces]) - path.capacity).max()
    misfit = abs(roof @ state.floors.ravel() - result.displacement[-1]) / max(result.displacement[-1], 1e-6)
    if not (state.residual < RESIDUAL_LIMIT and overload < 1e-3 and misfit < 1e-4):
        raise InputError("frame.error.out_of_equilibrium", residual=max(state.residual, overload, misfit))
