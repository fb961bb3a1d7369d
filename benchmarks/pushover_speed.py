"""The solver against OpenSeesPy on the school frame, then a 12-storey frame and an inventory.

pip install openseespy==3.7.1.2
python benchmarks/pushover_speed.py [--search]

Both programs are timed from the description to the curve, on one thread. `--search` also tries OpenSees' other set-ups.
"""

import sys
import time
import tracemalloc
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import polars as pl
from threadpoolctl import threadpool_limits

import quakerank
from quakerank.api.pushover_workers import usable_cores
from quakerank.formats.building import read_building
from quakerank.frame.analysis import analyse
from quakerank.frame.building import Building
from quakerank.frame.options import PushoverOptions

ROOT = Path(__file__).resolve().parent.parent
DRIFT = 0.02
# Both curves must be this close to the stored 100-step OpenSees curve, as a share of its peak.
ACCURACY = 0.01
# Falling, because OpenSees can take minutes to give up on steps that are too long.
STEP_COUNTS = (70, 50, 40, 30)
BEST = {"system": "Mumps", "algorithm": "KrylovNewton", "tolerance": 1e-4}
SEARCHED = {
    "system": ("UmfPack", "SparseSYM", "ProfileSPD", "BandGeneral"),
    "algorithm": ("Newton",),
    "tolerance": (1e-3, 1e-6),
}


def fastest(work, repeats):
    """The least processor time of several runs, and the result."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return min(times), result


def gap(displacement, shear, reference):
    expected = reference["base_shear"].to_numpy()
    found = np.interp(reference["roof_displacement"], displacement * (1 + 1e-9), shear, right=0)
    return np.abs(found - expected).max() / expected.max()


def time_opensees(response, reference, setup, step_counts):
    """Seconds, steps and gap of the fastest run that is accurate enough; None if none is."""
    from opensees_model import Model, describe

    described, end, accurate = describe(response), response.push.displacement[-1], []
    for steps in step_counts:
        seconds, curve = fastest(lambda steps=steps: Model(described, **setup).push(response.axis, end, steps), 2)
        if (error := gap(*curve, reference)) > ACCURACY:
            break
        accurate.append((seconds, steps, error))
    return min(accurate, default=None)


def against_opensees(search):
    building, _ = read_building(ROOT / "examples" / "school-frame.toml")
    references = pl.read_csv(ROOT / "tests" / "frame" / "data" / "school-frame-opensees.csv")
    for direction in "xy":
        options = PushoverOptions(directions=(direction,), max_drift=DRIFT, strength_loss=0.9)
        reference = references.filter(case=direction)
        ours, analysis = fastest(lambda options=options: analyse(building, options), 20)
        response = analysis.responses[0]
        error = gap(response.push.displacement, response.push.shear, reference)
        print(f"{direction}: quakerank {1000 * ours:.1f} ms, within {error:.2%}")
        others = [{**BEST, key: value} for key, values in SEARCHED.items() for value in values if search]
        for setup in (BEST, *others):
            name = " ".join(map(str, setup.values()))
            if found := time_opensees(response, reference, setup, STEP_COUNTS if setup is BEST else (50,)):
                seconds, steps, error = found
                print(f"   OpenSees {1000 * seconds:.0f} ms, within {error:.2%} ({name}, {steps} steps)", end="")
                print(f": {seconds / ours:.1f} times as long", flush=True)
            else:
                print(f"   OpenSees is not accurate enough ({name})", flush=True)


def twelve_storeys():
    building = Building.model_validate(
        {
            "version": 1,
            "grid": {"bays_x": [4.5] * 7, "bays_y": [5] * 4, "storey_heights": [3] * 12},
            "materials": {"concrete_strength": 25, "steel_strength": 420},
            "floors": [{"load": 11}],
            "columns": [{"size_x": 0.6, "size_y": 0.6, "stirrup_spacing": 100, "stirrup_legs": 4}],
            "beams": [{"width": 0.3, "depth": 0.6, "top_ratio": 0.007, "bottom_ratio": 0.004, "stirrup_spacing": 100}],
        }
    )
    options = PushoverOptions()
    seconds, analysis = fastest(lambda: analyse(building, options), 2)
    tracemalloc.start()
    analyse(building, options)
    megabytes = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    size = f"{len(analysis.members)} members, {len(analysis.responses[0].hinges)} hinges"
    print(
        f"12 storeys ({size}), pushed along x and y to failure: {seconds:.1f} s, {megabytes:.0f} MB allocated at most"
    )


def inventory(copies=8):
    """The schools, each copy with another concrete strength so that no two rows are the same job."""
    schools = pl.read_csv(ROOT / "src" / "quakerank" / "examples" / "schools.csv")
    table = pl.concat(schools.with_columns(pl.col("concrete_strength") + copy / 2) for copy in range(copies)).drop("id")
    for workers in sorted({1, usable_cores()}):
        start = time.perf_counter()
        done = quakerank.pushover(table, workers=workers)["effective_period_x"].count()
        rate = 60 * table.height / (time.perf_counter() - start)
        print(f"Inventory, {workers} processes: {rate:.0f} buildings a minute ({done} of {table.height} have curves)")


if __name__ == "__main__":
    if find_spec("openseespy"):
        with threadpool_limits(1):
            against_opensees("--search" in sys.argv)
    else:
        print("OpenSeesPy is not installed, so the comparison with it is left out.")
    twelve_storeys()
    inventory()
