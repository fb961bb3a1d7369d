"""The elastic frame under gravity, with its joints condensed onto its floors. It is factorised once for every push."""

import numpy as np
from scipy.linalg import LinAlgError, cholesky_banded
from scipy.linalg.lapack import dpbtrs

from quakerank.frame.floors import floors_of
from quakerank.frame.grid import Floats
from quakerank.frame.kinematics import AXIAL, BENDING, kinematics
from quakerank.frame.members import Members
from quakerank.frame.stiffness import flexural_rigidity, member_stiffness, spring_share
from quakerank.messages import InputError


class Structure:
    """Forces are the members' six each, flattened. P-Delta takes the gravity forces, whose sum no push changes."""

    def __init__(self, members: Members, *, p_delta: bool = True) -> None:
        self.members = members
        self.floors = floors_of(members)
        self.kinematics = kinematics(members, self.floors)
        self.fixed_end_forces, self.joint_loads = self._gravity_loads()
        self._assemble(np.zeros(len(members)))
        if np.isnan(members.given("stiffness")[members.upright]).any():
            # Cracked stiffness depends on the gravity force, which a first analysis gives.
            self._assemble(self.compression)
        drifts = self.kinematics.drifts.toarray()
        self.geometric = -p_delta * drifts.T @ (np.repeat(self.compression / members.length, 2)[:, None] * drifts)
        self.lateral = self.first_order + self.geometric
        if np.linalg.eigvalsh(self.lateral)[0] <= 0:
            raise InputError("frame.error.buckles")

    def solve(self, loads: Floats) -> Floats:
        """The joints' displacements while the floors are held."""
        return dpbtrs(self._factor, loads, lower=1)[0]  # type: ignore[no-any-return]

    def _gravity_loads(self) -> tuple[Floats, Floats]:
        members, unknown = self.members, self.kinematics.unknown
        fixed_end = np.zeros((len(members), 6))
        fixed_end[:, BENDING[0]] = members.load * members.length**2 / 12 * (1 - spring_share(members))
        fixed_end[:, BENDING[0] + 1] = -fixed_end[:, BENDING[0]]
        ends = unknown[members.nodes[members.lying][:, [0, 2]]].ravel()
        halves = np.repeat((members.load * members.length / 2)[members.lying], 2)
        return fixed_end.ravel(), -np.bincount(ends, halves, self.kinematics.joints.shape[1]).astype(float)

    def _assemble(self, compression: Floats) -> None:
        joints, floors = self.kinematics.joints, self.kinematics.floors
        self.rigidity = flexural_rigidity(self.members, compression)
        self.stiffness = member_stiffness(self.members, self.rigidity)
        self.joint_forces = self.stiffness @ joints
        matrix = (joints.T @ self.joint_forces).tocoo()
        lower = matrix.row >= matrix.col
        below = (matrix.row - matrix.col)[lower]
        band = np.zeros((below.max() + 1, matrix.shape[0]), order="F")
        band[below, matrix.col[lower]] = matrix.data[lower]
        try:
            self._factor = cholesky_banded(band, lower=True, overwrite_ab=True, check_finite=False)
        except LinAlgError as error:
            raise InputError("frame.error.singular") from error
        held = (self.stiffness @ floors).toarray()
        # The members' forces per unit floor displacement, and under gravity with the floors held.
        self.sway_forces = held - self.joint_forces @ self.solve(joints.T @ held)
        unbalanced = self.joint_loads - joints.T @ self.fixed_end_forces
        self.held_forces = self.fixed_end_forces + self.joint_forces @ self.solve(unbalanced)
        self.first_order = floors.T @ self.sway_forces
        self.gravity_sway_loads = -(floors.T @ self.held_forces)
        forces = self.held_forces + self.sway_forces @ np.linalg.solve(self.first_order, self.gravity_sway_loads)
        self.compression: Floats = np.where(self.members.upright, -forces[AXIAL::6], 0.0)
