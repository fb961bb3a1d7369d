"""Target displacement and performance level of any number of bilinear curves."""

import polars as pl

from quakerank.capacity import coefficients, remarks
from quakerank.capacity.adrs import ADRS_COLUMNS, adrs_parameters, spectral_displacement
from quakerank.capacity.curves import complete_curves
from quakerank.capacity.demand import Spectrum
from quakerank.capacity.equal_energy import with_n2_target, with_tbdy_target
from quakerank.capacity.modal import FILLED
from quakerank.capacity.options import AssessOptions
from quakerank.capacity.parameters import PARAMETERS
from quakerank.capacity.performance import atc40_level, performance_level
from quakerank.hazard.options import DemandOptions
from quakerank.hazard.spectra import site_steps
from quakerank.inventory.columns import COLUMNS
from quakerank.inventory.remarks import in_words
from quakerank.inventory.steps import apply_steps
from quakerank.messages import Language

DEMAND_COLUMNS = (
    *("target_displacement", "performance", "demand_capacity_ratio", "roof_drift", "atc40_performance"),
    *("n2_target_displacement", "n2_performance", "tbdy_target_displacement", "tbdy_performance"),
    *("spectrum", "spectral_acceleration", "strength_ratio", "c0", "c1", "c2", "c3"),
)
CURVE_COLUMNS = (*(name for name in PARAMETERS if name != "period"), *ADRS_COLUMNS, "default_curve")
RESULT_COLUMNS = (*DEMAND_COLUMNS, *CURVE_COLUMNS, "assumed", "problems")


def assess_curves(
    table: pl.DataFrame,
    options: AssessOptions,
    demand: DemandOptions,
    lang: Language = "en",
    *,
    default_curves: bool = False,
) -> pl.DataFrame:
    """RESULT_COLUMNS for each row of the table, in its order.

    A row is one direction of one building: the columns of `parameters.PARAMETERS` and `curves.BUILDING_COLUMNS`, in
    standard units. Any may be absent. A row that cannot be assessed has no DEMAND_COLUMNS, and `problems` says why.
    """
    spectrum = Spectrum(demand, options.hazard_scale)
    typed = table.cast({name: COLUMNS[name].dtype for name in table.columns if name in COLUMNS})
    curves = apply_steps(complete_curves(typed, default_curves=default_curves).lazy(), site_steps(demand))
    curves = curves.with_columns(pl.lit(1.0).alias("site:period"), *adrs_parameters(), slope=_post_yield_slope())
    curves = curves.with_columns(spectrum.acceleration("site:period").alias("site:acceleration"))
    curves = _with_coefficient_target(curves, spectrum, options)
    curves = with_tbdy_target(with_n2_target(curves, spectrum), spectrum)
    return _with_verdicts(_with_levels(curves, options).collect(), demand, lang).select(RESULT_COLUMNS)


def _post_yield_slope() -> pl.Expr:
    """The second line's stiffness over the first's; 0 where it has no length or is not known."""
    gain = pl.col("ultimate_shear_coefficient") / pl.col("yield_shear_coefficient") - 1
    stretch = pl.col("ultimate_displacement") / pl.col("yield_displacement") - 1
    # Rounding must not turn a level line into a falling one, which TBDY's method may not be used on.
    return pl.when(stretch > 0, gain.abs() > 1e-6).then(gain / stretch).fill_null(0.0).clip(upper_bound=1.0)


def _with_coefficient_target(curves: pl.LazyFrame, spectrum: Spectrum, options: AssessOptions) -> pl.LazyFrame:
    """Kalem (2010) Eq. 1.31."""
    period, acceleration, ratio = pl.col("effective_period"), pl.col("spectral_acceleration"), pl.col("strength_ratio")
    modal = pl.col("participation_factor")
    strength = coefficients.strength_ratio(acceleration, pl.col("yield_shear_coefficient"), coefficients.mass_factor())
    factors = pl.col("c0") * pl.col("c1") * pl.col("c2") * pl.col("c3")
    return (
        curves.with_columns(spectrum=spectrum.name(), spectral_acceleration=spectrum.acceleration("effective_period"))
        .with_columns(strength_ratio=strength)
        .with_columns(
            c0=modal if options.c0 == "modal" else coefficients.roof_factor().fill_null(modal),
            c1=coefficients.inelastic_factor(ratio, period, coefficients.site_factor()),
            c2=coefficients.degradation_factor(ratio, period),
            c3=coefficients.p_delta_factor(ratio, period, pl.col("slope")),
        )
        .with_columns(target_displacement=factors * spectral_displacement(acceleration, period))
    )


def _with_levels(curves: pl.LazyFrame, options: AssessOptions) -> pl.LazyFrame:
    target = pl.col("target_displacement")
    return curves.with_columns(
        pl.when(~remarks.any_holds(remarks.tbdy_limits())).then("tbdy_target_displacement"),
        roof_drift=target / pl.col("height"),
        demand_capacity_ratio=target / pl.col("ultimate_displacement"),
    ).with_columns(
        *(
            performance_level(pl.col(f"{method}target_displacement"), options.life_safety_share).alias(
                f"{method}performance"
            )
            for method in ("", "n2_", "tbdy_")
        ),
        atc40_performance=atc40_level(pl.col("roof_drift")),
    )


def _with_verdicts(curves: pl.DataFrame, demand: DemandOptions, lang: Language) -> pl.DataFrame:
    """Blank what a fault makes meaningless, and say why."""
    readable = ~pl.col("rejected") & pl.col("fault").is_null()
    of_curve = {"capacity.fault.rejected": pl.col("rejected")} | _only(readable, remarks.curve_faults())
    faults = of_curve | _only(~pl.col("rejected"), remarks.building_faults(demand))
    curves = curves.with_columns(usable=readable & ~remarks.any_holds(of_curve)).with_columns(
        assessed=pl.col("usable") & ~remarks.any_holds(faults)
    )
    assessed = pl.col("assessed")
    problems = in_words(remarks.holding(curves, faults | _only(assessed, remarks.cautions())), curves.height, lang)
    return curves.with_columns(
        pl.when(assessed).then(pl.col(DEMAND_COLUMNS)),
        pl.when("usable").then(pl.col(ADRS_COLUMNS)),
        *(pl.when(pl.col("usable") | ~pl.col(f"assumed:{name}")).then(name) for name in FILLED),
        assumed=in_words(remarks.holding(curves, _only(pl.col("usable"), remarks.assumptions())), curves.height, lang),
        problems=pl.when(pl.col("fault").is_null())
        .then(problems)
        .otherwise(pl.concat_str("fault", problems, separator="; ", ignore_nulls=True)),
    )


def _only(rows: pl.Expr, conditions: remarks.Conditions) -> dict[str, pl.Expr]:
    return {key: rows & condition for key, condition in conditions.items()}
