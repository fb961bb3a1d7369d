"""One building from description to curves: model, modes, gravity, and a push in each direction."""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, Literal

import numpy as np
from threadpoolctl import ThreadpoolController

from quakerank.capacity.idealisation import Bilinear, idealise
from quakerank.frame.building import Building
from quakerank.frame.grid import Floats
from quakerank.frame.hinges import Hinges
from quakerank.frame.hinging import place_hinges
from quakerank.frame.influence import Influence
from quakerank.frame.layout import lay_out
from quakerank.frame.members import Kind, Members
from quakerank.frame.modes import Modes, SwayMode, lateral_loads, modal_analysis, sway_mode
from quakerank.frame.options import Direction, PushoverOptions
from quakerank.frame.push import Push, State, apply_gravity, push
from quakerank.frame.structure import Structure

Mechanism = Literal["beam", "column", "mixed"]


@dataclass(frozen=True)
class Response:
    """One direction. Displacement and shear are positive the way of the push."""

    direction: Direction
    push: Push
    structure: Structure
    hinges: Hinges
    mode: SwayMode
    strength_loss: float

    @property
    def axis(self) -> int:
        return "xy".index(self.direction[0])

    @cached_property
    def bilinear(self) -> Bilinear:
        failed = self.push.stop != "drift_limit"
        return idealise(self.push.displacement, self.push.shear, strength_loss=self.strength_loss, failed=failed)

    def parameters(self) -> dict[str, float]:
        """The idealised curve, under the names that `assess` reads."""
        line, weight = self.bilinear, float(self.structure.floors.weight.sum())
        return {
            "effective_period": line.effective_period(self.mode.period),
            "yield_shear_coefficient": line.yield_shear / weight,
            "yield_displacement": line.yield_displacement,
            "ultimate_displacement": line.ultimate_displacement,
            "ultimate_shear_coefficient": line.ultimate_shear / weight,
            "participation_factor": self.mode.participation_factor,
            "modal_mass_ratio": self.mode.mass_ratio,
        }

    def storey_drifts(self, state: State) -> Floats:
        """Each storey's largest drift ratio along the push, at any column or wall."""
        members = self.structure.members
        drift = np.abs(self.structure.kinematics.drifts @ state.floors.ravel())[self.axis :: 2]
        largest = np.zeros(len(state.floors))
        np.maximum.at(largest, members.storey - 1, drift)
        return np.asarray(largest / members.building.grid.storey_heights)

    @cached_property
    def mechanism(self) -> Mechanism | None:
        """Kalem's three groups, by the share of the push's plastic work that columns and walls have done at its end.

        A beam mechanism still hinges the feet of its columns, so it may leave them up to a third.
        """
        path, members = self.push.path, self.structure.members
        work = (path.plastic - path.plastic_at(0)).sum(axis=0)
        upright = work[members.upright[self.hinges.member]].sum()
        total = upright + work[members.kind[self.hinges.member] == Kind.BEAM].sum()
        if total <= 0:
            return None
        return "beam" if upright < total / 3 else "column" if upright > 2 * total / 3 else "mixed"


@dataclass(frozen=True)
class Analysis:
    structure: Structure
    responses: tuple[Response, ...]

    @cached_property
    def modes(self) -> Modes:
        return modal_analysis(self.structure.lateral, self.structure.floors)

    @property
    def members(self) -> Members:
        return self.structure.members

    @property
    def weight(self) -> float:
        return float(self.structure.floors.weight.sum())

    @property
    def height(self) -> float:
        return float(self.structure.floors.height[-1])


@cache
def _thread_pools() -> Any:
    return ThreadpoolController()


def analyse(building: Building, options: PushoverOptions) -> Analysis:
    # The matrices are so small that threads cost more than they save.
    with _thread_pools().limit(limits=1, user_api="blas"):
        structure = Structure(lay_out(building), p_delta=options.p_delta)
        hinges = place_hinges(structure)
        gravity = apply_gravity(Influence(structure, hinges))
        responses = []
        for direction in dict.fromkeys(options.directions):
            axis, sign = "xy".index(direction[0]), -1 if direction.endswith("-") else 1
            roof = np.zeros(len(structure.lateral))
            roof[axis - 3] = sign
            mode = sway_mode(structure.lateral, structure.floors, axis)
            pushed = push(gravity, sign * lateral_loads(options.pattern, axis, structure.floors, mode), roof, options)
            responses.append(Response(direction, pushed, structure, hinges, mode, options.strength_loss))
    return Analysis(structure, tuple(responses))
