"""From an inventory, a model and shaking to each building's damage and loss."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from quakerank.hazard.curves import Hazard
from quakerank.hazard.fields import Field
from quakerank.hazard.sites import NO_SITE, column_values
from quakerank.inventory.model import Inventory
from quakerank.inventory.remarks import Array, Mask, Remark, concerned, gathered
from quakerank.messages import Message
from quakerank.risk.annual import annual_rates
from quakerank.risk.damage_options import DamageOptions
from quakerank.risk.fragility import state_shares
from quakerank.risk.scenario import Scenario, at_buildings, beyond_curves, conversions_used, tails_beyond_curves
from quakerank.risk.vulnerability import Consequences, Part, Vulnerability, consequences_of, rejected

Shaking = Field | Hazard


@dataclass(frozen=True, eq=False)
class Estimate:
    # A row for each building, null where it is left out: the shaking used, `p_<state>`, `mean_damage_ratio` (percent),
    # `loss`, `heavy_damage` (the probability of it) and `occupants_at_risk`. Under a hazard curve the last four are
    # means per year, and `rate_<state>` takes the place of the shaking.
    table: pl.DataFrame
    vulnerability: Vulnerability
    consequences: Consequences
    estimated: Mask
    # Why buildings are left out, and what was taken for granted of the others.
    gaps: tuple[Remark, ...]
    assumed: tuple[Remark, ...]
    # None under a hazard curve.
    scenario: Scenario | None

    @property
    def warnings(self) -> tuple[Message, ...]:
        return (*self.vulnerability.warnings, *self.consequences.warnings)


@dataclass(frozen=True, eq=False)
class _Outcome:
    columns: Mapping[str, Array]
    shares: Array
    # The share of each state in one earthquake, or its rate in a year.
    occurrence: Array
    gaps: Sequence[Remark]
    assumed: Sequence[Remark]
    scenario: Scenario | None = None


def estimate_with(
    vulnerability: Vulnerability, inventory: Inventory, shaking: Shaking, options: DamageOptions
) -> Estimate:
    consequences = consequences_of(vulnerability.states, options.ratios)
    uncounted = Remark(rejected(inventory, "number"), Message("damage.gap.lacks", column="number"))
    gaps = (*vulnerability.gaps, *shaking.gaps, uncounted)
    if isinstance(shaking, Field):
        outcome = _in_earthquake(vulnerability, shaking, gaps, options)
    else:
        outcome = _per_year(vulnerability, shaking, gaps, options)
    estimated = ~concerned(outcome.gaps, len(inventory))
    ratio = np.full(len(inventory), np.nan) if consequences.ratios is None else outcome.occurrence @ consequences.ratios
    heavy = outcome.occurrence @ consequences.heavy
    results = {
        **{f"p_{state}": share for state, share in zip(vulnerability.states, outcome.shares.T, strict=True)},
        "mean_damage_ratio": ratio,
        "loss": ratio / 100 * column_values(inventory.table, "replacement_cost"),
        "heavy_damage": heavy,
        "occupants_at_risk": heavy * column_values(inventory.table, "occupants"),
    }
    blanked = {name: np.where(estimated, values, np.nan) for name, values in results.items()}
    table = pl.DataFrame({**(vulnerability.details or {}), **outcome.columns, **blanked}, nan_to_null=True)
    assumed = gathered(Remark(mask & estimated, text) for mask, text in (*vulnerability.assumed, *outcome.assumed))
    return Estimate(table, vulnerability, consequences, estimated, gathered(outcome.gaps), assumed, outcome.scenario)


def parts_without(parts: Sequence[Part], gaps: Sequence[Remark], count: int) -> tuple[Part, ...]:
    kept = ~concerned(gaps, count)
    return tuple(part.among(kept) for part in parts if kept[part.rows].any())


def _in_earthquake(model: Vulnerability, field: Field, gaps: Sequence[Remark], options: DamageOptions) -> _Outcome:
    count = len(field.site)
    parts = parts_without(model.parts, gaps, count)
    users: dict[str, Mask] = {}
    for part in parts:
        users.setdefault(part.curves.measure, np.zeros(count, dtype=bool))[part.rows] = True
    motions = {measure: field.motion(measure, options.conversion, options.sigma) for measure in users}
    levels = {measure: at_buildings(motion.levels.mean(axis=1), field.site) for measure, motion in motions.items()}
    outside, assumed = beyond_curves(parts, levels, options)
    for measure, mask in users.items():
        outside.append(Remark(mask & np.isnan(levels[measure]) & (field.site != NO_SITE), _NO_SHAKING))
        assumed += conversions_used(field, measure, mask, options)
    scenario = Scenario(parts_without(parts, outside, count), motions, field.site, field.events, len(model.states) - 1)
    assumed.append(tails_beyond_curves(scenario))
    shares = state_shares(scenario.expected())
    columns = {measure.lower(): level for measure, level in levels.items()}
    return _Outcome(columns, shares, shares, (*gaps, *outside), assumed, scenario)


def _per_year(model: Vulnerability, hazard: Hazard, gaps: Sequence[Remark], options: DamageOptions) -> _Outcome:
    count = len(hazard.site)
    annual = annual_rates(parts_without(model.parts, gaps, count), hazard, len(model.states) - 1, options)
    rates = np.where(concerned(gaps, count)[:, None], np.nan, annual.rates)
    columns = {f"rate_{state}": rate for state, rate in zip(model.states[1:], rates.T, strict=True)}
    # Earthquakes arrive as a Poisson process, and a building is repaired after each.
    worst_state = state_shares(-np.expm1(-annual.rates * options.years))
    occurrence = np.pad(annual.rates - np.pad(annual.rates[:, 1:], ((0, 0), (0, 1))), ((0, 0), (1, 0)))
    return _Outcome(columns, worst_state, occurrence, gaps, (*hazard.assumed, *annual.assumed))


_NO_SHAKING = Message("damage.gap.no_shaking")
