"""The reliability model of Askan and Yucemen (2010), section 3: lognormal resistance against lognormal force."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from quakerank.hazard.intensity import PGA
from quakerank.hazard.options import DemandOptions
from quakerank.hazard.site import soil_step
from quakerank.hazard.sites import column_values
from quakerank.hazard.tec2007 import spectrum_coefficient
from quakerank.inventory.damage_states import FOUR_STATE_RATIOS
from quakerank.inventory.derived import DIRECTIONS, completed
from quakerank.inventory.formula import value
from quakerank.inventory.model import Inventory
from quakerank.inventory.remarks import Array, Remark, concerned
from quakerank.inventory.steps import apply_steps
from quakerank.messages import InputError, Message
from quakerank.risk.damage_options import ReliabilityOptions
from quakerank.risk.fragility import Lognormal
from quakerank.risk.vulnerability import Part, Vulnerability, building_counts, not_concrete

STATES = tuple(FOUR_STATE_RATIOS)
# Table 5: light, moderate, severe.
DUCTILITIES = np.array([0.625, 1.0, 2.0])
PLATEAU = 2.5
AREAS = ("total_floor_area", "column_area", "wall_area_x", "wall_area_y")


def resistance_index(column_area: Array, wall_area: Array, floor_area: Array) -> Array:
    """C_R, Eq. 8, from areas in m². The paper's member areas are in cm²."""
    return (10 * column_area + 12 * wall_area) * 1e4 / (1300 * floor_area)


def force_index(pga: float, damping: float, spectrum: float = PLATEAU) -> float:
    """C_S, Eqs. 9 and 10, for a PGA in g."""
    return spectrum * 1.5 / (1 + 10 * damping) * pga


def state_factors() -> Array:
    """α, Eq. 12, for each damaged state."""
    return np.asarray(1 / np.sqrt(2 * DUCTILITIES - 1))


def fragility(mean_resistance: Array, resistance_cov: float, options: ReliabilityOptions) -> Lognormal:
    """Eqs. 13 and 14, on the plateau of the spectrum, rearranged as lognormal curves in PGA."""
    resistance, force = 1 + resistance_cov**2, 1 + options.force_cov**2
    medians = mean_resistance[:, None] / (state_factors() * force_index(1, options.damping))
    betas = np.broadcast_to(np.sqrt(np.log(resistance * force)), medians.shape)
    return Lognormal(PGA, medians * np.sqrt(force / resistance), betas, demand_beta=float(np.sqrt(np.log(force))))


@dataclass(frozen=True)
class ReliabilityModel:
    """Each building's own curves or, for a `stock`, the paper's: one set from the mean and scatter of them all."""

    options: ReliabilityOptions
    demand: DemandOptions
    stock: bool = False

    @property
    def label(self) -> Message:
        return Message("damage.model.reliability_stock" if self.stock else "damage.model.reliability")

    def applied_to(self, inventory: Inventory) -> Vulnerability:
        table = completed(inventory, (*AREAS, "site_class", "period_x", "period_y"))
        floors, columns, *walls = (column_values(table, name) for name in AREAS)
        indices = np.array([resistance_index(columns, wall, floors) for wall in walls])
        spectra = self._spectrum_shapes(table)
        # Off the plateau the force is lower, which is the same as a higher resistance on it.
        resistance = (indices * PLATEAU / np.nan_to_num(spectra, nan=PLATEAU)).min(axis=0)
        materials = not_concrete(inventory)
        lacking = [Remark(table[name].is_null().to_numpy(), Message("damage.gap.lacks", column=name)) for name in AREAS]
        lacking.append(Remark(resistance == 0, Message("damage.gap.no_members")))
        known = ~concerned((*materials, *lacking), len(inventory))
        plateau = "damage.assumed.plateau" if self.options.spectrum == "period" else "damage.assumed.always_plateau"
        assumed = [Remark(known & np.isnan(spectra).any(axis=0), Message(plateau))]
        own = np.where(known, resistance, np.nan)
        details = {"resistance_index": np.where(known, indices.min(axis=0), np.nan)}
        if not self.stock:
            curves = fragility(resistance[known], self.options.resistance_cov, self.options)
            part = Part("reliability", curves, np.flatnonzero(known))
            return Vulnerability(
                STATES, (part,), (*materials, *lacking), tuple(assumed), details=details, resistance=own
            )
        mean, cov = stock_statistics(resistance[known], building_counts(inventory)[known], inventory.name)
        total_cov = float(np.sqrt((1 + cov**2) * (1 + self.options.resistance_cov**2) - 1))
        part = Part("RC", fragility(np.array([mean]), total_cov, self.options), np.arange(len(inventory)))
        assumed.append(Remark(~known, Message("damage.assumed.like_the_stock")))
        found = Message("damage.summary.stock", mean=mean, cov=cov)
        return Vulnerability(
            STATES, (part,), materials, tuple(assumed), details=details, findings=(found,), resistance=own
        )

    def _spectrum_shapes(self, table: pl.DataFrame) -> Array:
        """S(T) of the 1998 code by direction, NaN where it is not asked for, or the period or soil is unknown."""
        if self.options.spectrum == "plateau":
            return np.full((len(DIRECTIONS), table.height), np.nan)
        shapes = (spectrum_coefficient(value(f"period_{axis}")).expr.alias(axis) for axis in DIRECTIONS)
        return apply_steps(table.lazy(), [soil_step(self.demand)]).select(shapes).collect().to_numpy().T


def stock_statistics(resistance: Array, buildings: Array, file: str) -> tuple[float, float]:
    """The mean and the sample coefficient of variation."""
    total = buildings.sum()
    if len(resistance) < 2 or total <= 1:
        raise InputError("damage.small_stock", file=file, columns=AREAS)
    mean = np.average(resistance, weights=buildings)
    return float(mean), float(np.sqrt(buildings @ (resistance - mean) ** 2 / (total - 1)) / mean)
