"""The bilinear idealisation of a pushover curve: FEMA 356, as in Kalem (2010) Figure 1.4."""

from dataclasses import dataclass
from math import sqrt

import numpy as np
from numpy.typing import ArrayLike, NDArray

from quakerank.messages import InputError

Array = NDArray[np.float64]

FEWEST_POINTS = 3
SECANT_SHARE = 0.6
# A curve that encloses less than this much more area than its chord is a straight line.
_STRAIGHT = 0.01


@dataclass(frozen=True)
class Bilinear:
    """Two lines, in the units of the curve. `failed` is false where the curve merely ends at its ultimate point."""

    yield_displacement: float
    yield_shear: float
    ultimate_displacement: float
    ultimate_shear: float
    initial_stiffness: float
    failed: bool

    @property
    def effective_stiffness(self) -> float:
        return self.yield_shear / self.yield_displacement

    def effective_period(self, elastic_period: float) -> float:
        """Te = Ti √(Ki / Ke), Kalem (2010) Eq. 1.30."""
        return elastic_period * sqrt(self.initial_stiffness / self.effective_stiffness)


def idealise(
    displacement: ArrayLike, shear: ArrayLike, *, strength_loss: float = 0.2, failed: bool = False
) -> Bilinear:
    """Fit a curve that starts at the origin and never moves backwards (see `cleaning`).

    The first line meets the curve at 0.6 Vy, the second ends on it at the ultimate point, the areas are equal, and Vy
    does not exceed the peak. The ultimate point is where `strength_loss` of the peak is gone, or else the last one.
    `failed` says that the last point is a failure: a straight curve is then brittle, and yields where it fails.
    """
    d, v = np.asarray(displacement, dtype=float), np.asarray(shear, dtype=float)
    if len(d) < FEWEST_POINTS - failed:
        raise InputError("capacity.curve.few_points", count=len(d), fewest=FEWEST_POINTS)
    if not (v[d > 0] > 0).any():
        raise InputError("capacity.curve.no_push")
    d, v, lost_strength = _up_to_ultimate(d, v, strength_loss)
    if d[-1] <= 0 or v[-1] <= 0:
        raise InputError("capacity.curve.no_push")
    failed = failed or lost_strength
    area = float(np.trapezoid(v, d))
    if area > (1 + _STRAIGHT) * v[-1] * d[-1] / 2:
        yield_shear = _balancing_shear(d, v, area)
        yield_displacement = min(_yield_displacement(d, v, np.array([yield_shear]))[0], d[-1])
    elif failed:
        yield_displacement, yield_shear = d[-1], v[-1]
    else:
        raise InputError("capacity.curve.no_yield")
    if yield_displacement <= 0:
        raise InputError("capacity.curve.no_elastic_part")
    # Read a little way up the curve, because the first step of an export is mostly rounding.
    early = np.array([0.05 * v.max()])
    initial = early[0] / (_first_reached(d, v, early)[0] or np.inf)
    stiffness = max(initial, yield_shear / yield_displacement)
    return Bilinear(float(yield_displacement), float(yield_shear), float(d[-1]), float(v[-1]), float(stiffness), failed)


def _up_to_ultimate(d: Array, v: Array, strength_loss: float) -> tuple[Array, Array, bool]:
    strongest = np.maximum.accumulate(v)
    floor = (1 - strength_loss) * strongest
    # A dip early in the push is noise or a cracked partition, not the building's failure.
    lost = np.flatnonzero((v <= floor * (1 + 1e-9)) & (strongest >= v.max() / 2))
    if lost.size:
        last = lost[0]
        share = min((v[last - 1] - floor[last]) / (v[last - 1] - v[last]), 1.0)
        d = np.append(d[:last], d[last - 1] + share * (d[last] - d[last - 1]))
        v = np.append(v[:last], floor[last])
    # A sheer drop ends the curve at its top: the fall takes no displacement, so it is no post-yield slope.
    at_end = np.flatnonzero(d >= d[-1] * (1 - 1e-9))
    top = at_end[np.argmax(v[at_end])] + 1
    return d[:top], v[:top], bool(lost.size)


def _first_reached(d: Array, v: Array, shears: Array) -> Array:
    """The displacement at which the curve first carries each shear."""
    after = np.searchsorted(np.maximum.accumulate(v), shears).clip(1, len(v) - 1)
    rise = v[after] - v[after - 1]
    share = np.divide(shears - v[after - 1], rise, out=np.zeros_like(shears), where=rise > 0)
    return np.asarray(d[after - 1] + share * (d[after] - d[after - 1]))


def _yield_displacement(d: Array, v: Array, yield_shears: Array) -> Array:
    return _first_reached(d, v, SECANT_SHARE * yield_shears) / SECANT_SHARE


def _balancing_shear(d: Array, v: Array, area: float) -> float:
    """The lowest Vy that balances the areas. The usual fixed-point iteration can cycle, so the root is bracketed."""
    low, high = 0.0, float(v.max())
    for _ in range(6):
        trials = np.linspace(low, high, 101)
        enclosed = (trials * d[-1] + v[-1] * (d[-1] - _yield_displacement(d, v, trials))) / 2
        enough = np.flatnonzero(enclosed[1:] >= area)
        if not enough.size:
            break
        low, high = trials[enough[0]], trials[enough[0] + 1]
    return float(high)
