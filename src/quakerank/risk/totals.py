"""Totals over groups of buildings, each with a 90% interval.

Buildings are independent only once the shaking is known. So the mean and variance of a total are found for each
simulated event and each value of the residual that buildings share, and the interval is that of the mixture.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import polars as pl
from scipy.special import betaincinv, ndtri

from quakerank.hazard.sites import column_values
from quakerank.inventory.model import Inventory
from quakerank.inventory.remarks import Array, Index
from quakerank.inventory.result_table import free_name
from quakerank.risk.estimate import Estimate
from quakerank.risk.fragility import Residual, state_shares
from quakerank.risk.scenario import Scenario
from quakerank.risk.vulnerability import building_counts

QUANTILES = (0.05, 0.95)
MOST_GROUPS = 5000
# The shared residual is evaluated at these. They include the two quantiles, where a large stock's interval ends.
_NODES = np.arange(-5, 6) * ndtri(QUANTILES[1]) / 3
# A Fibonacci lattice pairs each shared residual with a quantile of the scatter that remains.
_SAMPLES, _LATTICE_STEP = 610, 377
# A beta distribution whose smaller shape is larger than this is taken as normal.
_NEARLY_NORMAL = 50


@dataclass(frozen=True, eq=False)
class _Quantity:
    """A sum over rows of `value` times `by_state` at the row's state."""

    value: Array
    by_state: Array


def totals(estimate: Estimate, inventory: Inventory, groups: pl.DataFrame | None, correlation: float) -> pl.DataFrame:
    """A row for each distinct row of `groups`, or one for all. Buildings that are left out count only in `left_out`."""
    keys, group = _grouped(groups, len(inventory))
    count, table = max(keys.height, 1), estimate.table
    everyone = building_counts(inventory)
    buildings = everyone * estimate.estimated
    cost, occupants = (
        np.where(estimate.estimated, column_values(inventory.table, name), np.nan)
        for name in ("replacement_cost", "occupants")
    )

    def summed(values: Array) -> Array:
        """NaN for a group in which no row has the value: unknown is not zero."""
        known = ~np.isnan(values)
        sums = np.bincount(group[known], values[known], count)
        return np.where(np.bincount(group[known], minlength=count) > 0, sums, np.nan)

    def result(name: str) -> Array:
        return column_values(table, name)

    columns = {"buildings": summed(buildings), "left_out": summed(everyone - buildings)}
    share = buildings / np.where(columns["buildings"] > 0, columns["buildings"], 1)[group]
    columns |= {f"n_{state}": summed(buildings * result(f"p_{state}")) for state in estimate.vulnerability.states}
    columns |= {"replacement_cost": summed(cost), "occupants": summed(occupants)}
    means = {
        "heavy_damage": summed(buildings * result("heavy_damage")),
        "mean_damage_ratio": summed(share * result("mean_damage_ratio")),
        "loss": summed(result("loss")),
        "occupants_at_risk": summed(result("occupants_at_risk")),
    }
    heavy, ratios = estimate.consequences.heavy.astype(float), estimate.consequences.ratios
    quantities = {"heavy_damage": _Quantity(buildings, heavy), "occupants_at_risk": _Quantity(occupants, heavy)}
    if ratios is not None:
        quantities |= {"mean_damage_ratio": _Quantity(share, ratios), "loss": _Quantity(cost, ratios / 100)}
    known = {name: each for name, each in quantities.items() if not np.isnan(means[name]).all()}
    scenario = estimate.scenario if has_intervals(estimate, count) else None
    bounds = _intervals(scenario, known, group, everyone, correlation) if scenario else {}
    for name, mean in means.items():
        columns[name] = mean
        if scenario:
            ends = bounds.get(name, np.zeros((2, count)))
            # The beta distribution gives a tiny number for what is really no damage at all.
            ends = np.where(np.isnan(mean), np.nan, np.where(ends < 1e-3 * mean, 0, ends))
            columns[f"{name}_low"], columns[f"{name}_high"] = ends
    named = {free_name(key.name, columns): key for key in keys}
    return pl.DataFrame({**named, **columns}, nan_to_null=True)


def has_intervals(estimate: Estimate, groups: int) -> bool:
    """A year's mean has none, and for very many groups they would take too long."""
    scenario = estimate.scenario
    return scenario is not None and (groups == 1 or (groups <= MOST_GROUPS and groups * scenario.events <= 1_000_000))


def _grouped(groups: pl.DataFrame | None, count: int) -> tuple[pl.DataFrame, Index]:
    if groups is None:
        return pl.DataFrame(), np.zeros(count, dtype=np.intp)
    keys = groups.unique().sort(groups.columns, nulls_last=True)
    numbered = keys.with_row_index(":group")
    found = groups.join(numbered, on=groups.columns, how="left", nulls_equal=True, maintain_order="left")
    return keys, found[":group"].to_numpy().astype(np.intp)


def _intervals(
    scenario: Scenario, quantities: Mapping[str, _Quantity], group: Index, buildings: Array, correlation: float
) -> dict[str, Array]:
    """For each quantity, its two quantiles by group."""
    nodes = _NODES if scenario.has_shared_scatter and correlation else np.zeros(1)
    values = {name: np.nan_to_num(quantity.value) for name, quantity in quantities.items()}
    # The buildings of one row split its value between them, and are damaged one by one.
    squares = {name: value**2 / np.maximum(buildings, 1) for name, value in values.items()}
    moments = {name: np.zeros((2, scenario.events, len(nodes), group.max() + 1)) for name in quantities}
    for event, node in np.ndindex(scenario.events, len(nodes)):
        shares = state_shares(scenario.reached(event, Residual(float(nodes[node]), correlation)))
        for name, quantity in quantities.items():
            mean = shares @ quantity.by_state
            variance = np.maximum(shares @ quantity.by_state**2 - mean**2, 0)
            moments[name][:, event, node] = [
                np.bincount(group, x) for x in (values[name] * mean, squares[name] * variance)
            ]
    return {
        name: _mixture_quantiles(moments[name], np.bincount(group, values[name]) * quantity.by_state.max())
        for name, quantity in quantities.items()
    }


def _mixture_quantiles(moments: Array, largest: Array) -> Array:
    """`moments`: mean and variance, by event, node and group."""
    _, events, nodes, groups = moments.shape
    if events == nodes == 1:
        return _beta_quantile(moments[0, 0, 0], moments[1, 0, 0], largest, np.array(QUANTILES)[:, None])
    per_event = -(-_SAMPLES // events)
    sample = np.arange(events * per_event)
    event = sample // per_event
    # With few samples to an event, the events take turns through the strata of the residual.
    stratum = (sample % per_event + (0.5 + event * _LATTICE_STEP / _SAMPLES) % 1) / per_event
    position = np.interp(ndtri(stratum), _NODES, np.arange(nodes)) if nodes > 1 else np.zeros(len(sample))
    before, after = np.floor(position).astype(int), np.ceil(position).astype(int)
    beyond = (position - before)[:, None]
    probability = ((sample * _LATTICE_STEP % _SAMPLES + 0.5) / _SAMPLES)[:, None]
    found = np.empty((2, groups))
    for start in range(0, groups, 1000):
        some = slice(start, start + 1000)
        mean, variance = moments[:, event, before, some] * (1 - beyond) + moments[:, event, after, some] * beyond
        found[:, some] = np.quantile(_beta_quantile(mean, variance, largest[some], probability), QUANTILES, axis=0)
    return found


def _beta_quantile(mean: Array, variance: Array, largest: Array, probability: Array) -> Array:
    """Of the beta distribution between zero and `largest` with these moments, which suits few buildings and many."""
    mean, variance, largest, probability = np.broadcast_arrays(mean, variance, largest, probability)
    found = np.clip(mean + np.sqrt(variance) * ndtri(probability), 0, largest)
    with np.errstate(divide="ignore", invalid="ignore"):
        concentration = np.maximum(mean * (largest - mean) / variance - 1, 1e-6)
        a, b = concentration * mean / largest, concentration * (1 - mean / largest)
    skewed = (variance > 1e-18 * largest**2) & (a > 0) & (b > 0) & (np.minimum(a, b) < _NEARLY_NORMAL)
    found[skewed] = largest[skewed] * betaincinv(a[skewed], b[skewed], probability[skewed])
    return np.asarray(found)
