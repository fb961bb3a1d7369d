"""Generated frames for Kalem's (2010) 28 schools against his 56 SAP2000 curves.

python benchmarks/pushover_schools.py
"""

from pathlib import Path

import numpy as np
import polars as pl

import quakerank

CURVES = Path(__file__).resolve().parent.parent / "tests" / "published" / "schools.curves.csv"
COMPARED = ("yield_shear_coefficient", "effective_period", "yield_displacement", "ultimate_displacement")


def main():
    thesis = pl.read_csv(CURVES)
    table = quakerank.pushover("example:schools").table
    ours = pl.concat(
        table.select("id", direction=pl.lit(d), walls=pl.col(f"wall_area_{d}") > 0, **{n: f"{n}_{d}" for n in COMPARED})
        for d in "xy"
    )
    both = thesis.join(ours, on=["id", "direction"], suffix="_ours")
    groups = {"all": both, "frames": both.filter(~pl.col("walls")), "with walls": both.filter("walls")}
    print(f"{'':37}within 1.5  within 2  median ratio  above 1.5  rank correlation")
    for name in COMPARED:
        for group, rows in groups.items():
            ratio = (rows[f"{name}_ours"] / rows[name]).to_numpy()
            within = [f"{np.sum(np.abs(np.log(ratio)) <= np.log(factor))} of {len(ratio)}" for factor in (1.5, 2)]
            rank = rows.select(pl.corr(name, f"{name}_ours", method="spearman")).item()
            print(
                f"{name:25}{group:12}{within[0]:>10}{within[1]:>10}{np.nanmedian(ratio):14.2f}{np.sum(ratio > 1.5):11}{rank:18.2f}"
            )


if __name__ == "__main__":
    main()
