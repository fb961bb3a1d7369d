"""From a building's entries to its members, with their lengths and loads."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from quakerank.frame.building import MAX_MEMBERS, Building
from quakerank.frame.checks import check_members, check_panels_loaded, check_sizes_given
from quakerank.frame.grid import ALONG_X, ALONG_Y, PANEL, POINT, Flags, Floats, Ints, Placement, Span
from quakerank.frame.members import Kind, Members, Section
from quakerank.messages import InputError

_SPANS = (ALONG_X, ALONG_Y)
_SIZE_KEYS = {
    Kind.COLUMN: ("size_x", "size_y"),
    Kind.BEAM: ("depth", "width"),
    Kind.WALL: ("thickness", "thickness"),
    Kind.INFILL: ("thickness", "thickness"),
    Kind.LINK: ("thickness", "thickness"),
}


def lay_out(building: Building) -> Members:
    layout = _Layout(building)
    parts = list(layout.parts())
    kind, section, nodes, axis, load = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
    if (count := int(np.count_nonzero(kind != Kind.LINK))) > MAX_MEMBERS:
        raise InputError("frame.error.too_large", count=count, most=MAX_MEMBERS)
    unset = np.empty(0)
    area = float((layout.panels * np.outer(building.grid.bays_y, building.grid.bays_x)).sum())
    members = Members(building, layout.sections, kind, section, nodes, axis, unset, unset, unset, load, area)
    members = _measured(members)
    check_members(members)
    layout.check_walls(members)
    return members


class _Layout:
    """Columns and beams stand wherever they touch a floor panel, unless a wall takes their place."""

    def __init__(self, building: Building) -> None:
        grid = self.grid = building.grid
        self.sections: list[Section] = []
        floors = Placement(grid, "floors", building.floors, [PANEL])
        self.panels = ~floors.removed[PANEL]
        stated = np.array([floor.load for floor in floors.sections] + [None], dtype=float)[floors.codes[PANEL]]
        check_panels_loaded(self.panels, stated)
        self.floor_load = np.nan_to_num(stated)
        self.columns = self._placed("columns", building.columns, [POINT])[POINT]
        self.beams = self._placed("beams", building.beams, _SPANS)
        self.walls = self._placed("walls", building.walls, _SPANS)
        self.infills = self._placed("infills", building.infills, _SPANS)
        storeys, rows, columns = self.columns.shape
        self.node = np.arange((storeys + 1) * rows * columns).reshape(storeys + 1, rows, columns)
        if not (floored := self.panels.any(axis=(1, 2))).all():
            raise InputError("frame.error.no_floor", storey=int(np.argmin(floored)) + 1)

    def _placed(self, table: str, entries: Any, spans: Any) -> dict[Span, Ints]:
        placement = Placement(self.grid, table, entries, spans)
        first = len(self.sections)
        self.sections += placement.sections
        return {span: np.where(codes < 0, -1, codes + first) for span, codes in placement.codes.items()}

    def parts(self) -> Iterator[tuple[Any, ...]]:
        carrying = np.logical_or.accumulate(self.panels[::-1])[::-1]
        walled = {span: (self.walls[span] >= 0) & _beside(carrying, span) for span in _SPANS}
        in_wall = _ends(walled[ALONG_X], ALONG_X) | _ends(walled[ALONG_Y], ALONG_Y)
        standing = (self.columns >= 0) & _ends(_beside(carrying, ALONG_X), ALONG_X) & ~in_wall
        feet, heads = self.node[:-1][standing], self.node[1:][standing]
        yield _part(Kind.COLUMN, self.columns[standing], (feet, feet, heads, heads), 0)
        for axis, span in enumerate(_SPANS):
            yield from self._parts_along(axis, span, walled[span], standing | in_wall)

    def check_walls(self, members: Members) -> None:
        """A wall of several bays has one section, and the first bay's must not stand in for a weaker one."""
        place = {"at", "storeys"}
        for wall in np.flatnonzero(members.kind == Kind.WALL):
            span = _SPANS[members.axis[wall]]
            storey, rows, columns = np.unravel_index(members.nodes[wall, :2], self.node.shape)
            codes = self.walls[span][storey[0], rows[0] : rows[1] + span[0], columns[0] : columns[1] + span[1]]
            first, *others = np.unique(codes)
            for code in others:
                if self.sections[code].model_dump(exclude=place) != self.sections[first].model_dump(exclude=place):
                    raise InputError("frame.error.wall_sections", member=members.name(wall))

    def _parts_along(self, axis: int, span: Span, walled: Flags, standing: Flags) -> Iterator[tuple[Any, ...]]:
        starts, ends = _pairs(self.node, span)
        wall_above = np.concatenate([walled[1:], np.zeros_like(walled[:1])])
        linked = walled | wall_above
        beamed = (self.beams[span] >= 0) & _beside(self.panels, span) & ~linked
        on_beams = np.array([getattr(section, "load", 0.0) for section in self.sections] + [0.0])[self.beams[span]]
        load = self._floor_loads(span, beamed | linked) + on_beams * _beside(self.panels, span)
        link_codes = np.where(walled, self.walls[span], np.roll(self.walls[span], -1, axis=0))
        for kind, codes, chosen in ((Kind.BEAM, self.beams[span], beamed), (Kind.LINK, link_codes, linked)):
            start, end = starts[1:][chosen], ends[1:][chosen]
            yield _part(kind, codes[chosen], (start, start, end, end), axis, load[chosen])
        filled = (self.infills[span] >= 0) & (beamed | linked) & ~walled & np.logical_and(*_pairs(standing, span))
        corners = (starts[:-1][filled], ends[:-1][filled], starts[1:][filled], ends[1:][filled])
        yield _part(Kind.INFILL, self.infills[span][filled], corners, axis)
        # Neighbouring wall bays are one wall, from the first of a run to its last.
        before, after = _pairs(np.pad(walled, _padding(span)), span)
        first, last = _pairs(after & ~before, span)[0], _pairs(before & ~after, span)[1]
        arrays = (self.walls[span], starts[:-1], ends[:-1], starts[1:], ends[1:])
        picks = zip(arrays, (first, first, last, first, last), strict=True)
        code, *edges = (np.moveaxis(array, 2 - axis, 2)[np.moveaxis(pick, 2 - axis, 2)] for array, pick in picks)
        yield _part(Kind.WALL, code, tuple(edges), axis)

    def _floor_loads(self, span: Span, supported: Flags) -> Floats:
        """Each panel sheds its load on its four edges along 45° lines; each edge's part is spread evenly."""
        x, y = np.array(self.grid.bays_x), np.array(self.grid.bays_y)[:, None]
        own, short = (x if span == ALONG_X else y), np.minimum(x, y)
        shed = self.floor_load * short / 2 * (1 - short / (2 * own))
        across = span[::-1]
        load = np.add(*_pairs(np.pad(shed, _padding(across)), across))
        if (lost := (load > 0) & ~supported).any():
            return self._moved_to_neighbours(load, lost, supported, across)
        return np.asarray(load)

    def _moved_to_neighbours(self, load: Floats, lost: Flags, supported: Flags, across: Span) -> Floats:
        """Where a beam is removed, the slab spans to the nearest parallel beams."""
        dimension = 1 if across == ALONG_Y else 2
        rows, held = np.moveaxis(load, dimension, 2), np.moveaxis(supported, dimension, 2)
        for storey, bay, line in np.argwhere(np.moveaxis(lost, dimension, 2)):
            carriers = np.flatnonzero(held[storey, bay])
            nearest = [*carriers[carriers < line][-1:], *carriers[carriers > line][:1]]
            if not nearest:
                raise InputError("frame.error.unsupported_floor", storey=int(storey) + 1)
            rows[storey, bay, nearest] += rows[storey, bay, line] / len(nearest)
        return load


def _part(kind: Kind, codes: Ints, nodes: tuple[Ints, ...], axis: int, load: Floats | float = 0.0) -> tuple[Any, ...]:
    count = len(codes)
    return np.full(count, kind), codes, np.column_stack(nodes), np.full(count, axis), np.zeros(count) + load


def _padding(span: Span) -> tuple[tuple[int, int], ...]:
    return (0, 0), (span[1], span[1]), (span[0], span[0])


def _pairs(array: Any, span: Span) -> tuple[Any, Any]:
    """The array without its last place along the span, and without its first."""
    return (array[:, :, :-1], array[:, :, 1:]) if span == ALONG_X else (array[:, :-1], array[:, 1:])


def _ends(chosen: Flags, span: Span) -> Flags:
    """The places at either end of the chosen ones."""
    return np.asarray(np.logical_or(*_pairs(np.pad(chosen, _padding(span)), span)))


def _beside(panels: Flags, span: Span) -> Flags:
    return _ends(panels, span[::-1])


def _measured(members: Members) -> Members:
    kind, nodes, points = members.kind, members.nodes, members.points
    size = np.empty((len(members), 2))
    for one_kind, keys in _SIZE_KEYS.items():
        if (chosen := kind == one_kind).any():
            size[chosen] = np.column_stack([members.given(key)[chosen] for key in keys])
            check_sizes_given(members, np.flatnonzero(chosen), size[chosen], keys)
    wide = (kind == Kind.WALL) | (kind == Kind.INFILL)
    size[wide, 0] = np.abs(points[nodes[wide, 1]] - points[nodes[wide, 0]]).sum(axis=1)
    length = np.abs(points[nodes[:, 2]] - points[nodes[:, 0]]).sum(axis=1)
    joint = _joint_lengths(members, size)
    clear_height = members.given("clear_height")
    for member in np.flatnonzero(clear_height > length):
        raise InputError("frame.error.clear_height", member=members.name(member), height=length[member])
    # Below a short column's free part, masonry holds it to the floor.
    short = ~np.isnan(clear_height)
    length[short] = np.minimum(clear_height[short] + joint[short, :, 1].max(axis=1, initial=0), length[short])
    joint[short, :, 0] = 0
    return replace(members, size=size, length=length, joint=joint)


def _joint_lengths(members: Members, size: Floats) -> Floats:
    """Half the depth of the beams at a column's ends, and half the width of the columns at a beam's."""
    beams, columns = members.kind == Kind.BEAM, members.kind == Kind.COLUMN
    ends = members.nodes[:, [0, 2]]
    beam_depth, column_size = np.zeros((2, len(members.points), 2))
    np.maximum.at(beam_depth, (ends[beams], members.axis[beams, None]), size[beams, :1])
    np.maximum.at(column_size, ends[columns], size[columns, None, :])
    joint = np.zeros((len(members), 2, 2))
    joint[columns] = beam_depth[ends[columns]].transpose(0, 2, 1) / 2
    joint[beams, 0] = column_size[ends[beams], members.axis[beams, None]] / 2
    # An infill's plane 0 holds what the frame takes of its length, and plane 1 of its height.
    infills = members.kind == Kind.INFILL
    joint[infills, 0] = column_size[members.nodes[infills, 2:], members.axis[infills, None]] / 2
    joint[infills, 1] = beam_depth[ends[infills], members.axis[infills, None]] / 2
    return joint
