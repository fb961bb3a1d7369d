"""Generated frames for Kalem's (2010) 28 schools against his 56 SAP2000 curves.

python benchmarks/pushover_schools.py
"""

from pathlib import Path

import numpy as np
import polars as pl

import quakerank
from quakerank.capacity.performance import LEVELS

PUBLISHED = Path(__file__).resolve().parent.parent / "tests" / "published"
KEYS = ["id", "direction"]
COMPARED = ("yield_shear_coefficient", "effective_period", "yield_displacement", "ultimate_displacement")


def main():
    thesis = pl.read_csv(PUBLISHED / "schools.curves.csv")
    thesis = thesis.join(pl.read_csv(PUBLISHED / "schools.targets.csv").select(*KEYS, "performance"), on=KEYS)
    # The thesis assesses under 1.5 times the design spectrum.
    table = quakerank.pushover("example:schools", options={"assess.hazard_scale": 1.5}).table
    names = (*COMPARED, "performance")
    ours = pl.concat(
        table.select("id", direction=pl.lit(d), walls=pl.col(f"wall_area_{d}") > 0, **{n: f"{n}_{d}" for n in names})
        for d in "xy"
    )
    both = thesis.join(ours, on=KEYS, suffix="_ours")
    groups = {"all": both, "frames": both.filter(~pl.col("walls")), "with walls": both.filter("walls")}
    print(f"{'':37}within 1.5  within 2  median ratio  above 1.5  rank correlation")
    for name in COMPARED:
        for group, rows in groups.items():
            ratio = (rows[f"{name}_ours"] / rows[name]).to_numpy()
            within = [f"{np.sum(np.abs(np.log(ratio)) <= np.log(factor))} of {len(ratio)}" for factor in (1.5, 2)]
            rank = rows.select(pl.corr(name, f"{name}_ours", method="spearman")).item()
            spread = f"{np.nanmedian(ratio):14.2f}{np.sum(ratio > 1.5):11}{rank:18.2f}"
            print(f"{name:25}{group:12}{within[0]:>10}{within[1]:>10}{spread}")
    for group, rows in groups.items():
        levels = rows.select("performance", "performance_ours").rows()
        worse = np.sign([LEVELS.index(estimated) - LEVELS.index(printed) for printed, estimated in levels])
        print(f"performance, {group}: {np.sum(worse == 0)} same, {np.sum(worse > 0)} worse, {np.sum(worse < 0)} better")


if __name__ == "__main__":
    main()
