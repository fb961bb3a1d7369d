"""Fragility curves: the probability of reaching or passing each damage state, lognormal or in a table."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy.special import ndtr

from quakerank.hazard.intensity import MMI, shifted
from quakerank.inventory.remarks import Array, Index, Mask

_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(21)
_WEIGHTS = _WEIGHTS / _WEIGHTS.sum()
# MMI is reported in whole degrees, so a matrix's end column stands for half a degree more.
HALF_DEGREE = 0.5


@dataclass(frozen=True)
class Residual:
    """What is known of the uncertain part of the shaking: `correlation` of its variance is shared, and lies at `z`."""

    z: float = 0.0
    correlation: float = 0.0


UNKNOWN = Residual()


@dataclass(frozen=True, eq=False)
class Lognormal:
    """Medians and log standard deviations by state: one row for a whole class, or a row for each building."""

    measure: str
    medians: Array
    betas: Array
    # The part of each beta that stands for the earthquake, which buildings share, and not for the building.
    demand_beta: float = 0.0
    # The levels that the curves are meant for. Where `held`, as in NRML, they are flat outside them.
    span: tuple[float, float] = (0.0, np.inf)
    held: bool = False
    no_damage_limit: float = 0.0

    def take(self, positions: Index | Mask) -> "Lognormal":
        if len(self.medians) == 1:
            return self
        return replace(self, medians=self.medians[positions], betas=self.betas[positions])

    def raw(self, levels: Array, shift: Array | float = 0.0, betas: Array | None = None) -> Array:
        """The curves as stated, crossings and all."""
        levels = np.clip(levels, *self.span) if self.held else levels
        with np.errstate(divide="ignore"):
            excess = (np.log(levels) + shift)[:, None] - np.log(self.medians)
        # With no scatter left, a curve is a step.
        reached = ndtr(excess / np.maximum(self.betas if betas is None else betas, 1e-12))
        return np.asarray(reached * (levels > self.no_damage_limit)[:, None])

    def exceedance(self, levels: Array, sigma: Array | float = 0.0, residual: Residual = UNKNOWN) -> Array:
        if self.measure == MMI or self.held or self.no_damage_limit:
            return _averaged(self.raw, self.measure, levels, sigma, residual)
        shared = residual.correlation * (np.square(sigma) + self.demand_beta**2)
        unknown = self.betas**2 + np.reshape(np.square(sigma) - shared, (-1, 1))
        return _ordered(self.raw(levels, np.sqrt(shared) * residual.z, np.sqrt(np.maximum(unknown, 0))))

    def sample_levels(self, count: int = 200) -> Array:
        """Levels that take every curve from about 0 to about 1, within the span that it is held to."""
        low, high = (self.medians * np.exp(-4 * self.betas)).min(), (self.medians * np.exp(4 * self.betas)).max()
        if self.held:
            low, high = np.clip((low, high), *self.span)
        return np.geomspace(low, high, count) if low < high else np.array([low / 2, low])


@dataclass(frozen=True, eq=False)
class Tabulated:
    """Probabilities by level and state, straight between the levels and flat beyond them."""

    measure: str
    levels: Array
    reached: Array
    kind: Literal["curves", "matrix"] = "curves"
    no_damage_limit: float = 0.0
    demand_beta: float = 0.0

    @property
    def span(self) -> tuple[float, float]:
        margin = HALF_DEGREE if self.kind == "matrix" else 0.0
        return float(self.levels[0] - margin), float(self.levels[-1] + margin)

    def take(self, positions: Index | Mask) -> "Tabulated":
        return self

    def raw(self, levels: Array) -> Array:
        reached = np.column_stack([np.interp(levels, self.levels, state) for state in self.reached.T])
        return np.asarray(reached * (levels >= self.no_damage_limit)[:, None])

    def exceedance(self, levels: Array, sigma: Array | float = 0.0, residual: Residual = UNKNOWN) -> Array:
        return _averaged(self.raw, self.measure, levels, sigma, residual)

    def sample_levels(self, count: int = 0) -> Array:
        return self.levels


Curves = Lognormal | Tabulated


def is_matrix(curves: Curves) -> bool:
    return isinstance(curves, Tabulated) and curves.kind == "matrix"


def _averaged(
    curves: Callable[[Array], Array], measure: str, levels: Array, sigma: Array | float, residual: Residual
) -> Array:
    """The mean over what is unknown of the shaking, by Gauss-Hermite quadrature."""
    known = np.sqrt(residual.correlation) * residual.z * sigma
    unknown = np.sqrt(1 - residual.correlation) * sigma
    nodes = zip(_NODES, _WEIGHTS, strict=True) if np.any(unknown) else [(0.0, 1.0)]
    return np.asarray(sum(w * _ordered(curves(shifted(levels, measure, known + z * unknown))) for z, w in nodes))


def _ordered(reached: Array) -> Array:
    """Where curves cross, the milder state's is raised to the graver one's, so that no damage is lost."""
    for state in range(reached.shape[1] - 1, 0, -1):
        np.maximum(reached[:, state - 1], reached[:, state], out=reached[:, state - 1])
    return reached


def crossing(curves: Curves) -> float:
    """By how much, at most, a graver state's curve lies above a milder one's."""
    return float(np.diff(curves.raw(curves.sample_levels())).max(initial=0))


def state_shares(reached: Array) -> Array:
    """From the probability of reaching each state to that of being in it, with no damage first."""
    edges = np.pad(np.clip(reached, 0, 1), ((0, 0), (1, 1)), constant_values=((0, 0), (1, 0)))
    return np.maximum(edges[:, :-1] - edges[:, 1:], 0)


def reached_from(shares: Array) -> Array:
    return np.minimum(np.cumsum(shares[:, :0:-1], axis=1)[:, ::-1], 1)
