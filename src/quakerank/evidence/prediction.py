"""Applying a fitted model: each building's group and state probabilities, and the damage of a whole stock."""

from collections.abc import Mapping, Sequence

import numpy as np
import polars as pl
from numpy.typing import ArrayLike, NDArray

from quakerank.evidence.model import FittedModel, Group
from quakerank.evidence.variables import variable_values
from quakerank.inventory.damage_states import central_ratios
from quakerank.inventory.model import Inventory

Floats = NDArray[np.float64]


def log_weights(scores: Floats, centroids: Floats, priors: Floats) -> Floats:
    """The logarithm of each group's posterior probability, up to a constant for each building."""
    return np.asarray(scores @ centroids.T - (centroids**2).sum(axis=1) / 2 + np.log(priors))


def group_probabilities(model: FittedModel, inventory: Inventory) -> Floats:
    """One row per building and one column per group of `model.groups`. NaN where a variable is unknown."""
    values = np.column_stack([column.to_numpy() for column in variable_values(inventory, model.variables)])
    coefficients = np.array([[f.coefficients[name] for f in model.functions] for name in model.variables])
    scores = values @ coefficients + [function.constant for function in model.functions]
    centroids, priors = np.array([g.centroid for g in model.groups]), np.array([g.prior for g in model.groups])
    logs = log_weights(scores, centroids, priors)
    weights = np.exp(logs - logs.max(axis=1, keepdims=True))
    return np.asarray(weights / weights.sum(axis=1, keepdims=True))


def spread_over_states(groups: Sequence[Group], by_group: ArrayLike) -> dict[str, Floats]:
    """Shares by group as shares by state. A group of several states is divided as its fitted buildings were."""
    states = central_ratios([state for group in groups for state in group.states])
    counts: list[Mapping[str, int]] = [{str(state): n for state, n in group.states.items()} for group in groups]
    make_up = np.array([[count.get(state, 0) / sum(count.values()) for state in states] for count in counts])
    return dict(zip(states, (np.asarray(by_group, dtype=float) @ make_up).T, strict=True))


def state_probabilities(model: FittedModel, inventory: Inventory, *, classify: bool = False) -> pl.DataFrame:
    """`p_<state>` for each of `model.states`, null where a variable is unknown.

    With `classify` a building goes wholly to its likeliest group, as in Askan and Yucemen (2010) Table 8.
    """
    probabilities = group_probabilities(model, inventory)
    if classify:
        likeliest = np.eye(len(model.groups))[np.nan_to_num(probabilities).argmax(axis=1)]
        probabilities = np.where(np.isnan(probabilities), np.nan, likeliest)
    states = spread_over_states(model.groups, probabilities)
    return pl.DataFrame({f"p_{state}": column for state, column in states.items()}, nan_to_null=True)


def stock_shares(model: FittedModel, inventory: Inventory) -> dict[str, float]:
    """Askan and Yucemen (2010) Table 9: the share of buildings classed in each state. Empty if none can be classed.

    A row counts `number` times. `damage_states.mean_damage_ratio` of the result is their Table 10.
    """
    classed = state_probabilities(model, inventory, classify=True)
    number = inventory.table.get_column("number", default=pl.repeat(1.0, len(inventory), eager=True)).fill_null(1)
    total = float(number.filter(classed.to_series().is_not_null()).sum())
    return {p.name.removeprefix("p_"): float((p * number).sum()) / total for p in classed} if total else {}
