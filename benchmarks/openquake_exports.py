"""Does OpenQuake read what `damage --export` writes, and reach the same answer?

    python benchmarks/openquake_exports.py --oq /path/to/venv/bin/oq

For each built-in model, the engine gets only our exposure, fragility and vulnerability files and the same fields.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
import polars as pl
from openquake_engine import assets, exported, largest_difference, run_engine, write_field

import quakerank

COUNT = 200
EVENTS = 3
MEASURES = {"dpm": "MMI", "reliability": "PGA", "capacity": "PGA"}
FILES = {"exposure_file": "exposure.xml", "sites_csv": "sites.csv", "gmfs_csv": "gmf.csv"}


def inventory() -> pl.DataFrame:
    """With Turkish ids and districts, which the engine cannot take as they are."""
    random = np.random.default_rng(4)
    return assets(COUNT).select(
        id="Şişli " + pl.col("id"),
        longitude="lon",
        latitude="lat",
        replacement_cost="structural",
        number=random.integers(1, 4, COUNT),
        occupants=random.integers(5, 200, COUNT),
        district=random.choice(["Üsküdar", "Kadıköy, Moda"], COUNT),
        year_built=random.integers(1960, 2015, COUNT),
        storeys=random.integers(3, 6, COUNT),
        total_floor_area=random.uniform(800, 2000, COUNT),
        column_area=random.uniform(3, 9, COUNT),
        wall_area_x=random.uniform(0, 2, COUNT),
        wall_area_y=random.uniform(0, 2, COUNT),
    )


def compare(oq: Path, folder: Path, model: str) -> None:
    write_field(folder, MEASURES[model], EVENTS)
    export = {kind: folder / f"{kind}.xml" for kind in ("exposure", "fragility", "vulnerability")}
    shaking = {"field": folder / "gmf.csv", "sites": folder / "sites.csv"}
    ours = quakerank.damage(inventory(), model=model, by="district", export=export, **shaking).table
    ours = ours.with_columns(pl.read_csv(folder / "exposure_assets.csv")["id"])
    run_engine(oq, folder, "scenario_damage", structural_fragility_file="fragility.xml", **FILES)
    gap = largest_difference(ours, exported(folder, "avg_damages"))
    run_engine(
        oq, folder, "scenario_risk", structural_vulnerability_file="vulnerability.xml", ignore_covs=True, **FILES
    )
    ratio = exported(folder, "avg_losses-")["structural"].sum() / ours["loss"].sum()
    print(f"{model}: probabilities differ by at most {gap:.1e}, total loss by {abs(ratio - 1):.1e} of it", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--oq", type=Path, required=True, help="the engine's `oq` command")
    oq = parser.parse_args().oq.absolute()
    with tempfile.TemporaryDirectory() as scratch:
        for model in MEASURES:
            compare(oq, Path(scratch), model)


if __name__ == "__main__":
    main()
