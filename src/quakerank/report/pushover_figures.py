"""The figures of one building's pushover: its curve, its drifts, and its hinges on frame elevations."""

from collections.abc import Mapping
from string import ascii_uppercase
from typing import Any

import numpy as np
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from quakerank.frame.analysis import Response
from quakerank.frame.grid import Flags, Ints, lines
from quakerank.frame.hinges import Action
from quakerank.frame.members import Kind, Members
from quakerank.frame.push import State
from quakerank.frame.results import HINGE_STATES, hinge_states
from quakerank.messages import Language, translate
from quakerank.report.figures import DAMAGE_COLOURS, FULL, HALF, INK, MUTED, RULE, SERIES_COLOURS, chart, legend

_STATE_COLOURS = (None, "white", DAMAGE_COLOURS["moderate"], DAMAGE_COLOURS["severe"])
_MARKERS = {Action.MOMENT: "o", Action.SHEAR: "D", Action.AXIAL: "s"}
_FILLS = {Kind.WALL: "#aab4bf", Kind.INFILL: "#f3e6d8"}


def curve_figure(response: Response, weight: float, row: Mapping[str, Any], lang: Language) -> Markup:
    """`row` is the direction's line of the summary table."""
    title = translate("frame.figure.curve", lang)
    with chart(HALF, label=title) as drawn:
        axes = drawn.axes
        axes.plot(1000 * response.push.displacement, response.push.shear, linewidth=2.2, label=title)
        if row.get("yield_displacement"):
            line, label = response.bilinear, translate("assess.figure.bilinear", lang)
            corners = 1000 * np.array([0, line.yield_displacement, line.ultimate_displacement])
            axes.plot(
                corners,
                [0, line.yield_shear, line.ultimate_shear],
                "o-",
                color=INK,
                linewidth=1,
                markersize=3.5,
                label=label,
            )
        if target := row["target_displacement"]:
            axes.axvline(
                1000 * target, color=INK, linestyle="--", linewidth=1.2, label=translate("assess.figure.target", lang)
            )
        axes.set(xlabel=translate("assess.figure.displacement", lang), ylabel=translate("frame.figure.shear", lang))
        axes.set(xlim=(0, None), ylim=(0, 1.12 * response.push.shear.max()))
        share = axes.secondary_yaxis(
            "right", functions=(lambda shear: np.divide(shear, weight), lambda part: np.multiply(part, weight))
        )
        share.set_ylabel(translate("assess.figure.shear", lang))
        axes.grid()
        legend(drawn)
    return drawn.svg


def drift_figure(response: Response, stages: Mapping[str, State], lang: Language) -> Markup:
    with chart(HALF, label=translate("frame.figure.drift", lang)) as drawn:
        for shift, (stage, state) in enumerate(stages.items()):
            drifts, label = 100 * response.storey_drifts(state), translate(f"frame.stage_name.{stage}", lang)
            storeys = np.arange(1, len(drifts) + 1)
            drawn.axes.barh(storeys + 0.36 * shift - 0.18, drifts, 0.36, color=SERIES_COLOURS[shift], label=label)
        drawn.axes.set(xlabel=translate("frame.figure.drift", lang), ylabel=translate("frame.label.storey", lang))
        drawn.axes.set_yticks(storeys[:: 1 + len(storeys) // 16])
        drawn.axes.grid(axis="x")
        legend(drawn)
    return drawn.svg


def elevations(response: Response, stages: Mapping[str, State], lang: Language) -> list[tuple[list[str], Markup]]:
    """Each frame along the push, with the names of the grid lines that look the same."""
    members, hinges, axis = response.structure.members, response.hinges, response.axis
    states = {stage: hinge_states(hinges, state) for stage, state in stages.items()}
    across = np.unravel_index(members.nodes, members.node_shape)[1 + axis]
    in_plane = (members.axis[hinges.member] ^ hinges.plane == axis) | (hinges.action == Action.AXIAL)
    alike: dict[bytes, tuple[list[str], Flags, Flags]] = {}
    for line in range(members.node_shape[1 + axis]):
        # A wall that runs across the frame shows as a column.
        on_line = (across == line).all(axis=1) | ((members.kind == Kind.WALL) & (across == line).any(axis=1))
        shown = on_line[hinges.member] & in_plane
        parts = [members.kind[on_line], members.points[members.nodes[on_line]][..., [axis, 2]], hinges.action[shown]]
        key = b"".join(part.tobytes() for part in (*parts, *(state[shown] for state in states.values())))
        if on_line.any():
            alike.setdefault(key, ([], on_line, shown))[0].append(_line_name(1 - axis, line))
    return [(names, _elevation(response, on_line, shown, states, lang)) for names, on_line, shown in alike.values()]


def _line_name(axis: int, line: int) -> str:
    """The name of the grid line that crosses an axis at this place."""
    return str(line + 1) if axis == 0 else ascii_uppercase[line]


def _elevation(response: Response, on_line: Flags, shown: Flags, states: Mapping[str, Ints], lang: Language) -> Markup:
    members, axis = response.structure.members, response.axis
    grid = members.building.grid
    ticks, levels = lines((grid.bays_x, grid.bays_y)[axis]), lines(grid.storey_heights)
    height = float(np.clip(4.4 * levels[-1] / ticks[-1], 1.2, max(2.6, 0.4 * len(levels))))
    with chart((FULL[0], height + 1.0), label=translate("frame.report.hinges", lang), ncols=len(states)) as drawn:
        for axes, (stage, state) in zip(drawn.panels, states.items(), strict=True):
            _draw_members(axes, members, on_line, axis)
            _draw_hinges(axes, response, np.where(shown, state, 0))
            axes.set(title=translate(f"frame.stage_name.{stage}", lang), aspect="equal", yticks=[])
            axes.set_xticks(ticks, [_line_name(axis, line) for line in range(len(ticks))])
            axes.set(xlim=(-0.8, ticks[-1] + 0.8), ylim=(0, levels[-1] + 0.7))
            axes.spines["left"].set_visible(False)
        style: dict[str, Any] = {"linestyle": "", "markeredgecolor": INK, "markeredgewidth": 0.7}
        for name, colour in zip(HINGE_STATES[1:], _STATE_COLOURS[1:], strict=True):
            drawn.axes.plot([], [], "o", color=colour, label=translate(f"frame.state.{name}", lang), **style)
        for action in (Action.SHEAR, Action.AXIAL):
            label = translate(f"frame.action.{action.name.lower()}", lang)
            drawn.axes.plot([], [], _MARKERS[action], color=RULE, label=label, **style)
        legend(drawn)
    return drawn.svg


def _draw_members(axes: Axes, members: Members, on_line: Flags, axis: int) -> None:
    corners = members.points[members.nodes][..., [axis, 2]]
    for kind, colour in _FILLS.items():
        panels = corners[on_line & (members.kind == kind)][:, [0, 1, 3, 2]]
        axes.add_collection(PolyCollection(list(panels), facecolors=colour, edgecolors=MUTED, linewidths=1))
    bars = corners[on_line & ((members.kind == Kind.COLUMN) | (members.kind == Kind.BEAM))][:, [0, 2]]
    axes.add_collection(LineCollection(list(bars), colors=MUTED, linewidths=1.1))


def _draw_hinges(axes: Axes, response: Response, states: Ints) -> None:
    members, hinges = response.structure.members, response.hinges
    corners = members.points[members.nodes[hinges.member]][..., [response.axis, 2]]
    start, end = corners[:, :2].mean(axis=1), corners[:, 2:].mean(axis=1)
    # Drawn clear of the joint and of each other; a short column's length starts above its floor.
    along = np.where(
        hinges.action == Action.AXIAL, 0.5 - 0.16 * members.upright[hinges.member], hinges.position.clip(0.16, 0.84)
    )
    reach = members.length[hinges.member] / np.linalg.norm(end - start, axis=1).clip(1e-9)
    places = end - ((1 - along) * reach)[:, None] * (end - start)
    for action, marker in _MARKERS.items():
        for state, colour in enumerate(_STATE_COLOURS):
            if colour and (chosen := (hinges.action == action) & (states == state)).any():
                style: dict[str, Any] = {"markeredgecolor": INK, "markeredgewidth": 0.6, "markersize": 5.2}
                axes.plot(*places[chosen].T, marker, color=colour, clip_on=False, zorder=3 + state, **style)


def plan_figure(members: Members, centre: tuple[float, float], lang: Language) -> Markup:
    """The ground storey, to scale, so that a slip in the file is seen at once."""
    grid, ground = members.building.grid, members.storey == 1
    ends = members.points[members.nodes[:, [0, 3]], :2]
    with chart(HALF, label=translate("frame.report.plan", lang)) as drawn:
        axes = drawn.axes
        axes.add_collection(LineCollection(list(ends[ground & members.lying]), colors="#b9c1ca", linewidths=1.2))
        for kind, colour in ((Kind.INFILL, "#d9a066"), (Kind.WALL, SERIES_COLOURS[0]), (Kind.COLUMN, INK)):
            if (chosen := ground & (members.kind == kind)).any():
                size = np.where(members.axis[chosen, None] == 0, members.size[chosen], members.size[chosen, ::-1])
                boxes = ends[chosen].mean(axis=1)[:, None] + size[:, None] / 2 * np.array(
                    [[-1, -1], [1, -1], [1, 1], [-1, 1]]
                )
                label = translate(f"frame.kind.{kind.name.lower()}", lang)
                axes.add_collection(PolyCollection(list(boxes), facecolors=colour, linewidths=0, zorder=3, label=label))
        axes.plot(
            *centre, "+", color=SERIES_COLOURS[1], markersize=9, zorder=4, label=translate("frame.figure.mass", lang)
        )
        for axis, (set_ticks, bays) in enumerate(((axes.set_xticks, grid.bays_x), (axes.set_yticks, grid.bays_y))):
            set_ticks(lines(bays), [_line_name(axis, line) for line in range(len(bays) + 1)])
        axes.set(
            aspect="equal", xlabel="x", ylabel="y", xlim=(-1, sum(grid.bays_x) + 1), ylim=(-1, sum(grid.bays_y) + 1)
        )
        legend(drawn, columns=4)
    return drawn.svg
