"""Regenerate the OpenSees curves and periods in tests/frame/data, and print how far quakerank is from them.

pip install openseespy==3.7.1.2
python benchmarks/opensees_results.py
"""

from pathlib import Path

import numpy as np
import polars as pl
from opensees_model import Model, describe

from quakerank.formats.building import read_building
from quakerank.frame.analysis import analyse
from quakerank.frame.options import PushoverOptions

DATA = Path(__file__).resolve().parent.parent / "tests" / "frame" / "data"
OPTIONS = PushoverOptions(max_drift=0.015, strength_loss=0.9)
STEPS, KEEP_EVERY = 600, 12


def main():
    curves, periods = [], []
    for name in ("walls", "infill", "irregular"):
        analysis = analyse(read_building(DATA / f"{name}.toml")[0], OPTIONS)
        described = describe(analysis.responses[0])
        theirs = Model(described).periods()
        periods += [(name, mode, round(period, 5)) for mode, period in enumerate(theirs, start=1)]
        print(f"{name}: periods differ by at most {np.abs(analysis.modes.periods[:3] / theirs - 1).max():.2%}")
        for response in analysis.responses:
            model = Model(described, tolerance=1e-8)
            displacement, shear = model.push(response.axis, OPTIONS.max_drift * analysis.height, STEPS)[:, ::KEEP_EVERY]
            gap = np.abs(np.interp(displacement, response.push.displacement, response.push.shear) - shear).max()
            print(
                f"  {response.direction}: {len(shear)} points, peak {shear.max():.1f} kN, gap {gap / shear.max():.2%}"
            )
            curves += [
                (name, response.direction, round(d, 6), round(v, 2)) for d, v in zip(displacement, shear, strict=True)
            ]
    columns = ["building", "direction", "roof_displacement", "base_shear"]
    pl.DataFrame(curves, columns, orient="row").write_csv(DATA / "opensees-curves.csv")
    pl.DataFrame(periods, ["building", "mode", "period"], orient="row").write_csv(DATA / "opensees-periods.csv")


if __name__ == "__main__":
    main()
