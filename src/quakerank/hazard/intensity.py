"""Measures of shaking, and the relations between Modified Mercalli intensity and the instrumental ones.

Accelerations are in g and PGV in cm/s. Each relation is a regression of MMI on the measure: its inverse is approximate.
"""

import re
from collections.abc import Mapping
from math import log
from typing import Literal

import numpy as np

from quakerank.inventory.remarks import Array
from quakerank.messages import InputError

Conversion = Literal["arioglu", "bilal_askan", "trifunac_brady", "wald", "worden"]
Lines = tuple[tuple[float, float], ...]

MMI, PGA, PGV = "MMI", "PGA", "PGV"
GRAVITY = 981.0
LOWEST_MMI = 1.0

# MMI = a + b log10(Y), with Y in cm/s² or cm/s. Of two lines the higher holds, so they join where they cross.
RELATIONS: Mapping[Conversion, Mapping[str, Lines]] = {
    "arioglu": {PGA: ((-1.078, 1.748 * log(10)),)},
    "bilal_askan": {
        PGA: ((0.132, 3.884),),
        PGV: ((2.673, 4.340),),
        "SA(0.3)": ((-0.247, 3.404),),
        "SA(1.0)": ((-0.934, 4.119),),
        "SA(2.0)": ((-0.313, 4.453),),
    },
    "trifunac_brady": {PGA: ((-0.014 / 0.30, 1 / 0.30),), PGV: ((0.63 / 0.25, 1 / 0.25),)},
    "wald": {PGA: ((1.00, 2.20), (-1.66, 3.66)), PGV: ((3.40, 2.10), (2.35, 3.47))},
    "worden": {PGA: ((1.78, 1.55), (-1.60, 3.70)), PGV: ((3.78, 1.47), (2.89, 3.16))},
}


def measure_named(text: str) -> str:
    """One spelling for each measure: "pga" is PGA, and "SA(1)" is SA(1.0)."""
    text = text.strip()
    if period := re.fullmatch(r"SA\((\d+\.?\d*|\.\d+)\)", text, re.IGNORECASE):
        return f"SA({float(period[1])})"
    return text.upper() if text.upper() in (MMI, PGA, PGV) else text


def unit_of(measure: str) -> str:
    return {MMI: "", PGV: "cm/s"}.get(measure, "g")


def relation_for(source: str, target: str, conversion: Conversion | None) -> Conversion | None:
    """The relation that links two measures, if any. Unless one is chosen, it is the first Turkish one that can."""
    candidates: tuple[Conversion, ...] = (conversion,) if conversion else ("arioglu", "bilal_askan")
    return next((name for name in candidates if {source, target} <= {MMI, *RELATIONS[name]}), None)


def converted(levels: Array, source: str, target: str, conversion: Conversion | None) -> Array:
    """The levels in another measure. Two instrumental measures are linked through MMI."""
    if source == target:
        return levels
    name = relation_for(source, target, conversion)
    if name is None:
        raise InputError("damage.no_conversion", given=source, needed=target)
    if source != MMI:
        with np.errstate(divide="ignore"):
            exponent = np.log10(levels * _scale(source))
        levels = np.max([a + b * exponent for a, b in RELATIONS[name][source]], axis=0)
    if target == MMI:
        return np.maximum(levels, LOWEST_MMI)
    return np.asarray(10 ** np.min([(levels - a) / b for a, b in RELATIONS[name][target]], axis=0) / _scale(target))


def _scale(measure: str) -> float:
    return 1.0 if measure == PGV else GRAVITY


def shifted(levels: Array, measure: str, shift: Array | float) -> Array:
    """Move by a residual: in degrees for MMI, and in natural-log units for every other measure."""
    return np.maximum(levels + shift, LOWEST_MMI) if measure == MMI else levels * np.exp(shift)


def converted_sigma(levels: Array, sigma: Array, source: str, target: str, conversion: Conversion | None) -> Array:
    """A standard deviation in another measure, by the slope of the relation about each level."""
    low, high = (converted(shifted(levels, source, sign * sigma), source, target, conversion) for sign in (-1, 1))
    if target == MMI:
        return (high - low) / 2
    return np.asarray(np.log(np.divide(high, low, out=np.ones_like(low), where=low > 0)) / 2)
