"""How the members deform when joints and floors move.

A member has six deformations, and six forces that match them: stretch, twist, and the rotations of its start and end
from its chord in plane 0, then in plane 1. A joint above the ground has three unknowns: u_z and two rotations.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import coo_array

from quakerank.frame.floors import Floors
from quakerank.frame.grid import Floats, Ints
from quakerank.frame.members import Kind, Members

AXIAL, TWIST, BENDING = 0, 1, (2, 4)
_UZ, _RX, _RY, _RZ = 2, 3, 4, 5


@dataclass(frozen=True)
class Kinematics:
    # Sparse: the members' deformations per unknown of the joints, and of the floors.
    joints: Any
    floors: Any
    # Sparse: each member's sideways drift along x, then y, per unknown of the floors. Zero unless it is upright.
    drifts: Any
    # Each node's first unknown; -1 on the ground and where there is no joint.
    unknown: Ints


class _Terms:
    """Coefficients on the six displacements of each node, gathered for a sparse matrix."""

    def __init__(self, members: Members, chosen: Any, store: list[tuple[Ints, Ints, Ints, Floats]]) -> None:
        self.index = np.flatnonzero(chosen)
        self.nodes, self.axis, self.length = members.nodes[chosen], members.axis[chosen], members.length[chosen]
        self.store = store

    def add(self, deformation: int, corners: tuple[int, ...], component: Any, coefficient: Any) -> None:
        """A coefficient on the mean displacement of some of each member's four nodes. Rows 6 and 7 are drifts."""
        zeros = np.zeros_like(self.index)
        for corner in corners:
            term = (self.nodes[:, corner], component + zeros, coefficient / len(corners) + zeros)
            self.store.append((8 * self.index + deformation, *term))

    def slope(self, deformation: int, corners: tuple[int, ...], axis: Ints, sign: int) -> None:
        """The joint rotation that leans an upright member along an axis."""
        self.add(deformation, corners, _RY - axis, sign * (1 - 2 * axis))


def kinematics(members: Members, floors: Floors) -> Kinematics:
    store: list[tuple[Ints, Ints, Ints, Floats]] = []
    for kind in (Kind.COLUMN, Kind.WALL):
        if (chosen := members.kind == kind).any():
            _upright(_Terms(members, chosen, store), members.size[chosen, 0] if kind == Kind.WALL else None)
    _lying(_Terms(members, members.lying, store))
    if (chosen := members.kind == Kind.INFILL).any():
        _infill(_Terms(members, chosen, store), members.size[chosen, 0])
    row, node, component, value = (np.concatenate(parts) for parts in zip(*store, strict=True))
    unknown = _numbered(members)
    member, deformation = np.divmod(row, 8)
    of_joint = (component >= _UZ) & (component <= _RY) & (unknown[node] >= 0)
    places = (6 * member + deformation)[of_joint], (unknown[node] + component - _UZ)[of_joint]
    joints = coo_array((value[of_joint], places), shape=(6 * len(members), unknown.max() + 3))
    of_floor = ((component < _UZ) | (component == _RZ)) & (members.level[node] > 0)
    sway = _on_floors(members, floors, row[of_floor], node[of_floor], component[of_floor], value[of_floor])
    rows = np.arange(8 * len(members)).reshape(-1, 8)
    return Kinematics(joints.tocsr(), sway[rows[:, :6].ravel()], sway[rows[:, 6:].ravel()], unknown)


def _upright(terms: _Terms, wall_length: Floats | None) -> None:
    """A wall's section stays plane between the joints at its two edges."""
    foot, head = ((0,), (2,)) if wall_length is None else ((0, 1), (2, 3))
    for end, (corners, sign) in enumerate(((foot, -1), (head, 1))):
        terms.add(AXIAL, corners, _UZ, sign)
        terms.add(TWIST, corners, _RZ, sign)
        for plane, axis in enumerate((terms.axis, 1 - terms.axis)):
            terms.add(6 + plane, corners, plane, sign)
            for either in (0, 1):
                terms.add(BENDING[plane] + either, corners, axis, -sign / terms.length)
            if plane == 0 and wall_length is not None:
                terms.add(BENDING[0] + end, corners[:1], _UZ, 1 / wall_length)
                terms.add(BENDING[0] + end, corners[1:], _UZ, -1 / wall_length)
            else:
                terms.slope(BENDING[plane] + end, corners, axis, 1)


def _lying(terms: _Terms) -> None:
    for end, (corners, sign) in enumerate((((0,), -1), ((2,), 1))):
        terms.add(TWIST, corners, _RX + terms.axis, sign)
        terms.slope(BENDING[0] + end, corners, terms.axis, -1)
        for either in (0, 1):
            terms.add(BENDING[0] + either, corners, _UZ, -sign / terms.length)


def _infill(terms: _Terms, bay: Floats) -> None:
    """The mean of one diagonal's stretch and the other's shortening, so that gravity leaves the panel unloaded."""
    diagonal = np.hypot(bay, terms.length)
    for corners, sign in (((0, 1), -1), ((2, 3), 1)):
        terms.add(AXIAL, corners, terms.axis, sign * bay / diagonal)
    for corners, sign in (((0, 2), -1), ((1, 3), 1)):
        terms.add(AXIAL, corners, _UZ, sign * terms.length / diagonal)


def _numbered(members: Members) -> Ints:
    """Slices across the longest dimension are numbered in turn, which keeps the stiffness matrix's band narrow."""
    used = np.zeros(len(members.points), dtype=bool)
    used[members.nodes] = True
    used &= members.level > 0
    levels, *plan = members.node_shape
    order = np.arange(len(used)).reshape(members.node_shape).transpose(np.argsort([levels - 1, *plan])[::-1]).ravel()
    unknown = np.full(len(used), -1)
    unknown[order[used[order]]] = 3 * np.arange(np.count_nonzero(used))
    return unknown


def _on_floors(members: Members, floors: Floors, row: Ints, node: Ints, component: Ints, value: Floats) -> Any:
    floor = members.level[node] - 1
    arm = members.points[node, :2] - floors.centre[floor]
    lever = np.select([component == 0, component == 1], [-arm[:, 1], arm[:, 0]], 0.0)
    columns = np.concatenate([3 * floor + np.minimum(component, 2), 3 * floor + 2])
    entries = np.concatenate([value, value * lever]), (np.tile(row, 2), columns)
    return coo_array(entries, shape=(8 * len(members), 3 * len(floors))).tocsr()
