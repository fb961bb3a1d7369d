"""What makes a model impossible before any load is put on it."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from quakerank.frame.grid import Flags, Floats, Ints, point_name
from quakerank.frame.members import Kind, Members
from quakerank.messages import InputError

_SHORTEST_CLEAR_LENGTH = 0.1


def refuse(members: Members, faulty: Flags, key: str) -> None:
    """Name the first faulty member."""
    if faulty.any():
        raise InputError(key, member=members.name(int(np.argmax(faulty))))


def check_sizes_given(members: Members, chosen: Ints, sizes: Floats, keys: Sequence[str]) -> None:
    for place, key in np.argwhere(np.isnan(sizes)):
        raise InputError("frame.error.no_size", member=members.name(chosen[place]), name=keys[key])


def check_panels_loaded(panels: Flags, load: Floats) -> None:
    """A forgotten panel would make the building lighter, and so safer. With no floor loads at all, beams carry them."""
    unstated = np.isnan(load)
    if (panels & ~unstated).any():
        for storey, row, column in np.argwhere(panels & unstated):
            position = f"{point_name(row, column)}:{point_name(row + 1, column + 1)}"
            raise InputError("frame.error.unloaded_panel", position=position, storey=int(storey) + 1)


def check_members(members: Members) -> None:
    kind = members.kind
    reinforced = kind <= Kind.BEAM
    refuse(members, reinforced & (members.size.min(axis=1) <= 2.5 * members.given("cover")), "frame.error.cover")
    spans = np.repeat(members.length[:, None], 2, axis=1)
    spans[kind == Kind.INFILL, 0] = members.size[kind == Kind.INFILL, 0]
    clear = (spans - members.joint.sum(axis=2)).min(axis=1)
    refuse(members, clear < _SHORTEST_CLEAR_LENGTH, "frame.error.no_clear_length")
    if not members.load.any():
        raise InputError("frame.error.no_load")
    _check_supported(members)


def _check_supported(members: Members) -> None:
    nodes, count = members.nodes, len(members.points)
    bearing = members.kind != Kind.INFILL
    held = members.level == 0
    held[nodes[members.upright, 2:]] = held[nodes[members.lying]] = True
    refuse(members, members.upright & ~held[nodes[:, 0]], "frame.error.stands_on_nothing")
    starts = np.where(members.level[nodes[bearing, 0]] == 0, 0, nodes[bearing, 0])
    graph = coo_array((np.ones(len(starts)), (starts, nodes[bearing, 2])), shape=(count, count))
    _, group = connected_components(graph, directed=False)
    refuse(members, bearing & (group[nodes[:, 2]] != group[0]), "frame.error.floating")
