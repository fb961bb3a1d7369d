"""Where the hinges are, and the backbone that each one takes."""

from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from quakerank.frame.checks import refuse
from quakerank.frame.flexure import Capacities, capacities, clear_length
from quakerank.frame.grid import Flags, Floats, Ints
from quakerank.frame.hinges import Action, Hinges, Interaction
from quakerank.frame.infill import struts
from quakerank.frame.kinematics import AXIAL, BENDING
from quakerank.frame.members import Kind, Members
from quakerank.frame.structure import Structure


class Shape(NamedTuple):
    """A backbone in rotations or drifts. Without a `fall`, C to D takes a fifth of the way from C to E."""

    a: Any
    b: Any
    c: Any
    peak: Any = 1.0
    fall: Any = np.nan


FLEXURAL_PEAK = 1.1
_BRITTLE = 1e-5
_STEEPEST_FALL = 1e-4
SHEAR_SHAPES = {
    Kind.COLUMN: Shape(_BRITTLE, 0.01, 0.2),
    Kind.WALL: Shape(0.005, 0.015, 0.2),
    Kind.BEAM: Shape(0.003, 0.01, 0.2),
}
# In strain: bars stretch far, and concrete crushes at once.
AXIAL_SHAPE = Shape(np.array([[0.02], [_BRITTLE]]), np.array([[0.03], [0.001]]), 0.2)
INFILL_SHAPE = Shape(0.003, 1.0, 0.2, fall=0.007)


def place_hinges(structure: Structure) -> Hinges:
    members, capacity = structure.members, capacities(structure)
    refuse(members, members.upright & (structure.compression >= 0.98 * capacity.axial[:, 1]), "frame.error.crushed")
    refuse(members, members.upright & (-structure.compression >= capacity.axial[:, 0]), "frame.error.pulled_apart")
    refuse(members, (members.kind <= Kind.BEAM) & ~(capacity.moment > 0).all(axis=1), "frame.error.crushed")
    _check_beams(members, capacity)
    upright, beams = np.flatnonzero(members.upright), np.flatnonzero(members.kind == Kind.BEAM)
    # `_interaction` relies on this order.
    parts = [_part(upright, Action.AXIAL, capacity.axial[upright].T, AXIAL_SHAPE, unit=members.length[upright])]
    parts += [_moments(members, capacity, upright, plane, end) for plane in (0, 1) for end in (0, 1)]
    parts += [_moments(members, capacity, beams, 0, end) for end in (0, 1)]
    if members.building.hinges.shear:
        parts += [_shears(members, capacity, kind, 0) for kind in SHEAR_SHAPES]
        parts.append(_shears(members, capacity, Kind.COLUMN, 1))
    if (infills := members.kind == Kind.INFILL).any():
        strut, chosen = struts(members, infills), np.flatnonzero(infills)
        parts.append(
            _part(chosen, Action.AXIAL, strut.strength, _stated(members, chosen, INFILL_SHAPE), strut.per_drift)
        )
    arrays = {name: np.concatenate([part[name] for part in parts], axis=-1) for name in parts[0]}
    member, action, position = arrays["member"], arrays["action"], arrays["position"]
    span_force = (action == Action.MOMENT) * (members.load * members.length**2)[member] * position * (1 - position) / 2
    normal = _normal(members, member, action, arrays["plane"], position)
    return Hinges(**arrays, normal=normal, span_force=span_force, interaction=_interaction(capacity, upright))


def _check_beams(members: Members, capacity: Capacities) -> None:
    """Hinges form only at the ends, so a beam that gravity would fold at mid-span is refused here."""
    beams, clear = members.kind == Kind.BEAM, clear_length(members)[:, 0]
    refuse(members, beams & (members.load * clear**2 / 8 > capacity.moment.sum(axis=1)), "frame.error.beam_folds")
    if members.building.hinges.shear:
        refuse(members, beams & (_gravity_shear(members) >= capacity.shear[:, 0]), "frame.error.beam_shears")


def _gravity_shear(members: Members) -> Floats:
    """At the beam's depth from the face (TS 500)."""
    return members.load * np.maximum(clear_length(members)[:, 0] / 2 - members.size[:, 0], 0)


def _part(
    chosen: Ints, action: Action, strength: Floats, shape: Shape, unit: Any = 1.0, plane: int = 0, position: Any = 0.5
) -> dict[str, Any]:
    one, both = np.ones(len(chosen)), np.ones((2, len(chosen)))
    b = np.maximum(shape.b, shape.a)
    fall = np.maximum(np.where(np.isnan(shape.fall), (b - shape.a) / 5, shape.fall), _STEEPEST_FALL)
    return {
        "member": chosen,
        "action": np.full(len(chosen), action),
        "plane": np.full(len(chosen), plane),
        "position": one * position,
        "unit": one * unit,
        "strength": both * strength,
        "capping": both * unit * shape.a,
        "fallen": both * unit * (shape.a + fall),
        "ultimate": both * unit * np.maximum(b, shape.a + fall),
        "peak": both * shape.peak,
        "residual": both * shape.c,
    }


def _stated(members: Members, chosen: Ints, shape: Shape) -> Shape:
    """The shape, with what the file states in its place."""
    stated = [[getattr(section.backbone, key) for key in Shape._fields] for section in members.sections]
    values = np.array(stated, dtype=float)[members.section[chosen]].T
    return Shape(*(np.where(np.isnan(own), default, own) for own, default in zip(values, shape, strict=True)))


def _moments(members: Members, capacity: Capacities, chosen: Ints, plane: int, end: int) -> dict[str, Any]:
    ways = np.where(members.upright[chosen], plane, np.array([[0], [1]]))
    a, b, c = np.moveaxis(capacity.backbone[chosen, ways], -1, 0)
    inset = (members.building.hinges.position == "faces") * members.joint[chosen, plane, end] / members.length[chosen]
    shape = _stated(members, chosen, Shape(a, b, c, FLEXURAL_PEAK))
    return _part(chosen, Action.MOMENT, capacity.moment[chosen, ways], shape, 1.0, plane, 1 - inset if end else inset)


def _shears(members: Members, capacity: Capacities, kind: Kind, plane: int) -> dict[str, Any]:
    """A member gets a shear hinge unless its ends must yield in flexure first."""
    strength = capacity.shear[:, plane] - _gravity_shear(members)
    clear = clear_length(members)[:, plane]
    strongest = np.fmax(capacity.moment[:, plane], capacity.diagram[:, plane].max(axis=1))
    ends = capacity.moment.sum(axis=1) if kind == Kind.BEAM else 2 * strongest
    peak = np.fmax(members.each(lambda section: section.backbone.peak), FLEXURAL_PEAK)
    vulnerable: Flags = (members.kind == kind) & (strength < 1.02 * peak * ends / clear)
    chosen = np.flatnonzero(vulnerable)
    return _part(chosen, Action.SHEAR, strength[chosen], SHEAR_SHAPES[kind], clear[chosen], plane)


def _normal(members: Members, member: Ints, action: Ints, plane: Ints, position: Floats) -> Any:
    """Each hinge's force is a combination of two neighbouring forces of its member. A sagging moment is positive."""
    first = 6 * member + np.where(action == Action.AXIAL, AXIAL, np.array(BENDING)[plane])
    values = np.column_stack([position - 1, position])
    values[action == Action.SHEAR] = 1 / members.length[member[action == Action.SHEAR], None]
    values[action == Action.AXIAL] = 1, 0
    entries = values.ravel(), np.column_stack([first, first + 1]).ravel(), 2 * np.arange(len(member) + 1)
    return csr_array(entries, shape=(len(member), 6 * len(members)))


def _interaction(capacity: Capacities, upright: Ints) -> Interaction:
    """Only members whose strengths in both planes are computed, not stated."""
    following = np.flatnonzero(~np.isnan(capacity.diagram[upright, :, 0]).any(axis=1))
    hinge = np.concatenate([block * len(upright) + following for block in (1, 2, 3, 4)])
    diagram = np.concatenate([capacity.diagram[upright[following], plane] for plane in (0, 0, 1, 1)])
    return Interaction(hinge, np.tile(following, 4), np.roll(np.arange(len(hinge)), 2 * len(following)), diagram)
