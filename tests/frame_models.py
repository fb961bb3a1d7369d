"""Buildings for the pushover's tests."""

import tomllib
from string import ascii_uppercase

import numpy as np
from support import ROOT

from quakerank.frame.analysis import analyse
from quakerank.frame.building import Building
from quakerank.frame.options import PushoverOptions

DATA = ROOT / "tests" / "frame" / "data"
PLASTIC = {"a": 0.5, "b": 1, "peak": 1}


def loaded(path):
    return tomllib.loads(path.read_text(encoding="utf-8"))


def example(name):
    return loaded(ROOT / "examples" / f"{name}.toml")


def analysed(data, *directions, **options):
    return analyse(Building.model_validate(data), PushoverOptions(directions=directions or ("x",), **options))


def portal(column=None, beam=None, **tables):
    """Two portals side by side: 6 m by 4 m, 3 m high, with 10 kN/m on each beam, so 200 kN in all."""
    return {
        "version": 1,
        "grid": {"bays_x": [6], "bays_y": [4], "storey_heights": [3]},
        "materials": {"concrete_strength": 20, "steel_strength": 420, "elastic_modulus": 25000},
        "hinges": {"position": "centres", "interaction": False, "shear": False},
        "columns": [{"size_x": 0.4, "size_y": 0.4, "stiffness": 1, "backbone": PLASTIC, **(column or {})}],
        "beams": [{"width": 0.3, "depth": 0.6, "load": 10, "backbone": PLASTIC, **(beam or {})}],
        **tables,
    }


def random_building(seed, largest=3):
    """Any mix of walls, infill, short columns, setbacks, eccentric mass, and hinge rules; and how to push it."""
    rng = np.random.default_rng(seed)
    uniform, chance = rng.uniform, lambda share: bool(rng.random() < share)
    across, deep, storeys = (int(count) for count in rng.integers(1, (largest + 1, largest, largest + 2)))

    def bay():
        row, column = rng.integers(deep), rng.integers(across) + 1
        end = (row + 1, column) if chance(0.5) else (row, column + 1)
        return f"{ascii_uppercase[row]}{column}:{ascii_uppercase[end[0]]}{end[1]}"

    def column():
        sizes = {"size_x": uniform(0.3, 0.7), "size_y": uniform(0.3, 0.7)}
        return {**sizes, "reinforcement_ratio": uniform(0.006, 0.025), "stirrup_spacing": uniform(80, 300)}

    beam = {"width": uniform(0.25, 0.4), "depth": uniform(0.5, 0.7), "stirrup_spacing": uniform(80, 250)}
    building = {
        "version": 1,
        "grid": {
            "bays_x": list(uniform(3, 5.5, across)),
            "bays_y": list(uniform(3, 5.5, deep)),
            "storey_heights": list(uniform(2.7, 4, storeys)),
        },
        "materials": {"concrete_strength": uniform(12, 30), "steel_strength": float(rng.choice([220, 420]))},
        "hinges": {
            "rotations": "section" if chance(0.3) else "fema356",
            "position": "faces" if chance(0.8) else "centres",
            "interaction": chance(0.8),
            "shear": chance(0.8),
        },
        "mass": {"offset_x": uniform(-0.15, 0.15), "offset_y": uniform(-0.15, 0.15)} if chance(0.5) else {},
        "floors": [{"load": uniform(7, 13)}],
        "columns": [column(), *({**column(), "at": bay()} for _ in range(rng.integers(3)))],
        "beams": [{**beam, "top_ratio": uniform(0.005, 0.012), "bottom_ratio": uniform(0.003, 0.007)}],
        "walls": [{"at": bay(), "thickness": uniform(0.2, 0.3)} for _ in range(rng.choice([0, 0, 1, 2]))],
        "infills": [{"at": bay(), "thickness": uniform(0.1, 0.25)} for _ in range(rng.choice([0, 0, 2, 5]))],
    }
    if len(building["walls"]) == 2:
        first, second = sorted(building["walls"], key=lambda wall: wall["at"])
        (start, joint), (other, end) = first["at"].split(":"), second["at"].split(":")
        # Two bays in line are one wall, with one section.
        if joint == other and (start[0] == end[0] or start[1:] == end[1:]):
            second["thickness"] = first["thickness"]
    if chance(0.2):
        building["columns"].append({"at": bay(), "storeys": 1, "clear_height": uniform(0.7, 1.5)})
    if across > 1 and storeys > 1 and chance(0.3):
        building["floors"].append({"at": f"A1:{ascii_uppercase[deep]}2", "storeys": storeys, "remove": True})
    direction, pattern = rng.choice(["x", "y", "x-", "y-"]), rng.choice(["triangular", "uniform", "modal"])
    return Building.model_validate(building), PushoverOptions(directions=(str(direction),), pattern=str(pattern))
