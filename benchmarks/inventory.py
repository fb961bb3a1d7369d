"""A seeded, made-up inventory on which all four preliminary methods run."""

import numpy as np
import polars as pl


def synthetic_inventory(rows: int, seed: int = 1, *, coordinates: bool = False, first_id: int = 0) -> pl.DataFrame:
    """29 columns, or 31 with coordinates. Plan irregularity and frame irregularity are left unsurveyed."""
    random = np.random.default_rng(seed)

    def between(low: float, high: float) -> np.ndarray:
        return random.uniform(low, high, rows)

    def one_of(*choices: str) -> pl.Series:
        return pl.Series(choices).gather(random.integers(0, len(choices), rows))

    storeys = random.integers(1, 9, rows)
    length_x, length_y = between(10, 40).round(1), between(8, 20).round(1)
    footprint = length_x * length_y
    columns_x, columns_y = footprint * between(0.003, 0.012), footprint * between(0.003, 0.012)
    walls_x, walls_y = (footprint * between(0.001, 0.012) * (random.random(rows) < 0.4) for _ in "xy")
    table = {
        "id": pl.select(pl.format("B{}", pl.int_range(first_id + 1, first_id + rows + 1))).to_series(),
        "year_built": random.integers(1955, 2019, rows),
        "storeys": storeys,
        "total_floor_area": (footprint * storeys).round(1),
        "ground_floor_area": footprint.round(1),
        "length_x": length_x,
        "length_y": length_y,
        "ground_storey_height": between(2.8, 4.2).round(2),
        "typical_storey_height": between(2.7, 3.2).round(2),
        "frames_x": random.integers(2, 6, rows),
        "frames_y": random.integers(2, 9, rows),
        "overhang_area": (footprint * between(0, 0.15)).round(1),
        "column_area_x": columns_x.round(2),
        "column_area_y": columns_y.round(2),
        "wall_area_x": walls_x.round(2),
        "wall_area_y": walls_y.round(2),
        "infill_area_x": (footprint * between(0, 0.02)).round(2),
        "infill_area_y": (footprint * between(0, 0.02)).round(2),
        "inertia_x": (0.025 * columns_x + 0.008 * columns_y + 0.7 * walls_x).round(3),
        "inertia_y": (0.025 * columns_y + 0.008 * columns_x + 0.7 * walls_y).round(3),
        "concrete_strength": between(8, 30).round(1),
        "stirrup_spacing": 50 * random.integers(2, 7, rows),
        "quality": one_of("good", "average", "poor"),
        "soft_storey": one_of("yes", "no", "no"),
        "short_column": one_of("yes", "no", "no", "no"),
        "heavy_overhang": one_of("yes", "no", "no"),
        "torsion": one_of("none", "none", "moderate", "severe"),
        "seismic_zone": random.integers(1, 5, rows),
        "site_class": one_of("Z1", "Z2", "Z3", "Z4"),
    }
    if coordinates:
        table |= {"latitude": between(40.95, 41.15).round(5), "longitude": between(28.6, 29.3).round(5)}
    return pl.DataFrame(table)
