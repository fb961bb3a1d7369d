"""Damage probability matrices (Askan and Yucemen 2010, section 2): counted, pooled and blended."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from quakerank.hazard.intensity import MMI
from quakerank.inventory.columns import DAMAGE_STATES
from quakerank.inventory.damage_states import FIVE_STATE_RATIOS
from quakerank.inventory.remarks import Array, Index
from quakerank.risk.fragility import Tabulated, reached_from


@dataclass(frozen=True)
class MatrixColumn:
    """The share of each of the five states at one intensity, and how many buildings were seen. Opinion has none."""

    shares: tuple[float, ...]
    count: float = 0.0

    @property
    def mean_damage_ratio(self) -> float:
        """Eq. 2, in percent."""
        return float(np.dot(self.shares, list(FIVE_STATE_RATIOS.values())))


Matrix = Mapping[int, MatrixColumn]


def counted(intensity: Array, state: Index, buildings: Array) -> Matrix:
    """Eq. 1, with each intensity rounded to its nearest degree."""
    degrees = np.floor(intensity + 0.5).astype(int)
    columns = {}
    for degree in np.unique(degrees[buildings > 0]):
        counts = np.bincount(state[degrees == degree], buildings[degrees == degree], len(DAMAGE_STATES))
        columns[int(degree)] = MatrixColumn(tuple((counts / counts.sum()).tolist()), float(counts.sum()))
    return columns


def pooled(matrices: Sequence[Matrix]) -> Matrix:
    """At each intensity, the mean weighted by the number of buildings (section 2.4)."""
    degrees = sorted({degree for matrix in matrices for degree in matrix})
    by_degree = {degree: [matrix[degree] for matrix in matrices if degree in matrix] for degree in degrees}
    return {degree: _mean(columns, [column.count for column in columns]) for degree, columns in by_degree.items()}


def blended(observed: Matrix, opinion: Matrix, expert_weight: float) -> Matrix:
    """Section 2.5. An intensity that only one side covers takes that side's column, as V does in Table 4."""
    if expert_weight in (0, 1):
        return opinion if expert_weight else observed
    both = {
        degree: MatrixColumn(_mean([observed[degree], opinion[degree]], [1 - expert_weight, expert_weight]).shares)
        for degree in observed.keys() & opinion.keys()
    }
    return dict(sorted({**opinion, **observed, **both}.items()))


def _mean(columns: Sequence[MatrixColumn], weights: Sequence[float]) -> MatrixColumn:
    shares = np.average([column.shares for column in columns], axis=0, weights=weights)
    return MatrixColumn(tuple(shares.tolist()), sum(column.count for column in columns))


def falling(matrix: Matrix) -> list[int]:
    """The intensities that do less damage than the one before."""
    steps = pairwise(sorted(matrix))
    return [high for low, high in steps if matrix[high].mean_damage_ratio < matrix[low].mean_damage_ratio - 1e-9]


def as_curves(matrix: Matrix) -> Tabulated:
    degrees = sorted(matrix)
    shares = np.array([matrix[degree].shares for degree in degrees])
    return Tabulated(MMI, np.array(degrees, dtype=float), reached_from(shares), "matrix")
