"""Models from observed damage: a matrix by counting, or lognormal fragility by maximum likelihood."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from quakerank.hazard.fields import Field
from quakerank.hazard.intensity import MMI, PGA, PGV, measure_named
from quakerank.inventory.columns import DAMAGE_STATES
from quakerank.inventory.model import Inventory
from quakerank.inventory.remarks import Array, Index, Mask, concerned
from quakerank.messages import InputError, Message
from quakerank.risk.damage_options import DamageOptions
from quakerank.risk.fragility import Lognormal
from quakerank.risk.library import SingleFragility
from quakerank.risk.matrices import counted
from quakerank.risk.matrix_model import MatrixModel, compliance
from quakerank.risk.scenario import at_buildings
from quakerank.risk.vulnerability import building_counts, not_concrete, rejected

FEW_BUILDINGS = 20
# A beta outside these says that shaking sorts the states perfectly, or not at all.
BETA_RANGE = (0.02, 10.0)
_SEVERE = DAMAGE_STATES.index("severe")


@dataclass(frozen=True, eq=False)
class Survey:
    """The buildings whose damage and shaking are both known."""

    used: Mask
    levels: Array
    states: Index
    buildings: Array
    warnings: tuple[Message, ...]


def survey_of(inventory: Inventory, field: Field, measure: str, options: DamageOptions) -> Survey:
    if inventory.unmapped_damage:
        raise InputError("damage.fit.unmapped", file=inventory.name, codes=list(inventory.unmapped_damage[:8]))
    if "damage" not in inventory.table:
        raise InputError("damage.fit.no_damage", file=inventory.name)
    levels = at_buildings(field.motion(measure, options.conversion).levels.mean(axis=1), field.site)
    states = inventory.table["damage"].to_physical().cast(int).fill_null(-1).to_numpy()
    buildings = building_counts(inventory)
    used = (states >= 0) & (levels > 0) & (buildings > 0) & ~rejected(inventory, "number")
    used &= ~concerned(not_concrete(inventory), len(inventory))
    if not used.any():
        raise InputError("damage.fit.no_damage", file=inventory.name)
    warnings = () if used.all() else (Message("damage.fit.unused", count=int((~used).sum())),)
    return Survey(used, levels[used], states[used], buildings[used], warnings)


def fitted_matrices(inventory: Inventory, field: Field, options: DamageOptions) -> MatrixModel:
    """Compliant buildings get a matrix of their own, where the survey has both kinds."""
    survey = survey_of(inventory, field, MMI, options)
    compliant = compliance(inventory, options.compliant_from)[0][survey.used]
    only_compliant = bool(compliant.all())
    compliant &= not only_compliant
    general, of_compliant = (
        counted(survey.levels[kind], survey.states[kind], survey.buildings[kind]) for kind in (~compliant, compliant)
    )
    thin = {degree for each in (general, of_compliant) for degree in each if each[degree].count < FEW_BUILDINGS}
    warnings = [Message("damage.fit.thin_columns", degrees=sorted(thin), few=FEW_BUILDINGS)] if thin else []
    if only_compliant:
        warnings.append(Message("damage.fit.only_compliant"))
    label = Message("damage.model.fitted_matrix", count=survey.buildings.sum())
    return MatrixModel(label, general, of_compliant, options.compliant_from, (*survey.warnings, *warnings))


def fitted_fragility(inventory: Inventory, field: Field, options: DamageOptions) -> SingleFragility:
    """Where no collapse was recorded, `severe` is the last state and takes in collapse."""
    measure = next(name for name in (PGA, PGV, MMI, *field.motions) if name in field.motions)
    measure = measure_named(options.fit_measure or measure)
    survey = survey_of(inventory, field, measure, options)
    if survey.states.min() > 0 or survey.states.max() < _SEVERE:
        raise InputError("damage.fit.states_missing", file=inventory.name)
    if survey.levels.max() < 1.001 * survey.levels.min():
        raise InputError("damage.fit.one_level", file=inventory.name)
    fit = ordered_probit(np.log(survey.levels), survey.states, survey.buildings)
    if not 1 / BETA_RANGE[1] < fit.slope < 1 / BETA_RANGE[0]:
        key = "damage.fit.separated" if fit.slope > 1 else "damage.fit.no_trend"
        raise InputError(key, file=inventory.name, measure=measure)
    medians, beta = np.exp(fit.thresholds / fit.slope)[None], 1 / fit.slope
    span = (float(survey.levels.min()), float(survey.levels.max()))
    weak = [Message("damage.fit.weak_trend", measure=measure)] if fit.slope < 1.96 * fit.slope_error else []
    return SingleFragility(
        Message("damage.model.fitted_fragility", count=survey.buildings.sum()),
        DAMAGE_STATES[: medians.size + 1],
        Lognormal(measure, medians, np.full_like(medians, beta), span=span),
        (*survey.warnings, *weak),
    )


@dataclass(frozen=True, eq=False)
class Probit:
    """P(state ≥ k) = Φ(slope · x − thresholds[k − 1])."""

    slope: float
    thresholds: Array
    slope_error: float


def ordered_probit(x: Array, states: Index, weights: Array) -> Probit:
    """Maximum likelihood, with one slope for all states. A state that nobody was in shares the next one's threshold."""
    from scipy.optimize import minimize

    seen, rank = np.unique(states, return_inverse=True)
    share = weights / weights.sum()
    centre = share @ x
    x = x - centre

    def cost(parameters: Array) -> tuple[float, Array]:
        """The mean negative log-likelihood and its gradient. Thresholds are sums of steps, which keeps their order."""
        edges = np.concatenate(([-np.inf], np.cumsum(parameters[1:]), [np.inf]))
        upper, lower = parameters[0] * x - edges[rank], parameters[0] * x - edges[rank + 1]
        # Taken in the nearer tail, where the difference keeps its digits.
        likelihood = np.where(lower > 0, ndtr(-lower) - ndtr(-upper), ndtr(upper) - ndtr(lower)) + 1e-300
        above, below = (share * np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi) / likelihood for z in (upper, lower))
        by_edge = np.bincount(rank, above)[1:] - np.bincount(rank, below)[:-1]
        return -share @ np.log(likelihood), np.append((below - above) @ x, np.cumsum(by_edge[::-1])[::-1])

    start = np.append(0, np.diff(ndtri(np.cumsum(np.bincount(rank, share))[:-1]), prepend=0))
    bounds = [(None, 2 / BETA_RANGE[0]), (None, None), *[(1e-9, None)] * (len(seen) - 2)]
    best = minimize(cost, start, jac=True, bounds=bounds, options={"ftol": 1e-15, "gtol": 1e-10}).x
    curvature = np.array([(cost(best + step)[1] - cost(best)[1]) / 1e-6 for step in 1e-6 * np.eye(len(best))])
    error = np.sqrt(abs(np.linalg.pinv(curvature * weights.sum())[0, 0]))
    thresholds = (np.cumsum(best[1:]) + best[0] * centre)[np.searchsorted(seen, np.arange(1, seen[-1] + 1)) - 1]
    # With no overlap between the states the likelihood has no maximum, wherever the search stopped.
    apart = all(x[rank < k].max() <= x[rank >= k].min() for k in range(1, len(seen)))
    return Probit(np.inf if apart else float(best[0]), thresholds, float(error))
