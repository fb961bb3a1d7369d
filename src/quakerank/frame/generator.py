"""A representative frame for a building of which only areas and strengths are known.

The rules come from ordinary design practice and from the modelling that Kalem (2010) section 2.2.1 states. None is
fitted to any result. Members are laid out in pairs about the plan's centre, so that only a mass offset twists a frame.
"""

from dataclasses import dataclass
from math import sqrt
from typing import Any

import numpy as np
from pydantic import ValidationError

from quakerank.frame.building import MAX_STOREYS, Building
from quakerank.frame.grid import point_name
from quakerank.frame.survey import Survey
from quakerank.messages import InputError

Point = tuple[int, int]
Bay = tuple[Point, Point]
Entry = dict[str, Any]

USUAL_BAY = 4.0
BAY_RANGE = (2.5, 8.0)
# A larger plan is represented by a part of it, with the same areas per m² of floor.
MOST_BAYS = 5
# Kalem's own value for columns and walls, in place of his Eq. 2.4.
UPRIGHT_STIFFNESS = 0.65
WALL_THICKNESS = 0.25
THINNEST_WALL = 0.11
THINNEST_COLUMN = 0.2
INFILL_THICKNESS = 0.2
SHORT_COLUMN_HEIGHT = 1.0
_GRAVITY_FACTOR = 1.45
_STEEL_FACTOR = 1.15
_BEAM_RATIOS = (0.003, 0.02)


@dataclass(frozen=True)
class Plan:
    """By axis. `share` is the modelled part of the floor. A point is (row, column)."""

    counts: tuple[int, int]
    spans: tuple[float, float]
    share: float

    def opposite(self, point: Point) -> Point:
        return self.counts[1] - point[0], self.counts[0] - point[1]

    def bay_pairs(self, axis: int) -> list[tuple[Bay, Bay]]:
        """Bays along an axis with their opposites, outer lines first, turning about the centre like a pinwheel."""
        pairs = []
        for line in range((self.counts[1 - axis] + 1) // 2):
            for step in range(self.counts[axis]):
                last = self.counts[0] - line
                bay = ((line, step), (line, step + 1)) if axis == 0 else ((step, last), (step + 1, last))
                pairs.append((bay, (self.opposite(bay[1]), self.opposite(bay[0]))))
        return pairs


def generate(survey: Survey) -> Building:
    if survey.storeys > MAX_STOREYS:
        raise InputError("frame.error.too_tall", most=MAX_STOREYS)
    plan = _plan(survey)
    heights = [survey.ground_storey_height] + [survey.typical_storey_height] * (survey.storeys - 1)
    walls, wall_bays, too_small = _walls(survey, plan)
    stirrups = {"stirrup_spacing": survey.stirrup_spacing}
    upright = {**stirrups, "stiffness": UPRIGHT_STIFFNESS}
    columns = {**upright, "reinforcement_ratio": survey.reinforcement_ratio, "stirrup_legs": 2 + survey.ductile}
    data = {
        "version": 1,
        "grid": {f"bays_{name}": [plan.spans[axis]] * plan.counts[axis] for axis, name in enumerate("xy")}
        | {"storey_heights": heights},
        "materials": {"concrete_strength": survey.concrete_strength, "steel_strength": survey.steel_strength},
        "mass": {"offset_x": survey.mass_offset, "offset_y": survey.mass_offset},
        "floors": [{"load": survey.floor_load}],
        "columns": [columns, *_columns(survey, plan, wall_bays, too_small)],
        "beams": [stirrups, *(entry for axis in (0, 1) for entry in _beams(survey, plan, axis, heights, wall_bays))],
        "walls": [{**upright, "confined": survey.ductile, **wall} for wall in walls],
        "infills": _infills(survey, plan, wall_bays),
    }
    try:
        return Building.model_validate(data)
    except ValidationError as error:
        fault = error.errors()[0]
        name = ".".join(part for part in fault["loc"] if isinstance(part, str))
        raise InputError("frame.error.implausible", name=name, value=fault["input"]) from error


def _plan(survey: Survey) -> Plan:
    """Frames that run along x stand on the lines across y, so their number sets the bays along y."""
    lines = (survey.frames_y or 0, survey.frames_x or 0)
    counted = min(lines) >= 2
    aspect = (lines[0] - 1) / (lines[1] - 1) if counted and survey.aspect == 1 else survey.aspect
    lengths = sqrt(survey.floor_area * aspect), sqrt(survey.floor_area / aspect)
    counts, spans = [], []
    for length, line_count in zip(lengths, lines, strict=True):
        plausible = counted and BAY_RANGE[0] <= length / (line_count - 1) <= BAY_RANGE[1]
        count = int(line_count) - 1 if plausible else round(length / USUAL_BAY)
        count = max(count, 2 if survey.wall_area_x + survey.wall_area_y > 0 else 1)
        counts.append(min(count, MOST_BAYS))
        spans.append(length / count)
    share = counts[0] * spans[0] * counts[1] * spans[1] / survey.floor_area
    return Plan((counts[0], counts[1]), (spans[0], spans[1]), share)


def _at(bay: Bay) -> str:
    return ":".join(point_name(*point) for point in bay)


def _walls(survey: Survey, plan: Plan) -> tuple[list[Entry], list[Bay], list[float]]:
    """Whole bays that touch no other wall, as thick as the area needs. Too little for two walls becomes columns."""
    areas = [plan.share * survey.wall_area_x, plan.share * survey.wall_area_y]
    too_small = [area if area < 2 * THINNEST_WALL * span else 0.0 for area, span in zip(areas, plan.spans, strict=True)]
    wanted = [
        0 if area == small else max(round(area / (2 * WALL_THICKNESS * span)), 1)
        for area, small, span in zip(areas, too_small, plan.spans, strict=True)
    ]
    points = (plan.counts[0] + 1) * (plan.counts[1] + 1)
    chosen: tuple[list[Bay], list[Bay]] = ([], [])
    taken: set[Point] = set()
    for round_number in range(max(wanted)):
        for axis in (0, 1):
            # Beyond the first pairs, half of the grid points are kept for columns.
            if round_number < wanted[axis] and (round_number == 0 or len(taken) + 4 <= points / 2):
                free = (pair for pair in plan.bay_pairs(axis) if taken.isdisjoint((*pair[0], *pair[1])))
                for bay in next(free, ()):
                    chosen[axis].append(bay)
                    taken.update(bay)
    entries = [
        {"at": [_at(bay) for bay in bays], "thickness": area / (len(bays) * span)}
        for bays, area, span in zip(chosen, areas, plan.spans, strict=True)
        if bays
    ]
    return entries, [*chosen[0], *chosen[1]], too_small


def _columns(survey: Survey, plan: Plan, wall_bays: list[Bay], small_walls: list[float]) -> list[Entry]:
    """Areas grow with the root of the floor that a column carries. Long sides, twice the short, follow the survey."""
    in_walls = {point for bay in wall_bays for point in bay}
    points = [point for point in np.ndindex(plan.counts[1] + 1, plan.counts[0] + 1) if point not in in_walls]
    sizes = {(r, c): sqrt(0.5 ** ((r in (0, plan.counts[1])) + (c in (0, plan.counts[0])))) for r, c in points}
    oriented = [plan.share * survey.column_area_x + small_walls[0], plan.share * survey.column_area_y + small_walls[1]]
    total = plan.share * survey.column_area + sum(small_walls)
    # Along x, along y and square. Each pair goes to the shape that is furthest behind its share.
    wanted = np.array([*oriented, max(total - sum(oriented), 0)])
    behind, unit = np.zeros(3), total / sum(sizes.values())
    groups: dict[tuple[int, float], list[str]] = {}
    for point, size in sizes.items():
        if point <= plan.opposite(point):
            pair = dict.fromkeys((point, plan.opposite(point)))
            behind += wanted / wanted.sum() * size * len(pair)
            shape = int(behind.argmax())
            behind[shape] -= size * len(pair)
            groups.setdefault((shape, size), []).extend(point_name(*one) for one in pair)
    entries: list[Entry] = []
    for (shape, size), names in groups.items():
        side = sqrt(unit * size)
        short = side if shape == 2 else min(max(side / sqrt(2), THINNEST_COLUMN), side)
        size_x, size_y = (side**2 / short, short)[:: -1 if shape == 1 else 1]
        entries.append({"at": names, "size_x": size_x, "size_y": size_y})
    if survey.short_column:
        fronts = [_at(((row, 0), (row, plan.counts[0]))) for row in (0, plan.counts[1])]
        entries.append({"at": fronts, "storeys": 1, "clear_height": SHORT_COLUMN_HEIGHT})
    return entries


def _beams(survey: Survey, plan: Plan, axis: int, heights: list[float], wall_bays: list[Bay]) -> list[Entry]:
    """Designed for factored gravity, and for gravity with the code's earthquake by the portal method."""
    span, short = plan.spans[axis], min(plan.spans)
    depth = max(span / 10, 0.5)
    width = depth / 2
    gravity = survey.floor_load * short * (1 - short / (2 * span)) * span**2 / 12
    levels = np.cumsum(heights)
    base_shear = survey.seismic_coefficient * survey.floor_load * survey.floor_area * plan.share * len(heights)
    # Beside walls, the Turkish codes leave the frames a quarter of the earthquake.
    frames_share = 0.25 if any(start[axis] == end[axis] for start, end in wall_bays) else 1.0
    storey_moments = frames_share * base_shear * np.cumsum(levels[::-1])[::-1] / levels.sum() * heights
    beam_ends = 2 * plan.counts[axis] * (plan.counts[1 - axis] + 1)
    seismic = (storey_moments + np.append(storey_moments[1:], 0)) / 2 / beam_ends
    per_ratio = survey.steel_strength * 1000 / _STEEL_FACTOR * 0.9 * (depth - 0.04) * width * depth
    top = np.clip(np.maximum(_GRAVITY_FACTOR * gravity, gravity + seismic) / per_ratio, *_BEAM_RATIOS)
    bottom = np.clip(np.maximum(top / 2, (seismic - gravity) / per_ratio), *_BEAM_RATIOS)
    return [
        {
            "along": "xy"[axis],
            "storeys": storey,
            "width": width,
            "depth": depth,
            "top_ratio": upper,
            "bottom_ratio": lower,
        }
        for storey, (upper, lower) in enumerate(zip(top, bottom, strict=True), start=1)
    ]


def _infills(survey: Survey, plan: Plan, wall_bays: list[Bay]) -> list[Entry]:
    """The ground storey's area, in every storey."""
    entries = []
    for axis, area in enumerate((plan.share * survey.infill_area_x, plan.share * survey.infill_area_y)):
        pairs = [pair for pair in plan.bay_pairs(axis) if pair[0] not in wall_bays]
        clear = plan.spans[axis] - 0.4
        bays = [bay for pair in pairs[: round(area / (2 * INFILL_THICKNESS * clear))] for bay in pair]
        if bays:
            entries.append({"at": [_at(bay) for bay in bays], "thickness": area / (len(bays) * clear)})
    return entries
