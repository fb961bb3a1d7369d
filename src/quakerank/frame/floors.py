"""Rigid floors and their masses. A floor has three unknowns: u_x, u_y and a twist, in that order."""

from dataclasses import dataclass

import numpy as np

from quakerank.frame.grid import Floats, lines
from quakerank.frame.members import Members
from quakerank.messages import InputError

GRAVITY = 9.81


@dataclass(frozen=True)
class Floors:
    """kN, m and tonnes. Displacements are those of `centre`, the centre of each floor's gravity load."""

    height: Floats
    weight: Floats
    centre: Floats
    rotary_inertia: Floats
    # From `centre` to the centre of mass.
    offset: Floats

    def __len__(self) -> int:
        return len(self.height)

    def translation(self, axis: int) -> Floats:
        """The row that gives the displacement of a floor's centre of mass along an axis."""
        return np.array([1.0, 0.0, -self.offset[1]] if axis == 0 else [0.0, 1.0, self.offset[0]])

    def mass_matrix(self) -> Floats:
        moving = sum(np.outer(self.translation(axis), self.translation(axis)) for axis in (0, 1))
        twisting = np.kron(np.diag(self.rotary_inertia), np.diag([0.0, 0.0, 1.0]))
        return np.asarray(np.kron(np.diag(self.weight / GRAVITY), moving) + twisting)


def floors_of(members: Members) -> Floors:
    """The mass lies where the beams' loads do."""
    grid, lying = members.building.grid, members.lying
    storeys = len(grid.storey_heights)
    floor, length = members.storey[lying] - 1, members.length[lying]
    load = members.load[lying] * length
    middle = members.points[members.nodes[lying]].mean(axis=1)[:, :2]
    weight = np.bincount(floor, load, storeys).astype(float)
    if not weight.all():
        raise InputError("frame.error.weightless_floor", storey=int(np.argmin(weight)) + 1)
    centre = np.column_stack([np.bincount(floor, load * middle[:, axis], storeys) / weight for axis in (0, 1)])
    radius_squared = ((middle - centre[floor]) ** 2).sum(axis=1) + length**2 / 12
    inertia = np.bincount(floor, load * radius_squared, storeys) / GRAVITY
    mass = members.building.mass
    offset = np.array([mass.offset_x * sum(grid.bays_x), mass.offset_y * sum(grid.bays_y)])
    return Floors(lines(grid.storey_heights)[1:], weight, centre, inertia, offset)
