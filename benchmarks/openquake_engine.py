"""Running the OpenQuake engine as a peer, and the synthetic stock that both programs are given.

By default the engine calls GEM's server and listens on every interface. So it runs with both turned off, in a network
namespace that has only loopback (Linux: `unshare` and `ip`), and with a scratch folder as its home.
"""

import os
import subprocess
import time
from pathlib import Path

import numpy as np
import polars as pl

STATES = ("slight", "moderate", "extensive", "complete")
SIDE = 50


def run_engine(oq: Path, folder: Path, mode: str, **settings: object) -> float:
    """Run one job in the folder, leaving its CSV exports in `out`. Returns the seconds of the whole process."""
    job = {"description": "comparison", "calculation_mode": mode, "export_dir": "out", **settings}
    (folder / "job.ini").write_text("[general]\n" + "".join(f"{key} = {text}\n" for key, text in job.items()))
    (folder / "out").mkdir(exist_ok=True)
    isolated = ["unshare", "--net", *([] if os.geteuid() == 0 else ["--map-root-user"])]
    command = [*isolated, "sh", "-c", 'ip link set lo up && exec "$0" "$@"', oq, "engine", "--run", "job.ini"]
    environment = os.environ | {"CI": "1", "OQ_DISTRIBUTE": "no", "HOME": str(folder), "OQ_DATADIR": str(folder)}
    started = time.perf_counter()
    done = subprocess.run([*command, "--exports", "csv"], cwd=folder, env=environment, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"OpenQuake failed:\n{done.stderr[-3000:]}")
    return time.perf_counter() - started


def exported(folder: Path, prefix: str) -> pl.DataFrame:
    """The latest export of this kind."""
    path = max((folder / "out").glob(f"{prefix}*.csv"), key=lambda path: path.stat().st_mtime)
    return pl.read_csv(path, skip_rows=1, schema_overrides={"asset_id": pl.String}, infer_schema_length=None)


def largest_difference(ours: pl.DataFrame, theirs: pl.DataFrame) -> float:
    """Over every building and damage state."""
    states = [name.removeprefix("p_") for name in ours.columns if name.startswith("p_")]
    both = ours.join(theirs, left_on="id", right_on="asset_id")
    assert both.height == ours.height
    columns = {state: f"structural-{'no_damage' if state == 'none' else state}" for state in states}
    gaps = [(pl.col(f"p_{state}") - pl.col(name) / pl.col("number")).abs().max() for state, name in columns.items()]
    return both.select(pl.max_horizontal(gaps)).item()


def write_field(folder: Path, measure: str = "PGA", events: int = 1) -> None:
    """sites.csv and gmf.csv: a square grid over Istanbul."""
    random, site = np.random.default_rng(1), np.arange(SIDE**2)
    places = {"lon": (28.5 + site % SIDE / 100).round(2), "lat": (40.8 + site // SIDE / 100).round(2)}
    pl.DataFrame({"site_id": site, **places}).write_csv(folder / "sites.csv")
    size = events * len(site)
    levels = random.uniform(5, 9, size) if measure == "MMI" else random.lognormal(np.log(0.25), 0.5, size)
    rows = {"eid": np.repeat(np.arange(events), len(site)), "sid": np.tile(site, events), f"gmv_{measure}": levels}
    pl.DataFrame(rows).write_csv(folder / "gmf.csv", float_precision=5)


def assets(count: int) -> pl.DataFrame:
    """Buildings at random places, none so near the middle of two sites that the programs might choose differently."""
    random = np.random.default_rng(2)
    east, north = (random.integers(0, SIDE, count) + random.uniform(-0.45, 0.45, count) for _ in range(2))
    return pl.DataFrame(
        {
            "id": pl.int_range(count, eager=True).cast(pl.String),
            "lon": (28.5 + east / 100).round(5),
            "lat": (40.8 + north / 100).round(5),
            "number": np.ones(count, dtype=int),
            "structural": random.integers(200_000, 2_000_000, count),
        }
    ).with_columns(id="b" + pl.col("id"))
