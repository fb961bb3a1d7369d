"""A building on which every method runs, and a way to score variations of it."""

import polars as pl

import quakerank

NO_DEFECTS = {
    "soft_storey": False,
    "short_column": False,
    "heavy_overhang": False,
    "plan_irregularity": False,
    "frame_irregularity": False,
    "slope": False,
    "torsion": "none",
    "adjacency": "detached",
    "quality": "good",
}
AREAS = {
    "total_floor_area": 960.0,
    "column_area": 3.02,
    "wall_area_x": 0.0,
    "wall_area_y": 0.8,
    "infill_area_x": 2.0,
    "infill_area_y": 3.0,
}
BUILDING = {
    **AREAS,
    **NO_DEFECTS,
    "storeys": 4,
    "height": 12.0,
    "length_x": 20.0,
    "length_y": 12.0,
    "column_area_x": 1.5,
    "column_area_y": 1.2,
    "column_area_square": 0.32,
    "concrete_strength": 10.0,
    "stirrup_spacing": 200.0,
    "year_built": 1990,
    "seismic_zone": 1,
    "site_class": "Z3",
    "inertia_x": 0.048,
    "inertia_y": 0.96,
    "frames_x": 4,
    "frames_y": 5,
    "ground_storey_height": 3.0,
    "typical_storey_height": 3.0,
    "overhang_area": 24.0,
    "ss": 1.2,
    "s1": 0.45,
}


def frame(*buildings):
    return pl.DataFrame([{"id": f"b{i}", **b} for i, b in enumerate(buildings)], infer_schema_length=None)


def scored(building=BUILDING, options=None, **changes):
    """The result row, with details. A change to None takes the column away."""
    cells = {name: cell for name, cell in (building | changes).items() if cell is not None}
    return quakerank.screen(frame(cells), details=True, options=options).table.row(0, named=True)
