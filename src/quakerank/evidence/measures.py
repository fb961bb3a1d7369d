"""How well a score orders buildings by damage. Tied buildings count as if they stood in random order."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from quakerank.evidence.prediction import Floats

Flags = NDArray[np.bool_]
Interval = tuple[float, float]
# Above this many buildings the bootstrap distribution is normal, and its variance is had without resampling.
MOST_RESAMPLED = 5_000
_CHUNK = 250
_Z_95 = 1.959964


@dataclass(frozen=True)
class Ranking:
    """The damaged and the other buildings at each distinct score, most dangerous first."""

    scores: Floats
    # Each building's place in `scores`.
    places: NDArray[np.intp]
    damaged: NDArray[np.intp]
    others: NDArray[np.intp]

    @property
    def auc(self) -> float:
        """The chance that a damaged building is ranked before an undamaged one."""
        return float(self.damaged @ _after(self.others) / self.damaged.sum() / self.others.sum())

    def roc(self) -> tuple[Floats, Floats]:
        """The shares flagged of the others and of the damaged, as the cut-off moves."""
        return _running_share(self.others), _running_share(self.damaged)

    def capture(self) -> tuple[Floats, Floats]:
        """The share of buildings inspected, and the share of the damaged ones found by then."""
        return _running_share(self.damaged + self.others), _running_share(self.damaged)

    def caught(self, inspected: float) -> float:
        return float(np.interp(inspected, *self.capture()))


def ranking(danger: Floats, damaged: Flags) -> Ranking:
    # Rounded, so that scores which are equal on paper tie.
    negated, places = np.unique(-danger.round(10), return_inverse=True)
    hits, others = (np.bincount(places[which], minlength=len(negated)) for which in (damaged, ~damaged))
    return Ranking(-negated, places, hits, others)


def _running_share(counts: NDArray[np.intp]) -> Floats:
    return np.asarray(np.concatenate(([0.0], np.cumsum(counts) / counts.sum())))


def _after(counts: NDArray[np.intp]) -> Floats:
    """How many stand after each place, with half of those at it."""
    return np.asarray(counts.sum(axis=-1, keepdims=True) - np.cumsum(counts, axis=-1) + counts / 2)


def resampled_aucs(ranked: Ranking, damaged: Flags, resamples: int, seed: int) -> Floats:
    """The AUC of each bootstrap sample, drawn within each class. The same buildings and seed give the same samples."""
    generator = np.random.default_rng(seed)
    width = len(ranked.scores)

    def drawn(places: NDArray[np.intp], rows: int) -> NDArray[np.intp]:
        cells = places[generator.integers(len(places), size=(rows, len(places)))] + width * np.arange(rows)[:, None]
        return np.bincount(cells.ravel(), minlength=rows * width).reshape(rows, width)

    hits, others = ranked.places[damaged], ranked.places[~damaged]
    chunks = (min(_CHUNK, resamples - done) for done in range(0, resamples, _CHUNK))
    wins = [(drawn(hits, rows) * _after(drawn(others, rows))).sum(axis=1) for rows in chunks]
    return np.asarray(np.concatenate(wins) / len(hits) / len(others))


def _placements(ranked: Ranking, damaged: Flags) -> Floats:
    """The share of the other class against which each building is rightly ordered (DeLong et al. 1988)."""
    of_damaged, of_others = _after(ranked.others) / ranked.others.sum(), 1 - _after(ranked.damaged) / damaged.sum()
    return np.asarray(np.where(damaged, of_damaged[ranked.places], of_others[ranked.places]))


@dataclass(frozen=True)
class Estimate:
    """An AUC, or the difference of two on the same buildings, with what gives its 95% interval."""

    value: float
    damaged: Flags
    # Bootstrap values, or above MOST_RESAMPLED buildings each building's placement.
    scatter: Floats

    def __sub__(self, other: "Estimate") -> "Estimate":
        return Estimate(self.value - other.value, self.damaged, self.scatter - other.scatter)

    @property
    def interval(self) -> Interval:
        if len(self.damaged) <= MOST_RESAMPLED:
            low, high = np.quantile(self.scatter, (0.025, 0.975))
            return float(low), float(high)
        variance = sum(self.scatter[which].var(ddof=1) / which.sum() for which in (self.damaged, ~self.damaged))
        reach = _Z_95 * float(np.sqrt(variance))
        return self.value - reach, min(self.value + reach, 1.0)


def estimate(ranked: Ranking, damaged: Flags, resamples: int, seed: int) -> Estimate:
    small = len(damaged) <= MOST_RESAMPLED
    scatter = resampled_aucs(ranked, damaged, resamples, seed) if small else _placements(ranked, damaged)
    return Estimate(ranked.auc, damaged, scatter)


@dataclass(frozen=True)
class Confusion:
    """Positive means flagged as damaged."""

    true_positive: int
    false_negative: int
    false_positive: int
    true_negative: int

    def rates(self) -> dict[str, float | None]:
        """Erdil and Ceylan (2019) Table 7: right among all buildings, those of high vulnerability, and the rest."""
        damaged, others = self.true_positive + self.false_negative, self.false_positive + self.true_negative
        parts = {
            "accuracy": (self.true_positive + self.true_negative, damaged + others),
            "high_rate": (self.true_positive, damaged),
            "low_rate": (self.true_negative, others),
        }
        return {name: right / total if total else None for name, (right, total) in parts.items()}


def confusion(flagged: Flags, damaged: Flags) -> Confusion:
    return Confusion(*(int((a & b).sum()) for a in (damaged, ~damaged) for b in (flagged, ~flagged)))
