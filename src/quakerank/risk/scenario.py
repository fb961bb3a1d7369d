"""Damage in one earthquake: each building's curves at its shaking."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from quakerank.hazard.fields import Field, Motion
from quakerank.hazard.intensity import relation_for, shifted
from quakerank.hazard.sites import NO_SITE
from quakerank.inventory.remarks import Array, Index, Mask, Remark
from quakerank.messages import Message
from quakerank.risk.damage_options import DamageOptions
from quakerank.risk.fragility import UNKNOWN, Curves, Residual, Tabulated, is_matrix
from quakerank.risk.vulnerability import Part

# Interpolating between equal intensities must not put a building past them.
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Scenario:
    """The buildings that can be estimated, with their shaking in the measures that their curves need."""

    parts: tuple[Part, ...]
    motions: Mapping[str, Motion]
    site: Index
    events: int
    damaged_states: int

    @property
    def has_shared_scatter(self) -> bool:
        return any(part.curves.demand_beta for part in self.parts) or any(m.sigma.any() for m in self.motions.values())

    def reached(self, event: int, residual: Residual = UNKNOWN) -> Array:
        """By building and state, the probability of reaching it. Zero for a building that is left out."""
        total = np.zeros((len(self.site), self.damaged_states))
        for part in self.parts:
            motion, sites = self.motions[part.curves.measure], self.site[part.rows]
            reached = part.curves.exceedance(motion.levels[sites, event], motion.sigma[sites], residual)
            total[part.rows] += np.reshape(part.weight, (-1, 1)) * reached
        return total

    def expected(self) -> Array:
        return np.asarray(sum(self.reached(event) for event in range(self.events)) / self.events)


def at_buildings(by_site: Array, site: Index) -> Array:
    """Values by site as values by building, NaN where a building has no site."""
    return np.append(by_site, np.nan)[np.where(site == NO_SITE, len(by_site), site)]


def conversion_remark(mask: Mask, given: str, needed: str, options: DamageOptions) -> Remark:
    relation = Message(f"damage.conversion.{relation_for(given, needed, options.conversion)}")
    return Remark(mask, Message("damage.assumed.converted", given=given, needed=needed, relation=relation))


def conversions_used(field: Field, measure: str, users: Mask, options: DamageOptions) -> Iterator[Remark]:
    for given, served in field.sources_of(measure, options.conversion):
        if given != measure:
            yield conversion_remark(
                users & (at_buildings(served.astype(float), field.site) == 1), given, measure, options
            )


def beyond_curves(
    parts: tuple[Part, ...], levels: Mapping[str, Array], options: DamageOptions
) -> tuple[list[Remark], list[Remark]]:
    """The buildings whose shaking lies outside their curves: those that are left out, and those that are kept."""
    masks: dict[tuple[bool, Message], Mask] = {}
    for part in parts:
        level, (low, high) = levels[part.curves.measure], part.curves.span
        mine = level[part.rows]
        first, last = _ends(part.curves)
        for side, past_end, far in (("below", mine < first, mine < low), ("above", mine > last, mine > high)):
            for outside, leave_out in ((far, options.beyond_matrix == "leave_out"), (past_end & ~far, False)):
                if outside.any():
                    key = _beyond(part.curves, side, leave_out)
                    masks.setdefault(key, np.zeros(len(level), dtype=bool))[part.rows[outside]] = True
    remarks = [(left_out, Remark(mask, message)) for (left_out, message), mask in masks.items()]
    return [remark for left_out, remark in remarks if left_out], [
        remark for left_out, remark in remarks if not left_out
    ]


def tails_beyond_curves(scenario: Scenario) -> Remark:
    """The buildings whose mean shaking is within flat-ended curves, but not an event of it, or two sigmas of it."""
    mask = np.zeros(len(scenario.site), dtype=bool)
    extremes = {
        measure: (
            shifted(motion.levels.min(axis=1), measure, -2 * motion.sigma),
            motion.levels.mean(axis=1),
            shifted(motion.levels.max(axis=1), measure, 2 * motion.sigma),
        )
        for measure, motion in scenario.motions.items()
    }
    for part in (part for part in scenario.parts if isinstance(part.curves, Tabulated) or part.curves.held):
        weakest, mean, strongest = (each[scenario.site[part.rows]] for each in extremes[part.curves.measure])
        low, high = _ends(part.curves)
        mask[part.rows] |= (mean <= high) & (strongest > high) | is_matrix(part.curves) & (mean >= low) & (
            weakest < low
        )
    return Remark(mask, Message("damage.assumed.tails"))


def _ends(curves: Curves) -> tuple[float, float]:
    """The levels beyond which the curves say nothing new. A matrix's `span` reaches half a degree further."""
    if not is_matrix(curves):
        return curves.span
    degrees = curves.sample_levels()
    return degrees[0] - _ROUNDING, degrees[-1] + _ROUNDING


def _beyond(curves: Curves, side: str, left_out: bool) -> tuple[bool, Message]:
    if is_matrix(curves):
        degree = curves.sample_levels()[0 if side == "below" else -1]
        return left_out, Message(f"damage.{'gap' if left_out else 'assumed'}.{side}_matrix", degree=degree)
    return False, Message(f"damage.assumed.{side}_curves")
