"""FEMA 356's hinge parameters (a, b, c) for members that yield in flexure.

Each table is indexed by [conforming or confined][low or high first parameter][low or high shear]. Table 6-7 is from a
transcription, Table 6-18 from one of its successor in ASCE 41, and Table 6-8 was not checked against any copy.
"""

import numpy as np

from quakerank.frame.grid import Flags, Floats

# V / (b d √fc) in MPa: the tables' 3 and 6 are in psi.
_SHEAR_LIMITS = (0.25, 0.50)
_BEAMS = (
    (((0.02, 0.03, 0.2), (0.01, 0.015, 0.2)), ((0.01, 0.015, 0.2), (0.005, 0.01, 0.2))),
    (((0.025, 0.05, 0.2), (0.02, 0.04, 0.2)), ((0.02, 0.03, 0.2), (0.015, 0.02, 0.2))),
)
_COLUMNS = (
    (((0.006, 0.015, 0.2), (0.005, 0.012, 0.2)), ((0.003, 0.01, 0.2), (0.002, 0.008, 0.2))),
    (((0.02, 0.03, 0.2), (0.016, 0.024, 0.2)), ((0.015, 0.025, 0.2), (0.012, 0.02, 0.2))),
)
_WALLS = (
    (((0.008, 0.015, 0.6), (0.006, 0.01, 0.3)), ((0.003, 0.005, 0.25), (0.002, 0.004, 0.2))),
    (((0.015, 0.02, 0.75), (0.01, 0.015, 0.4)), ((0.009, 0.012, 0.6), (0.005, 0.01, 0.3))),
)


def beam_parameters(steel_excess: Floats, conforming: Flags, shear: Floats) -> Floats:
    """Table 6-7. `steel_excess` is (ρ − ρ′) / ρ_bal."""
    return _interpolated(np.array(_BEAMS), conforming, _between(steel_excess, (0.0, 0.5)), shear)


def column_parameters(axial_ratio: Floats, conforming: Flags, shear: Floats) -> Floats:
    """Table 6-8. `axial_ratio` is P / (Ag fc)."""
    return _interpolated(np.array(_COLUMNS), conforming, _between(axial_ratio, (0.1, 0.4)), shear)


def wall_parameters(axial_ratio: Floats, confined: Flags, shear: Floats) -> Floats:
    """Table 6-18, for a wall with equal steel at both ends."""
    return _interpolated(np.array(_WALLS), confined, _between(axial_ratio, (0.1, 0.25)), shear)


def _between(value: Floats, limits: tuple[float, float]) -> Floats:
    return np.asarray(np.interp(value, limits, (0.0, 1.0)))


def _interpolated(table: Floats, detailed: Flags, first: Floats, shear: Floats) -> Floats:
    second = _between(shear, _SHEAR_LIMITS)
    weights = np.stack([1 - first, first]), np.stack([1 - second, second])
    return np.asarray(np.einsum("nijp,in,jn->np", table[detailed.astype(int)], *weights))
