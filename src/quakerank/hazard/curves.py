"""Hazard curves, and their division into narrow bands of shaking with an annual rate each."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from quakerank.hazard.intensity import Conversion, relation_for
from quakerank.hazard.sites import NO_SITE, Places, nearest_sites
from quakerank.inventory.remarks import Array, Index, Remark
from quakerank.messages import InputError, Message

# The widest band, in natural-log units. The midpoint rule then errs by about 0.1% on a hazard of slope 3.
BAND_WIDTH = 0.04


@dataclass(frozen=True)
class HazardCurves:
    """Annual rates of exceedance by site and level. A rate is infinite where the file gave a probability of 1."""

    measure: str
    sites: Places
    levels: Array
    rates: Array

    def bands(self, sites: Index) -> tuple[Array, Array]:
        """Each band's level, and by site the annual rate of shaking within it.

        A curve is a straight line between levels on logarithmic axes, and on linear axes where it falls to zero.
        Infinite rates say nothing, so counting starts after them. Shaking beyond the last level counts at that level.
        """
        rates = self.rates[sites]
        levels, within = [], []
        for step, (low, high) in enumerate(zip(self.levels[:-1], self.levels[1:], strict=True)):
            share = np.linspace(0, 1, int(np.ceil(np.log(high / low) / BAND_WIDTH)) + 1)
            start, end = (
                np.where(np.isfinite(rates[:, step]), rates[:, column], 0)[:, None] for column in (step, step + 1)
            )
            edges = np.where(end > 0, start ** (1 - share) * end**share, start * (1 - share))
            levels.append(low * (high / low) ** ((share[:-1] + share[1:]) / 2))
            within.append(np.maximum(-np.diff(edges), 0))
        return np.concatenate([*levels, self.levels[-1:]]), np.hstack([*within, rates[:, -1:]])

    def first_usable_level(self, sites: Index) -> Array:
        return np.asarray(self.levels[np.isfinite(self.rates[sites]).argmax(axis=1)])


@dataclass(frozen=True)
class Hazard:
    """One set of curves for each measure, all at the same sites. `site` is each building's row in them."""

    curves: Mapping[str, HazardCurves]
    site: Index
    gaps: tuple[Remark, ...] = ()
    assumed: tuple[Remark, ...] = ()

    def curves_for(self, measure: str, conversion: Conversion | None) -> HazardCurves:
        for name in (measure, *self.curves):
            if name in self.curves and (name == measure or relation_for(name, measure, conversion)):
                return self.curves[name]
        raise InputError("damage.no_conversion", given=list(self.curves), needed=measure)


def hazard_at(curves: Sequence[HazardCurves], places: Places, kilometres: float) -> Hazard:
    """Give each building its nearest site. A lone site also serves the buildings that have no coordinates."""
    site, gaps = nearest_sites(places, curves[0].sites, kilometres)
    assumed: tuple[Remark, ...] = ()
    if len(curves[0].sites) == 1:
        site[places.unknown.mask] = 0
        gaps, assumed = gaps[1:], (Remark(places.unknown.mask, Message("damage.assumed.only_site")),)
    unusable = np.any([np.isfinite(each.rates).sum(axis=1) < 2 for each in curves], axis=0)[site] & (site != NO_SITE)
    site[unusable] = NO_SITE
    gaps = (*gaps, Remark(unusable, Message("damage.gap.certain_hazard")))
    return Hazard({each.measure: each for each in curves}, site, gaps, assumed)
