"""Small inputs for `damage`, written out by hand as the other programs write them."""

import numpy as np
import polars as pl
from support import ROOT

SCENARIO = ROOT / "tests" / "risk" / "scenario"
FRAME = {"total_floor_area": 1000.0, "column_area": 3.9, "wall_area_x": 0.0, "wall_area_y": 0.0}


def frames(count=1, **columns):
    """Bare frames whose resistance index is 0.3, unless the columns say otherwise."""
    count = max([count, *(len(column) for column in columns.values() if isinstance(column, list | np.ndarray))])
    return pl.DataFrame({"id": [f"b{n}" for n in range(count)], **FRAME, **columns})


def written(path, text):
    path.write_text(text, encoding="utf-8")
    return path


def nrml(body):
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<nrml xmlns="http://openquake.org/xmlns/nrml/0.5">{body}</nrml>'


def continuous(name, curves, limits='minIML="1e-6" maxIML="100"', measure="PGA"):
    """`curves` maps each state to its median and beta."""
    rows = ""
    for state, (median, beta) in curves.items():
        mean = median * np.exp(beta**2 / 2)
        rows += f'<params ls="{state}" mean="{mean}" stddev="{mean * np.sqrt(np.exp(beta**2) - 1)}"/>'
    imls = f'<imls imt="{measure}" {limits}/>'
    return f'<fragilityFunction id="{name}" format="continuous" shape="logncdf">{imls}{rows}</fragilityFunction>'


def fragility_file(folder, *functions, states="minor major"):
    body = (
        f'<fragilityModel id="m"><description/><limitStates>{states}</limitStates>{"".join(functions)}</fragilityModel>'
    )
    return written(folder / "fragility.xml", nrml(body))


def hazard_file(folder, levels, *sites, years=1.0, measure="PGA"):
    """Each site is its probabilities of exceedance. They lie a degree apart, from 30°E 40°N eastwards."""
    lines = [
        "#" + "," * (len(levels) + 2) + f"\"kind='mean', investigation_time={years}, imt='{measure}'\"",
        "lon,lat,depth," + ",".join(f"poe-{level:.7f}" for level in levels),
        *(f"{30 + n},40,0," + ",".join(f"{each:.9E}" for each in site) for n, site in enumerate(sites)),
    ]
    return written(folder / "hazard.csv", "\n".join(lines) + "\n")


def shakemap_text(fields=(("PGA", "%g", (10, 20, 30, 40)),), west=30, event="e1"):
    """Two by two nodes a degree apart, north of 40°N. Values run north-west, north-east, south-west, south-east."""
    east = (west + 181) % 360 - 180
    fields = [("LON", "dd", (west, east) * 2), ("LAT", "dd", (41, 41, 40, 40)), *fields]
    names = "".join(f'<grid_field index="{n}" name="{f[0]}" units="{f[1]}"/>' for n, f in enumerate(fields, 1))
    data = "\n".join(" ".join(str(field[2][node]) for field in fields) for node in range(4))
    return (
        f'<shakemap_grid xmlns="http://earthquake.usgs.gov/eqcenter/shakemap" event_id="{event}">'
        f'<grid_specification lon_min="{west}" lat_min="40" lon_max="{east}" lat_max="41" nlon="2" nlat="2"/>'
        f"{names}<grid_data>\n{data}\n</grid_data></shakemap_grid>"
    )


def shares(table):
    return table.select("^p_.*$").to_numpy()
