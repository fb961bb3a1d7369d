"""What else must change when one value of a building is edited, so that no total or ready-made index stays stale."""

from collections.abc import Mapping

from quakerank.inventory.columns import COLUMNS

Value = bool | float | str | None

_COLUMN_PARTS = ("column_area_x", "column_area_y", "column_area_square")
_CONCRETE = ("column_area", *_COLUMN_PARTS, "wall_area_x", "wall_area_y")
_INFILL = ("infill_area_x", "infill_area_y")
_HEIGHTS = ("ground_storey_height", "typical_storey_height")
_FLOORS = ("total_floor_area", "storeys", "ground_floor_area")
_SOIL = ("site_class", "vs30")

# A total, and the values to which it is proportional. Order matters: weight follows a floor area that has followed.
_PROPORTIONAL = {
    "total_floor_area": ("storeys", "ground_floor_area"),
    "height": ("storeys",),
    "weight": ("total_floor_area",),
    **dict.fromkeys(_COLUMN_PARTS, ("column_area",)),
}
# A ready-made value, and those on which it rests. It is blanked, and worked out again where its inputs are known.
_RESTS_ON = {
    "height": _HEIGHTS,
    "concrete_tensile_strength": ("concrete_strength",),
    **{f"inertia_{d}": ("column_area", *_COLUMN_PARTS, f"wall_area_{d}") for d in "xy"},
    **{f"period_{d}": ("storeys", "height", *_HEIGHTS, "column_area", *_COLUMN_PARTS, f"wall_area_{d}") for d in "xy"},
    "stiffness_index": (*_FLOORS, "inertia_x", "inertia_y", *_CONCRETE),
    "strength_index": (*_FLOORS, *_CONCRETE, *_INFILL),
    "redundancy_score": ("frames_x", "frames_y", "ground_floor_area"),
    "soft_storey_index": _HEIGHTS,
    "overhang_ratio": ("overhang_area", "ground_floor_area"),
    "irregularity_index": ("soft_storey", "plan_irregularity", "frame_irregularity", "torsion"),
    "site_class": ("vs30",),
    "sds": ("ss", *_SOIL),
    "sd1": ("s1", *_SOIL),
    "cutoff_modifier": ("fault_distance", *_SOIL),
    "base_shear_coefficient": ("year_built", "seismic_zone", "ss", "s1", "sds", "sd1", *_SOIL),
}


def followers(before: Mapping[str, Value], edits: Mapping[str, Value]) -> dict[str, Value]:
    """The new value of each given column that the edits outdate; None where it is blanked. An edit always stands."""
    after = {**before, **edits}

    def follow(name: str, new: Value) -> None:
        if name not in edits and before.get(name) is not None:
            after[name] = float(f"{new:.10g}") if isinstance(new, float) else new

    def pairs(names: tuple[str, ...]) -> list[tuple[float, float]]:
        both = ((before.get(name), after.get(name)) for name in names)
        return [(old, new) for old, new in both if isinstance(old, float) and isinstance(new, float) and old != new]

    for name, causes in _PROPORTIONAL.items():
        if before.get(causes[0]) is None:
            # A total that was never given is its own causes' product.
            causes = (*causes, *_PROPORTIONAL.get(causes[0], ()))
        for old, new in pairs(causes):
            if isinstance(total := after.get(name), float):
                follow(name, total * new / old if old else None)
    if isinstance(total := before.get("column_area"), float) and (parts := pairs(_COLUMN_PARTS)):
        follow("column_area", total + sum(new - old for old, new in parts))

    for name, causes in _RESTS_ON.items():
        if any(after.get(cause) not in (None, before.get(cause)) for cause in causes):
            follow(name, None)
    return {name: after[name] for name in COLUMNS if name not in edits and after.get(name) != before.get(name)}
