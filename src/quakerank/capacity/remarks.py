"""Why a curve cannot be assessed, what is doubtful about it, and what was assumed, as conditions on its row."""

from collections.abc import Mapping

import polars as pl

from quakerank.capacity.adrs import period_of
from quakerank.capacity.equal_energy import NEAR_FAULT_KM
from quakerank.capacity.modal import FILLED
from quakerank.hazard.options import DemandOptions
from quakerank.inventory.remarks import Remark, gathered
from quakerank.messages import Message

# By catalogue key.
Conditions = Mapping[str, pl.Expr]

# No concrete building yields or stands at these roof drifts: the displacements are in another unit.
_IMPOSSIBLE_YIELD_DRIFT, _IMPOSSIBLE_DRIFT = 0.05, 0.3
_STOREY_HEIGHT = 3.0
# Centimetres read as metres put the period out by a factor of 10, and tonnes read as kN by 3.1.
_DOUBTFUL_PERIOD_RATIO, _IMPOSSIBLE_PERIOD_RATIO = 1.6, 2.8

_DY, _DU = pl.col("yield_displacement"), pl.col("ultimate_displacement")


def _blank(*names: str) -> pl.Expr:
    return pl.any_horizontal(pl.col(name).is_null() for name in names)


def _period_mismatch() -> pl.Expr:
    """How many times the stated period differs from the one that the yield point implies."""
    implied = period_of(
        _DY / pl.col("participation_factor"), pl.col("yield_shear_coefficient") / pl.col("modal_mass_ratio")
    )
    return (implied / pl.col("effective_period")).log().abs().exp()


def curve_faults() -> Conditions:
    """What makes a curve unusable, whatever the earthquake."""
    height = pl.col("height").fill_null(_STOREY_HEIGHT * pl.col("storeys"))
    no_displacements = _blank("yield_displacement", "ultimate_displacement")
    return {
        "damage.gap.not_concrete": no_displacements & pl.col("not_concrete"),
        "capacity.fault.no_curve": no_displacements & ~pl.col("has_curve") & ~pl.col("wants_default"),
        "capacity.fault.no_default": no_displacements & pl.col("wants_default") & ~_blank("storeys"),
        "capacity.fault.no_displacements": no_displacements & pl.col("has_curve"),
        "capacity.fault.no_strength": ~no_displacements
        & pl.col("assumed:effective_period")
        & pl.col("assumed:yield_shear_coefficient"),
        "capacity.fault.ultimate_below_yield": _DU < _DY,
        "capacity.fault.stiffening": pl.col("ultimate_shear_coefficient") / pl.col("yield_shear_coefficient")
        > 1.01 * _DU / _DY,
        "capacity.fault.impossible_drift": (_DY / height > _IMPOSSIBLE_YIELD_DRIFT)
        | (_DU / height > _IMPOSSIBLE_DRIFT),
        "capacity.fault.impossible_period": (_period_mismatch() > _IMPOSSIBLE_PERIOD_RATIO)
        | ~pl.col("effective_period").is_between(0.02, 10),
        "capacity.fault.impossible_strength": ~pl.col("yield_shear_coefficient").is_between(0.001, 10),
    }


def building_faults(demand: DemandOptions) -> Conditions:
    """What leaves a row without C0 or a spectrum, whatever its curve."""
    none = _blank("site:acceleration")
    special = (pl.col("soil_class") == "ZF").fill_null(False)
    code = demand.code if demand.code in ("ec8", "asce7", "tec2007", "tbdy2018") else "turkish"
    return {
        "capacity.fault.no_storeys": _blank("participation_factor"),
        "capacity.fault.site_study": none & special,
        f"capacity.fault.no_site.{code}": none & ~special,
        "capacity.fault.no_shaking": pl.col("site:acceleration") <= 0,
    }


def tbdy_limits() -> Conditions:
    """TBDY 2018 section 5B.3.6: where its CR may not be used."""
    return {
        "capacity.caution.tbdy_near_fault": pl.col("fault_distance") <= NEAR_FAULT_KM,
        "capacity.caution.tbdy_softening": pl.col("slope") < 0,
    }


def cautions() -> Conditions:
    """What a reader of an assessed row should know."""
    # FEMA 440's Rmax, with the whole of the negative slope counted.
    stable_ratio = 1 + pl.col("slope").abs() ** -(1 + 0.15 * pl.col("effective_period").log()) / 4
    return {
        "capacity.caution.ends_early": pl.col("cut_short") & (pl.col("target_displacement") > _DU),
        "capacity.caution.instability": (pl.col("slope") < 0) & (pl.col("strength_ratio") > stable_ratio),
        "capacity.caution.period": _period_mismatch() > _DOUBTFUL_PERIOD_RATIO,
        "capacity.caution.no_height": _blank("height"),
        **tbdy_limits(),
    }


def assumptions() -> Conditions:
    return {
        "capacity.assumed.residential": pl.col("default_curve") == "residential",
        "capacity.assumed.school": pl.col("default_curve") == "school",
        **{f"capacity.assumed.{name}": pl.col(f"assumed:{name}") & ~_blank(name) for name in FILLED},
        "capacity.assumed.weight": pl.col("assumed:weight"),
        "capacity.assumed.flat": _blank("ultimate_shear_coefficient"),
        "capacity.assumed.soft_soil": _blank("soil_class") & pl.col("assessed"),
        "capacity.assumed.far_fault": _blank("fault_distance") & ~any_holds(tbdy_limits()) & pl.col("assessed"),
    }


def any_holds(conditions: Conditions) -> pl.Expr:
    return pl.any_horizontal(condition.fill_null(False) for condition in conditions.values())


def holding(table: pl.DataFrame, conditions: Conditions) -> tuple[Remark, ...]:
    """Each condition that holds in any row, with its rows."""
    masks = table.select(condition.fill_null(False).alias(key) for key, condition in conditions.items())
    return gathered(Remark(mask.to_numpy(), Message(mask.name)) for mask in masks)
