"""The fewest whole steps of wall that pass a test, for many buildings at once. It knows nothing of the test."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from quakerank.inventory.remarks import Array, Index, Mask

# Whether these rows pass with these steps, which are by direction and row.
Test = Callable[[Index, Index], Mask]


@dataclass(frozen=True, eq=False)
class Path:
    """How a total is split: to the weaker direction until both are level, then to both, and never above `most`."""

    # Once both are level, x takes `share` of the total plus `offset`.
    share: Array
    offset: Array
    most: Index

    def at(self, rows: Index, total: Index) -> Index:
        most = self.most[rows]
        level = np.rint(self.share[rows] * total + self.offset[rows])
        x = np.clip(level, np.maximum(total - most, 0), np.minimum(total, most)).astype(np.intp)
        return np.stack((x, total - x))

    @property
    def knee(self) -> Index:
        """The total at which the first direction is full."""
        full = np.minimum((self.most - self.offset) / self.share, (self.most + self.offset) / (1 - self.share))
        return np.asarray(np.clip(np.ceil(full), self.most, 2 * self.most), dtype=np.intp)


def fewest_steps(passes: Test, path: Path) -> tuple[Index, Mask]:
    """Steps by direction and row, and the rows for which any were found. Every row fails with none.

    What is found has passed the test, and fails it with one step less, or with none, in either direction.
    """
    steps = np.stack((path.most, path.most))
    found = np.zeros(len(path.most), dtype=bool)
    for end in (path.knee, 2 * path.most):
        rows = np.flatnonzero(~found)
        rows = rows[_tested(passes, rows, path.at(rows, end[rows]))]
        steps[:, rows] = path.at(rows, _least(passes, path.at, rows, end[rows]))
        found[rows] = True
    # A first wall can lower its direction's score, so a building may pass only while one direction has none.
    for alone in np.eye(2, dtype=np.intp):
        rows = np.flatnonzero(~found)
        rows = rows[_tested(passes, rows, np.outer(alone, path.most[rows]))]
        steps[:, rows] = np.outer(alone, path.most[rows])
        found[rows] = True
    rows = np.flatnonzero(found)
    while len(rows):
        before = steps[:, rows]
        for direction in range(2):
            _trim(passes, steps, direction, rows)
        rows = rows[(steps[:, rows] != before).any(axis=0)]
    return steps, found


def _tested(passes: Test, rows: Index, steps: Index) -> Mask:
    return passes(rows, steps) if len(rows) else np.zeros(0, dtype=bool)


def _least(passes: Test, steps_at: Callable[[Index, Index], Index], rows: Index, high: Index) -> Index:
    """Bisection between none, which fails, and `high`, which passes."""
    low, high = np.zeros_like(high), high.copy()
    while len(unsettled := np.flatnonzero(high - low > 1)):
        middle = (low[unsettled] + high[unsettled]) // 2
        passed = passes(rows[unsettled], steps_at(rows[unsettled], middle))
        high[unsettled[passed]], low[unsettled[~passed]] = middle[passed], middle[~passed]
    return high


def _trim(passes: Test, steps: Index, direction: int, rows: Index) -> None:
    """Take from one direction all that it can spare."""

    def with_only(rows: Index, own: Index) -> Index:
        trial = steps[:, rows]
        trial[direction] = own
        return trial

    def cut(rows: Index, own: Index) -> Index:
        passed = _tested(passes, rows, with_only(rows, own))
        steps[direction, rows[passed]] = own[passed]
        return rows[passed]

    rows = rows[steps[direction, rows] > 0]
    cut(rows, np.zeros_like(rows))
    # Rounding leaves a step or two at most, so few rows come to the bisection.
    for _ in range(3):
        rows = rows[steps[direction, rows] > 1]
        rows = cut(rows, steps[direction, rows] - 1)
    steps[direction, rows] = _least(passes, with_only, rows, steps[direction, rows])
