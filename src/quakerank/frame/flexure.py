"""Each member's moment strength, shear strength and rotation capacity under its gravity force."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from quakerank.frame import fema356, sections
from quakerank.frame.building import Beam, Column, Wall
from quakerank.frame.grid import Flags, Floats, Ints
from quakerank.frame.members import MPA, Kind, Members
from quakerank.frame.sections import Rectangle
from quakerank.frame.structure import Structure

DIAGRAM_POINTS = 49
_WALL_LAYERS = 12
_STATED_MOMENTS: dict[type, tuple[str, str]] = {
    Column: ("moment_x", "moment_y"),
    Beam: ("moment_sagging", "moment_hogging"),
    Wall: ("moment", ""),
}


@dataclass(frozen=True)
class Capacities:
    """Arrays by (member, way). An upright member's ways are its two planes; a beam's are sagging and hogging."""

    moment: Floats
    shear: Floats
    # a, b and c of the backbone, on a third axis.
    backbone: Floats
    # The tension and compression that a member carries without any moment.
    axial: Floats
    # Moment strength at evenly spaced forces from one of those to the other; NaN where the strength is fixed.
    diagram: Floats


def capacities(structure: Structure) -> Capacities:
    members, compression, rules = structure.members, structure.compression, structure.members.building.hinges
    strength = sections.moment_strength if rules.strength == "section" else sections.formula_strength
    moment, axial, steel_excess = np.full((3, len(members), 2), np.nan)
    diagram = np.full((len(members), 2, DIAGRAM_POINTS), np.nan)
    groups = list(_groups(members))
    for group, way, shape in groups:
        section = members.sections[members.section[group[0]]]
        stated = getattr(section, _STATED_MOMENTS[type(section)][way], None)
        axial[group] = shape.tension_capacity, shape.squash_load
        steel_excess[group, way] = _steel_excess(shape)
        forces = np.linspace(-shape.tension_capacity, shape.squash_load, DIAGRAM_POINTS)
        moments = strength(shape, np.concatenate([forces, compression[group]]))
        moment[group, way] = stated or moments[DIAGRAM_POINTS:]
        if rules.interaction and not stated and not isinstance(section, Beam):
            diagram[group, way] = moments[:DIAGRAM_POINTS]
    shear, stress, conforming = _shear(structure, moment)
    backbone = _from_tables(structure, steel_excess, stress, conforming)
    if rules.rotations == "section":
        for group, way, shape in groups:
            backbone[group, way] = _from_section(
                structure, group, way, shape, moment[group, way], conforming[group, way]
            )
    return Capacities(moment, shear, backbone, axial, diagram)


def _groups(members: Members) -> Iterator[tuple[Ints, int, Rectangle]]:
    """The members that share a section, and that section for each way of bending."""
    reinforced = np.flatnonzero(members.kind <= Kind.BEAM)
    # Walls of one entry may differ in length.
    keys = members.section[reinforced] + 1j * members.size[reinforced, 0].round(6)
    _, group_of = np.unique(keys, return_inverse=True)
    for number in range(group_of.max() + 1):
        group = reinforced[group_of == number]
        for way in (0, 1):
            yield group, way, _rectangle(members, group[0], way)


def _rectangle(members: Members, member: int, way: int) -> Rectangle:
    section, area = members.sections[members.section[member]], members.area[member]
    assert isinstance(section, Beam | Column | Wall)
    depth, width = members.size[member] if isinstance(section, Beam) or way == 0 else members.size[member, ::-1]
    if isinstance(section, Beam):
        ratios = [section.top_ratio, section.bottom_ratio][:: 1 - 2 * way]
    else:
        # A column has eight bars around its edge; a wall has two curtains.
        layers = (3, 2, 3) if isinstance(section, Column) else (1,) * (2 if way else _WALL_LAYERS)
        ratios = [section.reinforcement_ratio * bars / sum(layers) for bars in layers]
    distances = np.linspace(section.cover, depth - section.cover, len(ratios))
    bars = tuple((float(distance), ratio * area) for distance, ratio in zip(distances, ratios, strict=True))
    return Rectangle(width, depth, members.concrete[member], members.steel[member], bars)


def _steel_excess(shape: Rectangle) -> float:
    """(ρ − ρ′) / ρ_bal."""
    balanced = 0.85 * 0.85 * shape.concrete / shape.steel * 600 * MPA / (600 * MPA + shape.steel)
    return (shape.bars[-1][1] - shape.bars[0][1]) / (shape.width * shape.bars[-1][0] * balanced)


def clear_length(members: Members) -> Floats:
    """Between the joints' faces, by (member, way)."""
    clear = members.length[:, None] - members.joint.sum(axis=2)
    clear[members.lying, 1] = clear[members.lying, 0]
    return np.asarray(clear)


def _shear(structure: Structure, moment: Floats) -> tuple[Floats, Floats, Flags]:
    """Shear strength; V / (b d √fc) in MPa when the member yields in flexure; and whether its stirrups conform."""
    members = structure.members
    beams, walls = members.kind == Kind.BEAM, members.kind == Kind.WALL
    size = np.where(beams[:, None], members.size[:, :1], members.size)
    web = np.column_stack([walls, np.zeros_like(walls)])
    depth = np.where(web, size, size - members.given("cover")[:, None])
    area = depth * members.area[:, None] / size
    spacing = members.given("stirrup_spacing")[:, None] / 1000
    legs = members.given("stirrup_legs") * np.pi / 4 * (members.given("stirrup_diameter") / 1000) ** 2
    stirrups = (legs * members.steel)[:, None] * depth / spacing
    # A wall takes all of the concrete's share and nothing for its axial force (TEC 2007).
    stress = np.where(web, 0.0, (structure.compression / members.area)[:, None])
    strength = sections.shear_strength(members.concrete[:, None], area, stress, stirrups, np.where(web, 1.0, 0.8))
    stated = members.given("shear_strength")[:, None]
    strength = np.where(np.isnan(stated), strength, stated)

    clear = clear_length(members)
    demand = np.where(beams[:, None], moment.sum(axis=1, keepdims=True), 2 * moment) / clear
    demand += members.load[:, None] * clear / 2
    above = structure.floors.height[-1] - members.points[members.nodes[walls, 0], 2]
    demand[walls, 0] = moment[walls, 0] / np.maximum(2 / 3 * above, members.length[walls])
    conforming = (spacing <= depth / 3) & (stirrups >= 0.75 * demand)
    conforming[walls] = members.given("confined")[walls, None] > 0
    return strength, demand / (area * MPA * np.sqrt(members.concrete / MPA)[:, None]), conforming


def _from_tables(structure: Structure, steel_excess: Floats, stress: Floats, conforming: Flags) -> Floats:
    members = structure.members
    axial_ratio = np.repeat((structure.compression / (members.area * members.concrete))[:, None], 2, axis=1)
    kind = np.repeat(members.kind[:, None], 2, axis=1)
    # Out of its plane a wall bends as a thin beam, and rotates at least as far as one.
    kind[members.kind == Kind.WALL, 1] = Kind.BEAM
    backbone = np.full((len(members), 2, 3), np.nan)
    for one_kind, table, first in (
        (Kind.BEAM, fema356.beam_parameters, steel_excess),
        (Kind.COLUMN, fema356.column_parameters, axial_ratio),
        (Kind.WALL, fema356.wall_parameters, axial_ratio),
    ):
        chosen = kind == one_kind
        backbone[chosen] = table(first[chosen], conforming[chosen], stress[chosen])
    return backbone


def _from_section(
    structure: Structure, group: Ints, way: int, shape: Rectangle, moment: Floats, conforming: Flags
) -> Floats:
    """A member's end turns θy + θp in all. The hinge supplies what the elastic member does not."""
    members, axial = structure.members, structure.compression[group]
    yielding, unconfined = sections.curvatures(shape, axial, sections.CRUSHING_STRAIN)
    ultimate = np.where(conforming, sections.curvatures(shape, axial, sections.CONFINED_STRAIN)[1], unconfined)
    length = clear_length(members)[group, way]
    elastic = moment * length / (6 * structure.rigidity[group, way * members.upright[group]])
    total = sections.yield_rotation(yielding, length) + sections.plastic_rotation(yielding, ultimate, shape.depth)
    a = np.maximum(total - elastic, 1e-4)
    return np.column_stack([a, 1.5 * a, np.full(len(a), 0.2)])
