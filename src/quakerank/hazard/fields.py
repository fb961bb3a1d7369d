"""One earthquake's shaking at each building: a single value, inventory columns, a grid, or simulated fields."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from quakerank.hazard.intensity import MMI, PGA, PGV, Conversion, converted, converted_sigma, relation_for
from quakerank.hazard.sites import NO_SITE, Places, column_values, nearest_sites
from quakerank.inventory.model import Inventory
from quakerank.inventory.remarks import Array, Index, Mask, Remark
from quakerank.messages import InputError, Message

_NO_VALUE = Message("damage.gap.no_shaking")


@dataclass(frozen=True)
class Motion:
    """One measure: its median by site and event, NaN where unknown, and its standard deviation by site."""

    levels: Array
    sigma: Array

    @classmethod
    def exact(cls, levels: Array) -> "Motion":
        return cls(levels.reshape(len(levels), -1), np.zeros(len(levels)))


@dataclass(frozen=True)
class Field:
    """`site` is each building's row in the motions. `gaps` say why a building has NO_SITE."""

    motions: Mapping[str, Motion]
    site: Index
    gaps: tuple[Remark, ...] = ()

    @property
    def events(self) -> int:
        return int(next(iter(self.motions.values())).levels.shape[1])

    def sources_of(self, measure: str, conversion: Conversion | None) -> list[tuple[str, Mask]]:
        """Which given measure serves at which sites: the measure itself first, then those that convert to it."""
        order = dict.fromkeys(name for name in (measure, MMI, PGA, PGV, *self.motions) if name in self.motions)
        usable = [name for name in order if name == measure or relation_for(name, measure, conversion)]
        if not usable:
            raise InputError("damage.no_conversion", given=list(self.motions), needed=measure)
        open_sites = np.ones(len(self.motions[usable[0]].levels), dtype=bool)
        sources = []
        for name in usable:
            served = open_sites & ~np.isnan(self.motions[name].levels[:, 0])
            open_sites &= ~served
            sources.append((name, served))
        return sources

    def motion(self, measure: str, conversion: Conversion | None, sigma: float = 0.0) -> Motion:
        """The shaking in one measure. `sigma`, in natural-log units, stands in where the source states none."""
        sources = self.sources_of(measure, conversion)
        shape = self.motions[sources[0][0]].levels.shape
        levels, spread = np.full(shape, np.nan), np.zeros(shape[0])
        for name, served in sources:
            given = self.motions[name]
            levels[served] = converted(given.levels[served], name, measure, conversion)
            spread[served] = converted_sigma(given.levels[served, 0], given.sigma[served], name, measure, conversion)
        if sigma and not spread.any():
            spread += sigma
            if measure == MMI:
                spread = converted_sigma(converted(levels[:, 0], MMI, PGA, conversion), spread, PGA, MMI, conversion)
        return Motion(levels, np.nan_to_num(spread))


def uniform_field(count: int, measure: str, level: float) -> Field:
    return Field({measure: Motion.exact(np.array([level]))}, np.zeros(count, dtype=np.intp))


def column_field(inventory: Inventory) -> Field | None:
    """The `mmi`, `pga` and `pgv` columns, if any holds a value."""
    columns = {measure: column_values(inventory.table, measure.lower()) for measure in (MMI, PGA, PGV)}
    motions = {measure: Motion.exact(levels) for measure, levels in columns.items() if not np.isnan(levels).all()}
    if not motions:
        return None
    blank = np.all([np.isnan(levels) for levels in columns.values()], axis=0)
    return Field(motions, np.where(blank, NO_SITE, np.arange(len(inventory))), (Remark(blank, _NO_VALUE),))


@dataclass(frozen=True)
class Grid:
    """Medians and standard deviations on a regular grid: rows from south to north, columns from west to east."""

    west: float
    east: float
    south: float
    north: float
    medians: Mapping[str, Array]
    sigmas: Mapping[str, Array]

    def at(self, places: Places) -> Field:
        """Bilinear interpolation between the four nodes about each building."""
        rows, columns = next(iter(self.medians.values())).shape
        # Longitudes count eastwards from the western edge, for grids that cross the 180th meridian.
        across = (places.longitude - self.west) % 360 / (self.east - self.west) * (columns - 1)
        up = (places.latitude - self.south) / (self.north - self.south) * (rows - 1)
        inside = (across <= columns - 1 + 1e-9) & (up >= 0) & (up <= rows - 1)
        across, up = across[inside], up[inside]
        column, row = np.minimum(across.astype(np.intp), columns - 2), np.minimum(up.astype(np.intp), rows - 2)
        across, up = across - column, up - row

        def sampled(nodes: Array) -> Array:
            south, north = (nodes[at, column] * (1 - across) + nodes[at, column + 1] * across for at in (row, row + 1))
            return np.asarray(south * (1 - up) + north * up)

        motions = {
            measure: Motion(
                sampled(nodes)[:, None], sampled(self.sigmas[measure]) if measure in self.sigmas else np.zeros(len(up))
            )
            for measure, nodes in self.medians.items()
        }
        edges = Message("damage.gap.outside_grid", west=self.west, east=self.east, south=self.south, north=self.north)
        gaps = (places.unknown, Remark(~inside & ~places.unknown.mask, edges))
        return Field(motions, np.where(inside, np.cumsum(inside) - 1, NO_SITE), gaps)


@dataclass(frozen=True)
class SiteFields:
    """Equally likely simulations of one earthquake: each measure by site and event, NaN at a site that has none."""

    sites: Places
    levels: Mapping[str, Array]

    def at(self, places: Places, kilometres: float) -> Field:
        site, gaps = nearest_sites(places, self.sites, kilometres)
        return Field({measure: Motion.exact(levels) for measure, levels in self.levels.items()}, site, gaps)
