"""Where a finished analysis may be kinder than the real building."""

from collections.abc import Iterator

import numpy as np

from quakerank.frame.analysis import Analysis
from quakerank.frame.grid import Ints
from quakerank.frame.options import PushoverOptions
from quakerank.messages import Message

# TBDY 2018 section 5.6.2.2 allows a single-mode pushover only from this share of the mass.
ENOUGH_MODAL_MASS = 0.7
# N / (Ac fc). The hinge tables' last rows are for 0.4 in columns and 0.25 in walls.
HEAVY_AXIAL_RATIO = 0.7
# kN/m². A bare 12 cm slab with its beams and columns weighs about 5.
LIGHTEST_FLOOR = 6.0


def modal_mass(analysis: Analysis, axis: int) -> float:
    """The largest share of the mass that any one mode moves."""
    return float(analysis.modes.mass_ratio[:, axis].max())


def overloaded(analysis: Analysis) -> Ints:
    """The columns and walls whose gravity force is far beyond the hinge tables, worst first."""
    members = analysis.members
    ratio = analysis.structure.compression / (members.area * members.concrete)
    return np.argsort(-ratio, kind="stable")[: np.count_nonzero(ratio > HEAVY_AXIAL_RATIO)]


def model_cautions(analysis: Analysis, options: PushoverOptions) -> Iterator[Message]:
    """Of a building file, whatever the direction."""
    members = analysis.members
    if (load := analysis.weight / members.floor_area) < LIGHTEST_FLOOR:
        yield Message("frame.warning.light", load=load)
    if len(heavy := overloaded(analysis)):
        yield Message("frame.warning.overloaded", count=len(heavy), member=members.name(heavy[0]))
    if not members.building.hinges.shear:
        yield Message("frame.warning.no_shear")
    if not options.p_delta:
        yield Message("frame.warning.no_p_delta")
