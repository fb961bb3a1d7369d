"""What a unit of plastic deformation in one hinge does to the force in every other."""

from dataclasses import dataclass

import numpy as np

from quakerank.frame.grid import Floats
from quakerank.frame.hinges import Hinges
from quakerank.frame.structure import Structure

# Perfectly plastic hinges around one joint would let it spin, so each keeps this share of its member's stiffness.
_LEAST_HARDENING = 1e-6


class Influence:
    """Scaled so that a hinge's force is a share of its strength, and its plastic deformation is the work done on it."""

    def __init__(self, structure: Structure, hinges: Hinges) -> None:
        self.structure, self.hinges = structure, hinges
        self.scale = hinges.strength.mean(axis=0)
        normal = hinges.normal.copy()
        normal.data /= np.repeat(self.scale, 2)
        self._from_joints = normal @ structure.joint_forces
        self._within_member = (normal @ structure.stiffness @ normal.T).tocsr()
        self.from_floors = normal @ structure.sway_forces
        self.under_gravity = normal @ structure.held_forces + hinges.span_force / self.scale
        self.least_hardening = np.tile(_LEAST_HARDENING * self._within_member.diagonal(), (2, 1))
        self.hardening = np.maximum(hinges.hardening / self.scale**2, self.least_hardening)
        self._held: dict[int, Floats] = {}

    def held(self, hinge: int) -> Floats:
        """The force that every hinge loses while the floors are held. Found on demand, as most hinges never yield."""
        if (column := self._held.get(hinge)) is None:
            coupling, own = self._from_joints, self._within_member
            loads = np.zeros(coupling.shape[1])
            row = slice(coupling.indptr[hinge], coupling.indptr[hinge + 1])
            loads[coupling.indices[row]] = -coupling.data[row]
            column = self._held[hinge] = coupling @ self.structure.solve(loads)
            row = slice(own.indptr[hinge], own.indptr[hinge + 1])
            column[own.indices[row]] += own.data[row]
        return column


@dataclass(frozen=True)
class Control:
    """How the floors answer while one quantity is prescribed: the share of gravity, or the roof's displacement.

    `floors` gives their displacements, and in its last row the base shear, per unit of force on each floor and, in its
    last column, per unit of that quantity.
    """

    influence: Influence
    floors: Floats
    # The hinges' forces per unit of the quantity; and what they lose per unit of force on each floor.
    drive: Floats
    relief: Floats

    def column(self, hinge: int) -> Floats:
        """The force that every hinge loses per unit of plastic deformation in this one."""
        return self.influence.held(hinge) + self.influence.from_floors[hinge] @ self.relief  # type: ignore[no-any-return]


def gravity_control(influence: Influence) -> Control:
    structure = influence.structure
    flexibility = np.linalg.inv(structure.lateral)
    floors = np.pad(np.column_stack([flexibility, flexibility @ structure.gravity_sway_loads]), ((0, 1), (0, 0)))
    return _control(influence, floors, influence.under_gravity)


def roof_control(influence: Influence, loads: Floats, roof: Floats) -> Control:
    """`loads` is the pattern for a base shear of 1, and `roof` picks the controlled displacement."""
    bordered = np.block([[influence.structure.lateral, -loads[:, None]], [roof, 0.0]])
    return _control(influence, np.linalg.inv(bordered), 0.0)


def _control(influence: Influence, floors: Floats, direct: Floats | float) -> Control:
    forces = floors[:-1].T @ influence.from_floors.T
    return Control(influence, floors, direct + forces[-1], -forces[:-1])
