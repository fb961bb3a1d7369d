"""The members of a model, as arrays with one entry per member."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Any

import numpy as np

from quakerank.frame.building import Beam, Building, Column, Infill, Wall
from quakerank.frame.grid import Flags, Floats, Ints, lines, point_name
from quakerank.messages import Message

MPA = 1000.0  # kN/m²
Section = Column | Beam | Wall | Infill


class Kind(IntEnum):
    COLUMN = 0
    WALL = 1
    BEAM = 2
    INFILL = 3
    # The rigid top or foot of a wall, which ties the joints along it together.
    LINK = 4


@dataclass(frozen=True)
class Members:
    """A member bends in two planes. Plane 0 is a beam's vertical one, a wall's own, and a column's under x sway.

    `nodes` holds two nodes at the start and two at the end. They differ only for walls and infills, which span a bay.
    A node's number is its flat index in (level, row, column), where level 0 is the ground.
    """

    building: Building
    sections: list[Section]
    kind: Ints
    section: Ints
    nodes: Ints
    # 0 where plane 0 runs along x, 1 along y.
    axis: Ints
    # The length that bends, and the part of it at each end that lies within a joint: (member, plane, end).
    length: Floats
    joint: Floats
    # The section's size in plane 0 and in plane 1.
    size: Floats
    # Gravity on beams and links, in kN/m.
    load: Floats
    # Of all the floors, in m².
    floor_area: float

    def __len__(self) -> int:
        return len(self.kind)

    @cached_property
    def points(self) -> Floats:
        """Every node's x, y and z."""
        grid = self.building.grid
        z, y, x = np.meshgrid(lines(grid.storey_heights), lines(grid.bays_y), lines(grid.bays_x), indexing="ij")
        return np.column_stack([x.ravel(), y.ravel(), z.ravel()])

    @property
    def node_shape(self) -> tuple[int, int, int]:
        grid = self.building.grid
        return len(grid.storey_heights) + 1, len(grid.bays_y) + 1, len(grid.bays_x) + 1

    @cached_property
    def level(self) -> Ints:
        return np.arange(len(self.points)) // (self.node_shape[1] * self.node_shape[2])

    @property
    def storey(self) -> Ints:
        """A beam belongs to the storey below it."""
        return self.level[self.nodes[:, 3]]

    @cached_property
    def upright(self) -> Flags:
        return np.asarray(self.kind <= Kind.WALL)

    @cached_property
    def lying(self) -> Flags:
        return np.asarray((self.kind == Kind.BEAM) | (self.kind == Kind.LINK))

    @property
    def area(self) -> Floats:
        return self.size[:, 0] * self.size[:, 1]

    def each(self, read: Callable[[Any], float | None]) -> Floats:
        """A value of each member's section; NaN for None."""
        return np.array([read(section) for section in self.sections], dtype=float)[self.section]

    def given(self, key: str, default: float | None = None) -> Floats:
        return self.each(lambda section: default if (found := getattr(section, key, None)) is None else found)

    @cached_property
    def concrete(self) -> Floats:
        """fc in kN/m²."""
        return MPA * self.given("concrete_strength", self.building.materials.concrete_strength)

    @cached_property
    def steel(self) -> Floats:
        return MPA * self.given("steel_strength", self.building.materials.steel_strength)

    @cached_property
    def modulus(self) -> Floats:
        """The concrete's E in kN/m²: as given, or 4700 √fc in MPa (ACI 318)."""
        stated = self.building.materials.elastic_modulus
        return np.asarray(MPA * (np.full(len(self), stated) if stated else 4700 * np.sqrt(self.concrete / MPA)))

    def position(self, member: int | np.intp) -> str:
        _, rows, columns = np.unravel_index(self.nodes[member, [0, 3]], self.node_shape)
        return ":".join(dict.fromkeys(point_name(row, column) for row, column in zip(rows, columns, strict=True)))

    def name(self, member: int | np.intp) -> Message:
        kind = Kind(self.kind[member])
        key = "wall" if kind == Kind.LINK else kind.name.lower()
        return Message(f"frame.member.{key}", position=self.position(member), storey=int(self.storey[member]))
