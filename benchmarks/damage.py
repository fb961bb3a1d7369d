"""`quakerank damage` on one ground-motion field: its speed against OpenQuake, and its memory at a million assets.

    python benchmarks/damage.py --oq /path/to/venv/bin/oq

Both are timed as whole processes, from reading the same files to writing a CSV. Without --oq only ours is run.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import polars as pl
from openquake_engine import STATES, assets, exported, largest_difference, run_engine, write_field

from quakerank.formats.nrml import fragility_text
from quakerank.risk.fragility import Lognormal

TAXONOMIES = [f"CR/{kind}+{code}/H:{n}" for kind in ("LFINF", "LDUAL") for code in ("CDL", "CDM") for n in range(2, 8)]
HEADER = """<?xml version="1.0" encoding="UTF-8"?>
<nrml xmlns="http://openquake.org/xmlns/nrml/0.5"><exposureModel id="stock" category="buildings">
<description>Synthetic stock</description>
<conversions><costTypes><costType name="structural" type="aggregated" unit="USD"/></costTypes></conversions>
<occupancyPeriods/><tagNames/><assets>exposure.csv</assets>
</exposureModel></nrml>
"""
FILES = {
    "exposure_file": "exposure.xml",
    "structural_fragility_file": "fragility.xml",
    "sites_csv": "sites.csv",
    "gmfs_csv": "gmf.csv",
}


def write_case(folder: Path, count: int) -> None:
    write_field(folder)
    assets(count).with_columns(taxonomy=np.random.default_rng(3).choice(TAXONOMIES, count)).write_csv(
        folder / "exposure.csv"
    )
    (folder / "exposure.xml").write_text(HEADER)
    medians, betas = np.array([[0.11, 0.2, 0.37, 0.65]]), np.full((1, 4), 0.6)
    functions = {name: Lognormal("PGA", medians * (1 + n / 24), betas) for n, name in enumerate(TAXONOMIES)}
    (folder / "fragility.xml").write_text(fragility_text(functions, STATES, "Synthetic curves"))


def run_ours(folder: Path) -> tuple[float, float]:
    """Seconds and peak GiB."""
    inputs = ["exposure.csv", "--model", "fragility.xml", "--field", "gmf.csv", "--sites", "sites.csv"]
    arguments = ["damage", *inputs, "-o", "ours.csv"]
    started = time.perf_counter()
    process = subprocess.Popen([sys.executable, "-m", "quakerank", *arguments], cwd=folder, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit("quakerank failed")
    return time.perf_counter() - started, usage.ru_maxrss / 2**20


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--oq", type=Path, help="the engine's `oq` command")
    parser.add_argument("--assets", type=int, default=100_000)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        if options.oq:
            # The engine compiles code and makes its database on first use, which is not counted.
            write_case(folder, 100)
            run_engine(options.oq.absolute(), folder, "scenario_damage", **FILES)
        write_case(folder, options.assets)
        seconds = statistics.median(run_ours(folder)[0] for _ in range(5))
        print(f"quakerank, {options.assets:,} assets: {seconds:.2f} s (median of 5)", flush=True)
        if options.oq:
            theirs = run_engine(options.oq.absolute(), folder, "scenario_damage", **FILES)
            gap = largest_difference(pl.read_csv(folder / "ours.csv"), exported(folder, "avg_damages"))
            print(f"OpenQuake: {theirs:.1f} s, {theirs / seconds:.0f} times as long (one field is its worst case)")
            print(f"largest difference in a probability: {gap:.1e}", flush=True)
        write_case(folder, 1_000_000)
        seconds, memory = run_ours(folder)
        print(f"quakerank, 1,000,000 assets: {seconds:.1f} s, peak {memory:.2f} GiB")


if __name__ == "__main__":
    main()
