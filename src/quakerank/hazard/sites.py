"""Which site of a field or hazard file each building takes."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from quakerank.inventory.model import Inventory
from quakerank.inventory.remarks import Array, Index, Remark
from quakerank.messages import InputError, Message

EARTH_RADIUS = 6371.0
NO_SITE = -1


@dataclass(frozen=True)
class Places:
    """Longitudes and latitudes in degrees, NaN where unknown."""

    longitude: Array
    latitude: Array

    def __len__(self) -> int:
        return len(self.longitude)

    @property
    def unknown(self) -> Remark:
        return Remark(np.isnan(self.longitude + self.latitude), Message("damage.gap.no_coordinates"))

    def on_unit_sphere(self) -> Array:
        east, north = np.radians(self.longitude), np.radians(self.latitude)
        return np.column_stack((np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)))


def column_values(table: pl.DataFrame, name: str) -> Array:
    """A column of numbers, NaN where it is blank or absent."""
    return table[name].cast(pl.Float64).to_numpy() if name in table else np.full(table.height, np.nan)


def places_of(inventory: Inventory, *, required: bool = True) -> Places:
    places = Places(column_values(inventory.table, "longitude"), column_values(inventory.table, "latitude"))
    if required and places.unknown.mask.all():
        raise InputError("damage.no_coordinates", file=inventory.name)
    return places


def nearest_sites(buildings: Places, sites: Places, kilometres: float) -> tuple[Index, tuple[Remark, ...]]:
    """Each building's nearest site within the distance, and why the others have NO_SITE."""
    from scipy.spatial import KDTree

    known = ~buildings.unknown.mask
    chord, found = KDTree(sites.on_unit_sphere()).query(buildings.on_unit_sphere()[known])
    site = np.full(len(buildings), NO_SITE, dtype=np.intp)
    site[known] = np.where(2 * EARTH_RADIUS * np.arcsin(np.minimum(chord / 2, 1)) <= kilometres, found, NO_SITE)
    too_far = Remark(known & (site == NO_SITE), Message("damage.gap.far_from_sites", distance=kilometres))
    return site, (buildings.unknown, too_far)
