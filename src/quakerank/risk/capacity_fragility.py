"""Fragility from capacity curves: the PGA at which the target displacement reaches each damage state's limit."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from quakerank.capacity import coefficients, remarks
from quakerank.capacity.adrs import spectral_displacement
from quakerank.capacity.curves import complete_curves, with_buildings
from quakerank.capacity.options import AssessOptions
from quakerank.capacity.parameters import bilinear_parameters, marked_as_estimates
from quakerank.hazard import tec2007
from quakerank.hazard.intensity import PGA
from quakerank.hazard.options import DemandOptions
from quakerank.hazard.spectra import elastic_acceleration, site_steps
from quakerank.inventory.columns import DAMAGE_STATES
from quakerank.inventory.formula import constant, value
from quakerank.inventory.model import Inventory
from quakerank.inventory.remarks import Array, Mask, Remark, concerned
from quakerank.inventory.steps import apply_steps
from quakerank.inventory.taxonomy import taxonomy_facts
from quakerank.messages import Message
from quakerank.risk.damage_options import CapacityFragilityOptions
from quakerank.risk.fragility import Lognormal
from quakerank.risk.reliability import DUCTILITIES
from quakerank.risk.vulnerability import Part, Vulnerability, not_concrete, rejected

_SOFTEST_SOIL = "ZE"
_BISECTIONS = 30
_CURVE_ASSUMPTIONS = ("residential", "school", "effective_period", "yield_shear_coefficient")


@dataclass(frozen=True)
class CapacityModel:
    options: CapacityFragilityOptions
    assess: AssessOptions
    demand: DemandOptions

    @property
    def label(self) -> Message:
        return Message("damage.model.capacity")

    def applied_to(self, inventory: Inventory) -> Vulnerability:
        parameters = bilinear_parameters(inventory)
        curves = self._curves(with_buildings(parameters.table, inventory), inventory)
        building = curves["index"].to_numpy()

        def any_direction(condition: pl.Expr) -> Mask:
            holds = curves.select(condition.fill_null(False)).to_series().to_numpy()
            return np.bincount(building[holds], minlength=len(inventory)) > 0

        faults = {
            "capacity.fault.rejected": pl.col("rejected"),
            **{key: ~pl.col("rejected") & holds for key, holds in remarks.curve_faults().items()},
            "capacity.fault.no_storeys": pl.col("participation_factor").is_null(),
            "capacity.fault.site_study": pl.col("shape").is_null() & (pl.col("soil_class") == "ZF"),
        }
        gaps = (
            *not_concrete(inventory),
            *(Remark(any_direction(holds), Message(key)) for key, holds in faults.items()),
        )
        usable = ~concerned(gaps, len(inventory))
        medians = np.full((len(inventory), len(DAMAGE_STATES) - 1), np.inf)
        np.minimum.at(medians, building[usable[building]], self._medians(curves.filter(usable[building])))
        mean_curve = any_direction(pl.col("default_curve").is_not_null())[usable]
        extra = self.options.mean_curve_beta * mean_curve
        betas = np.sqrt(self.options.demand_beta**2 + self.options.capacity_beta**2 + extra**2)
        fragility = Lognormal(PGA, medians[usable], np.repeat(betas[:, None], 4, axis=1), self.options.demand_beta)
        assumptions = {
            **{(key := f"capacity.assumed.{name}"): remarks.assumptions()[key] for name in _CURVE_ASSUMPTIONS},
            "damage.assumed.softest_soil": pl.col("assumed:soil"),
            "damage.assumed.taxonomy_storeys": pl.col("assumed:storeys"),
        }
        generated = marked_as_estimates(
            inventory.table.hstack(inventory.extra.get_columns())
        ).to_numpy() & any_direction(pl.col("has_curve"))
        assumed = (
            Remark(generated, Message("damage.assumed.generated_frame")),
            *(Remark(any_direction(holds), Message(key)) for key, holds in assumptions.items()),
        )
        part = Part("capacity", fragility, np.flatnonzero(usable))
        caveats = {"damage.summary.generated_frames": generated[usable], "damage.summary.mean_curves": mean_curve}
        findings = tuple(Message(key) for key, mask in caveats.items() if mask.any())
        return Vulnerability(DAMAGE_STATES, (part,), gaps, assumed, problems=parameters.problems, findings=findings)

    def _curves(self, curves: pl.DataFrame, inventory: Inventory) -> pl.DataFrame:
        """Each curve with `shape`: Sa at its period over PGA, by the site's spectrum or else by that of TEC 2007."""
        stated = taxonomy_facts(inventory.table)["storeys"].set(pl.Series(rejected(inventory, "storeys")), None)
        inferred = stated.gather(curves["index"])
        curves = curves.with_columns(
            pl.col("storeys").fill_null(inferred),
            (pl.col("storeys").is_null() & inferred.is_not_null()).alias("assumed:storeys"),
        )
        curves = complete_curves(curves, default_curves=self.assess.default_curves)
        period = value("effective_period")
        of_site = elastic_acceleration(period, self.demand) / elastic_acceleration(constant(1e-9), self.demand)
        return (
            apply_steps(curves.lazy(), site_steps(self.demand))
            .with_columns(shape=of_site.expr.fill_nan(None))
            .with_columns(
                pl.col("soil_class").fill_null(_SOFTEST_SOIL),
                (pl.col("soil_class").is_null() & pl.col("shape").is_null()).alias("assumed:soil"),
            )
            .with_columns(pl.col("shape").fill_null(tec2007.spectrum_coefficient(period).expr))
            .collect()
        )

    def _medians(self, curves: pl.DataFrame) -> Array:
        """By curve and state, in g. Light damage begins at Table 5's ductility, the other states at Kalem's limits."""
        yielding, ultimate, modal = (
            pl.col(n) for n in ("yield_displacement", "ultimate_displacement", "participation_factor")
        )
        severe = self.assess.life_safety_share * ultimate
        limits = (
            pl.min_horizontal(DUCTILITIES[0] * yielding, severe),
            pl.min_horizontal(yielding, severe),
            severe,
            ultimate,
        )
        loss = 1 - pl.col("ultimate_shear_coefficient") / pl.col("yield_shear_coefficient")
        inputs = curves.select(
            "effective_period",
            "yield_shear_coefficient",
            *(limit.alias(state) for state, limit in zip(DAMAGE_STATES[1:], limits, strict=True)),
            c0=modal if self.assess.c0 == "modal" else coefficients.roof_factor().fill_null(modal),
            mass=coefficients.mass_factor(),
            site=coefficients.site_factor(),
            slope=pl.when(ultimate > yielding).then(-loss / (ultimate / yielding - 1)).fill_null(0.0),
        )
        # Buildings that take a mean curve share it, so each distinct curve is solved once.
        distinct = inputs.unique()
        solved = distinct.with_columns(
            _acceleration_at(distinct, state).alias(f"sa:{state}") for state in DAMAGE_STATES[1:]
        )
        found = inputs.join(solved, on=inputs.columns, how="left", maintain_order="left").select("^sa:.*$")
        return np.asarray(found.to_numpy() / curves["shape"].to_numpy()[:, None])


def _acceleration_at(curves: pl.DataFrame, limit: str) -> pl.Series:
    """The Sa, in g, at which Kalem's Eq. 1.31 gives the displacement in this column."""
    period, trial, ratio = pl.col("effective_period"), pl.col("trial"), pl.col("ratio")
    inelastic = (
        coefficients.inelastic_factor(ratio, period, pl.col("site"))
        * coefficients.degradation_factor(ratio, period)
        * coefficients.p_delta_factor(ratio, period, pl.col("slope"))
    )
    # No coefficient is below 1, so the elastic answer bounds the root.
    elastic = pl.col(limit) / (pl.col("c0") * spectral_displacement(pl.lit(1.0), period))
    curves = curves.with_columns(elastic=elastic, trial=elastic)
    for halving in range(1, _BISECTIONS + 1):
        curves = curves.with_columns(
            ratio=coefficients.strength_ratio(trial, pl.col("yield_shear_coefficient"), pl.col("mass"))
        ).with_columns(trial=trial + (pl.col("elastic") - inelastic * trial).sign() * pl.col("elastic") / 2**halving)
    return curves["trial"]
