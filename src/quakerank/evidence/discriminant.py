"""Fisher's canonical discriminant analysis, with the conventions of Klecka (1980) that Askan and Yucemen follow."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import chdtrc

from quakerank.evidence.prediction import Floats, log_weights
from quakerank.messages import InputError

Labels = NDArray[np.intp]
# The least within-group variance that any unit combination of standardised variables may have.
_TOLERANCE = 1e-8


@dataclass(frozen=True)
class Analysis:
    """Matrices of coefficients have a row per variable and a column per function."""

    counts: Labels
    priors: Floats
    means: Floats
    # Turns deviations into uncorrelated ones of unit within-group variance.
    whitening: Floats
    coefficients: Floats
    constants: Floats
    standardised: Floats
    structure: Floats
    eigenvalues: Floats

    @property
    def centroids(self) -> Floats:
        return self.scores(self.means)

    def scores(self, values: Floats) -> Floats:
        return values @ self.coefficients + self.constants

    def log_weights(self, values: Floats) -> Floats:
        return log_weights(self.scores(values), self.centroids, self.priors)

    def bartlett_tests(self) -> tuple[Floats, Floats, Labels, Floats]:
        """Wilks' lambda, chi-square, degrees of freedom and p, each for a function together with all after it."""
        groups, variables = self.means.shape
        logs = np.cumsum(np.log1p(self.eigenvalues)[::-1])[::-1]
        chi_square = (self.counts.sum() - 1 - (variables + groups) / 2) * logs
        before = np.arange(len(logs))
        freedom = (variables - before) * (groups - 1 - before)
        return np.exp(-logs), chi_square, freedom, chdtrc(freedom, chi_square)


def fit(values: Floats, labels: Labels, names: Sequence[str], *, equal_priors: bool = True) -> Analysis:
    """`labels` number the groups from 0, and none is empty. `names` are for the error that names a useless variable."""
    counts = np.bincount(labels)
    means = _group_means(values, labels)
    deviations = values - means[labels]
    freedom = len(labels) - len(counts)
    spread = np.sqrt((deviations**2).sum(axis=0) / freedom)
    _check_spread(values, spread, names)
    standard = deviations / spread
    correlation = standard.T @ standard / freedom
    variances, axes = np.linalg.eigh(correlation)
    if variances[0] < _TOLERANCE:
        involved = [name for name, part in zip(names, axes[:, 0], strict=True) if abs(part) > 1e-3]
        raise InputError("evidence.collinear", variables=involved)
    whitening = axes / np.sqrt(variances) / spread[:, None]

    centre = values.mean(axis=0)
    between = np.sqrt(counts / freedom)[:, None] * (means - centre) @ whitening
    _, singular, directions = np.linalg.svd(between, full_matrices=False)
    kept = min(len(counts) - 1, len(names))
    coefficients = whitening @ directions[:kept].T
    coefficients *= np.where((means[-1] - means[0]) @ coefficients < 0, -1, 1)
    standardised = coefficients * spread[:, None]
    return Analysis(
        counts=counts,
        priors=np.full(len(counts), 1 / len(counts)) if equal_priors else counts / counts.sum(),
        means=means,
        whitening=whitening,
        coefficients=coefficients,
        constants=-centre @ coefficients,
        standardised=standardised,
        structure=correlation @ standardised,
        eigenvalues=singular[:kept] ** 2,
    )


def _check_spread(values: Floats, spread: Floats, names: Sequence[str]) -> None:
    for name, column, within in zip(names, values.T, spread, strict=True):
        if not np.isfinite(within):
            raise InputError("evidence.too_large", variable=name)
        if np.ptp(column) == 0:
            raise InputError("evidence.constant", variable=name, value=float(column[0]))
        if within <= 1e-12 * np.abs(column).max():
            raise InputError("evidence.constant_within", variable=name)


def left_out_log_weights(analysis: Analysis, values: Floats, labels: Labels) -> Floats:
    """Each building's log weights from a fit to all the others, with the priors kept.

    Leaving one building out changes the pooled covariance by a matrix of rank one, so Sherman and Morrison's formula
    gives every refit at once (Lachenbruch 1967).
    """
    freedom = len(labels) - len(analysis.counts)
    size = analysis.counts[labels]
    gain = size / (size - 1)
    own = (values - analysis.means[labels]) @ analysis.whitening
    length = (own**2).sum(axis=1)
    remaining = freedom - gain * length
    alone = remaining < _TOLERANCE * freedom
    correction = gain / np.where(alone, 1, remaining)
    logs = np.empty((len(labels), len(analysis.counts)))
    for group, mean in enumerate(analysis.means):
        offset = np.where((labels == group)[:, None], gain[:, None] * own, (values - mean) @ analysis.whitening)
        distance = (offset**2).sum(axis=1) + correction * (offset * own).sum(axis=1) ** 2
        logs[:, group] = np.log(analysis.priors[group]) - distance * (freedom - 1) / freedom / 2
    for row in np.flatnonzero(alone).tolist():
        logs[row] = np.log(analysis.priors) - _distances_without(row, values, labels) / 2
    return logs


def _distances_without(row: int, values: Floats, labels: Labels) -> Floats:
    """Where one building alone varies along some direction, its refit has to do without that direction."""
    scaled = values / values.std(axis=0)
    others, groups = np.delete(scaled, row, axis=0), np.delete(labels, row)
    means = _group_means(others, groups)
    deviations, offsets = others - means[groups], scaled[row] - means
    inverse = np.linalg.pinv(deviations.T @ deviations / (len(groups) - len(means)), rtol=_TOLERANCE, hermitian=True)
    return np.asarray((offsets @ inverse * offsets).sum(axis=1))


def _group_means(values: Floats, labels: Labels) -> Floats:
    return np.array([values[labels == group].mean(axis=0) for group in range(labels.max() + 1)])


def classification_table(labels: Labels, logs: Floats) -> Labels:
    """Rows are observed groups, and columns the likeliest ones."""
    groups = logs.shape[1]
    return np.bincount(labels * groups + logs.argmax(axis=1), minlength=groups**2).reshape(groups, groups)
