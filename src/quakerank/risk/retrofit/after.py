"""Damage after the work: a building made g times as strong takes the damage that 1/g of the shaking did before."""

from dataclasses import dataclass

import numpy as np

from quakerank.hazard.curves import Hazard
from quakerank.hazard.intensity import MMI, PGA, Conversion, converted
from quakerank.inventory.model import Inventory
from quakerank.inventory.remarks import Array, Mask
from quakerank.risk.estimate import Estimate, Shaking
from quakerank.risk.fragility import Tabulated
from quakerank.risk.retrofit.needs import Needs
from quakerank.risk.scenario import Scenario
from quakerank.risk.vulnerability import DamageModel, Part, Vulnerability


@dataclass(frozen=True, eq=False)
class Gain:
    """The factor g of each building, never below 1."""

    factor: Array
    # Of the buildings that get walls: those whose g the damage model checked, and those that have only their score's.
    checked: Mask
    by_score_alone: Mask

    @property
    def unmoved(self) -> Mask:
        """The buildings whose walls leave the model's resistance no higher."""
        return self.checked & (self.factor <= 1)


def gain_of_work(inventory: Inventory, needs: Needs, walled: Mask, model: DamageModel, before: Vulnerability) -> Gain:
    """The lesser of the score's gain and the model's own, where the model reads the walls of the `walled` buildings.

    The model's medians are proportional to its resistance, so dividing the shaking by the rise in that resistance gives
    the damage of the model run on the strengthened rows.
    """
    own = np.full(len(inventory), np.nan)
    if (
        before.resistance is not None
        and (after := model.applied_to(needs.strengthened(inventory)).resistance) is not None
    ):
        own[walled] = (after / before.resistance)[walled]
    checked = ~np.isnan(own)
    return Gain(np.maximum(np.fmin(needs.gain, own), 1.0), checked, walled & ~checked)


def felt(levels: Array, measure: str, gain: Array, conversion: Conversion | None) -> Array:
    """The shaking that does to the building as it was what `levels` does to it once strengthened."""
    if measure != MMI:
        return levels / gain
    return converted(converted(levels, MMI, PGA, conversion) / gain, PGA, MMI, conversion)


def damage_after(
    before: Estimate, shaking: Shaking, gain: Array, work: Mask, conversion: Conversion | None
) -> tuple[Array, Array]:
    """The mean damage ratio, in percent, and the probability of heavy damage; per year under a hazard curve."""
    rows = work & before.estimated
    reached = np.zeros((len(gain), len(before.vulnerability.states) - 1))
    for part in (part.among(rows) for part in before.vulnerability.parts if rows[part.rows].any()):
        if isinstance(shaking, Hazard):
            found = _per_year(part, shaking, gain[part.rows], conversion)
        else:
            assert before.scenario is not None
            found = _in_earthquake(part, before.scenario, gain[part.rows], conversion)
        reached[part.rows] += np.reshape(part.weight, (-1, 1)) * found
    ratios, heavy = before.consequences.ratios, before.consequences.heavy.astype(float)
    # Reaching a state adds the step from the state before it. With no earthquake in a year, there is no damage at all.
    intact = 0.0 if ratios is None or isinstance(shaking, Hazard) else ratios[0]
    steps = np.full(reached.shape[1], np.nan) if ratios is None else np.diff(ratios[1:], prepend=intact)
    return intact + reached @ steps, reached @ np.diff(heavy)


def _in_earthquake(part: Part, scenario: Scenario, gain: Array, conversion: Conversion | None) -> Array:
    measure, sites = part.curves.measure, scenario.site[part.rows]
    motion = scenario.motions[measure]
    events = (felt(motion.levels[sites, event], measure, gain, conversion) for event in range(scenario.events))
    return np.asarray(sum(part.curves.exceedance(levels, motion.sigma[sites]) for levels in events) / scenario.events)


def _per_year(part: Part, hazard: Hazard, gain: Array, conversion: Conversion | None) -> Array:
    curves = part.curves
    given = hazard.curves_for(curves.measure, conversion)
    sites, position = np.unique(hazard.site[part.rows], return_inverse=True)
    bands, within = given.bands(sites)
    # As in `annual`, shaking below a matrix's first column does no damage.
    weakest = curves.span[0] if isinstance(curves, Tabulated) and curves.kind == "matrix" else 0.0

    def rate(band: int) -> Array:
        level = converted(bands[band, None], given.measure, curves.measure, conversion)
        levels = felt(level, curves.measure, gain, conversion)
        return np.asarray(curves.exceedance(levels) * (within[position, band] * (levels >= weakest))[:, None])

    return np.asarray(sum(map(rate, range(len(bands)))))
